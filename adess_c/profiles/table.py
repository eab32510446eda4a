"""The table profile: every reachable count."""

from collections.abc import Iterator

import numpy as np

from ..config import Config
from ..kernels.counting import ExactColumn
from ..trellis import Levels, Trellis, bits_bound
from .contents import Contents, Words, exact_contents

RECORD_WORDS = 4


def _spans(config: Config, levels: Levels) -> tuple[Levels, Levels]:
    """The first and the last row of each stage. No walk has less budget left, and more makes no difference.

    The optimum order starts one level below the top; both orders have the same table.
    """
    left, heaviest, top = np.arange(config.n), config.edge_weights[-1], levels[-1]
    budgets = np.maximum([top - 1 - (config.n - left) * heaviest, left * heaviest], 0)
    firsts, lasts = np.searchsorted(levels, budgets, "right") - 1
    return firsts, lasts


def estimate(config: Config, levels: Levels) -> tuple[int, int]:
    firsts, lasts = _spans(config, levels)
    bits = bits_bound(config.edge_weights, np.arange(config.n), int(levels[-1]))
    least, most = (
        4 * (int((lasts - firsts + 1) @ (np.maximum(b, 0) // 32 + 1)) + RECORD_WORDS * config.n)
        for b in (bits * 0.99 - 24, bits)
    )
    return least, most


def _payload(trellis: Trellis) -> Iterator[Words]:
    column = ExactColumn(trellis.levels, trellis.config.edge_weights, trellis.total.bit_length())
    firsts, lasts = _spans(trellis.config, trellis.levels)
    rows, widths = lasts - firsts + 1, np.empty(len(firsts), np.uint32)
    yield from column.stages(firsts, lasts, widths)
    sizes = rows * widths
    yield np.column_stack([sizes.cumsum() - sizes, firsts, rows, widths]).astype(np.uint32)


def freeze(trellis: Trellis) -> Contents:
    return exact_contents(trellis, _payload(trellis), estimate(trellis.config, trellis.levels)[1] // 4)
