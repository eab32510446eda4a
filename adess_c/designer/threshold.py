"""The threshold for a distribution, when no rate is given."""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import gmpy2
from numpy.typing import ArrayLike

from .._base import checks
from .._blob.arguments import configure
from .._blob.parser import ParsedBlob
from .._blob.statistics import divergence, symbol_distribution
from .._blob.writer import freeze
from .._trellis.config import Config
from .._trellis.counting import level_counts
from .._trellis.levels import candidate_levels, check_levels, thresholds
from ..errors import ConfigError
from .forecast import EQUAL, Forecast, TooWide
from .tilts import Floats
from .weight_sets import Target, by_amplitude

FINALISTS = 128
PAST_THE_LEAST = 64  # bits a block over the least divergence so far, at which the scan ends


def _sent(config: Config, top: int, bits: int) -> Floats:
    """The amplitude distribution of a trellis. With huge weights it must be counted."""
    try:
        return by_amplitude(
            config, Forecast(config.edge_weights, config.n, bits, top).distribution(config.order)
        )
    except TooWide:
        column = replace(config, bits=bits, max_level=top * config.scale, profile="column")
        return symbol_distribution(ParsedBlob(freeze(column), with_crc=False))


def best_threshold(target: Target, config: Config, trellises: Iterable[tuple[int, int]]) -> int:
    """The lowest level of least divergence. A trellis is its top level and all the bits it carries."""
    scores = {top: divergence(_sent(config, top, bits), target.p, bits / config.n) for top, bits in trellises}
    goal = min(scores.values()) + EQUAL
    return min(top for top, score in scores.items() if score <= goal)


def _estimates(target: Target, config: Config) -> Iterator[tuple[float, int, int]]:
    """The divergence a block, the level and the bits of each threshold, as if the sequences in use were a
    fair sample of its trellis."""
    levels, n = candidate_levels(config), config.n
    costs = [(weight, gmpy2.mpfr(-math.log2(target.p[symbol]))) for weight, symbol in config.edges]
    counts, shorter = level_counts(config.edge_weights, n - 1, levels), {}
    total, least, level = 0, math.inf, -1
    for trellis in thresholds(config, levels):
        while level < trellis.top:
            level, count = next(counts)
            shorter[level] = gmpy2.mpfr(count, 53)
        # A symbol is as frequent in any place as in the first.
        total += sum(cost * shorter.get(level - weight, 0) for weight, cost in costs)
        bits = trellis.total.bit_length() - 1
        estimate = float(n * total / trellis.total) - bits
        if estimate > least + PAST_THE_LEAST:
            return
        least = min(least, estimate)
        yield estimate, trellis.top, bits
    check_levels(levels)


def optimal_threshold(
    p: ArrayLike, weights: Iterable[int | None] | ArrayLike, n: int, *, order: str = "lexicographic"
) -> int:
    """The `max_level` for `build` that minimises H(P_A) - bits / n + D(P_A || p). Of equals, the lowest.

    P_A is the shaper's amplitude distribution, and `bits` all that the threshold carries. The sum is
    `Shaper.divergence(p)`: by Schulte and Steiner's bound, the most that the mutual information falls short
    of the capacity that `p` achieves.

    >>> optimal_threshold([0.4, 0.3, 0.2, 0.1], (0, 1, 3, 6), n=64)
    105
    """
    target = Target(p, "reference")
    entries = checks.per_amplitude("weights", weights)
    offset = min(
        (checks.integer(f"weight {j}", w) for j, w in enumerate(entries) if w is not None), default=0
    )
    config = configure(entries, n, bits=0, order=order)
    if len(entries) != len(target.p):
        raise ConfigError(f"there are {len(entries)} weights but {len(target.p)} probabilities")
    for _, symbol in config.edges:
        if not target.p[symbol]:
            raise ConfigError(f"probability {symbol} is 0, so its weight must be None, got {entries[symbol]}")
    finalists = heapq.nsmallest(FINALISTS, _estimates(target, config))
    top = best_threshold(target, config, ((top, bits) for _, top, bits in finalists))
    return top * config.scale + config.n * offset
