"""Proven bounds on the counts of a trellis and on its threshold, found without counting.

Both kinds use the distributions in which an edge's probability is proportional to 2**(-s weight), for a
grid of slopes s. Every s gives a true bound, so the grid only decides how tight they are.

From above (Chernoff): with Z the sum of 2**(-s weight) over the edges, at most 2**(s r) Z**m sequences of m
symbols weigh r or less. From below (the method of types): all orders of one composition weigh the same, and
a multinomial counts them.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# In bits, added to the safe side of each bound. A float64 sum of 2**14 logarithms that stays below 2**18
# errs by less than 2**14 * 2**18 * 2**-53, and a bound adds up 65 of those at most: under 10**-4.
ROUNDOFF = 0.01


class _Grid(NamedTuple):
    slopes: Floats  # rising from 0
    logs: Floats  # log2 Z
    chances: Floats  # by slope and edge


@lru_cache(maxsize=8)
def _grid(weights: tuple[int, ...]) -> _Grid:
    slopes = np.exp(np.linspace(math.log(1e-3 / max(weights[-1], 1)), math.log(64), 256))
    slopes[0] = 0
    terms = np.exp2(-np.minimum(np.outer(slopes, weights), 1000))  # the cap keeps them normal, and errs up
    sums = terms.sum(axis=1)
    return _Grid(slopes, np.log2(sums), terms / sums[:, None])


def most_bits(weights: tuple[int, ...], lengths: Ints, level: int) -> Floats:
    """For each length, an upper bound on log2 of the number of sequences within a level."""
    slopes, logs, _ = _grid(weights)
    # Each slope takes over from the one before at some length.
    handovers = level * (slopes[1:] - slopes[:-1]) / np.maximum(logs[:-1] - logs[1:], 1e-200)
    best = np.searchsorted(np.maximum.accumulate(handovers), lengths)
    bound: Floats = lengths * logs[best] + slopes[best] * level + ROUNDOFF
    return bound


def _compositions(weights: tuple[int, ...], lengths: Ints, chances: Floats) -> tuple[Ints, Floats]:
    """The weight of a composition near each row of `chances`, and a lower bound on log2 of its orders."""
    counts = (lengths[:, None] * chances).astype(np.int64)
    counts[:, 0] += lengths - counts.sum(axis=1)  # what rounding down left over weighs nothing
    factorials = np.log2(np.maximum(np.arange(lengths.max() + 1), 1)).cumsum()
    return counts @ weights, factorials[lengths] - factorials[counts].sum(axis=1) - ROUNDOFF


def least_bits(weights: tuple[int, ...], lengths: Ints, level: int) -> Floats:
    """For each length, a lower bound on log2 of the number of sequences within a level."""
    chances = _grid(weights).chances
    flattest = np.searchsorted(-(chances @ weights)[:-1], -level / np.maximum(lengths, 1))
    spent, bits = _compositions(weights, lengths, chances[flattest])
    return np.where(spent <= level, np.maximum(bits, 0), 0)


def least_level(weights: tuple[int, ...], n: int, bits: int) -> int:
    """A lower bound on the lowest threshold that carries `bits`."""
    slopes, logs, _ = _grid(weights)
    return max(int(((bits - ROUNDOFF - n * logs[1:]) / slopes[1:]).max()), 0)


def most_level(weights: tuple[int, ...], n: int, bits: int) -> int:
    """An upper bound on the same."""
    chances = _grid(weights).chances
    spent, carried = _compositions(weights, np.full(len(chances), n), chances)
    bound = int(spent[carried >= bits].min(initial=n * weights[-1]))
    # No one composition holds nearly all sequences. But by Cantelli's inequality, a share q of them lies
    # within sqrt(q / (1 - q)) deviations over their mean weight.
    share = 2.0 ** (bits - n * math.log2(len(weights)) + ROUNDOFF)
    if share < 1:
        reach = float(np.std(weights)) * math.sqrt(n * share / (1 - share))
        bound = min(bound, math.ceil(n * float(np.mean(weights)) + reach))
    return bound
