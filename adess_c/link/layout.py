"""Which bits of a frame go where in probabilistic amplitude shaping (PAS)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import integer, quote
from ..errors import ConfigError
from . import checks
from .ask import Ask, ask_amplitudes
from .checks import Bits
from .matchers import Matcher, Uniform, require_matcher


class Layout:
    """What `Pas` and `QamPas` share: the way between data bits and a systematic code's information bits.

    The code takes `k` bits. It sends all but the first `punctured` of them, and then its parity:

        information:  punctured data | shaped labels | more data
        code word:                     shaped labels | more data | parity      (n bits)
        sent as:                       top amplitude | signs, then the low amplitude bits
                                       bits          | from the highest down

    So parity gets the least reliable bits. There are low bits if the matcher has fewer amplitudes than
    `ask`: its j-th smallest then picks the j-th group of neighbours, whose labels start alike.
    """

    def __init__(self, matcher: Matcher, k: int, ask: Ask, punctured: int) -> None:
        self.matcher, self.ask = matcher, ask
        self._groups = group_labels(matcher, ask)
        self.n = matcher.n * ask.bits_per_symbol
        self.punctured = integer("punctured", punctured, 0)
        self.k = integer("k", k, 1, self.n + self.punctured)
        self._plain = isinstance(matcher, Uniform)
        self._labels = matcher.n * (self._groups.bits_per_symbol - 1)
        if not self._plain:
            require_pas_rate(self.k, self.n, ask.bits_per_symbol, self._labels // matcher.n, self.punctured)
        self.data_bits = self.k if self._plain else matcher.bits + self.k - self._labels
        if not self.data_bits:
            raise ConfigError(
                "the matcher takes 0 bits and the code leaves no sign free: a frame has no data"
            )
        groups = checks.distribution(
            "the matcher's distribution", matcher.amplitude_distribution(), len(matcher.amplitudes)
        )[np.argsort(matcher.amplitudes)]
        members = len(ask.amplitudes) // len(groups)
        self.prior = np.repeat(groups / members, members)  # by ascending amplitude, as `ask` lists them

    @property
    def systematic_positions(self) -> NDArray[np.intp]:
        """Where the code word must hold the bits from `shape` that are not punctured: at its start."""
        return np.arange(self.k - self.punctured)

    def _ask_positions(self) -> NDArray[np.intp]:
        """Row i: the code bits of amplitude i, in the order of the columns of `ask.labels`."""
        count = self.matcher.n
        shaped = np.arange(self._labels).reshape(count, self._labels // count)
        signs, *low = np.arange(self._labels, self.n).reshape(-1, count)
        return np.column_stack([shaped, *low, signs])

    def shape(self, data: ArrayLike) -> Bits:
        """(..., data_bits) to the code's (..., k) information bits. The matcher takes the first data bits."""
        rows, batch = checks.bit_rows("data", data, self.data_bits)
        if not self._plain:
            shaped, unsent, rest = np.split(rows, np.cumsum([self.matcher.bits, self.punctured]), axis=1)
            labels = self._groups.label_bits(self.matcher.encode(shaped))
            rows = np.concatenate([unsent, labels, rest], axis=1)
        return rows.reshape(*batch, self.k)

    def deshape(self, information: ArrayLike) -> tuple[Bits, NDArray[np.bool_]]:
        """(..., k) decoded bits to `(data, valid)`. The matcher's bits are 0 where it rejects a frame."""
        rows, batch = checks.bit_rows("information bits", information, self.k)
        valid = np.ones(len(rows), np.bool_)
        if not self._plain:
            unsent, sent = np.split(rows, [self.punctured], axis=1)
            shaped, valid = self.matcher.try_decode(self._groups.read_labels(sent, self.matcher.n))
            rows = np.concatenate([shaped, unsent, sent[:, self._labels :]], axis=1)
        return rows.reshape(*batch, self.data_bits), valid.reshape(batch)


def group_labels(matcher: Matcher, ask: Ask) -> Ask:
    """The labels of the matcher's amplitudes: the bits that each one's group in `ask` starts with."""
    groups = Ask(require_matcher(matcher).amplitudes, ask.labelling)
    own, points = groups.amplitudes, ask.amplitudes
    if len(own) > len(points):
        raise ConfigError(
            f"the matcher has {len(own)} amplitudes, but the constellation only {len(points)} on an axis"
        )
    if own != points and own != ask_amplitudes(2 * len(own)):
        raise ConfigError(
            f"the matcher's amplitudes must be the constellation's, or 1, 3, 5, ... for groups of them, "
            f"got {quote(own)} for {quote(points)}"
        )
    return groups


def require_pas_rate(
    k: int, n: int, bits_per_symbol: int, shaped_bits: int | None = None, punctured: int = 0
) -> None:
    """The `shaped_bits` of each symbol, by default all but its sign, must be sent information bits."""
    shaped_bits = bits_per_symbol - 1 if shaped_bits is None else shaped_bits
    least = n // bits_per_symbol * shaped_bits + punctured
    if k < least:
        more = f" and {punctured} punctured bits" if punctured else ""
        raise ConfigError(
            f"the code rate {k}/{n} is too low for PAS: {2**bits_per_symbol}-ASK needs at least "
            f"{shaped_bits}/{bits_per_symbol}{more}, so take k = {least} or more, or a matcher of fewer "
            "amplitudes"
        )
