from collections.abc import Sequence

from ..._trellis.recurrence import ExactCounts
from .chunks import ChunkMaker

class ExactChunks(ChunkMaker):
    counts: ExactCounts
    def __init__(self, weights: Sequence[int], amplitudes: Sequence[int], n: int, top: int, room: int) -> None: ...
