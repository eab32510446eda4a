"""Rounded chunks in the registers of AVX-512: who takes that road, and that it changes no result."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import in_place, random_bits, walked, warm

import adess_c as adess

ESS = (0, 1, 3, 6)
GROUP, STAGES = 64, 16  # the blocks that cross together, and the symbols of a chunk
BLOCKS = 20 * GROUP
avx512 = pytest.mark.skipif("avx512" not in adess.backends(), reason="this processor has no avx512")


def rounded(weights, n, bits, **options):
    return adess.build(weights, n, bits=bits, profile="rounded", **options)


def mode(n, bits):
    table = adess.build(ESS, 128, max_level=220, profile="rounded", mantissa_bits=9, adaptive=True)
    return table.mode(n=n, bits=bits)


def shares(shaper):
    """Of the crossings of a chunk, in shaping and in deshaping, those by heads. The results must be right."""
    bits = random_bits(warm(shaper), BLOCKS)
    blocks = in_place(shaper).encode(bits)
    with walked(shaper) as shaping:
        assert np.array_equal(shaper.encode(bits), blocks)
    with walked(shaper) as deshaping:
        assert np.array_equal(shaper.decode(blocks), bits)
    return np.array([shaping.by_heads, deshaping.by_heads]) / (BLOCKS * -(-shaper.n // STAGES))


@pytest.mark.parametrize(
    "make",
    [
        lambda: rounded(ESS, 224, 336),
        lambda: rounded(ESS, 230, 345, order="optimum"),
        lambda: rounded((6, 3, 1, 0), 100, 150, mantissa_bits=6),
        lambda: rounded((0, 2, 2), 75, 110),
        lambda: rounded((0, 1), 500, 400),
        lambda: mode(128, 192),
        lambda: mode(90, 140),
    ],
    ids=["ess224", "optimum", "rising", "tied", "binary", "mode128", "mode90"],
)
def test_small_weights_are_crossed_by_heads_where_the_processor_can(make, backend):
    found = shares(make())
    assert (found > 0.9).all() if backend == "avx512" else not found.any()


@avx512
@pytest.mark.parametrize(
    "make, most",
    [
        # Within a chunk, such weights spread a group over hundreds of rows: no crossing fits.
        (lambda: rounded((0, 11, 27, 55), 160, 280), (0.3, 0.3)),
        # One chunk in ten fits in shaping. Deshaping reads excesses, which are often shorter: 0.57 fit.
        (lambda: rounded(ESS, 160, 240, mantissa_bits=21), (0.3, 0.7)),
    ],
    ids=["rows too far apart", "bounds too long for a head"],
)
def test_what_registers_cannot_hold_is_left_to_the_general_kernel(make, most):
    assert (shares(make()) < most).all()


@avx512
def test_one_dropped_block_in_a_group_is_refused_and_the_others_are_not():
    shaper = warm(rounded(ESS, 96, 140, mantissa_bits=5))
    reference, rng = in_place(shaper), np.random.default_rng(0)
    blocks = shaper.encode(random_bits(shaper, BLOCKS))
    others = blocks.copy()
    for start in range(0, shaper.n, STAGES):  # the same rows at the chunks' borders, so only rounding tells
        others[:, start : start + STAGES] = rng.permuted(others[:, start : start + STAGES], axis=1)
    dropped = others[~reference.try_decode(others)[1]]
    for place, block in enumerate(dropped[:GROUP]):
        received = blocks[: 2 * GROUP].copy()
        received[place] = block
        with walked(shaper) as count:
            assert np.flatnonzero(~shaper.try_decode(received)[1]).tolist() == [place]
        assert count.by_heads >= GROUP * shaper.n // STAGES  # all crossings of the other group
    assert len(dropped) >= GROUP


@avx512
@settings(max_examples=60)
@given(
    st.lists(st.integers(0, 9), min_size=2, max_size=4),
    st.integers(1, 150),
    st.floats(0.05, 0.95),
    st.sampled_from(adess.ORDERS),
    st.integers(3, 21),
    st.booleans(),
)
def test_random_small_weights_agree_with_their_blobs(weights, n, load, order, mantissa_bits, adaptive):
    try:
        bits = int(load * n * np.log2(len(weights)))
        shaper = warm(rounded(weights, n, bits, order=order, mantissa_bits=mantissa_bits, adaptive=adaptive))
    except adess.ConfigError:
        assume(False)
    reference, data = in_place(shaper), random_bits(shaper, 400)
    data[333, : bits // 2] = 0  # a low index, whose light symbols take it far from its group's rows
    blocks = reference.encode(data)
    assert np.array_equal(shaper.encode(data), blocks)
    blocks[::150] = blocks[::150, ::-1]
    for found, expected in zip(shaper.try_decode(blocks), reference.try_decode(blocks), strict=True):
        assert np.array_equal(found, expected)
