"""Distribution matchers: what a link needs of one, and uniform signalling."""

from typing import Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import integer
from ..errors import ConfigError
from . import checks
from .ask import Ask
from .checks import Bits, Probabilities

MAX_SYMBOLS = 2**20


@runtime_checkable
class Matcher(Protocol):
    """An invertible map from `bits` bits to `n` amplitudes. Every `Shaper` is one."""

    @property
    def n(self) -> int: ...

    @property
    def bits(self) -> int: ...

    @property
    def amplitudes(self) -> tuple[int, ...]: ...

    def encode(self, bits: ArrayLike, /) -> NDArray[np.int16]:
        """(..., bits) to (..., n)."""

    def try_decode(self, amplitudes: ArrayLike, /) -> tuple[Bits, NDArray[np.bool_]]:
        """(..., n) to `(bits, valid)`; the bits of a block that `encode` never emits are 0."""

    def amplitude_distribution(self) -> Probabilities:
        """How often each of `amplitudes` is sent."""


def require_matcher(matcher: object) -> Matcher:
    if not isinstance(matcher, Matcher):
        raise ConfigError(f"matcher must be a Shaper or follow the Matcher protocol, got {matcher!r}")
    return matcher


class Uniform:
    """No shaping: the bits are the Gray labels of `n` amplitudes of `ask`-ASK."""

    def __init__(self, n: int, ask: int = 8) -> None:
        self._ask = Ask(ask)
        self.n = integer("n", n, 1, MAX_SYMBOLS)
        self.bits = self.n * (self._ask.bits_per_symbol - 1)
        self.amplitudes = self._ask.amplitudes

    def encode(self, bits: ArrayLike) -> NDArray[np.int16]:
        return self._ask.read_labels(checks.real_array("bits", bits, self.bits), self.n)

    def try_decode(self, amplitudes: ArrayLike) -> tuple[Bits, NDArray[np.bool_]]:
        array = checks.real_array("amplitudes", amplitudes, self.n)
        valid = np.asarray(np.isin(array, self.amplitudes).all(axis=-1))
        return self._ask.label_bits(np.where(valid[..., None], array, self.amplitudes[0])), valid

    def amplitude_distribution(self) -> Probabilities:
        return np.full(len(self.amplitudes), 1 / len(self.amplitudes))
