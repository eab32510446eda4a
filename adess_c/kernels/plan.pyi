import numpy as np
from numpy.typing import NDArray

from .tile import Walker
from .view import View

STAGES: int

def suits(view: View) -> bool: ...
def make_plan(
    view: View, lows: NDArray[np.int32], highs: NDArray[np.int32], most_bytes: int
) -> Walker | None: ...
