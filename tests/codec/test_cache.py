"""What the cache keeps: within its limit, and once for all modes of a blob."""

import gc
import tracemalloc
from functools import cache

import numpy as np
import pytest
from support import in_place, random_bits, walked, warm

import adess_c as adess

ESS = (0, 1, 3, 6)


@cache
def adaptive(profile, order="lexicographic"):
    return adess.build(ESS, 128, max_level=220, profile=profile, order=order, adaptive=True).to_bytes()


def held_after(use):
    """What `use` returns, and the bytes that stay allocated for it."""
    tracemalloc.start()
    try:
        result = use()
        gc.collect()
        return result, tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("limit", [1, 100_000, 1_000_000])
@pytest.mark.parametrize("profile", adess.PROFILES)
def test_the_limit_caps_what_is_held_and_the_footprint_reports_it(profile, limit):
    full = warm(adess.build(ESS, 224, bits=336, profile=profile))
    blob, bits = full.to_bytes(), random_bits(full, 600)
    blocks = full.encode(bits)

    def use():
        shaper = adess.load(blob, cache_bytes=limit)
        assert np.array_equal(shaper.encode(bits), blocks) and np.array_equal(shaper.decode(blocks), bits)
        return shaper

    use()  # what Python and NumPy keep from any first use is not the shaper's
    shaper, held = held_after(use)
    reported = shaper.footprint().host_bytes
    assert limit // 4 <= reported <= limit < full.footprint().host_bytes
    assert abs(held - reported) < 16_000  # the Python objects themselves


@pytest.mark.parametrize("profile", adess.PROFILES)
def test_with_no_cache_a_blob_and_its_modes_are_walked_in_place(profile):
    shaper = adess.load(adaptive(profile), cache_bytes=0)
    for mode in (shaper, shaper.mode(n=40, bits=60)):
        with walked(mode) as count:
            mode.decode(mode.encode(random_bits(mode, 260)))
        assert (count.cached, count.in_place, mode.footprint().host_bytes) == (0, 520, 0)


@pytest.mark.parametrize("order", adess.ORDERS)
@pytest.mark.parametrize("profile", adess.PROFILES)
def test_modes_in_turn_take_the_cached_walk_and_give_the_blocks_of_their_own_blobs(profile, order):
    shaper = adess.load(adaptive(profile, order))
    sizes = [(128, 200), (127, 150), (90, 140), (90, 40), (16, 30), (5, 7), (1, 1)]
    modes = [warm(shaper.mode(n=n, bits=bits)) for n, bits in sizes]
    for mode in modes:
        bits = random_bits(mode, 100)
        with walked(mode) as count:
            blocks = mode.encode(bits)
            assert np.array_equal(mode.decode(blocks), bits)
        assert np.array_equal(blocks, in_place(mode).encode(bits))
        assert count.cached >= 198 and not count.passed


def test_a_mode_reuses_the_chunks_of_another():
    shaper = adess.load(adaptive("table"))
    first = dict(warm(shaper.mode(n=100, bits=150))._cache.shelf.chunks)
    warm(shaper.mode(n=100, bits=150))
    assert len(first) == 7 and shaper._cache.shelf.chunks == first


@pytest.mark.parametrize("profile, limit", [("table", 3_000_000), ("rounded", 1_000_000), ("window", None)])
def test_a_sweep_over_a_hundred_modes_stays_in_bounded_memory(profile, limit):
    blob = adaptive(profile)

    def sweep():
        shaper = adess.load(blob, cache_bytes=limit)
        modes = [shaper.mode(n=128 - step // 4, bits=100 + 25 * (step % 4)) for step in range(100)]
        for mode in modes:
            with walked(mode) as count:
                mode.encode(random_bits(mode, 256))
            assert count.cached >= 254
        return modes

    modes, held = held_after(sweep)
    assert held < (limit or 12_000_000) + 10_000 * len(modes)  # beside the objects of each mode
    assert bool(modes[0]._cache.epoch) == bool(limit)


def test_modes_that_crowd_each_other_out_do_so_ever_more_rarely():
    shaper = adess.load(adaptive("table"), cache_bytes=300_000)
    modes = shaper.mode(n=128, bits=100), shaper.mode(n=120, bits=225)
    for mode in modes * 30:
        bits = random_bits(mode, 256)
        assert np.array_equal(mode.decode(mode.encode(bits)), bits)
    assert 1 < shaper._cache.epoch < 8
