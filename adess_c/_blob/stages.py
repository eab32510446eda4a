"""The quickest source of the counts that one walk through a blob meets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._trellis.recurrence import ExactCounts, from_limbs, short_stages, suits
from .parser import ParsedBlob, Stage
from .profiles import BY_NAME, PROFILES

CHUNK_STAGES = 16
ANCHOR_BYTES = 2**27  # for the time of one walk


class DerivedStage:
    """As `Stage`, from the weights alone. It derives the few rows around the walk, some stages at a time."""

    def __init__(self, counts: ExactCounts, n: int) -> None:
        self._counts, self._left, self._high = counts, n, 0
        self._bands: list[NDArray[np.uint64]] = []  # this stage's is the last

    def advance(self, budget: int) -> None:
        """Goes on by one symbol. The budget may fall by the heaviest weight from call to call, and counts
        may be twice that below it."""
        counts, d = self._counts, self._counts.heaviest
        self._left -= 1
        del self._bands[-1:]
        if not self._bands:
            later = self._left % counts.stages
            limbs, self._high = counts.limbs(self._left, budget), budget
            self._bands.append(counts.band(self._left - later, budget - (later + 2) * d - 1, budget, limbs))
            for _ in range(later):
                self._bands.append(counts.lengthen(self._bands[-1], len(self._bands[-1]) - d))

    def count(self, budget: int, exact: bool) -> Any:
        band, row = self._bands[-1], self._high - budget
        return from_limbs(band[row]) - from_limbs(band[row + 1]) if exact else from_limbs(band[row])


def first_stage(blob: ParsedBlob, counts: ExactCounts | None = None) -> Stage | DerivedStage:
    """Stands before the first symbol. `counts` are the blob's, with the anchors that earlier walks left."""
    header = blob.header
    n, top = header["n"], header["top"]
    weights = [weight for weight, _ in blob.edges if weight <= top]
    own = BY_NAME[PROFILES[header["profile"]]].stage_work(header, weights[-1])
    # In the same operations, as measured: a derived stage has about 8 d rows, and Python takes its share.
    if own < 4 * weights[-1] * len(weights) * header["words"] + 8000 or not suits(weights, n, top):
        return Stage(blob)
    stages = short_stages(weights, n, top, CHUNK_STAGES)
    return DerivedStage(counts or ExactCounts(weights, n, top, stages, ANCHOR_BYTES), n)
