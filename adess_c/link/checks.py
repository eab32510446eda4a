"""Checks of the arrays and ranges that the link's modules share."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import checks as core
from .._simd import cpu
from ..errors import AdessError, ConfigError

Bits = NDArray[np.uint8]
Samples = NDArray[np.float32]
Probabilities = NDArray[np.float64]


def backend_row() -> int:
    return cpu.NAMES.index(cpu.backend())


def number(name: str, value: Any, low: float, high: float) -> float:
    if not low <= (checked := core.real(name, value)) <= high:
        raise ConfigError(f"{name} must be from {low:g} to {high:g}, got {checked:g}")
    return checked


def real_array(name: str, values: ArrayLike, length: int | None = None) -> NDArray[Any]:
    """An array of real numbers whose last axis, if `length` is given, has that length."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise AdessError(f"{name} must be a rectangular array, got rows of unequal length") from None
    if array.dtype.kind not in "biuf":
        raise AdessError(f"{name} must be real numbers, got dtype {array.dtype}")
    if length is not None and array.shape[-1:] != (length,):
        raise AdessError(f"{name} must have shape (..., {length}), got {array.shape}")
    return array


def as_rows(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    """The blocks as the rows of a matrix that a kernel can read."""
    return np.require(array, dtype, ["C", "A"]).reshape(math.prod(array.shape[:-1]), array.shape[-1])


def bit_rows(name: str, values: ArrayLike, length: int) -> tuple[Bits, tuple[int, ...]]:
    """Blocks of 0/1 values as rows, and the shape of the batch."""
    array = real_array(name, values, length)
    if array.dtype != np.uint8 or array.max(initial=0) > 1:
        wrong = (array != 0) & (array != 1)
        if wrong.any():
            raise AdessError(f"{name} must be 0 or 1, got {array[wrong][0]}")
    return as_rows(array, np.uint8), array.shape[:-1]


def sample_rows(name: str, values: ArrayLike, length: int | None) -> tuple[Samples, tuple[int, ...]]:
    """Blocks of real numbers as float32 rows, and the shape of the batch."""
    array = np.atleast_1d(real_array(name, values, length))
    with np.errstate(over="ignore"):
        rows = as_rows(array, np.float32)
    if math.isnan(rows.max(initial=0)):
        raise AdessError(f"{name} must not hold NaN")
    return rows, array.shape[:-1]


def distribution(name: str, values: ArrayLike, length: int) -> Probabilities:
    """`length` probabilities, scaled to sum to 1."""
    return core.distribution(real_array(name, values, length))
