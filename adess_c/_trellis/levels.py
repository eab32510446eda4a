"""The levels of a trellis, how many sequences end on each, and the threshold that follows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from .._base.limits import MAX_LEVEL, MAX_LEVELS
from ..errors import ConfigError
from .config import Config
from .counting import level_counts, weight_levels

Levels = NDArray[np.int64]


@dataclass(frozen=True)
class Trellis:
    """An exact trellis, without its inner counts. Levels are in units of `config.scale`."""

    config: Config
    levels: Levels  # up to the top level, the highest that a sequence reaches within the threshold
    total: Any  # the number of sequences, an mpz
    on_top: Any  # those of them on the top level

    @property
    def top(self) -> int:
        return int(self.levels[-1])


def thresholds(config: Config, levels: Levels) -> Iterator[Trellis]:
    """The trellis of each level that a sequence reaches, from the lowest."""
    total = mpz(0)
    for row, (_, count) in enumerate(level_counts(config.edge_weights, config.n, levels)):
        if count:
            total += count
            yield Trellis(config, levels[: row + 1], total, count)


def candidate_levels(config: Config) -> Levels:
    """The levels up to the top one, or all if it is still to be found. One too many shows a cut."""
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
    """The trellis of `max_level` if that is given, else the lowest that carries `bits`."""
    # Not by `thresholds`: a Trellis for each level would add a tenth to a small build.
    total, enough = mpz(0), mpz(1) << (config.bits or 0)
    for row, (_, count) in enumerate(level_counts(config.edge_weights, config.n, levels)):
        if count:
            total, rows, on_top = total + count, row + 1, count
        if config.max_level is None and total >= enough:
            break
    else:
        check_levels(levels)
        if config.max_level is None:
            raise ConfigError(f"{config.bits} bits need a threshold over the limit of {MAX_LEVEL}")
    check_levels(levels[:rows])
    return Trellis(config, levels[:rows], total, on_top)


@lru_cache(maxsize=8)
def _tilts(weights: tuple[int, ...]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Values of s, each with log2 P(2**-s). For any s, 2**(s r) P(2**-s)**m bounds the number of
    sequences of m symbols that weigh r or less (Chernoff)."""
    slopes = np.exp(np.linspace(math.log(1e-3 / max(weights[-1], 1)), math.log(64), 256))
    slopes[0] = 0
    return slopes, np.log2(np.exp2(-np.minimum(np.outer(slopes, weights), 1000)).sum(axis=1))


def bits_bound(weights: tuple[int, ...], lengths: NDArray[np.int64], level: int) -> NDArray[np.float64]:
    """For each length, slightly more than log2 of the number of sequences within a level."""
    slopes, logs = _tilts(weights)
    # Each s takes over from the one before at some length.
    handovers = level * (slopes[1:] - slopes[:-1]) / np.maximum(logs[:-1] - logs[1:], 1e-200)
    best = np.searchsorted(np.maximum.accumulate(handovers), lengths)
    bound: NDArray[np.float64] = lengths * logs[best] + slopes[best] * level + 0.01
    return bound


def level_bound(weights: tuple[int, ...], n: int, bits: int) -> int:
    """A little less than the lowest threshold that carries `bits`."""
    slopes, logs = _tilts(weights)
    return max(int(((bits - 0.01 - n * logs[1:]) / slopes[1:]).max()), 0)
