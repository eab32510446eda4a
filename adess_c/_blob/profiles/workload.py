"""What a random block asks of the C runtime, worked out from the weights alone.

Each profile prices it in Cortex-M4 instructions. The prices are a least-squares fit to the counts of
benchmarks/cortex_m4_rig.py for random shapers; tests/runtime/test_costs.py holds them against others.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._trellis.config import Config
from ..._trellis.levels import Levels

Floats = NDArray[np.float64]

SAMPLES = (np.arange(16) + 0.5) / 16  # the middles of equal parts of a range
SEARCH_CALL, SEARCH_STEP = 30, 11  # instructions of a binary search, and of each halving in it


class Origin(NamedTuple):
    """What only a built blob tells."""

    n: int  # its own length, which a mode's may be below
    top: int  # its own top level
    on_top: float  # the share of the blocks that are in the optimum order's second part


@lru_cache(maxsize=8)
def _tilts(weights: tuple[int, ...]) -> tuple[Floats, Floats, Floats]:
    """Slopes s; and for each the logarithm of the sum of 2**(-s w), and the chances that those terms give."""
    slopes = np.append(0, np.geomspace(0.01 / max(weights[-1], 1), 16, 63))
    terms = np.exp2(-np.minimum(np.outer(slopes, weights), 1000))
    return slopes, np.log2(terms.sum(axis=1)), terms / terms.sum(axis=1, keepdims=True)


class Workload:
    """Arrays have an entry for each of some stages, evenly spread over a block.

    A block with fewer bits than its threshold carries starts with edge 0, and keeps its budget. From there
    on its symbols have the Maxwell-Boltzmann distribution that spends the budget, evenly.
    """

    def __init__(self, config: Config, levels: Levels, origin: Origin | None) -> None:
        n, bits, top = config.n, config.bits or 0, int(levels[-1])
        self.config, self.levels, self.top, self.weights = config, levels, top, config.edge_weights
        # The first row from which every number is a level. A row below it is searched for.
        self.dense_row = int(np.searchsorted(levels - np.arange(len(levels)), top + 1 - len(levels)))
        lengths = np.unique(np.linspace(1, n, 64).round())
        busy = float(np.interp(bits, np.maximum.accumulate(self.bits(lengths, top)), lengths))
        # Each level below the top has `fall` times the sequences, until they thin out as a normal curve does.
        slope, _, variance = self._tilt(np.array(busy), np.array(top))
        fall = 2.0 ** -float(slope)
        slack = min(fall / max(1 - fall, 1e-9), math.sqrt(busy * variance) / 2, top / 4)
        chances = _tilts(self.weights)[2][::-1]
        means = np.maximum.accumulate(chances @ self.weights)
        mean = min((top - slack) / busy, means[-1])
        passes = float(np.interp(mean, means, chances @ np.arange(len(self.weights))))
        self.left: Floats = n * SAMPLES
        working = np.clip((busy - self.left) * len(SAMPLES) / n + 0.5, 0, 1)
        self.passes: Floats = working * passes  # the edges that come before a symbol's own
        self.spent: Floats = working * mean
        self.budget: Floats = top - mean * np.maximum(busy - self.left - 0.5, 0)  # before the symbol
        self.index_bits: Floats = bits * np.minimum(self.left / busy, 1)
        # About half of the top level's sequences are past the last index.
        guess = (config.order == "optimum" and busy > n - 1) * (1 - fall) / 2
        self.origin = origin or Origin(n, top, guess)

    def _tilt(self, lengths: Any, budgets: Any) -> tuple[Floats, Floats, Floats]:
        """The best slope in Chernoff's bound on a count of sequences, the bound, and a weight's variance."""
        slopes, logs, chances = _tilts(self.weights)
        bounds = np.multiply.outer(lengths, logs) + np.multiply.outer(budgets, slopes)
        best = bounds.argmin(axis=-1)
        variances = chances @ np.square(self.weights, dtype=float) - (chances @ self.weights) ** 2
        return slopes[best], bounds.min(axis=-1), np.maximum(variances, 0)[best]

    def bits(self, lengths: Any, budgets: Any) -> Floats:
        """About log2 of the sequences of these lengths within these budgets, by the saddle point."""
        slope, bound, variance = self._tilt(lengths, budgets)
        bits: Floats = bound - np.log2(1 + (1 - 2.0**-slope) * np.sqrt(2 * math.pi * lengths * variance))
        return np.maximum(bits, 0)

    def search(self, budgets: Floats) -> Floats:
        """The instructions that finding a budget's row takes, beyond a subtraction."""
        searching = SEARCH_CALL + SEARCH_STEP * math.log2(max(self.dense_row, 1))
        return np.where(budgets < self.levels[self.dense_row], searching, 0)

    def differences(self, counts: Floats, width: Floats) -> Floats:
        """The words' worth of work in taking so many counts of the top level as differences of two rows."""
        work: Floats = self.origin.on_top * counts * (width + 2.5) * np.minimum(self.budget, 1)
        return work

    @property
    def skipped(self) -> Floats:
        """Lengths spread over the stages that a mode skips."""
        return np.asarray(self.config.n + (self.origin.n - self.config.n) * SAMPLES, float)

    def per_symbol(self, each: Floats, once: float, skipped: Floats | float = 0) -> int:
        """From what each stage takes, what a block takes once, and what each skipped stage takes."""
        once += float(np.mean(skipped)) * (self.origin.n - self.config.n)
        return round(float(np.mean(each)) + once / self.config.n)


def words(bits: Any) -> Floats:
    """The mean words of numbers that have about so many bits."""
    return np.asarray(np.maximum(np.asarray(bits) / 32 + 0.5, 1), float)
