"""The column profile: the counts of the first stage, from which a walk derives the others."""

from itertools import accumulate

import numpy as np

from ..._trellis.bounds import least_bits
from ..._trellis.config import Config
from ..._trellis.counting import level_counts
from ..._trellis.levels import Levels, Trellis
from .contents import Contents, count_words, exact_contents, to_words, words_of_bits
from .profile import Profile
from .workload import SAMPLES, Floats, Workload, words


def least_count_bytes(config: Config, levels: Levels) -> int:
    """A lower bound on the size of a count of whole blocks."""
    return 4 * int(words_of_bits(least_bits(config.edge_weights, np.array([config.n]), int(levels[-1])))[0])


def _deriving(load: Workload, lengths: Floats, budgets: Floats) -> Floats:
    """The instructions of adess_column_advance at some stages, from some of the rows of each."""
    zeros = load.weights.count(0)
    rows = np.interp(budgets, load.levels, np.arange(len(load.levels)) + 1)
    row = np.outer(rows, SAMPLES).astype(int)
    level = load.levels[row]
    length = words(load.bits(np.broadcast_to(lengths[:, None], row.shape), level))
    threes = (row >= load.dense_row + load.weights[-1]) * ((len(load.weights) - zeros) // 3)
    singles = np.searchsorted(load.weights[zeros:], level, "right") - 3 * threes
    each = 24 + threes * (25 + 14.7 * length) + (zeros > 1) * (33 + 8 * length)
    each += 22 * (singles > 0) + singles * (26 + 9.2 * length + load.search(level))
    total: Floats = 97 + rows * each.mean(axis=1)
    return total


class Column(Profile):
    name = "column"
    random_access = False

    def least_bytes(self, config: Config, levels: Levels, highest: int) -> int:
        return len(levels) * least_count_bytes(config, levels)

    def least_work_bytes(self, config: Config, payload_bytes: int) -> int:
        return payload_bytes

    def price(self, load: Workload) -> tuple[int, int]:
        each = _deriving(load, load.left, load.budget) + 86 * load.passes
        copying = 6 * len(load.levels) * float(words(load.bits(load.origin.n, load.origin.top)))
        both = load.per_symbol(each, copying, _deriving(load, load.skipped, load.top + 0 * load.skipped))
        return both, both

    def stage_work(self, header: dict[str, int], heaviest: int) -> int:
        return header["payload_words"] * header["edges"] // 4  # half the rows, of half the words

    def freeze(self, trellis: Trellis) -> Contents:
        config, words = trellis.config, count_words(trellis.total)
        counts = (count for _, count in level_counts(config.edge_weights, config.n, trellis.levels))
        payload = (to_words(total, words) for total in accumulate(counts))
        return exact_contents(trellis, payload, len(trellis.levels) * words)
