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

MIN_VARIANCE, MAX_VARIANCE = 1e-20, 1e20  # modem_simd.h shows that its terms stay finite within these


def backend_index() -> int:
    """The back end in use, as its place in the kernels' dispatch tables."""
    return cpu.NAMES.index(cpu.backend())


def number(name: str, value: Any, low: float, high: float) -> float:
    if not low <= (checked := core.real(name, value)) <= high:
        raise ConfigError(f"{name} must be from {low:g} to {high:g}, got {checked:g}")
    return checked


def real_array(name: str, values: ArrayLike, length: int | None = None) -> NDArray[Any]:
    """An array of real numbers whose last axis, if `length` is given, has that length."""
    return _array(name, values, length, "real", "biuf")


def complex_array(name: str, values: ArrayLike, length: int | None = None) -> NDArray[Any]:
    """As `real_array`, of complex numbers."""
    return _array(name, values, length, "complex", "c")


def number_array(name: str, values: ArrayLike) -> NDArray[Any]:
    """An array of either kind."""
    return _array(name, values, None, "real or complex", "biufc")


def as_array(values: Any) -> NDArray[Any]:
    """As `numpy.asarray`, also for a PyTorch tensor that requires gradients or lies on another device."""
    return np.asarray(values.numpy(force=True) if hasattr(values, "resolve_conj") else values)


def _array(name: str, values: ArrayLike, length: int | None, field: str, kinds: str) -> NDArray[Any]:
    try:
        array = as_array(values)
    except ValueError:
        raise AdessError(f"{name} must be a rectangular array, got rows of unequal length") from None
    if array.dtype.kind not in kinds:
        raise AdessError(f"{name} must be {field} numbers, got dtype {array.dtype}")
    if length is not None and array.shape[-1:] != (length,):
        raise AdessError(f"{name} must have shape (..., {length}), got {array.shape}")
    return array


def variances(
    values: ArrayLike, shape: tuple[int, ...], low: float = MIN_VARIANCE, high: float = MAX_VARIANCE
) -> NDArray[np.float64]:
    """The noise variance of samples of `shape`: one for all, with no axis, or an array that broadcasts."""
    if hasattr(values, "__float__") and not hasattr(values, "shape"):  # such as a Fraction
        return np.array(number("the noise variance", values, low, high))
    array = real_array("the noise variance", values).astype(np.float64)
    wrong = ~((array >= low) & (array <= high))
    if wrong.any():
        raise ConfigError(f"the noise variance must be from {low:g} to {high:g}, got {array[wrong][0]:g}")
    if array.size == 1:
        return array.reshape(())
    try:
        np.broadcast_to(array, shape)
    except ValueError:
        raise AdessError(
            f"noise variances of shape {array.shape} do not broadcast to the samples' shape, {shape}"
        ) from None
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


def whole_symbols(bits: ArrayLike, bits_per_symbol: int) -> tuple[NDArray[Any], int]:
    """Frames of bits, and how many symbols each makes."""
    array = np.atleast_1d(real_array("bits", bits))
    symbols, spare = divmod(array.shape[-1], bits_per_symbol)
    if spare:
        raise AdessError(f"a frame must hold a multiple of {bits_per_symbol} bits, got {array.shape}")
    return array, symbols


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
