"""The column profile: the counts of the first stage, from which a walk derives the others."""

from itertools import accumulate

import numpy as np

from ..._trellis.bounds import least_bits
from ..._trellis.config import Config
from ..._trellis.counting import level_counts
from ..._trellis.levels import Levels, Trellis
from .contents import Contents, count_words, exact_contents, to_words, words_of_bits
from .profile import Profile


def least_count_bytes(config: Config, levels: Levels) -> int:
    """A lower bound on the size of a count of whole blocks."""
    return 4 * int(words_of_bits(least_bits(config.edge_weights, np.array([config.n]), int(levels[-1])))[0])


class Column(Profile):
    name = "column"
    random_access = False

    def least_bytes(self, config: Config, levels: Levels, highest: int) -> int:
        return len(levels) * least_count_bytes(config, levels)

    def least_work_bytes(self, config: Config, payload_bytes: int) -> int:
        return payload_bytes

    def freeze(self, trellis: Trellis) -> Contents:
        config, words = trellis.config, count_words(trellis.total)
        counts = (count for _, count in level_counts(config.edge_weights, config.n, trellis.levels))
        payload = (to_words(total, words) for total in accumulate(counts))
        return exact_contents(trellis, payload, len(trellis.levels) * words)
