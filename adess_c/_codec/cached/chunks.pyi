from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._trellis.recurrence import ExactCounts

def shelf_bytes(n: int) -> int: ...
def most_stages(weights: Sequence[int], path_bits: int) -> int: ...

class Chunk:
    band: tuple[int, int]
    nbytes: int

class ChunkMaker:
    stages: int
    heaviest: int
    nbytes: int
    most_bytes: int
    counts: ExactCounts | None
    def nodes(self, left: int, low: int, high: int) -> int: ...
    def size(self, left: int, low: int, high: int, roomy: bool) -> int: ...
    def make(
        self,
        part: int,
        left: int,
        low: int,
        high: int,
        roomy: bool,
        shaping: bool = True,
        memory: NDArray[np.uint8] | None = None,
    ) -> Chunk: ...

class Shelf:
    chunks: dict[tuple[int, int], Chunk]
    nbytes: int
    def __init__(self, chunks: dict[tuple[int, int], Chunk]) -> None: ...
