"""The levels of a trellis, how many sequences end on each, and the threshold that follows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from .._base.limits import MAX_LEVEL, MAX_LEVELS
from ..errors import ConfigError
from .config import Config
from .counting import level_counts, weight_levels

Levels = NDArray[np.int64]


class Trellis:
    """An exact trellis, without its inner counts. Levels are in units of `config.scale`.

    `levels` end at the top level, the highest that a sequence reaches within the threshold. Unless they are
    given, its totals are counted on first use: a rounded blob may be far too small to justify that work.
    """

    def __init__(self, config: Config, levels: Levels, totals: tuple[Any, Any] | None = None) -> None:
        self.config, self.levels, self._totals = config, levels, totals

    @property
    def top(self) -> int:
        return int(self.levels[-1])

    @property
    def total(self) -> Any:
        """The number of sequences, an mpz."""
        return self._count()[0]

    @property
    def on_top(self) -> Any:
        """Those of them on the top level."""
        return self._count()[1]

    def _count(self) -> tuple[Any, Any]:
        if self._totals is None:
            total = count = mpz(0)
            for _, count in level_counts(self.config.edge_weights, self.config.n, self.levels):
                total += count
            self._totals = total, count
        return self._totals


def thresholds(config: Config, levels: Levels) -> Iterator[Trellis]:
    """The trellis of each level that a sequence reaches, from the lowest."""
    total = mpz(0)
    for row, (_, count) in enumerate(level_counts(config.edge_weights, config.n, levels)):
        if count:
            total += count
            yield Trellis(config, levels[: row + 1], (total, count))


def candidate_levels(config: Config) -> Levels:
    """The levels up to the top one, or all if it is still to be found.

    The list stops at MAX_LEVELS + 1 entries, so that `check_levels` can tell that it is past the limit.
    """
    limit = (MAX_LEVEL if config.max_level is None else config.max_level) // config.scale
    weights, n = config.edge_weights, config.n
    return weight_levels(weights, min(limit, n * weights[-1]), MAX_LEVELS + 1, n)


def all_levels(config: Config) -> Levels:
    """The levels up to a known threshold, in the user's units. Far past the heaviest sequence they stop."""
    limit = min(config.max_level or 0, max(config.n * config.edge_weights[-1] * config.scale, 2**16))
    return weight_levels(config.edge_weights, limit // config.scale, MAX_LEVELS) * config.scale


def check_levels(levels: Levels) -> None:
    if len(levels) > MAX_LEVELS:
        raise ConfigError(
            f"the trellis has more than {MAX_LEVELS} weight levels, which is the limit; "
            "use smaller weights (a smaller f), a shorter block or a lower rate"
        )


def find_trellis(config: Config, levels: Levels) -> Trellis:
    """Within the `candidate_levels`: the trellis of `max_level`, or else the lowest that carries `bits`."""
    if config.max_level is not None:
        check_levels(levels)
        return Trellis(config, levels)
    enough = mpz(1) << (config.bits or 0)
    for trellis in thresholds(config, levels):
        if trellis.total >= enough:
            check_levels(trellis.levels)
            return trellis
    check_levels(levels)
    raise ConfigError(f"{config.bits} bits need a threshold over the limit of {MAX_LEVEL}")
