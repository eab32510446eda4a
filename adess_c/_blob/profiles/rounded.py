"""The rounded profile: short mantissas in a band of each stage. docs/profiles.md has the reasons."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from ..._base.limits import MAX_LEVELS, MAX_MANTISSA_BITS
from ..._trellis.config import ORDERS, Config
from ..._trellis.counting import RoundedBand
from ..._trellis.levels import Levels, Trellis, candidate_levels, thresholds
from ...errors import ConfigError
from .contents import Contents, Words
from .profile import Profile
from .workload import Workload

DEFAULT_MANTISSA_BITS = 10  # costs 0.001 bit a symbol at any block length
RECORD_BYTES = 8
SCANNED_THRESHOLDS = 64


def _given_band(config: Config) -> int | None:
    return MAX_LEVELS if config.adaptive else config.band


def _tilt(config: Config, top: int) -> tuple[Any, Any]:
    """For the distribution x**w whose mean weight spends `top`: the sum Z of x**w, and the variance."""
    weights, low, high = config.edge_weights, gmpy2.mpfr(0), gmpy2.mpfr(1)
    for _ in range(50):
        x = (low + high) / 2
        mass, first, second = (gmpy2.fsum([x**w * w**power for w in weights]) for power in range(3))
        low, high = (x, high) if first * config.n < top * mass else (low, x)
    return mass, max(second / mass - (first / mass) ** 2, 0)


def _default_band(config: Config, levels: Levels, highest: int = 0) -> int:
    """Rows for 2.3 deviations of a walk to each side, at mid-block. Long blocks need no more than 64
    deviations of one symbol's weight: a band loses about 7 / (its width in those)**2 bit a symbol.

    With `highest`, it is a lower bound for every top level from that of `levels` up to there: Z rises with
    x, and so does Z**2 times the variance, which is a polynomial in x with no negative coefficient.
    """
    weights, top = config.edge_weights, int(levels[-1])
    with gmpy2.context():  # so that every machine picks the same band
        mass, variance = _tilt(config, top)
        if highest > top:
            variance *= (mass / _tilt(config, highest)[0]) ** 2
        width = int(gmpy2.sqrt(variance * min(5.4 * config.n, 64**2)))
    width = max(width, 2 * max(weight for weight in weights if weight <= top))
    return int((np.searchsorted(levels, levels + width, "right") - np.arange(len(levels))).max())


class _Part(NamedTuple):
    """The trellis of one part of the order."""

    counter: RoundedBand
    firsts: Levels  # the band's first row, by the number of symbols left
    root: int  # the row where walks start
    sequences: int


def _round(config: Config, levels: Levels, mantissa_bits: int, band: int) -> list[_Part]:
    weights, n, top = config.edge_weights, config.n, int(levels[-1])
    optimum, band = ORDERS.index(config.order), min(band, len(levels))
    parts = []
    for budget, exact in [(top - optimum, False), (top, True)][: 1 + optimum]:
        # The band follows the line from the whole budget to none, but however high the threshold is,
        # sequences spend no more than uniform ones do, unless they must.
        spent = budget if exact else min(budget, n * sum(weights) // len(weights))
        line = np.maximum(budget - spent * np.arange(n, -1, -1) // n, 0)
        centres = np.searchsorted(levels, line, "right") - 1
        firsts, root = np.clip(centres - band // 2, 0, len(levels) - band), int(centres[-1])
        counter = RoundedBand(levels, weights, firsts, band, mantissa_bits, exact)
        parts.append(_Part(counter, firsts, root, counter.run(root) * (budget >= 0)))
    return parts


def _lowest(trellis: Trellis, mantissa_bits: int, band: int) -> Levels | None:
    """The levels of the lowest threshold that carries the bits, from that of the exact trellis up."""
    config = trellis.config

    def carries(levels: Levels) -> bool:
        total = sum(part.sequences for part in _round(config, levels, mantissa_bits, band))
        return total.bit_length() > (config.bits or 0)

    if carries(trellis.levels):
        return trellis.levels
    if config.max_level is not None:
        return None
    # Rounding makes the count only roughly rise with the threshold, so the nearest are tried one by one.
    # After them the step doubles, and the last step is bisected.
    higher = (other.levels for other in thresholds(config, candidate_levels(config)[:MAX_LEVELS]))
    higher = (levels for levels in higher if len(levels) > len(trellis.levels))
    for tried in count():
        step = list(islice(higher, 2 ** max(tried - SCANNED_THRESHOLDS, 0)))
        if not step:
            break
        if carries(step[-1]):
            return step[bisect_left(step, True, hi=len(step) - 1, key=carries)]
    return None


def _choose(trellis: Trellis) -> tuple[Levels, int, int]:
    """The levels, the mantissa bits and the band. Defaults grow if they cannot carry the bits."""
    config = trellis.config
    mantissa_bits = config.mantissa_bits or DEFAULT_MANTISSA_BITS
    band = _given_band(config) or _default_band(config, trellis.levels)
    while (levels := _lowest(trellis, mantissa_bits, band)) is None:
        rows = len(trellis.levels if config.max_level is not None else candidate_levels(config))
        wider = band < rows and _size(config, min(2 * band, rows), 2) <= config.max_bytes
        if wider and not _given_band(config):
            band *= 2
        elif config.mantissa_bits is None and mantissa_bits < MAX_MANTISSA_BITS:
            mantissa_bits = min(mantissa_bits + 8, MAX_MANTISSA_BITS)
        else:
            where = "any threshold" if config.max_level is None else f"max_level={config.max_level}"
            limit, more = ("no band", "mantissa bits") if config.adaptive else (f"band={band}", "of either")
            raise ConfigError(
                f"a rounded trellis with mantissa_bits={mantissa_bits} and {limit} does not carry "
                f"{config.bits or 0} bits at {where}; use more {more}, or fewer bits"
            )
    return levels, mantissa_bits, min(band, len(levels))


def _size(config: Config, band: int, entry_bytes: int) -> int:
    return (config.n << ORDERS.index(config.order)) * (RECORD_BYTES + band * entry_bytes)


def _payload(parts: list[_Part], band: int, entry_bytes: int) -> Iterator[Words]:
    shape = (len(parts), len(parts[0].firsts) - 1, band, entry_bytes)
    words = np.zeros(-(-math.prod(shape) // 4), np.uint32)
    for part, entries in zip(parts, words.view(np.uint8)[: math.prod(shape)].reshape(shape), strict=True):
        part.counter.run(part.root, entries)
        yield np.column_stack([part.firsts[:-1], part.counter.bases]).astype(np.uint32)
    yield words


class Rounded(Profile):
    name = "rounded"
    exact = False
    options = ("mantissa_bits", "band")

    def least_bytes(self, config: Config, levels: Levels, highest: int) -> int:
        # The default band follows from the exact top level. Later it only grows, as the mantissa does.
        band = _given_band(config) or _default_band(config, levels, highest)
        fraction_bits = (config.mantissa_bits or DEFAULT_MANTISSA_BITS) - 1
        return _size(config, min(band, len(levels)), max(-(-fraction_bits // 8), 1))

    def least_work_bytes(self, config: Config, payload_bytes: int) -> int:
        return 0

    def price(self, load: Workload) -> tuple[int, int]:
        mantissa_bits, tries = load.config.mantissa_bits or DEFAULT_MANTISSA_BITS, load.passes + 1
        finding, size = load.passes * load.search(load.budget), (load.config.bits or 0) / 8
        # The longer a mantissa, the more of the counts reach below the register that has the index's top.
        shifted = tries * (load.index_bits > mantissa_bits)
        encode = 33 + 42 * load.passes + 60 * shifted * np.clip((mantissa_bits - 25) / 5, 0, 1)
        decode = 47 + 38 * load.passes + 30 * shifted * np.clip((mantissa_bits - 18) / 7, 0, 1)
        decode += 50 * tries * (mantissa_bits > 26)
        return load.per_symbol(encode + finding, 137 + 14 * size), load.per_symbol(
            decode + finding, 162 + 34 * size
        )

    def freeze(self, trellis: Trellis) -> Contents:
        config = trellis.config
        levels, mantissa_bits, band = _choose(trellis)
        parts = _round(config, levels, mantissa_bits, band)
        entry_bytes = -(-(mantissa_bits - 1 + max(part.counter.spread for part in parts).bit_length()) // 8)
        return Contents(
            top=int(levels[-1]),
            levels=levels,
            total=sum(part.sequences for part in parts),
            on_top=parts[-1].sequences,
            payload=_payload(parts, band, entry_bytes),
            most_words=-(-_size(config, band, entry_bytes) // 4),
            fields={"mantissa_bits": mantissa_bits, "band": band, "entry_bytes": entry_bytes},
        )

    def lowest_top(self, trellis: Trellis) -> int:
        return int(_choose(trellis)[0][-1])

    def lowest_stored(self, config: Config, levels: Levels, total: Callable[[int], int]) -> int | None:
        """The optimum order rounds its two parts apart, so there the total need not rise with the level.

        But each of the n roundings on a path keeps more than 1 - 2**(1 - mantissa_bits) of a count, and at
        least half. Where the total falls short even with that loss made good, the exact trellis does too,
        and so does every lower level. From there this tries the levels one by one, as far as `build` would.
        """
        if config.order != "optimum":
            return super().lowest_stored(config, levels, total)
        kept = max(1 - 2.0 ** (1 - (config.mantissa_bits or 0)), 0.5)
        lost_bits, bits = math.ceil(-config.n * math.log2(kept)), config.bits or 0
        start = bisect_left(levels, 1 << max(bits - lost_bits, 0), key=total)
        nearest = levels[start : start + SCANNED_THRESHOLDS].tolist()
        return next((level for level in nearest if total(level) >> bits), None)
