"""Blocks whose counts fit no cache, and the progress bar of a long call."""

import io
import sys
from functools import cache

import numpy as np
import pytest
from support import in_place, random_bits, to_bits, walked

import adess_c as adess
from adess_c._base import progress
from adess_c._blob.stages import DerivedStage, first_stage
from adess_c._codec.cached import cache as policy

ESS = (0, 1, 3, 6)


@cache
def blob(profile, order="lexicographic"):
    return adess.build(ESS, 1000, bits=1500, profile=profile, order=order).to_bytes()


@pytest.mark.parametrize("order", adess.ORDERS)
@pytest.mark.parametrize("most_bytes", [policy.MOST_PASSING_BYTES, 300_000])
def test_a_batch_passes_through_chunks_that_are_not_kept(order, most_bytes, backend, monkeypatch):
    monkeypatch.setattr(policy, "MOST_PASSING_BYTES", most_bytes)
    shaper = adess.load(blob("column", order), cache_bytes=200_000)
    bits = random_bits(shaper, 12)
    bits[0], bits[1], bits[2, :700] = 0, 1, 0
    with walked(shaper) as count:
        blocks = shaper.encode(bits)
        assert np.array_equal(shaper.decode(blocks), bits)
    assert np.array_equal(blocks, in_place(adess.load(blob("window", order))).encode(bits))
    assert (count.cached, count.passed) == (24, 24 * 63) and 0 < shaper._cache.nbytes <= 200_000


@pytest.mark.parametrize("order", adess.ORDERS)
@pytest.mark.parametrize("weights, n, bits", [(ESS, 1000, 1500), ((0, 0, 17, 41, 41), 380, 800)])
def test_one_walk_through_a_long_column_derives_its_counts(weights, n, bits, order, monkeypatch):
    shaper = adess.build(weights, n, bits=bits, profile="column", order=order)
    assert isinstance(first_stage(shaper._blob), DerivedStage)
    indices = [0, 2**bits // 3, 2**bits - 1]
    blocks = in_place(shaper).encode(to_bits(indices, bits))
    for index, block in zip(indices, blocks, strict=True):
        assert np.array_equal(shaper.encode_index(index), block) and shaper.decode_index(block) == index
    derived = shaper.amplitude_distribution()
    monkeypatch.setattr("adess_c._blob.stages.suits", lambda *_: False)
    assert np.array_equal(derived, adess.load(shaper.to_bytes()).amplitude_distribution())


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    "label, profile, task",
    [
        ("encode", "window", lambda shaper: in_place(shaper).encode(random_bits(shaper, 200), threads=2)),
        ("encode", "column", lambda shaper: shaper.encode_index(1)),
        ("prepare", "rounded", adess.Shaper.footprint),
        ("statistics", "rounded", adess.Shaper.average_energy),
        ("statistics", "window", adess.Shaper.average_energy),
    ],
)
def test_a_task_that_outlasts_patience_shows_a_bar_on_a_terminal(label, profile, task, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", -1)
    monkeypatch.setattr(sys, "stderr", Terminal())
    task(adess.load(blob(profile)))
    assert f"{label}: " in sys.stderr.getvalue() and "%|" in sys.stderr.getvalue()


@pytest.mark.parametrize("patience, stream", [(60, Terminal), (-1, io.StringIO)])
def test_a_short_task_and_one_without_a_terminal_are_silent(patience, stream, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", patience)
    monkeypatch.setattr(sys, "stderr", stream())
    adess.load(blob("window")).average_energy()
    assert not sys.stderr.getvalue()
