from collections.abc import Sequence

from ..._blob.parser import ParsedBlob
from .chunks import ChunkMaker

class RoundedChunks(ChunkMaker):
    def __init__(self, weights: Sequence[int], amplitudes: Sequence[int], blob: ParsedBlob) -> None: ...
