"""Real AWGN channels under a limit on peak or on average power."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import checks
from ._kernels import link as kernel
from .ask import Ask
from .capacity import Capacity, blahut_arimoto
from .checks import Probabilities

MIN_DB, MAX_DB = -30, 100


def add_noise(
    symbols: ArrayLike, variance: ArrayLike, rng: np.random.Generator | int | None = None
) -> NDArray[Any]:
    """`symbols` plus Gaussian noise, as float32. A seed gives the same samples on every back end.

    `variance` is one number, or an array that broadcasts to the symbols. Complex symbols get half of it
    on each axis, and come back as complex64.
    """
    array = checks.number_array("symbols", symbols)
    variances = checks.variances(variance, array.shape, low=0)
    axes, dtype = (2, np.complex64) if array.dtype.kind == "c" else (1, np.float32)
    seed = np.random.default_rng(rng).integers(2**32, size=kernel.SEED_WORDS, dtype=np.uint32)
    size = axes * array.size
    padded = np.empty(size + -size % kernel.NOISE_GROUP, np.float32)
    received = padded[:size].view(dtype).reshape(array.shape)
    sigmas = np.sqrt(variances / axes)
    received[...], padded[size:] = 0 if sigmas.ndim else array, 0
    kernel.add_noise(checks.backend_index(), seed, 1 if sigmas.ndim else float(sigmas), padded)
    if sigmas.ndim:
        received[...] = array + sigmas * received
    return received


def awgn_transitions(points: ArrayLike, variance: float) -> Probabilities:
    """P(y | x) for each of `points`, with y on a grid of sigma / 4 that reaches 8 sigma around each."""
    sigma = math.sqrt(checks.number("the noise variance", variance, checks.MIN_VARIANCE, checks.MAX_VARIANCE))
    centres = checks.real_array("points", points).reshape(-1, 1) * (4 / sigma)
    grid = np.unique(np.round(centres) + np.arange(-32, 33))
    density: Probabilities = np.exp(-((grid - centres) ** 2) / 32)
    density /= density.sum(axis=1, keepdims=True)
    return density


@dataclass(frozen=True)
class Channel(ABC):
    """AWGN whose variance lies `db` decibels below some power of the signal."""

    db: float
    measure: ClassVar[str]

    def __post_init__(self) -> None:
        object.__setattr__(self, "db", checks.number(f"the {self.measure} in dB", self.db, MIN_DB, MAX_DB))

    @abstractmethod
    def variance(self, amplitudes: ArrayLike, distribution: ArrayLike) -> float:
        """The noise variance for a signal of these amplitudes, sent with these probabilities."""

    @abstractmethod
    def capacity(self, ask: int | ArrayLike = 8) -> Capacity:
        """The best distribution of the points of `Ask(ask)`, and its mutual information."""


class PeakAwgn(Channel):
    """PSNR: the constellation's largest amplitude squared, over the variance.

    >>> round(PeakAwgn(18).capacity().rate, 4)
    2.2613
    """

    measure = "PSNR"

    def variance(self, amplitudes: ArrayLike, distribution: ArrayLike = ()) -> float:
        return float(np.square(amplitudes, dtype=np.float64).max()) / math.pow(10, self.db / 10)

    def capacity(self, ask: int | ArrayLike = 8) -> Capacity:
        points = Ask(ask).points
        return blahut_arimoto(awgn_transitions(points, self.variance(points)))


class AverageAwgn(Channel):
    """SNR: the mean power that is really sent, over the variance."""

    measure = "SNR"

    def variance(self, amplitudes: ArrayLike, distribution: ArrayLike) -> float:
        powers = np.square(amplitudes, dtype=np.float64)
        p = checks.distribution("distribution", distribution, len(powers))
        return math.fsum(powers * p) / math.pow(10, self.db / 10)

    def capacity(self, ask: int | ArrayLike = 8) -> Capacity:
        """The spacing of the points is free as well, so a golden-section search picks their mean power."""
        points = Ask(ask).points
        powers = np.square(points, dtype=np.float64)

        def at(log_power: float) -> Capacity:
            budget = max(math.exp(log_power), powers.min())
            matrix = awgn_transitions(points, budget / 10 ** (self.db / 10))
            return blahut_arimoto(matrix, costs=powers, budget=budget, tolerance=1e-6)

        rate = cache(lambda log_power: at(log_power).rate)
        low, high, golden = math.log(powers.min()), math.log(powers.mean()), (math.sqrt(5) - 1) / 2
        left, right = high - golden * (high - low), low + golden * (high - low)
        while high - low > 1e-3:
            if rate(left) > rate(right) + 1e-9:
                high, right, left = right, left, right - golden * (right - low)
            else:
                low, left, right = left, right, left + golden * (high - left)
        return at(high)
