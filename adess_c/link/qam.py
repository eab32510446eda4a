"""Square QAM with the labels of 3GPP TS 38.211, section 5.1: bits to symbols, and samples to LLRs."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import integer
from ..errors import ConfigError
from . import checks
from .ask import SIZES, Ask
from .checks import Bits, Probabilities, Samples


def axis_of(bits_per_symbol: int) -> Ask:
    """The ASK on either axis of the QAM."""
    half, spare = divmod(integer("the bits of a QAM symbol", bits_per_symbol, 2, 2 * len(SIZES)), 2)
    if spare:
        raise ConfigError(f"the bits of a QAM symbol must be even, got {bits_per_symbol}")
    return Ask(2**half, "3gpp")


class Qam:
    """2**bits_per_symbol points, of unit mean power if each axis takes its amplitudes by `prior`.

    `prior` gives the probabilities of the amplitudes 1, 3, 5, ..., and is uniform by default. `scale`
    is what those amplitudes are multiplied by. A label takes the bits of I and Q in turns, signs first.

    >>> qam = Qam(4)
    >>> (qam.modulate([0, 0, 0, 0, 1, 0, 1, 0]) / qam.scale).round().tolist()
    [(1+1j), (-3+1j)]
    """

    def __init__(self, bits_per_symbol: int, prior: ArrayLike | None = None) -> None:
        self.ask = axis_of(bits_per_symbol)
        self.bits_per_symbol = 2 * self.ask.bits_per_symbol
        size = len(self.ask.amplitudes)
        self.prior = checks.distribution("prior", np.ones(size) if prior is None else prior, size)
        self.scale = 1 / math.sqrt(2 * math.fsum(self.prior * np.square(self.ask.amplitudes)))

    @property
    def labels(self) -> Bits:
        """Row i: the bits of the number i, most significant first."""
        places = np.arange(self.bits_per_symbol)[::-1]
        return (np.arange(2**self.bits_per_symbol)[:, None] >> places & 1).astype(np.uint8)

    @property
    def points(self) -> NDArray[np.complex64]:
        """The symbol of each of `labels`."""
        return self.modulate(self.labels.ravel())

    @property
    def probabilities(self) -> Probabilities:
        """How often each of `points` is sent."""
        ranks = abs(self._coordinates(self.labels.ravel())) // 2
        return self.prior[ranks[0::2]] * self.prior[ranks[1::2]] / 4

    def _coordinates(self, bits: ArrayLike) -> NDArray[np.int16]:
        """I and Q of each symbol in turns, before scaling."""
        array, n = checks.whole_symbols(bits, self.bits_per_symbol)
        return self.ask.modulate(array.take(self._ask_order(n), axis=-1))

    def _ask_order(self, n: int) -> NDArray[np.intp]:
        """The bits of n symbols in the order that `ask` takes them: amplitude labels, and then signs."""
        by_axis = np.arange(n * self.bits_per_symbol).reshape(n, self.ask.bits_per_symbol, 2).swapaxes(1, 2)
        return np.concatenate([by_axis[..., 1:], by_axis[..., 0]], axis=None)

    def modulate(self, bits: ArrayLike) -> NDArray[np.complex64]:
        """(..., n * bits_per_symbol) bits, label after label, to (..., n) symbols."""
        return (self._coordinates(bits) * self.scale).astype(np.float32).view(np.complex64)

    def demap(self, received: ArrayLike, variance: ArrayLike) -> Samples:
        """(..., n) samples to the LLRs ln P(0) / P(1) of their bits, in the order that `modulate` takes.

        `variance` is that of the complex noise, twice an axis's: one number, or an array that broadcasts
        to the samples. It may be 0, or infinite for a sample that says nothing. After a fade h, pass
        `received / h` and `variance / abs(h) ** 2`.
        """
        samples = np.atleast_1d(checks.complex_array("received samples", received))
        variances = checks.variances(variance, samples.shape, 0, math.inf)
        with np.errstate(over="ignore"):
            axes = np.ascontiguousarray(samples, np.complex64).view(np.float32) / np.float32(self.scale)
            variances = np.clip(variances / (2 * self.scale**2), checks.MIN_VARIANCE, checks.MAX_VARIANCE)
        if variances.ndim:
            variances = np.broadcast_to(variances, samples.shape).repeat(2, axis=-1)
            axes[variances == checks.MAX_VARIANCE] = 0  # a fade of 0 leaves no number there
        llrs = self.ask.demap(axes, variances, self.prior)
        return llrs.take(np.argsort(self._ask_order(samples.shape[-1])), axis=-1)
