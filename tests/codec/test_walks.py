"""The cached walk, on every back end, against the plain walk on mpz and the blob's own."""

import random
from functools import cache

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import in_place, random_bits, to_bits, walked, warm

import adess_c as adess

ESS = (0, 1, 3, 6)
SHAPERS = {
    "ess96": (ESS, 96, 144),
    "ess224": (ESS, 224, 336),
    "ragged": ((5, 2, 2, 0), 37, 61),
    "short": (ESS, 11, 15),
    "long": ((0, 1), 530, 401),
    "silent": ((None, 4, 0, 6), 50, 55),
    "heavy": ((0, 170, 411, 1230), 27, 48),
    "ask16": (adess.ask_weights(16), 43, 100),
    "many": ((0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6), 33, 97),
    "ask64": (adess.ask_weights(64), 13, 55),
    "most": (tuple(range(64)), 9, 45),
    "uniform": ((0, 0, 0), 70, 110),
}
KINDS = {
    "exact": {},
    "exact-optimum": {"order": "optimum"},
    "rounded": {"profile": "rounded"},
    "rounded-optimum": {"profile": "rounded", "order": "optimum"},
    "coarse": {"profile": "rounded", "mantissa_bits": 5},
    "fine": {"profile": "rounded", "mantissa_bits": 24},
}


def subtree_edges(shaper, count):
    """Indices to both sides of where a random sequence's prefix changes."""
    rng, indices = random.Random(1), {0, 1, 2**shaper.bits - 1}
    for _ in range(count):
        index, length = rng.getrandbits(shaper.bits), rng.randrange(1, shaper.n)
        sequence = shaper.encode_index(index)
        least = shaper.amplitudes[shaper.weights.index(0)]
        try:
            first = int(shaper.decode_index([*sequence[:length], *[least] * (shaper.n - length)]))
        except adess.InvalidSequenceError:
            low, first = -1, index
            while first - low > 1:
                middle = (low + first) // 2
                same = np.array_equal(shaper.encode_index(middle)[:length], sequence[:length])
                low, first = (low, middle) if same else (middle, first)
        indices |= {first + step for step in (-2, -1, 0, 1, 1 << rng.randrange(shaper.bits))}
    return sorted(index for index in indices if 0 <= index < 2**shaper.bits)


@cache
def case(name, kind):
    """A blob, and some indices with the blocks that the plain walk gives them."""
    weights, n, bits = SHAPERS[name]
    bits -= n // 16 * (kind == "coarse")
    shaper, rng = adess.build(weights, n, bits=bits, **KINDS[kind]), random.Random(0)
    indices = subtree_edges(shaper, 6 if n < 100 else 1) + [rng.getrandbits(bits) for _ in range(30)]
    return shaper.to_bytes(), to_bits(indices, bits), np.array([shaper.encode_index(i) for i in indices])


def damage(shaper, blocks):
    """Reorders a third of the blocks, and changes one amplitude in each of another third."""
    rng, third = np.random.default_rng(2), len(blocks) // 3
    received = blocks.copy()
    received[:third] = rng.permuted(received[:third], axis=1)
    wrong = rng.choice([*shaper.amplitudes, *shaper.amplitudes, 0, -1, 257], third)
    received[np.arange(third, 2 * third), rng.integers(shaper.n, size=third)] = wrong
    return received


def assert_same_verdicts(shaper, reference, received):
    for found, expected in zip(shaper.try_decode(received), reference.try_decode(received), strict=True):
        assert np.array_equal(found, expected)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", SHAPERS)
def test_the_cached_walk_agrees_with_the_plain_one_and_settles_most_blocks(name, kind, backend):
    blob, bits, blocks = case(name, kind)
    shaper = warm(adess.load(blob))
    assert shaper.backend == backend
    assert np.array_equal(shaper.encode(bits), blocks) and np.array_equal(shaper.decode(blocks), bits)
    assert np.array_equal(shaper.encode(bits[-1]), blocks[-1])
    with walked(shaper) as count:
        blocks = shaper.encode(random_bits(shaper, 300))
        assert np.array_equal(shaper.decode(blocks), random_bits(shaper, 300))
    assert count.cached >= 590 and count.cached + count.in_place == 600
    assert_same_verdicts(shaper, in_place(shaper), damage(shaper, blocks))


@pytest.mark.parametrize(
    "weights, n, bits, profile",
    [
        *((ESS, 224, 336, profile) for profile in adess.PROFILES),
        ((0, 17, 41, 82), 256, 460, "column"),
        (adess.ask_weights(32), 128, 460, "column"),
        (adess.ask_weights(32), 128, 460, "rounded"),
        (adess.ask_weights(64), 64, 290, "column"),
    ],
)
def test_the_kept_chunks_settle_999_in_1000_blocks_of_the_benchmarks(weights, n, bits, profile):
    shaper = adess.build(weights, n, bits=bits, profile=profile)
    bits = random_bits(shaper, 5003)
    shaper.encode(bits[:256])
    with walked(shaper) as count:
        assert np.array_equal(shaper.decode(shaper.encode(bits)), bits)
    chunks = len(shaper._cache.shelf.chunks)
    assert count.cached + count.in_place == 2 * 5003
    assert count.in_place <= 10 and count.passed <= 10 * chunks and count.corrected <= chunks


def test_the_first_blocks_of_stored_counts_are_walked_in_place():
    shaper = adess.build(ESS, 96, bits=144)
    for blocks, expected in [(255, (0, 255)), (1, (1, 128))]:  # the 128 are the sample that finds the bands
        with walked(shaper) as count:
            shaper.encode(random_bits(shaper, blocks))
        assert (count.cached, count.in_place) == expected


@pytest.mark.parametrize("order", adess.ORDERS)
@pytest.mark.parametrize("profile", ["column", "window"])
def test_derived_counts_are_never_walked_in_place(profile, order, backend):
    """Indices at the ends of subtrees defeat the doubles, and small ones leave the bands."""
    table, rng = adess.build(ESS, 224, bits=336, order=order), random.Random(0)
    indices = subtree_edges(table, 4) + [rng.getrandbits(bits) for bits in range(1, 336, 5)]
    bits = to_bits(indices, 336)
    blocks = in_place(table).encode(bits)
    shaper = adess.build(ESS, 224, bits=336, profile=profile, order=order)
    for _ in ("cold", "warm"):
        with walked(shaper) as count:
            assert np.array_equal(shaper.encode(bits), blocks) and np.array_equal(shaper.decode(blocks), bits)
        assert not count.in_place and count.passed and count.corrected
        warm(shaper)


def test_a_large_batch_of_unusual_blocks_takes_passing_chunks():
    shaper = warm(adess.build(ESS, 224, bits=336))
    bits = random_bits(shaper, 2000)
    bits[:, :100] = 0
    with walked(shaper) as count:
        blocks = shaper.encode(bits)
    assert np.array_equal(blocks, in_place(shaper).encode(bits))
    assert count.passed > 2000 and count.cached > 1800


def test_a_rounded_path_that_outruns_its_window_is_left_to_the_in_place_walk(backend):
    """Sixteen heavy amplitudes in a row shorten the count by more bits than a window has to spare."""
    shaper = warm(adess.build(ESS, 224, bits=336, profile="rounded", adaptive=True))
    reference = in_place(shaper)
    blocks = np.tile(np.array([[1] * 16 + [5] * 16 + [1] * 192], np.int16), (3000, 1))
    blocks[np.arange(3000), np.arange(3000) % 150 + 60] = 3
    bits, valid = reference.try_decode(blocks)
    with walked(shaper) as count:
        assert np.array_equal(shaper.encode(bits[valid]), blocks[valid])
        assert_same_verdicts(shaper, reference, blocks)
    assert valid.sum() > 2000 and count.in_place == valid.sum() + 3000


@pytest.mark.parametrize("profile", ["column", "rounded"])
def test_counts_past_the_range_of_a_double_change_no_result(profile, backend):
    """A chunk reaches counts that are 2**2000 times smaller than its largest."""
    weights = (0, 1, 1, 40)
    shaper = warm(adess.build(weights, 3000, max_level=360, profile=profile, adaptive=True))
    blocks = np.ones((8, 3000), np.int16)
    for number, block in enumerate(blocks):
        block[24 + number : 32 + number], block[-2 - number] = 7, 5
    bits, valid = in_place(shaper).try_decode(blocks)
    assert valid.all() == (profile == "column")  # rounding drops what is so rare
    assert np.array_equal(shaper.try_decode(blocks)[0], bits)
    with walked(shaper) as count:
        assert np.array_equal(shaper.encode(bits[valid]), blocks[valid])
    assert count.corrected >= valid.sum() // 2
    bits = random_bits(shaper, 5)
    assert np.array_equal(shaper.encode(bits), in_place(shaper).encode(bits))


@pytest.mark.parametrize("weights", [(0, 1_000_003, 3_000_017), (0, 1000, 1001)])
def test_weights_too_heavy_for_a_row_a_budget_are_walked_in_place(weights):
    shaper = warm(adess.build(weights, 20, bits=25))
    with walked(shaper) as count:
        blocks = shaper.encode(to_bits(range(300), 25))
    assert (count.in_place, shaper.footprint().host_bytes) == (300, 0)
    assert np.array_equal(blocks[299], shaper.encode_index(299))


@settings(max_examples=120)
@given(
    st.lists(st.integers(0, 20), min_size=2, max_size=18)
    | st.lists(st.integers(0, 7), min_size=1, max_size=4),
    st.integers(1, 70),
    st.floats(0, 0.9),
    st.sampled_from(adess.ORDERS),
    st.sampled_from([{"profile": "table"}, {"profile": "column"}])
    | st.fixed_dictionaries(
        {"profile": st.just("rounded"), "mantissa_bits": st.integers(2, 32), "band": st.integers(10, 99)}
    ),
    st.sampled_from([None, 1, 50_000]),
    st.sampled_from(adess.backends()),
)
def test_a_cache_of_any_size_changes_no_result(weights, n, load, order, options, cache_bytes, backend):
    try:
        built = adess.build(weights, n, bits=int(load * n * np.log2(len(weights))), order=order, **options)
    except adess.ConfigError:
        assume(False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ADESS_BACKEND", backend)
        shaper, reference = warm(adess.load(built.to_bytes(), cache_bytes=cache_bytes)), in_place(built)
    bits = random_bits(shaper, 333)
    bits[::7, : shaper.bits // 2] = 0
    blocks = reference.encode(bits)
    assert np.array_equal(shaper.encode(bits), blocks)
    assert_same_verdicts(shaper, reference, damage(shaper, blocks))


def test_a_batch_of_many_tiles_equals_the_blobs_own_walk(backend):
    shaper = adess.build(ESS, 48, bits=72)
    bits = random_bits(shaper, 10_011)
    blocks = shaper.encode(bits)
    assert np.array_equal(blocks, in_place(shaper).encode(bits))
    assert np.array_equal(shaper.decode(blocks), bits)


def test_an_unknown_back_end_is_named(monkeypatch):
    monkeypatch.setenv("ADESS_BACKEND", "quantum")
    with pytest.raises(adess.ConfigError, match=r"'quantum'.*portable"):
        adess.build((0, 1), 4, bits=2).encode([0, 1])
