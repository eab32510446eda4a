from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def weight_levels(weights: Sequence[int], limit: int, most: int) -> NDArray[np.int64]: ...

class ExactColumn:
    words: NDArray[np.uint32]
    width: int
    def __init__(self, levels: NDArray[np.int64], weights: Sequence[int], bits: int) -> None: ...
    def step(self, first: int, last: int) -> None: ...

class RoundedBand:
    bases: NDArray[np.int32]
    spread: int
    def __init__(
        self,
        levels: NDArray[np.int64],
        weights: Sequence[int],
        firsts: NDArray[np.int64],
        band: int,
        mantissa_bits: int,
        exact: bool,
    ) -> None: ...
    def run(self, root: int, entries: NDArray[np.uint8] | None = None) -> int: ...
