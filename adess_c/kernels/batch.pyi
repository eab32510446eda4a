import numpy as np
from numpy.typing import NDArray

from .plan import Plan
from .view import View

class Flag:
    raised: int

class Engine:
    backend: str
    nbytes: int
    blocks: int
    def __init__(self, view: View, backend: str, plan: Plan | None = None) -> None: ...
    def scratch_bytes(self, count: int) -> int: ...
    def encode(self, bits: NDArray[np.uint8], amplitudes: NDArray[np.int16], packed: bool, stop: Flag) -> int: ...
    def decode(
        self,
        amplitudes: NDArray[np.int16],
        bits: NDArray[np.uint8],
        valid: NDArray[np.uint8] | None,
        packed: bool,
        stop: Flag,
    ) -> int: ...
