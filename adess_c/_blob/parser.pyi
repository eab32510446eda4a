from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC: int
VERSION: int
HEADER_BYTES: int

def pack_header(fields: dict[str, int]) -> bytes: ...
def unpack_header(data: bytes) -> dict[str, int]: ...
def diagnose(start: bytes, size: int | None) -> None: ...

class ParsedBlob:
    data: bytes | NDArray[np.uint8]
    header: dict[str, int]
    amplitudes: tuple[int, ...]
    edges: tuple[tuple[int, int], ...]
    parts: tuple[tuple[Any, int, bool], ...]
    total: Any
    levels: NDArray[np.uint32]
    adaptive: bool
    work_bytes: int
    is_mode: bool
    def __init__(self, data: bytes | NDArray[np.uint8], with_crc: bool = True) -> None: ...
    def select(self, n: int, max_level: int) -> ParsedBlob | None: ...
    def settle(self, bits: int, max_level: int) -> None: ...

class Stage:
    def __init__(self, blob: ParsedBlob) -> None: ...
    def advance(self, budget: int) -> None: ...
    def count(self, budget: int, exact: bool) -> Any: ...
    def approximate(
        self, budgets: NDArray[np.longlong], exact: bool
    ) -> tuple[NDArray[np.float64], NDArray[np.intc]]: ...
