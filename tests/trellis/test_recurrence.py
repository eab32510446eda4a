"""Bands of counts from the recurrence, against sums of Python integers."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from adess_c._trellis import recurrence
from adess_c._trellis.recurrence import ExactCounts, from_limbs


def table(weights, n, top):
    """S(m, r) by m and r."""
    stages = [np.ones(top + 1, object)]
    for _ in range(n):
        stages.append(sum(np.concatenate([[0] * w, stages[-1]])[: top + 1].astype(object) for w in weights))
    return stages


def assert_band(counts, stages, left, low, high):
    band = counts.band(left, low, high, counts.limbs(left, high))
    assert list(map(from_limbs, band)) == [stages[left][r] if r >= 0 else 0 for r in range(high, low - 1, -1)]


@settings(max_examples=60)
@given(st.lists(st.integers(0, 12), max_size=9), st.integers(1, 120), st.integers(0, 400), st.data())
def test_any_band_in_any_order_has_the_counts(weights, n, top, data):
    weights = sorted([0, *weights])
    counts, stages = ExactCounts(weights, n, top, 2, 2**30), table(weights, n, top)
    for _ in range(6):
        left, high = data.draw(st.integers(0, n)), data.draw(st.integers(0, top))
        assert_band(counts, stages, left, high - data.draw(st.integers(0, 40)), high)
    assert counts.nbytes <= counts.most_bytes


def test_walks_far_from_the_typical_get_anchors_of_their_own(backend, monkeypatch):
    monkeypatch.setattr(recurrence, "PIECE_BYTES", 1000)
    weights, n, top = (0, 1, 2), 700, 500
    counts, stages = ExactCounts(weights, n, top, 2, 2**30), table(weights, n, top)
    assert_band(counts, stages, n, top, top)
    typical = counts.nbytes
    for budget, lefts in [(top, range(n, 0, -2)), (30, range(n, 400, -2)), (400, range(0, 300, 2))]:
        for left in lefts:
            assert_band(counts, stages, left, budget - 1, budget)
    assert 0 < typical < counts.nbytes <= counts.most_bytes


def test_without_room_no_anchor_is_kept():
    counts = ExactCounts((0, 1, 2), 200, 150, 2, 100)
    assert_band(counts, table((0, 1, 2), 200, 150), 200, 140, 150)
    assert counts.nbytes == counts.most_bytes == 0
