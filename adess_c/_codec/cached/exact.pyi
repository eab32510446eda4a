from collections.abc import Sequence

from .chunks import ChunkMaker

class ExactChunks(ChunkMaker):
    def __init__(
        self, weights: Sequence[int], amplitudes: Sequence[int], n: int, top: int, room: int
    ) -> None: ...
