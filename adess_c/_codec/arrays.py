"""Whatever `numpy.asarray` takes, as an array that the kernels read in place."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.checks import quote
from ..errors import AdessError, InvalidSequenceError
from .batch import small_ints

NATIVE = frozenset(map(np.dtype, "?bBhHiIlLqQfd"))


def as_blocks(values: Any, width: int, unit: str) -> NDArray[Any]:
    """The values as an array whose last axis is a block of `width` bits, bytes or amplitudes."""
    if type(values) is list and (data := small_ints(values)):
        values = np.frombuffer(data, np.int16)
    try:
        array = np.asarray(_detached(values))
    except ValueError:
        raise _misshapen(width, unit, "rows of unequal length") from None
    if not array.ndim or array.shape[-1] != width:
        raise _misshapen(
            width, unit, f"{array.shape[-1]} (shape {array.shape})" if array.ndim else quote(values)
        )
    return array if array.dtype in NATIVE else _native(array, unit)


def block_at(values: Any, block: int) -> list[Any]:
    """One block as the caller gave it, by its number in row-major order."""
    array = np.asarray(_detached(values))
    found: list[Any] = array[np.unravel_index(block, array.shape[:-1]) if array.ndim > 1 else ()].tolist()
    return found


def _detached(values: Any) -> Any:
    """A tensor that requires gradients, or lies on a device, gives NumPy its values only when forced to."""
    return (
        values.numpy(force=True) if hasattr(values, "requires_grad") and hasattr(values, "numpy") else values
    )


def _native(array: NDArray[Any], unit: str) -> NDArray[Any]:
    """A copy of an array of a rare type."""
    if array.dtype.kind in "iuf" and array.itemsize <= 8:
        return array.astype(np.float32 if array.dtype.char == "e" else array.dtype.newbyteorder("="))
    if array.dtype.kind not in "Of":
        raise AdessError(
            f"{unit} must be real numbers, got {quote(array.ravel()[:4].tolist())} ({array.dtype})"
        )
    return np.array([_real(value, unit) for value in array.flat], np.float64).reshape(array.shape)


def _real(value: Any, unit: str) -> float:
    """NaN stands for a number that a float would change."""
    if not isinstance(value, Real | np.bool_):
        raise AdessError(f"{unit} must be real numbers, got {quote(value)}")
    try:
        return float(value) if float(value) == value else math.nan
    except OverflowError:
        return math.nan


def _misshapen(width: int, unit: str, got: str) -> AdessError:
    message = f"a block must have {width} {unit} along the last axis, got {got}"
    return InvalidSequenceError(message, "length") if unit == "amplitudes" else AdessError(message)
