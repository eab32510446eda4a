"""Whatever `numpy.asarray` takes, as the rows that the kernels take."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .checks import quote
from .errors import AdessError, InvalidSequenceError
from .kernels import casting

BYTE, AMPLITUDE = np.dtype(np.uint8), np.dtype(np.int16)


class Blocks:
    """An array whose last axis is a block. Rows are cast a few at a time, so no batch is copied whole."""

    __slots__ = ("array", "count", "dtype", "ready", "shape", "width")

    def __init__(self, values: Any, width: int, dtype: np.dtype[Any], unit: str) -> None:
        if type(values) is list and casting.from_list(values, row := np.empty(width, dtype)):
            values = row
        try:
            array = np.asarray(values)
        except ValueError:
            raise _misshapen(dtype, f"every block must have {width} {unit}, got rows of unequal length") from None
        if array.dtype.kind not in "buifO":
            raise AdessError(f"{unit} must be real numbers, got {quote(values)} of dtype {array.dtype}")
        if not array.ndim or array.shape[-1] != width:
            got = f"{array.shape[-1]} (shape {array.shape})" if array.ndim else quote(values)
            raise _misshapen(dtype, f"a block must have {width} {unit} along the last axis, got {got}")
        self.shape, self.width, self.dtype = array.shape[:-1], width, dtype
        self.count = math.prod(self.shape)
        if array.dtype.kind == "b":
            array = array.view(BYTE)
        flags = array.flags
        self.ready = flags.c_contiguous and flags.aligned and array.dtype == dtype
        self.array = array.reshape(self.count, width) if flags.c_contiguous or array.ndim == 1 else array

    def given(self, start: int, stop: int) -> NDArray[Any]:
        """Some rows, with the values that the user gave."""
        if self.array.ndim == 2:
            return self.array[start:stop]
        return self.array[np.unravel_index(np.arange(start, stop), self.shape)]

    def cast(self, start: int, stop: int, stand_in: int) -> tuple[NDArray[Any], bool]:
        """Some rows, with `stand_in` for each value that the kernels' type cannot hold, and whether all fit."""
        rows = self.given(start, stop)
        if self.ready:
            return rows, True
        source = rows.ravel()
        if source.dtype.kind == "O" or source.itemsize > 8:
            source = np.array([_whole(value) for value in source], np.float64)
        native = np.float32 if source.dtype.char == "e" else source.dtype.newbyteorder("=")
        target = np.empty(rows.shape, self.dtype)
        return target, casting.narrow(np.require(source, native, "A"), target.ravel(), stand_in)


def _whole(value: Any) -> float:
    """A small whole number of any type as a float, and anything else as NaN."""
    small = isinstance(value, Real | np.bool_) and -(2**15) <= value <= 2**15  # type: ignore[operator]
    return float(value) if small and value == int(value) else math.nan


def _misshapen(dtype: np.dtype[Any], message: str) -> AdessError:
    return InvalidSequenceError(message, "length") if dtype == AMPLITUDE else AdessError(message)
