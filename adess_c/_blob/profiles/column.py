"""The column profile: the counts of stage 0, from which a walk derives the others."""

from itertools import accumulate

import numpy as np

from ..._trellis.config import Config
from ..._trellis.counting import level_counts
from ..._trellis.levels import Levels, Trellis, bits_bound
from .contents import Contents, count_words, exact_contents, to_words


def estimate(config: Config, levels: Levels) -> tuple[int, int]:
    bits = bits_bound(config.edge_weights, np.array([config.n]), int(levels[-1]))[0]
    least, likely = (4 * len(levels) * (int(max(b, 0)) // 32 + 1) for b in (bits * 0.99 - 24, bits))
    return least, likely


def freeze(trellis: Trellis) -> Contents:
    words = count_words(trellis.total)
    counts = (
        count for _, count in level_counts(trellis.config.edge_weights, trellis.config.n, trellis.levels)
    )
    payload = (to_words(total, words) for total in accumulate(counts))
    return exact_contents(trellis, payload, len(trellis.levels) * words)
