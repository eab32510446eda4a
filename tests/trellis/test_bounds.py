"""The bounds that refuse a blob uncounted are true ones."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import adess_c as adess
from adess_c._trellis.bounds import least_bits, least_level, most_bits, most_level

WEIGHTS = st.lists(st.integers(0, 12), max_size=7).map(lambda others: (0, *sorted(others)))


def totals(weights, n):
    """For each length up to n, the sequences within each level, by multiplying polynomials."""
    edges, counts = np.bincount(weights).astype(object), [np.ones(1, object)]
    for _ in range(n):
        counts.append(np.convolve(counts[-1], edges))
    return [row.cumsum() for row in counts]


@settings(max_examples=60)
@given(weights=WEIGHTS, n=st.integers(1, 50), data=st.data())
def test_counts_and_thresholds_lie_within_their_bounds(weights, n, data):
    rows, lengths = totals(weights, n), np.arange(n + 1)
    level = data.draw(st.integers(0, n * weights[-1]))
    logs = [math.log2(row[min(level, len(row) - 1)]) for row in rows]
    assert (least_bits(weights, lengths, level) <= logs).all()
    assert (most_bits(weights, lengths, level) >= logs).all()
    for bits in range(rows[n][-1].bit_length()):
        lowest = next(level for level, total in enumerate(rows[n]) if total >> bits)
        assert least_level(weights, n, bits) <= lowest <= most_level(weights, n, bits)


def test_the_bounds_of_a_long_block_are_within_a_twentieth():
    level = adess.build((0, 1, 3, 6), 1024, bits=1536, profile="window").max_level
    request = (0, 1, 3, 6), np.array([1024]), level
    assert 0.95 * 1536 < least_bits(*request)[0] < most_bits(*request)[0] < 1.05 * 1536


@pytest.mark.parametrize("profile", adess.PROFILES)
@settings(max_examples=40)
@given(weights=WEIGHTS, n=st.integers(1, 70), share=st.floats(0, 1), adaptive=st.booleans())
def test_max_bytes_admits_a_blob_of_just_that_size_and_no_larger(profile, weights, n, share, adaptive):
    request = {"bits": int(share * n * math.log2(len(weights))), "profile": profile, "adaptive": adaptive}
    try:
        blob = adess.build(weights, n, **request).to_bytes()
    except adess.ConfigError:
        assume(False)
    adess.load(blob).check()
    assert adess.build(weights, n, max_bytes=len(blob), **request).to_bytes() == blob
    with pytest.raises(adess.ConfigError):
        adess.build(weights, n, max_bytes=len(blob) - 1, **request)
