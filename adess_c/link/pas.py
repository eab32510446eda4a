"""Probabilistic amplitude shaping around any systematic binary code."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import integer
from ..errors import ConfigError
from . import checks
from .ask import Ask
from .checks import Bits, Samples
from .matchers import Matcher, Uniform


class Pas:
    """Transmitter and receiver for a code whose first `k` bits of `n` are its information bits.

    `n` is `matcher.n * ask.bits_per_symbol`. The amplitude labels come first and the signs last, so the
    signs are the extra data bits followed by the parity. The code itself is the caller's:

        symbols = pas.modulate(encode(pas.shape(data)))
        data, valid = pas.deshape(decode(pas.demap(received, variance)))

    `Uniform` signalling sends the code word as it is, so it also takes code rates too low for PAS.
    """

    def __init__(self, matcher: Matcher, k: int) -> None:
        if not isinstance(matcher, Matcher):
            raise ConfigError(f"matcher must be a Shaper or follow the Matcher protocol, got {matcher!r}")
        self.matcher = matcher
        self.ask = Ask(matcher.amplitudes)
        self.n = matcher.n * self.ask.bits_per_symbol
        self.k = integer("k", k, 1, self.n)
        self._labels = self.n - matcher.n
        self._plain = isinstance(matcher, Uniform)
        if not self._plain:
            require_pas_rate(self.k, self.n, self.ask.bits_per_symbol)
        self.data_bits = self.k if self._plain else matcher.bits + self.k - self._labels
        if not self.data_bits:
            raise ConfigError(
                "the matcher takes 0 bits and the code leaves no sign free: a frame has no data"
            )
        self.rate = self.data_bits / matcher.n
        # By ascending amplitude, as `ask` lists them.
        self.prior = checks.distribution(
            "the matcher's distribution", matcher.amplitude_distribution(), len(matcher.amplitudes)
        )[np.argsort(matcher.amplitudes)]

    @property
    def systematic_positions(self) -> NDArray[np.intp]:
        """Where the code word must hold the bits from `shape`: 0 to k - 1."""
        return np.arange(self.k)

    @property
    def label_positions(self) -> NDArray[np.intp]:
        """Row i: the code bits of symbol i, in the order of the columns of `ask.labels`."""
        amplitudes = np.arange(self._labels).reshape(self.matcher.n, self.ask.bits_per_symbol - 1)
        return np.column_stack([amplitudes, np.arange(self._labels, self.n)])

    def shape(self, data: ArrayLike) -> Bits:
        """(..., data_bits) to the code's (..., k) information bits. The matcher takes the first data bits."""
        rows, batch = checks.bit_rows("data", data, self.data_bits)
        if not self._plain:
            labels = self.ask.label_bits(self.matcher.encode(rows[:, : self.matcher.bits]))
            rows = np.concatenate([labels, rows[:, self.matcher.bits :]], axis=1)
        return rows.reshape(*batch, self.k)

    def modulate(self, code_words: ArrayLike) -> NDArray[np.int16]:
        """(..., n) code bits to (..., matcher.n) symbols."""
        return self.ask.modulate(checks.real_array("code words", code_words, self.n))

    def demap(self, received: ArrayLike, variance: float) -> Samples:
        """(..., matcher.n) samples to (..., n) LLRs, ln P(0) / P(1), under the matcher's own distribution."""
        samples = checks.real_array("received samples", received, self.matcher.n)
        return self.ask.demap(samples, variance, self.prior)

    def deshape(self, information: ArrayLike) -> tuple[Bits, NDArray[np.bool_]]:
        """(..., k) decoded bits to `(data, valid)`. The matcher's bits are 0 where it rejects a frame."""
        rows, batch = checks.bit_rows("information bits", information, self.k)
        valid = np.ones(len(rows), np.bool_)
        if not self._plain:
            shaped, valid = self.matcher.try_decode(self.ask.read_labels(rows, self.matcher.n))
            rows = np.concatenate([shaped, rows[:, self._labels :]], axis=1)
        return rows.reshape(*batch, self.data_bits), valid.reshape(batch)


def require_pas_rate(k: int, n: int, bits_per_symbol: int) -> None:
    """The parity must fit in the signs."""
    if k * bits_per_symbol < n * (bits_per_symbol - 1):
        raise ConfigError(
            f"the code rate {k}/{n} is too low for PAS: {2**bits_per_symbol}-ASK needs at least "
            f"{bits_per_symbol - 1}/{bits_per_symbol}, so take a higher rate or a smaller constellation"
        )
