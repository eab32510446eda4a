from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._blob.parser import ParsedBlob
from .tile import Job, Walker

def small_ints(values: list[Any]) -> bytearray | None: ...

class Engine:
    blocks: int
    walked_cached: int
    walked_in_place: int
    def __init__(self, blob: ParsedBlob, backend: str, cached: Walker | None = None) -> None: ...
    def scratch_bytes(self, count: int, cast: bool = True) -> int: ...
    def encode(
        self,
        bits: NDArray[Any],
        amplitudes: NDArray[np.int16],
        packed: bool,
        start: int,
        stop: int,
        job: Job,
    ) -> int: ...
    def decode(
        self,
        amplitudes: NDArray[Any],
        bits: NDArray[np.uint8],
        valid: NDArray[np.bool_] | None,
        packed: bool,
        start: int,
        stop: int,
        job: Job,
    ) -> int: ...
