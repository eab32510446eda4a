"""The table profile: every reachable count."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._trellis.config import Config
from ..._trellis.counting import ExactStages
from ..._trellis.levels import Levels, Trellis, bits_bound
from .contents import Contents, Words, count_words, exact_contents

RECORD_WORDS = 4


def _spans(config: Config, levels: Levels) -> tuple[Levels, Levels]:
    """The first and the last row of each stage. No walk has less budget left, and more makes no difference.

    The optimum order starts one level below the top; both orders have the same table.
    """
    left, heaviest, top = np.arange(config.n), config.edge_weights[-1], levels[-1]
    budgets = np.maximum([top - 1 - (config.n - left) * heaviest, left * heaviest], 0)
    firsts, lasts = np.searchsorted(levels, budgets, "right") - 1
    return firsts, lasts


def _bytes(config: Config, rows: Levels, bits: NDArray[np.float64]) -> int:
    """The size of a payload whose stages have so many rows, and counts of so many bits."""
    return 4 * (int(rows @ (np.maximum(bits, 0).astype(np.int64) // 32 + 1)) + RECORD_WORDS * config.n)


def estimate(config: Config, levels: Levels) -> tuple[int, int]:
    firsts, lasts = _spans(config, levels)
    rows, bits = lasts - firsts + 1, bits_bound(config.edge_weights, np.arange(config.n), int(levels[-1]))
    return _bytes(config, rows, bits * 0.99 - 24), _bytes(config, rows, bits)


def _payload(trellis: Trellis, firsts: Levels, lasts: Levels) -> Iterator[Words]:
    stages = ExactStages(trellis.levels, trellis.config.edge_weights)
    rows, widths = lasts - firsts + 1, np.empty(len(firsts), np.uint32)
    yield from stages.run(firsts, lasts, count_words(trellis.total), widths)
    sizes = rows * widths
    yield np.column_stack([sizes.cumsum() - sizes, firsts, rows, widths]).astype(np.uint32)


def freeze(trellis: Trellis) -> Contents:
    config = trellis.config
    firsts, lasts = _spans(config, trellis.levels)
    bits = bits_bound(config.edge_weights, np.arange(config.n), trellis.top)
    most_words = _bytes(config, lasts - firsts + 1, bits) // 4
    return exact_contents(trellis, _payload(trellis, firsts, lasts), most_words)
