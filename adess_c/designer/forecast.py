"""The amplitude distribution of an exact trellis, to about 1e-11, without the trellis.

Draw the symbols independently, each with a probability proportional to 2**(-slope * weight). A sequence's
chance then depends on its level alone, so counting sequences is summing probabilities. The slope makes the
levels near the threshold the likely ones, where floats are precise. A sum over all continuations of a prefix
is a convolution, which is a product of spectra, and few frequencies survive a high power.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from .tilts import STEEPEST, Floats, deviation, slope_for_mean, slope_for_rate, tilt

EQUAL = 1e-9  # divergences this close count as equal, as forecasts of them may differ by a tenth of it
NEGLIGIBLE = 1e-18  # a probability, or the size of a frequency
SETTLED = 1e-12  # the share of the sequences that a walk may leave undecided
TAIL = 36  # the levels outside the window have a probability under e**-TAIL
MOST_LEVELS = 2**17  # in the window
DEPTH = 48  # the symbols that settle most walks


class TooWide(Exception):
    """The weights of the likely symbols span too many levels for a forecast."""


def _falling_powers(values: NDArray[np.complex128], highest: int) -> Iterator[NDArray[np.complex128]]:
    """The powers from `highest` down to 0. Dividing would not do, as a value may be 0."""
    for last in range(highest, -1, -DEPTH):
        run = [values ** max(last - DEPTH + 1, 0)]
        for _ in range(min(last, DEPTH - 1)):
            run.append(run[-1] * values)
        yield from reversed(run)


class Forecast:
    """The first 2**bits sequences within `top`, or within the lowest threshold that carries them.

    `weights` are those of the edges, in order. A given `top` must not carry a further bit.
    """

    def __init__(self, weights: Sequence[int], n: int, bits: int, top: int | None = None) -> None:
        self._edges, self._n, self._free = len(weights), n, n
        values, zeros = np.array(weights, np.float64), weights.count(0)
        if top == 0 or (top is None and bits <= n * math.log2(zeros)):
            # The sequences count up in base `zeros`, and their first digits never leave 0.
            slope, self._free = STEEPEST, min(math.ceil(bits / math.log2(max(zeros, 2))) + 1, n)
        elif top is None:
            slope = float(slope_for_rate(values, bits / n))
        else:
            slope = float(slope_for_mean(values, top / n))
        chances = tilt(values, slope)
        self._chances = chances[chances * n > NEGLIGIBLE]
        self._weights = np.array(weights[: len(self._chances)])
        levels, mean = self._window()
        self._spectrum = np.fft.rfft(np.bincount(self._weights % self._size, self._chances, self._size))

        # In a common unit: the worth of each level's probability in sequences, and 2**bits.
        worth = np.exp2(np.minimum(slope * (levels - mean), 900))
        self._used = 2 ** (bits + self._free * math.log2(chances[0]) - slope * mean)
        if top is None:
            carried = np.cumsum(self._level_chances()[levels % self._size] * worth)
            top = int(levels[np.argmax(carried >= min(self._used, carried[-1]) * (1 - 1e-10))])
        self.top = top
        self._below, self._on_top = np.zeros((2, self._size))
        self._below[levels % self._size] = worth * (levels < top)
        self._on_top[levels % self._size] = worth * (levels == top)

    def _window(self) -> tuple[NDArray[np.int64], float]:
        """The levels that matter (Bernstein's inequality), and their mean. Sets the transforms' size."""
        n, heaviest = self._free, int(self._weights[-1])
        mean = n * float(self._chances @ self._weights)
        jump, variance = TAIL * heaviest / 3, n * deviation(self._weights, self._chances) ** 2
        reach = jump + math.sqrt(jump**2 + 2 * TAIL * variance)
        low, high = max(int(mean - reach), 0), min(int(mean + reach), n * heaviest)
        if high - low >= MOST_LEVELS:
            raise TooWide
        levels = np.arange(low, high + 1)
        self._size = 2 << max(len(levels) - 1, 1).bit_length() - 1
        return levels, mean

    def _surviving(self, power: int) -> NDArray[np.intp]:
        return np.flatnonzero(np.abs(self._spectrum) >= (NEGLIGIBLE ** (1 / power) if power > 0 else 0))

    def _level_chances(self) -> Floats:
        """The probability of each level, modulo the size. What is only rounding noise becomes 0."""
        kept, power = self._surviving(self._free), np.zeros_like(self._spectrum)
        power[kept] = self._spectrum[kept] ** self._free
        chances = np.fft.irfft(power, self._size)
        return np.where(chances > 1e-15 * (self._free + 4) * chances.max(), chances, 0)

    def _first(self, worth: Floats, used: float, depth: int) -> tuple[Floats, float]:
        """How often each edge occurs in the first `used` sequences on some levels, and how many are missing.

        This is the encoder's walk to the last of them, which adds up the subtrees that it passes. It starts
        again, with more frequencies, if `depth` symbols do not settle it.
        """
        n, size = self._free, self._size
        depth = min(depth, n)
        kept = self._surviving(n - depth - 1)
        steps = self._chances[:, None] * np.exp(-2j * np.pi / size * (np.outer(self._weights, kept) % size))
        powers = _falling_powers(self._spectrum[kept], n - 1)
        rest = next(powers)  # the spectrum of the symbols after this one
        state = np.fft.rfft(worth)[kept].conj() * np.where(2 * kept % size, 2 / size, 1 / size)

        sizes = (steps @ (state * rest)).real
        if sizes.sum() <= used + SETTLED * self._used:
            return n * sizes, max(used - sizes.sum(), 0)
        counts, left = np.zeros(len(steps)), used
        for place in range(depth):
            sizes = (steps @ (state * rest)).real
            rest = next(powers, rest)
            ends = sizes.cumsum()
            edge = min(int((ends < left).sum()), len(ends) - 1)
            if edge:
                counts[:edge] += sizes[:edge]
                counts += (n - 1 - place) * (steps @ (state * steps[:edge].sum(axis=0) * rest)).real
                left = min(left - ends[edge - 1], sizes[edge])
            counts[edge] += left
            if left <= SETTLED * self._used or place + 1 == n:
                return counts + (n - 1 - place) * left * self._chances, 0
            state = state * steps[edge]
        return self._first(worth, used, 4 * depth)

    def distribution(self, order: str) -> Floats:
        """The probability of each edge."""
        parts = (self._below, self._on_top) if order == "optimum" else (self._below + self._on_top,)
        counts, missing = np.zeros(self._edges), self._used
        for worth in parts:
            if missing:
                found, missing = self._first(worth, missing, DEPTH)
                counts[: len(found)] += np.maximum(found, 0)
        counts *= self._free / counts.sum()
        counts[0] += self._n - self._free
        return counts / self._n
