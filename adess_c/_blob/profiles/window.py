"""The window profile: the top few counts of stage 0, and the constants that carry them on.

docs/window.md has the derivation.
"""

import math
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any

import numpy as np
from gmpy2 import bit_scan1, mpq

from ..._base.limits import MAX_WINDOW_WEIGHT
from ..._trellis.config import Config
from ..._trellis.counting import level_counts
from ..._trellis.levels import Levels, Trellis
from ...errors import ConfigError
from .column import least_count_bytes
from .contents import Contents, count_words, to_words
from .profile import Profile
from .workload import Floats, Workload, words

Polynomial = list[Any]  # rational coefficients from x**0 up, without leading zeros
FACTOR_BITS = 21  # a constant's words also hold m A + u B, with m + u < 2**20, and its sign


def _less_multiple(a: Polynomial, b: Polynomial, factor: Any, shift: int) -> Polynomial:
    """a - factor * x**shift * b"""
    result = [x - factor * y for x, y in zip_longest(a, [0] * shift + b, fillvalue=0)]
    while result and not result[-1]:
        result.pop()
    return result


@lru_cache(maxsize=64)
def bezout(weights: tuple[int, ...]) -> tuple[list[int], list[int], int] | None:
    """Integer A, B and R > 0 with A P + B P' = R, or None if P has a repeated root."""
    p = [mpq(weights.count(j)) for j in range(weights[-1] + 1)]
    # Euclid's algorithm. Each row is (A P + B P', A, B).
    upper: list[Polynomial] = [p, [mpq(1)], []]
    lower: list[Polynomial] = [[j * x for j, x in enumerate(p)][1:], [], [mpq(1)]]
    while lower[0]:
        while (shift := len(upper[0]) - len(lower[0])) >= 0:
            factor = upper[0][-1] / lower[0][-1]
            upper = [_less_multiple(a, b, factor, shift) for a, b in zip(upper, lower, strict=True)]
        upper, lower = lower, upper
    if len(upper[0]) > 1:
        return None
    a, b = ([x / upper[0][0] for x in polynomial] for polynomial in upper[1:])
    r = math.lcm(*(int(x.denominator) for x in a + b))
    return [int(x * r) for x in a], [int(x * r) for x in b], r


def _constants(weights: Sequence[int]) -> tuple[list[int], dict[str, int]]:
    """The odd part of R, then A[j - 1] and B[j] for each j, and the header fields that describe them."""
    if weights[-1] > MAX_WINDOW_WEIGHT:
        raise ConfigError(
            f"the window profile takes weights up to {MAX_WINDOW_WEIGHT} after removing their common factor, "
            f"got {weights[-1]}; use the profile 'column' or a smaller f"
        )
    solution = bezout(tuple(weights))
    if solution is None:
        raise ConfigError(
            f"the window profile needs a square-free polynomial, but the sum of x**w for the weights "
            f"{tuple(weights)} has a repeated root; use the profile 'column'"
        )
    a, b, r = solution
    shift = int(bit_scan1(r))
    pairs = [x for pair in zip_longest([0, *a], b, fillvalue=0) for x in pair]
    pairs = (pairs + [0] * 2 * weights[-1])[: 2 * weights[-1]]
    bits = max([(r >> shift).bit_length() + 1, *(x.bit_length() + FACTOR_BITS for x in pairs)])
    return [r >> shift, *pairs], {"constant_words": -(-bits // 32), "constant_shift": shift}


def _second(weights: Sequence[int]) -> int:
    return max((weight for weight in weights if weight < weights[-1]), default=0)


def _moving(load: Workload, lengths: Any, budgets: Any) -> tuple[Floats, Floats]:
    """The instructions of adess_window_advance at some stages, and of a slide by one level there."""
    d, e, edges = load.weights[-1], _second(load.weights), len(load.weights)
    constants, fields = _constants(load.weights)
    size, shift, reach = fields["constant_words"], fields["constant_shift"], load.origin.n * (d + 1)
    span = words(load.bits(lengths, budgets)) + (1 + (shift + 13) // 32 if shift > 5 else 0.4)
    term, quotient, lighter = 36 + 9.3 * span, 101 + 16.7 * span, edges - load.weights.count(d)
    bezout_sum = d * (37 + 9.3 * span)
    if max(map(abs, constants)) * reach >> 31:  # a factor takes several words
        needed = [math.ceil((x.bit_length() + math.log2(reach) - 1) / 32) for x in constants[1:]]
        digits = np.minimum(np.mean(needed), span)
        bezout_sum = d * (16 * size + digits * (37 + 9.3 * (span - (digits - 1) / 2)))
        bezout_sum += 23 * span * np.minimum(size, span)
    solving = lighter * term + 6.4 * edges
    advance = 43 + e * bezout_sum + (d - e + max(e - 1, 0)) * solving + d * term + (d + 1) * quotient
    return advance, solving + term + quotient


class Window(Profile):
    name = "window"
    random_access = False
    whole_stages = False  # the window follows one block's budget

    def least_bytes(self, config: Config, levels: Levels, highest: int) -> int:
        constants, fields = _constants(config.edge_weights)
        counts = (config.edge_weights[-1] + 1) * least_count_bytes(config, levels)
        return counts + 4 * len(constants) * fields["constant_words"]

    def least_work_bytes(self, config: Config, payload_bytes: int) -> int:
        return 3 * config.edge_weights[-1] * ((config.bits or 0) // 8)

    def price(self, load: Workload) -> tuple[int, int]:
        advance, slide = _moving(load, load.left, load.budget)
        skipped, _ = _moving(load, load.skipped, load.top)
        _, first_slide = _moving(load, load.origin.n, (load.top + load.origin.top) / 2)
        once = 166 + float(first_slide) * (load.origin.top - load.top + max(_second(load.weights) - 1, 0))
        both = load.per_symbol(advance + load.spent * slide + 100 * load.passes, once, skipped)
        return both, both

    def stage_work(self, header: dict[str, int], heaviest: int) -> int:
        return header["words"] * header["constant_words"] * heaviest**2

    def freeze(self, trellis: Trellis) -> Contents:
        weights, words = trellis.config.edge_weights, count_words(trellis.total)
        constants, fields = _constants(weights)
        recent = dict(deque(level_counts(weights, trellis.config.n, trellis.levels), maxlen=weights[-1]))
        counts = [trellis.total, *(recent.get(trellis.top - back, 0) for back in range(weights[-1]))]
        payload = [to_words(x, fields["constant_words"]) for x in constants]
        payload += [to_words(x, words) for x in counts]
        size = sum(map(len, payload))
        return Contents(trellis.top, trellis.levels[:0], trellis.total, trellis.on_top, payload, size, fields)
