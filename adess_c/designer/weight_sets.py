"""The distinct weight sets that f can give, and how close each comes to the target."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks
from .._base.limits import MAX_WINDOW_WEIGHT
from .._blob.arguments import configure
from .._blob.statistics import divergence
from .._trellis.config import Config
from .._trellis.weights import RULES
from ..errors import ConfigError
from .forecast import Forecast, TooWide
from .tilts import Floats, deviation, slope_for_rate, tilt

Weights = tuple[int | None, ...]

MOST_SETS = 4096  # past this, the sets of larger f are sampled
MOST_WEIGHT = 2**24
FORECAST_EDGES = 2400  # the sets that get a forecast, times their amplitudes


@dataclass(frozen=True)
class CodeBook:
    """The sequences that one weight set sends in one order. The exact profiles all share it."""

    f: float
    weights: Weights
    order: str
    top: int  # about the threshold, once the weights' common factor is removed
    distribution: Floats
    divergence: float


def _short_number(low: float, high: float) -> float:
    """A number of few digits, well inside an interval."""
    middle, reach = (low + high) / 2, 0.45 * (high - low)
    rounded = (float(f"{middle:.{digits}e}") for digits in range(17))
    return next(number for number in rounded if abs(number - middle) <= reach)


def _thin(values: Floats, most: int) -> Floats:
    """At most `most` of the values: all of the first, then ever fewer, and the last."""
    if len(values) <= most:
        return values
    return values.take(np.unique(np.geomspace(1, len(values), most).round().astype(np.intp)) - 1, axis=0)


class Target:
    """A distribution, and the rule that turns it into weights."""

    def __init__(self, p: ArrayLike, rule: str) -> None:
        self.p = checks.distribution(p)
        self.sent = np.flatnonzero(self.p)
        information = -np.log2(self.p[self.sent])
        self.costs: Floats = information - information.min()  # in bits
        # A weight is f times its slope, rounded, less the least.
        paper = checks.choice("rule", rule, RULES) == "paper"
        self.slopes: Floats = information * math.log(2) if paper else self.costs
        self.uniform = self.costs.max() < 1e-9

    def _rounded(self, fs: Floats) -> Floats:
        weights = np.floor(np.outer(fs, self.slopes) + 0.5)
        shifted: Floats = weights - weights.min(axis=1, keepdims=True)
        return shifted

    def weights(self, f: float) -> Weights:
        given = dict(zip(self.sent.tolist(), map(int, self._rounded(np.array([f]))[0]), strict=True))
        return tuple(given.get(j) for j in range(len(self.p)))

    def check(self, n: int, bits: int | None, **options: Any) -> Config:
        """Checks what goes to `build`, whatever the weights."""
        return configure(self.weights(0), n, bits=bits, **options)

    def reach(self, n: int, bits: int, max_f: float | None = None) -> float:
        """The largest f to try. The weights of the symbols sent then have a standard deviation of 32, where
        little is left to gain, or down to 8 for long blocks, as a table grows with the cube of n."""
        if max_f is not None and checks.real("max_f", max_f) <= 0:
            raise ConfigError(f"max_f must be positive, got {checks.quote(max_f)}")
        if self.uniform:
            return 1.0
        span = float(np.ptp(self.slopes))
        least, most = math.log2((self.costs < 1e-9).sum()), math.log2(len(self.sent))
        costs = self.costs / self.costs.max() * 2**20
        typical = tilt(costs, slope_for_rate(costs, max(bits / n, least + (most - least) / 4)))
        default = min(max(2**32 / n**3, 8), 32) / max(deviation(self.slopes, typical), span / MOST_WEIGHT)
        return min(float(max_f or max(default, (MAX_WINDOW_WEIGHT + 0.5) / span)), MOST_WEIGHT / span)

    def _distinct(self, reach: float) -> Floats:
        """One f for each weight set, rising. Multiples of a set count as that set."""
        if self.uniform:
            return np.ones(1)
        # A weight steps up whenever f times its slope passes a half.
        steps = [np.arange(0.5, min(reach * s, MOST_SETS)) / s for s in self.slopes]
        ends = np.unique(np.concatenate([[0, reach], *steps]))
        spans = np.column_stack([ends[:-1], ends[1:]])[np.diff(ends) > 1e-9 * ends[1:]]
        fs = np.array([_short_number(low, high) for low, high in _thin(spans, MOST_SETS).tolist()])
        weights = self._rounded(fs).astype(np.int64)
        weights //= np.maximum(np.gcd.reduce(weights, axis=1, keepdims=True), 1)
        return fs[np.sort(np.unique(weights, axis=0, return_index=True)[1])]

    def shortlist(self, n: int, bits: int, reach: float) -> list[float]:
        """The f of each set that is worth a forecast, rising. If there are too many, those stay that the
        fewest sets of smaller f would beat with endless blocks, so that every budget keeps its best."""
        fs = self._distinct(reach)
        walk = min(n, 40 * n // max(bits, 1))  # the symbols that hold 40 bits, which a forecast follows
        most = FORECAST_EDGES * 64 // (len(self.sent) * max(walk, 64))
        if len(fs) > most:
            weights = self._rounded(fs)
            seen: list[float] = []
            ranks = []
            for cost in (tilt(weights, slope_for_rate(weights, bits / n)) @ self.costs).tolist():
                ranks.append(bisect_right(seen, cost))
                seen.insert(ranks[-1], cost)
            fs = fs[np.sort(np.argsort(ranks, kind="stable")[: max(most, ranks.count(0))])]
            fs = _thin(fs, max(4 * most, 32))
        return [float(f) for f in fs]

    def code_books(self, f: float, n: int, bits: int, orders: tuple[str, ...]) -> Iterator[CodeBook]:
        """One for each order, or none if the weights are too large to forecast."""
        config = configure(self.weights(f), n, max_level=0)
        try:
            forecast = Forecast(config.edge_weights, n, bits)
        except TooWide:
            return
        for order in orders:
            distribution = by_amplitude(config, forecast.distribution(order))
            score = divergence(distribution, self.p, bits / n)
            yield CodeBook(f, config.weights, order, forecast.top, distribution, score)


def by_amplitude(config: Config, by_edge: Floats) -> Floats:
    distribution = np.zeros(len(config.weights))
    distribution[[symbol for _, symbol in config.edges]] = by_edge
    return distribution
