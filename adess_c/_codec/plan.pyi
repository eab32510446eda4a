import numpy as np
from numpy.typing import NDArray

from .._blob.parser import ParsedBlob
from .tile import Walker

STAGES: int

def suits(view: ParsedBlob) -> bool: ...
def make_plan(
    view: ParsedBlob, lows: NDArray[np.int32], highs: NDArray[np.int32], most_bytes: int
) -> Walker | None: ...
