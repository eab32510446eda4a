"""Distributions proportional to 2**(-slope * weight): what a trellis sends as its blocks grow long.

The last axis of `weights` is the amplitude, and its least entry is 0.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

STEEPEST = 128.0  # a weight of 1 then no longer shows beside a weight of 0


def tilt(weights: Floats, slope: Floats | float) -> Floats:
    masses = np.exp2(-np.minimum(np.asarray(slope)[..., None] * weights, 1000))
    distribution: Floats = masses / masses.sum(axis=-1, keepdims=True)
    return distribution


def _solve(weights: Floats, measure: Callable[[Floats], Floats], target: float, passes: int) -> Floats:
    """The slope at which a falling measure of the distribution meets the target."""
    parts = 32 if weights.ndim == 1 else 2  # one weight set is cheaper to cut finely a few times
    low, step = np.full(weights.shape[:-1], np.log2(STEEPEST) - 48), 48.0
    for _ in range(passes):
        step /= parts
        slopes = np.exp2(low[..., None] + step * np.arange(1, parts))
        low = low + step * (measure(tilt(weights[..., None, :], slopes)) > target).sum(axis=-1)
    slope: Floats = np.exp2(low + step / 2)
    return slope


def slope_for_rate(weights: Floats, rate: float) -> Floats:
    """The slope at which the entropy is `rate`."""
    return _solve(weights, lambda q: -(q * np.log2(q)).sum(axis=-1), rate, 4 if weights.ndim == 1 else 32)


def slope_for_mean(weights: Floats, mean: float) -> Floats:
    """The slope at which the mean weight is `mean`, for one weight set."""
    return _solve(weights, lambda q: q @ weights, mean, 4)


def deviation(values: Floats, distribution: Floats) -> float:
    return float(np.sqrt(distribution @ np.square(values - distribution @ values)))
