"""Probabilistic amplitude shaping around any systematic binary code, on ASK and on QAM."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.lazy import lazy
from ..errors import ConfigError
from . import checks
from .ask import Ask
from .checks import Samples
from .layout import Layout, require_pas_rate
from .matchers import Matcher, require_matcher
from .qam import Qam, axis_of

__all__ = ["Pas", "QamPas", "qam_symbols", "require_pas_rate"]


class Pas(Layout):
    """Transmitter and receiver for a code whose first `k` bits of `n` are its information bits.

    `n` is `matcher.n * ask.bits_per_symbol`. The amplitude labels come first and the signs last, so the
    signs are the extra data bits followed by the parity. The code itself is the caller's:

        symbols = pas.modulate(encode(pas.shape(data)))
        data, valid = pas.deshape(decode(pas.demap(received, variance)))

    `ask`, an `Ask` or its size, may have more amplitudes than the matcher. Only the top amplitude bits are
    then shaped, and the others follow the signs. `punctured` is for a code that never sends that many of
    its first information bits.

    `Uniform` signalling sends the code word as it is, so it also takes code rates too low for PAS.
    """

    def __init__(self, matcher: Matcher, k: int, *, ask: Ask | int | None = None, punctured: int = 0) -> None:
        if not isinstance(ask, Ask):
            ask = Ask(require_matcher(matcher).amplitudes if ask is None else ask)
        super().__init__(matcher, k, ask, punctured)
        self.rate = self.data_bits / matcher.n

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle that does not say otherwise is of a frame that is fully shaped and fully sent."""
        vars(self).update({"punctured": 0, "_groups": state["ask"]}, **state)

    @property
    def label_positions(self) -> NDArray[np.intp]:
        """Row i: the code bits of symbol i, in the order of the columns of `ask.labels`."""
        return self._ask_positions()

    @lazy
    def _order(self) -> slice | NDArray[np.intp]:
        """The code bits in the order that `ask` takes them: as they come, unless there are low bits."""
        if self._groups.bits_per_symbol == self.ask.bits_per_symbol:
            return slice(None)
        return np.concatenate(np.split(self.label_positions, [-1], axis=1), axis=None)

    def modulate(self, code_words: ArrayLike) -> NDArray[np.int16]:
        """(..., n) code bits to (..., matcher.n) symbols."""
        return self.ask.modulate(checks.real_array("code words", code_words, self.n)[..., self._order])

    def demap(self, received: ArrayLike, variance: ArrayLike) -> Samples:
        """(..., matcher.n) samples to (..., n) LLRs, ln P(0) / P(1), under the matcher's own distribution.

        `variance` is one number, or an array that broadcasts to the samples.
        """
        samples = checks.real_array("received samples", received, self.matcher.n)
        llrs = self.ask.demap(samples, variance, self.prior)
        return llrs if isinstance(self._order, slice) else llrs.take(np.argsort(self._order), axis=-1)


class QamPas(Layout):
    """As `Pas`, on the QAM of TS 38.211 at unit mean power. Amplitudes take the I and Q axes in turns.

    If an axis has more amplitudes than the matcher, the low amplitude bits are unshaped and may carry
    parity. `Uniform` signalling sends the code word through the bit interleaver of TS 38.212.

    >>> from adess_c.link import ess
    >>> pas = QamPas(ess(n=64, bits=96), k=200, bits_per_symbol=8)
    >>> pas.symbols, pas.n, pas.data_bits, pas.rate
    (32, 256, 168, 5.25)
    """

    def __init__(self, matcher: Matcher, k: int, *, bits_per_symbol: int, punctured: int = 0) -> None:
        self.symbols = qam_symbols(matcher)
        super().__init__(matcher, k, axis_of(bits_per_symbol), punctured)
        self.qam = Qam(bits_per_symbol, self.prior)
        self.rate = self.data_bits / self.symbols

    @property
    def label_positions(self) -> NDArray[np.intp]:
        """Row i: the code bits of symbol i, in the order of the columns of `qam.labels`."""
        if self._plain:
            return np.arange(self.n).reshape(-1, self.symbols).T
        sign_first = np.roll(self._ask_positions(), 1, axis=1)
        return sign_first.reshape(self.symbols, 2, -1).swapaxes(1, 2).reshape(self.symbols, -1)

    def modulate(self, code_words: ArrayLike) -> NDArray[np.complex64]:
        """(..., n) code bits to (..., symbols) complex symbols."""
        words = checks.real_array("code words", code_words, self.n)
        return self.qam.modulate(words.take(self.label_positions.ravel(), axis=-1))

    def demap(self, received: ArrayLike, variance: ArrayLike) -> Samples:
        """(..., symbols) complex samples to (..., n) LLRs, ln P(0) / P(1). See `Qam.demap`."""
        llrs = self.qam.demap(checks.complex_array("received samples", received, self.symbols), variance)
        return llrs.take(np.argsort(self.label_positions, axis=None), axis=-1)


def qam_symbols(matcher: Matcher) -> int:
    """How many QAM symbols a frame of the matcher makes."""
    symbols, spare = divmod(require_matcher(matcher).n, 2)
    if spare:
        raise ConfigError(f"a QAM symbol takes two amplitudes, so their number must be even, got {matcher.n}")
    return symbols
