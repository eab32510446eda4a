"""Whole code books of small trellises, against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from support import enumerate_rounded, enumerate_sequences, random_bits, to_bits

import adess_c as adess

ORDERS = st.sampled_from(adess.ORDERS)


@st.composite
def trellises(draw, most_weight=7, most_n=6):
    weights = draw(st.lists(st.none() | st.integers(0, most_weight), max_size=4))
    weights.insert(draw(st.integers(0, len(weights))), 0)
    n = draw(st.integers(1, most_n if len(weights) < 5 else most_n - 1))
    return tuple(weights), n, draw(st.integers(0, n * max(w or 0 for w in weights) + 3))


def build(weights, n, max_level, **options):
    try:
        return adess.load(adess.build(weights, n, max_level=max_level, **options).to_bytes())
    except adess.ConfigError as error:
        assume("repeated root" not in str(error))
        raise


def assert_code_book(shaper, book):
    """Shaping, deshaping, the verdict on every sequence, and the statistics."""
    assert shaper.num_sequences == len(book)
    assert shaper.bits == len(book).bit_length() - 1
    used = book[: 2**shaper.bits]
    words = to_bits(range(len(used)), shaper.bits)
    assert list(map(tuple, shaper.encode(words).tolist())) == used
    for index in {*range(0, len(book), len(book) // 8 + 1), len(book) - 1}:
        assert tuple(shaper.encode_index(index)) == book[index]
        assert shaper.decode_index(book[index]) == index

    everything = list(itertools.product(shaper.amplitudes, repeat=shaper.n))
    indices = {sequence: index for index, sequence in enumerate(used)}
    bits, valid = shaper.try_decode(everything)
    assert valid.tolist() == [sequence in indices for sequence in everything]
    assert np.array_equal(bits, to_bits([indices.get(sequence, 0) for sequence in everything], shaper.bits))

    shares = [np.mean(np.array(used) == amplitude) for amplitude in shaper.amplitudes]
    assert shaper.amplitude_distribution() == pytest.approx(shares, abs=1e-13)
    assert shaper.average_energy() == pytest.approx(np.mean(np.square(used)))


@pytest.mark.parametrize("profile", ["table", "column", "window"])
@settings(max_examples=120)
@given(trellises(), ORDERS)
@example(((0,), 3, 0), "optimum")
@example(((0, 0, 0), 4, 2), "optimum")
@example(((6, 0, 2, None), 5, 11), "optimum")
def test_an_exact_profile_is_the_enumeration(profile, trellis, order):
    assert_code_book(build(*trellis, order=order, profile=profile), enumerate_sequences(*trellis, order))


@settings(max_examples=100)
@given(trellises(), st.integers(1, 5))
def test_without_a_band_a_rounded_node_keeps_its_first_sequences(trellis, mantissa_bits):
    shaper = build(*trellis, profile="rounded", mantissa_bits=mantissa_bits, band=1000)
    assert_code_book(shaper, enumerate_rounded(*trellis, mantissa_bits))


@settings(max_examples=200)
@given(trellises(most_weight=4, most_n=7), ORDERS, st.integers(1, 6), st.none() | st.integers(1, 9))
def test_a_rounded_trellis_is_invertible_and_accepts_only_what_it_emits(trellis, order, mantissa_bits, band):
    try:
        shaper = build(*trellis, order=order, profile="rounded", mantissa_bits=mantissa_bits, band=band)
    except adess.ConfigError as error:
        assume("does not carry" not in str(error))
        raise
    assume(shaper.num_sequences < 1500)
    book = [tuple(shaper.encode_index(index).tolist()) for index in range(shaper.num_sequences)]
    exact = enumerate_sequences(*trellis, order)
    kept = set(book)
    assert book == [sequence for sequence in exact if sequence in kept]
    assert_code_book(shaper, book)
    for sequence in [sequence for sequence in exact if sequence not in kept][::20]:
        with pytest.raises(adess.InvalidSequenceError) as raised:
            shaper.decode(sequence)
        assert raised.value.reason == "rounding"


@given(trellises(), st.integers(0, 13))
def test_bits_alone_take_the_lowest_threshold_that_carries_them(trellis, bits):
    weights, n, _ = trellis
    totals = sorted(map(sum, itertools.product([w for w in weights if w is not None], repeat=n)))
    assume(2**bits <= len(totals))
    shaper = adess.build(weights, n, bits=bits)
    assert (shaper.bits, shaper.max_level) == (bits, totals[2**bits - 1])


@given(trellises())
def test_the_levels_are_all_sums_of_weights(trellis):
    weights, n, max_level = trellis
    sums = {0}
    for level in range(max_level + 1):
        if any(level - weight in sums for weight in weights if weight):
            sums.add(level)
    assert adess.build(weights, n, max_level=max_level).levels == tuple(sorted(sums))


@pytest.mark.parametrize("profile", ["column", "window"])
@settings(max_examples=60)
@given(trellises(most_weight=32, most_n=60), ORDERS)
@example(((0, 5, 14, 28), 40, 1125), "optimum")
@example(((0, 0, 31, 32, 32), 50, 1599), "lexicographic")
def test_longer_blocks_equal_the_table_bit_for_bit(profile, trellis, order):
    shaper, table = build(*trellis, order=order, profile=profile), build(*trellis, order=order)
    bits = np.vstack([to_bits([0, 2**table.bits - 1], table.bits), random_bits(table, 3)])
    sequences = table.encode(bits)
    assert np.array_equal(shaper.encode(bits), sequences)
    last = table.encode_index(table.num_sequences - 1)
    assert np.array_equal(shaper.encode_index(table.num_sequences - 1), last)
    received = np.vstack(
        [sequences, sequences[:, ::-1], np.sort(sequences)[:, ::-1], np.maximum(sequences, 3), last]
    )
    for found, expected in zip(shaper.try_decode(received), table.try_decode(received), strict=True):
        assert np.array_equal(found, expected)
    assert shaper.amplitude_distribution() == pytest.approx(table.amplitude_distribution(), abs=1e-14)


def test_rate_loss_and_divergence_follow_their_definitions():
    target = np.array([0.4, 0.3, 0.2, 0.1])
    shaper = adess.build((0, 1, 2, 4), 5, bits=8)
    used = np.array(enumerate_sequences((0, 1, 2, 4), 5, shaper.max_level)[:256]) // 2
    divergence = np.mean(np.log2(2.0**-8 / target[used].prod(axis=1))) / 5
    entropy = -sum(share * math.log2(share) for share in np.bincount(used.ravel()) / used.size)
    assert shaper.divergence(10 * target) == pytest.approx(divergence)
    assert shaper.rate_loss() == pytest.approx(entropy - 8 / 5)
    assert shaper.divergence([1, 1, 0, 1]) == math.inf
