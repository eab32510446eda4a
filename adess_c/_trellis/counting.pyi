from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

def weight_levels(weights: Sequence[int], limit: int, most: int, n: int = ...) -> NDArray[np.int64]: ...
def level_counts(weights: Sequence[int], n: int, levels: NDArray[np.int64]) -> Iterator[tuple[int, Any]]: ...

class ExactStages:
    def __init__(self, levels: NDArray[np.int64], weights: Sequence[int]) -> None: ...
    def run(
        self, firsts: NDArray[np.int64], lasts: NDArray[np.int64], words: int, widths: NDArray[np.uint32]
    ) -> Iterator[NDArray[np.uint32]]: ...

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
