import numpy as np
from numpy.typing import NDArray

def follow(
    nodes: NDArray[np.intp],
    parts: NDArray[np.float64],
    shares: NDArray[np.float64],
    children: NDArray[np.intp],
    sizes: NDArray[np.float64],
    totals: NDArray[np.float64],
) -> tuple[NDArray[np.intp], NDArray[np.float64], NDArray[np.float64]]: ...
