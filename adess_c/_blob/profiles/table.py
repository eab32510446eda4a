"""The table profile: every reachable count."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..._trellis.bounds import least_bits, most_bits
from ..._trellis.config import Config
from ..._trellis.counting import ExactStages
from ..._trellis.levels import Levels, Trellis
from .contents import Contents, Words, count_words, exact_contents, words_of_bits
from .profile import Profile
from .workload import Workload, words

RECORD_WORDS = 4  # offset, first, length, width


def _spans(config: Config, levels: Levels, top: int) -> tuple[Levels, Levels]:
    """The first and the last row of each stage. No walk has less budget left, and more makes no difference.

    The optimum order starts one level below the top; both orders have the same table. The walk of a mode
    may start at any stage with any budget.
    """
    left, heaviest = np.arange(config.n), config.edge_weights[-1]
    least = 0 * left if config.adaptive else top - 1 - (config.n - left) * heaviest
    firsts, lasts = np.searchsorted(levels, np.maximum([least, left * heaviest], 0), "right") - 1
    return firsts, lasts


def _words(firsts: Levels, lasts: Levels, bits: NDArray[np.float64]) -> int:
    """The size of a payload whose stages have these rows, and counts of so many bits."""
    return int((lasts - firsts + 1) @ words_of_bits(bits)) + RECORD_WORDS * len(firsts)


def _payload(trellis: Trellis, firsts: Levels, lasts: Levels) -> Iterator[Words]:
    stages = ExactStages(trellis.levels, trellis.config.edge_weights)
    rows, widths = lasts - firsts + 1, np.empty(len(firsts), np.uint32)
    yield from stages.run(firsts, lasts, count_words(trellis.total), widths)
    sizes = rows * widths
    yield np.column_stack([sizes.cumsum() - sizes, firsts, rows, widths]).astype(np.uint32)


class Table(Profile):
    name = "table"
    smaller = "the profiles column, rounded and window are far smaller"

    def least_bytes(self, config: Config, levels: Levels, highest: int) -> int:
        bits = least_bits(config.edge_weights, np.arange(config.n), int(levels[-1]))
        return 4 * _words(*_spans(config, levels, highest), bits)

    def least_work_bytes(self, config: Config, payload_bytes: int) -> int:
        return (config.bits or 0) // 8

    def price(self, load: Workload) -> tuple[int, int]:
        index, tries = words(load.index_bits), load.passes + 1
        width = words(load.bits(load.left, load.origin.top))  # of a stage's counts
        finding = load.passes * load.search(load.budget)
        comparing = tries * 8.4 * np.maximum(width - index, 0)  # past their leading zeros
        encode = 33 + load.passes * (47 + 10.5 * index) + comparing + 8.2 * load.differences(tries, width)
        decode = 33 + load.passes * (36 + 10.2 * width) + 8.7 * load.differences(load.passes, width)
        first_part = load.origin.on_top * sum(weight < load.top for weight in load.weights) * (index[-1] + 6)
        once = 100 + 11 * first_part
        return load.per_symbol(encode + finding, once), load.per_symbol(decode + finding, once)

    def freeze(self, trellis: Trellis) -> Contents:
        config = trellis.config
        firsts, lasts = _spans(config, trellis.levels, trellis.top)
        bits = most_bits(config.edge_weights, np.arange(config.n), trellis.top)
        return exact_contents(trellis, _payload(trellis, firsts, lasts), _words(firsts, lasts, bits))
