import json
import math
from pathlib import Path

import numpy as np
import pytest

from adess_c import AdessError, ConfigError
from adess_c.link import CODES, LENGTHS, LdpcCode, add_noise

PUBLISHED = json.loads((Path(__file__).parents[2] / "fixtures/reference/wimax_bpsk_fer.json").read_text())
DECODERS = [(schedule, rule) for schedule in ("layered", "flooding") for rule in ("sum-product", "min-sum")]


def bpsk(code, ebn0_db, frames, seed=0):
    """Random code words and their LLRs."""
    rng = np.random.default_rng(seed)
    words = code.encode(rng.integers(2, size=(frames, code.k), dtype=np.uint8))
    variance = code.n / (2 * code.k * 10 ** (ebn0_db / 10))
    return words, add_noise(1 - 2 * words.view(np.int8), variance, rng) * np.float32(2 / variance)


def textbook_decisions(code, llrs):
    """Belief propagation on float64 LLRs, one check at a time, without stopping early."""
    checks = [np.flatnonzero(row) for row in code.parity_check_matrix()]
    beliefs = llrs.astype(float)
    messages = [np.zeros((len(llrs), len(check))) for check in checks]
    for _ in range(code.iterations):
        seen = beliefs.copy() if code.schedule == "flooding" else beliefs
        for check, old in zip(checks, messages, strict=True):
            inputs = (seen[:, check] - old)[:, None, :]
            others = ~np.eye(len(check), dtype=bool)
            if code.rule == "min-sum":
                least = np.where(others, abs(inputs), np.inf).min(axis=2)
                new = code.scale * least * np.where(others, np.sign(inputs), 1).prod(axis=2)
            else:
                new = 2 * np.arctanh(np.where(others, np.tanh(inputs / 2), 1).prod(axis=2))
            beliefs[:, check] += new - old
            old[:] = new
    return beliefs


@pytest.mark.parametrize("name", CODES)
def test_every_length_encodes_systematic_words_that_meet_every_check(name):
    numerator, denominator = int(name[0]), int(name[2])
    for n in LENGTHS:
        code = LdpcCode(name, n)
        information = np.random.default_rng(n).integers(2, size=(3, n * numerator // denominator))
        words = code.encode(information)
        assert (words[:, : code.k] == information).all()
        assert not any((code.parity_check_matrix()[:, word == 1].sum(axis=1) % 2).any() for word in words)


def test_shifts_scale_down_by_floor_and_by_modulo_for_two_thirds_a():
    # Worked by hand from the first rows of the base matrices, at z = 24.
    first = np.flatnonzero(LdpcCode("1/2", 576).parity_check_matrix()[0])
    assert first.tolist() == [24 + 23, 48 + 18, 192 + 13, 216 + 20, 288 + 1, 312]
    assert LdpcCode("2/3A", 576).parity_check_matrix()[24, 96 + 36 % 24] == 1


@pytest.mark.parametrize(("schedule", "rule"), DECODERS)
def test_decisions_are_those_of_textbook_belief_propagation(schedule, rule, backend):
    code = LdpcCode("3/4A", 672, 3, schedule, rule)
    _, llrs = bpsk(code, 1.0, 19)
    decoded, beliefs = code.decode(llrs), textbook_decisions(code, llrs)
    clear = abs(beliefs) > 1e-3
    assert (decoded.bits == (beliefs < 0))[clear].all()
    assert (decoded.bits != (llrs < 0)).sum() > 100
    assert not decoded.converged.any()
    assert (decoded.iterations == 3).all()


@pytest.mark.parametrize(
    "point",
    [point for point in PUBLISHED["points"] if point["fer"] > 1e-3],
    ids=lambda point: f"{point['code']} {point['decoder']} {point['ebn0_db']} dB",
)
def test_frame_error_rates_agree_with_those_that_aff3ct_publishes(point):
    schedule, rule = point["decoder"].split()[:2]
    code = LdpcCode(
        point["code"], 576, point["iterations"], schedule, "sum-product" if rule == "SPA" else "min-sum"
    )
    words, llrs = bpsk(code, point["ebn0_db"], point["frames"])
    errors = (code.decode(llrs).bits != words)[:, : code.k].any(axis=1).sum()
    assert abs(errors - point["frame_errors"]) < 3 * math.sqrt(errors + point["frame_errors"])


@pytest.mark.parametrize(("schedule", "rule"), DECODERS)
def test_a_frame_decodes_the_same_in_any_lane_of_any_back_end(schedule, rule, backend, monkeypatch):
    code = LdpcCode("2/3B", 576, 20, schedule, rule)
    _, llrs = bpsk(code, 2.2, 70)
    batch = code.decode(llrs)
    monkeypatch.setenv("ADESS_BACKEND", "portable")
    alone = [code.decode(frame) for frame in llrs]
    assert 0 < sum(frame.converged for frame in alone) < 70
    for together, single in zip(batch, zip(*alone, strict=True), strict=True):
        assert np.array_equal(together, single)


@pytest.mark.parametrize("rule", ["sum-product", "min-sum"])
def test_erasures_among_infinite_llrs_are_filled_in(rule, backend):
    code = LdpcCode("1/2", rule=rule)
    words, _ = bpsk(code, 0, 5)
    llrs = np.where(words, -np.inf, np.inf)
    llrs[:, ::4] = 0
    decoded = code.decode(llrs)
    assert (decoded.bits == words).all()
    assert decoded.converged.all()


def test_a_frame_leaves_a_trapping_set_after_the_other_beliefs_have_grown_large(backend):
    llrs = np.loadtxt(Path(__file__).with_name("trapping_set.txt")).ravel() / 4
    assert not LdpcCode("1/2", 576).decode(llrs).bits.any()


def test_batches_keep_their_shape_even_when_empty():
    code = LdpcCode("5/6")
    assert code.encode(np.zeros((2, 0, 640))).shape == (2, 0, 768)
    assert [part.shape for part in code.decode(np.ones((768, 3, 2)).T)] == [(2, 3, 768), (2, 3), (2, 3)]
    assert code.decode(np.ones((0, 768))).bits.shape == (0, 768)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "2/3"}, "2/3A, 2/3B.*got '2/3'"),
        ({"n": 700}, "multiple of 96, got 700"),
        ({"n": 2400}, "576 to 2304, got 2400"),
        ({"iterations": 0}, "iterations .* got 0"),
        ({"schedule": "serial"}, "layered, flooding"),
        ({"scale": math.nan}, "scale .* got nan"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ConfigError, match=message):
        LdpcCode(**{"name": "1/2", **settings})


def test_bad_arrays_are_named():
    code = LdpcCode("1/2")
    with pytest.raises(AdessError, match="0 or 1, got 2"):
        code.encode(np.full(384, 2, np.uint8))
    with pytest.raises(AdessError, match=r"\(\.\.\., 768\), got \(767,\)"):
        code.decode(np.ones(767))
    with pytest.raises(AdessError, match="NaN"):
        code.decode(np.r_[np.ones(767), np.nan])
    with pytest.raises(AdessError, match="complex"):
        code.decode(np.ones(768, complex))
