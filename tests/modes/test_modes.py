"""A mode of an adaptive blob is the shaper that `build` gives for it."""

import itertools
import json
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import ROOT, enumerate_rounded, enumerate_sequences, random_bits, to_bits

import adess_c as adess

ESS = (0, 1, 3, 6)
NO_BAND = 10**6


def built_alone(table, **sizes):
    rounding = {"mantissa_bits": table.mantissa_bits, "band": NO_BAND} if table.mantissa_bits else {}
    options = {"amplitudes": table.amplitudes, "order": table.order, "profile": table.profile}
    return adess.build(table.weights, **sizes, **options, **rounding)


def verdict(shaper, block):
    try:
        return shaper.decode(block).tolist()
    except adess.InvalidSequenceError as error:
        return error.reason


def assert_alike(mode, alone):
    names = ("n", "bits", "max_level", "levels", "num_sequences", "band", "mantissa_bits", "crc")
    assert [getattr(mode, name) for name in names] == [getattr(alone, name) for name in names]
    assert mode.to_bytes() == alone.to_bytes()
    bits = np.vstack([random_bits(alone, 300), to_bits([0, 2**alone.bits - 1], alone.bits)])
    blocks = alone.encode(bits)
    assert np.array_equal(mode.encode(bits), blocks) and np.array_equal(mode.decode(blocks), bits)
    random = np.random.default_rng(1)
    noisy = np.where(
        random.random(blocks.shape) < 0.15, random.choice(alone.amplitudes, blocks.shape), blocks
    )
    for found, expected in zip(mode.try_decode(noisy), alone.try_decode(noisy), strict=True):
        assert np.array_equal(found, expected)
    last = alone.encode_index(alone.num_sequences - 1)
    assert np.array_equal(mode.encode_index(alone.num_sequences - 1), last)
    assert all(verdict(mode, block) == verdict(alone, block) for block in [last, *noisy[:8]])
    assert mode.amplitude_distribution() == pytest.approx(alone.amplitude_distribution(), abs=1e-13)


@pytest.mark.parametrize("order", adess.ORDERS)
@pytest.mark.parametrize("profile", adess.PROFILES)
@settings(max_examples=30)
@given(data=st.data())
def test_a_random_mode_is_the_shaper_built_for_it(profile, order, data):
    scale = data.draw(st.sampled_from([1, 1, 3]))
    others = data.draw(st.lists(st.none() | st.integers(0, 14), min_size=1, max_size=5))
    weights = data.draw(st.permutations([0, *(w and w * scale for w in others)]))
    n = data.draw(st.integers(1, 40))
    level = data.draw(st.integers(0, 6 * n * scale))
    rounding = {"mantissa_bits": data.draw(st.integers(1, 12))} if profile == "rounded" else {}
    try:
        table = adess.build(
            weights, n, max_level=level, order=order, profile=profile, adaptive=True, **rounding
        )
    except adess.ConfigError as error:
        assume("repeated root" not in str(error))
        raise
    table = adess.load(table.to_bytes())
    assert table.adaptive
    sizes = {"n": data.draw(st.integers(1, n)), "max_level": data.draw(st.integers(0, level))}
    alone = built_alone(table, **sizes)
    assert_alike(table.mode(**sizes), alone)
    sizes["bits"] = data.draw(st.integers(0, alone.bits))
    assert_alike(table.mode(**sizes), built_alone(table, **sizes))
    del sizes["max_level"]
    assert_alike(table.mode(**sizes), built_alone(table, **sizes))


@pytest.mark.parametrize("mantissa_bits", [1, 2, 5])
def test_every_rate_of_a_coarse_optimum_trellis_finds_the_threshold_of_build(mantissa_bits):
    """Its total does not always rise with the threshold."""
    options = {"order": "optimum", "profile": "rounded", "mantissa_bits": mantissa_bits}
    table = adess.build((0, 2, 7, 11), 24, max_level=264, adaptive=True, **options)
    for n in (9, 24):
        for bits in range(table.mode(n=n, max_level=4 * n).bits + 1):
            assert table.mode(n=n, bits=bits).max_level == built_alone(table, n=n, bits=bits).max_level


@pytest.mark.parametrize("order", adess.ORDERS)
@pytest.mark.parametrize("profile", ["table", "column", "window"])
def test_every_mode_of_a_small_blob_has_the_code_book_of_brute_force(profile, order):
    weights = (0, 2, 2, 5)
    table = adess.build(weights, 4, max_level=13, order=order, profile=profile, adaptive=True)
    for n, level in itertools.product(range(1, 5), range(14)):
        mode, book = table.mode(n=n, max_level=level), enumerate_sequences(weights, n, level, order)
        assert mode.num_sequences == len(book)
        used = range(2**mode.bits)
        assert [tuple(block) for block in mode.encode(to_bits(used, mode.bits))] == book[: len(used)]


def test_every_mode_of_a_small_rounded_blob_has_the_code_book_of_brute_force():
    table = adess.build(ESS, 5, max_level=14, profile="rounded", mantissa_bits=3, adaptive=True)
    for n, level in itertools.product(range(1, 6), range(15)):
        mode, book = table.mode(n=n, max_level=level), enumerate_rounded(ESS, n, level, 3)
        assert [tuple(mode.encode_index(i)) for i in range(mode.num_sequences)] == book


def test_two_blobs_give_all_modes_of_the_published_5g_table():
    reference = json.loads((ROOT / "fixtures/reference/qualcomm_modes.json").read_text())["modes"]
    options = {"n": 128, "profile": "rounded", "mantissa_bits": 9, "adaptive": True}
    tables = {2: adess.build((0, 1), max_level=24, **options), 4: adess.build(ESS, max_level=220, **options)}
    assert len(reference) == 46 and len(tables[4].to_bytes()) <= 60_000
    for entry in reference:
        mode = tables[entry["amplitudes"]].mode(n=entry["n"], max_level=entry["max_level"])
        bits = to_bits([int(block["index"], 16) for block in entry["blocks"]], entry["bits"])
        blocks = [[2 * int(symbol) + 1 for symbol in block["symbols"]] for block in entry["blocks"]]
        assert mode.bits == entry["bits"] and mode.encode(bits).tolist() == blocks
        assert np.array_equal(mode.decode(blocks), bits)


@pytest.mark.parametrize("profile", adess.PROFILES)
def test_an_adaptive_blob_is_of_format_1_and_keeps_its_own_code_book(profile):
    table = adess.build(ESS, 40, max_level=60, profile=profile, adaptive=True)
    alone = built_alone(table, n=40, max_level=60)
    assert table.to_bytes()[:8] == b"ADES\1\0\0\0"
    assert (table.to_bytes() == alone.to_bytes()) == (profile != "table")
    assert np.array_equal(table.encode(random_bits(table, 50)), alone.encode(random_bits(alone, 50)))


@pytest.mark.parametrize("profile", adess.PROFILES)
def test_a_mode_pickles_saves_and_has_modes_of_its_own(profile, tmp_path):
    table = adess.build(ESS, 40, max_level=60, profile=profile, adaptive=True)
    mode, alone = table.mode(n=30, bits=44), built_alone(table, n=30, bits=44)
    assert_alike(mode.mode(n=20, bits=25), built_alone(table, n=20, bits=25))
    del table
    mode.save(tmp_path / "mode.adess")
    assert_alike(adess.load(tmp_path / "mode.adess"), alone)
    assert_alike(pickle.loads(pickle.dumps(mode)), alone)
    with pytest.raises(adess.ConfigError, match="n of a mode must be from 1 to 30, got 31"):
        mode.mode(n=31, bits=4)


def test_a_hundred_modes_take_less_memory_than_their_blob():
    table = adess.build(ESS, 256, max_level=400, adaptive=True)
    tracemalloc.start()
    modes = [table.mode(n=n, bits=n * 3 // 2) for n in range(157, 257)]
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(modes) == 100 and held < len(table.to_bytes()) / 4


@pytest.mark.parametrize("profile", adess.PROFILES)
@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ({"n": 41, "bits": 10}, "n of a mode must be from 1 to 40, got 41"),
        ({"n": 0, "bits": 0}, "from 1 to 40, got 0"),
        ({"n": 2.5}, "must be an integer, got 2.5"),
        ({"max_level": 61}, "max_level of a mode must be from 0 to 60, got 61"),
        ({"bits": -1}, "bits must be at least 0"),
        ({"n": 10, "bits": 21}, "at most 20 bits, got 21"),
        ({"bits": 79}, r"the blob's max_level=60 carries \d+ bits in 40 amplitudes, not 79"),
        ({"n": 3, "max_level": 1, "bits": 3}, "max_level=1 carries 2 bits in 3 amplitudes, not 3"),
    ],
)
def test_a_mode_that_the_blob_lacks_is_refused(profile, sizes, cause):
    with pytest.raises(adess.ConfigError, match=cause):
        adess.build(ESS, 40, max_level=60, profile=profile, adaptive=True).mode(**sizes)


@pytest.mark.parametrize("profile", ["table", "rounded"])
def test_a_plain_blob_serves_only_its_own_length_and_threshold(profile):
    plain = adess.build(ESS, 64, bits=96, profile=profile)
    assert not plain.adaptive and not adess.load(plain.to_bytes()).adaptive
    assert_alike(plain.mode(n=64, bits=96), plain)
    sizes = {"bits": 80, "max_level": plain.max_level}
    assert_alike(plain.mode(**sizes), adess.build(ESS, 64, profile=profile, band=plain.band, **sizes))
    for sizes in ({"n": 63}, {"n": 63, "bits": 90}, {"bits": 80}, {"max_level": plain.max_level - 1}):
        with pytest.raises(adess.ConfigError, match=r"serves only n=64 .* adaptive=True"):
            plain.mode(**sizes)


def test_an_adaptive_blob_takes_no_band():
    with pytest.raises(adess.ConfigError, match="takes no band, got 8"):
        adess.build(ESS, 40, bits=60, profile="rounded", band=8, adaptive=True)
    with pytest.raises(adess.ConfigError, match="True or False, got 'no'"):
        adess.build(ESS, 40, bits=60, adaptive="no")
