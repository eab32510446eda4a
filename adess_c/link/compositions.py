"""Compositions for CCDM: how often each amplitude is sent in a block of n."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .checks import Probabilities

# At this power of a tilt, a probability 1e-5 below the largest keeps e**-10.4 of that one's share: under a
# tenth of a symbol in the longest block, of 2048.
_MAX_POWER = 2.0**20
# Of the power, relative. Such a step moves a share by about 2048 * 2**-32 < 1e-6 of a symbol, which is still
# 2**20 times float64's rounding.
_RESOLUTION = 2.0**-32


def sequences(composition: Sequence[int]) -> int:
    """The multinomial coefficient."""
    return math.prod(math.comb(sum(composition[j:]), count) for j, count in enumerate(composition))


def nearest(p: Probabilities, n: int) -> list[int]:
    """n times `p`, rounded by largest remainder."""
    counts = np.floor(n * p).astype(int)
    counts[np.argsort(counts - n * p, kind="stable")[: n - counts.sum()]] += 1
    return [int(count) for count in counts]


def most_bits(n: int, amplitudes: int) -> int:
    """What the most even composition carries."""
    return sequences(nearest(np.full(amplitudes, 1 / amplitudes), n)).bit_length() - 1


def _most_even_rounding(low: Probabilities, high: Probabilities, n: int) -> list[int]:
    """A composition with as many sequences as the rounding of any shares between `low` and `high`.

    Rounding by largest remainder takes the n largest of the numbers share[j] - m, m = 0, 1, ..., each for
    one symbol of amplitude j. Some are sure to be taken and others may be; of these, the least m go first.
    """
    lows, highs = (shares - np.arange(n)[:, None] for shares in (low, high))
    least_cut, most_cut = (np.partition(values, -n, axis=None)[-n] for values in (lows, highs))
    sure = lows > most_cut
    chosen = np.nonzero((highs >= least_cut) & ~sure)[1][: n - sure.sum()]
    return [int(count) for count in sure.sum(axis=0) + np.bincount(chosen, minlength=len(low))]


def steepest_tilt(p: Probabilities, n: int, bits: int) -> list[int]:
    """The rounding of `p ** power` for the largest power at which it carries `bits`. Power 0 must.

    Rounding makes the count of sequences rise and fall with the power, so bisection would stop short. This
    halves ranges of the power, highest first, and drops only those in which no rounding can carry the bits.
    """
    sent = p > 0
    ratios = p[sent] / p.max()
    ranges = [(0.0, _MAX_POWER)]
    while ranges:
        start, end = ranges.pop()
        flat, steep = ratios**start, ratios**end  # each falls with the power, and so does their sum
        if end - start < _RESOLUTION * max(end, 1):
            shares = np.zeros(len(p))
            shares[sent] = flat / flat.sum()
            if sequences(candidate := nearest(shares, n)) >> bits:
                return candidate
        elif sequences(_most_even_rounding(n * steep / flat.sum(), n * flat / steep.sum(), n)) >> bits:
            middle = (start + end) / 2
            ranges += [(start, middle), (middle, end)]
    return nearest(sent / sent.sum(), n)


def least_energy(n: int, bits: int, size: int) -> list[int]:
    """The counts of 1, 3, ... that carry `bits` at the least energy; of equals, those of most sequences.

    (a**2 - 1) / 8 is a whole number that stands for the energy. With a price on ln(count!), and another on
    each symbol, every amplitude has a cheapest count of its own. Their costs give a Lagrangian bound, and a
    composition that carries the bits exceeds that bound by at least what its counts cost above the cheapest.
    So the best is among those whose excess is small, and the search allows more until it has it.
    """
    energies = np.arange(size).cumsum()
    logs = np.array([math.lgamma(count + 1) for count in range(n + 1)])
    most_logs = logs[n] - bits * math.log(2)  # that the counts' ln(count!) may add up to

    def cheapest(price: float) -> tuple[NDArray[np.intp], float]:
        """The counts of the n cheapest symbols, and what the dearest of them costs."""
        costs = energies + price * np.diff(logs)[:, None]
        taken = np.argpartition(costs, n - 1, axis=None)[:n]
        return np.bincount(taken % size, minlength=size), float(costs.flat[taken].max())

    # Below the first price every symbol is 1. Above the second, no energy pays for a less even count.
    low, high = 0.5 / math.log(n + 1), 2.0 * (n + 1) * (int(energies[-1]) + 1)
    for _ in range(30):  # any price gives a true bound, and a better one only a shorter search
        price = math.sqrt(low * high)
        low, high = (low, price) if logs[cheapest(price)[0]].sum() <= most_logs else (price, high)
    costs = (energies[:, None] - cheapest(high)[1]) * np.arange(n + 1) + high * logs
    bound = costs.min(axis=1).sum() + cheapest(high)[1] * n - high * most_logs
    excesses = costs - costs.min(axis=1, keepdims=True)

    allowed = 1.0
    while True:
        # With `high` up to 2 * 2049 * 2017 < 2**23 and ln(2048!) < 2**14, costs stay below 2**38. Each is
        # rounded by 2**-15 at most, and 64 of them by far less than the half added here.
        for energy, counts in _compositions(n, energies.tolist(), logs.tolist(), excesses, allowed + 0.5):
            if energy <= bound + allowed and sequences(counts) >> bits:
                return list(counts)
        allowed *= 2


def _compositions(
    n: int, energies: list[int], logs: list[float], excesses: NDArray[np.float64], allowed: float
) -> list[tuple[int, tuple[int, ...]]]:
    """Those within the `allowed` excess that have more sequences than any of less energy, by energy."""
    # For each number of symbols placed: (energy, sum of ln(count!), excess, counts), likewise.
    fronts: dict[int, list[tuple[int, float, float, tuple[int, ...]]]] = {0: [(0, 0.0, 0.0, ())]}
    for unit, excess_of in zip(energies, excesses, strict=True):
        choices = [(int(count), float(excess_of[count])) for count in np.flatnonzero(excess_of <= allowed)]
        grown: dict[int, list[tuple[int, float, float, tuple[int, ...]]]] = {}
        for placed, front in fronts.items():
            for count, more in choices:
                grown.setdefault(placed + count, []).extend(
                    (energy + unit * count, log + logs[count], excess + more, (*counts, count))
                    for energy, log, excess, counts in front
                    if excess + more <= allowed and placed + count <= n
                )
        fronts = {}
        for placed, states in grown.items():
            for state in sorted(states):
                if placed not in fronts or state[1] < fronts[placed][-1][1]:
                    fronts.setdefault(placed, []).append(state)
    return [(energy, counts) for energy, _, _, counts in fronts.get(n, [])]
