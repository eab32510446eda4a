"""Gray-labelled ASK: bits to symbols, and samples to LLRs."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import choice, integer
from ..errors import AdessError, ConfigError
from . import checks
from ._kernels import link as kernel
from .checks import Bits, Samples

SIZES = (2, 4, 8, 16, 32, 64, 128)
LABELLINGS = ("gray", "3gpp")


def ask_amplitudes(m: int) -> tuple[int, ...]:
    """1, 3, ..., m - 1."""
    if integer("the ASK size", m, SIZES[0], SIZES[-1]) not in SIZES:
        raise ConfigError(f"the ASK size must be a power of two, got {m}")
    return tuple(range(1, m, 2))


class Ask:
    """The constellation of ± each amplitude. `Ask(8)` is 8-ASK; a list gives one's own amplitudes.

    A frame of n symbols is `n * bits_per_symbol` bits: the amplitude labels, symbol after symbol, and
    then the n sign bits. Sign bit 0 is positive. The j-th smallest amplitude has label `j ^ (j >> 1)`.
    `labelling="3gpp"` inverts all its bits but the first, which gives one axis of TS 38.211's QAM.

    >>> Ask(8).modulate([0, 0, 1, 1, 0, 1]).tolist()
    [1, -5]
    >>> Ask(8, "3gpp").label_bits([[1], [3], [5], [7]]).tolist()
    [[0, 1], [0, 0], [1, 0], [1, 1]]
    """

    labelling = "gray"  # of pickles that name none

    def __init__(self, amplitudes: int | ArrayLike = 8, labelling: str = "gray") -> None:
        self.labelling = choice("labelling", labelling, LABELLINGS)
        given = checks.real_array("amplitudes", amplitudes)
        values = np.sort(given, axis=None) if given.ndim else np.array(ask_amplitudes(given.item()))
        usable = (values > 0) & (values < 2**15) & (np.floor(values) == values)
        if 2 * len(values) not in SIZES or not usable.all() or len(set(values)) != len(values):
            raise ConfigError(
                f"PAS needs 1, 2, 4, ... or 64 distinct positive int16 amplitudes, got {given.tolist()}"
            )
        self.amplitudes: tuple[int, ...] = tuple(int(value) for value in values)
        self.bits_per_symbol = len(values).bit_length()
        self._width = self.bits_per_symbol - 1
        ranks = np.arange(len(values))
        inverted = ranks[-1] >> 1 if labelling == "3gpp" else 0
        self._rank_of = np.argsort(ranks ^ (ranks >> 1) ^ inverted)  # by label
        self._amplitude_of = values[self._rank_of].astype(np.int16)

    @property
    def points(self) -> NDArray[np.int16]:
        """All symbols, ascending."""
        return np.sort(np.concatenate([-self._amplitude_of, self._amplitude_of]))

    @property
    def labels(self) -> Bits:
        """One row for each of `points`: the bits of its amplitude's label, and then its sign bit."""
        signs = (self.points < 0)[:, None]
        return np.concatenate([self.label_bits(abs(self.points)[:, None]), signs], axis=1)

    def label_bits(self, amplitudes: ArrayLike) -> Bits:
        """(..., n) amplitudes to their labels, (..., n * (bits_per_symbol - 1))."""
        array = np.atleast_1d(checks.real_array("amplitudes", amplitudes))
        if array.dtype == np.int16 or np.isin(array, self.amplitudes).all():
            rows = checks.as_rows(array, np.int16)
            bits = np.empty((len(rows), rows.shape[1] * self._width), np.uint8)
            if kernel.to_labels(checks.backend_index(), self._amplitude_of, self._width, rows, bits):
                return bits.reshape(*array.shape[:-1], bits.shape[1])
        unknown = array[~np.isin(array, self.amplitudes)][0]
        raise AdessError(f"amplitudes must be among {self.amplitudes}, got {unknown}")

    def read_labels(self, bits: ArrayLike, n: int) -> NDArray[np.int16]:
        """The n amplitudes whose labels start each block of `bits`."""
        return self._read(bits, n, signs=False)

    def modulate(self, bits: ArrayLike) -> NDArray[np.int16]:
        """(..., n * bits_per_symbol) bits to (..., n) symbols."""
        array, n = checks.whole_symbols(bits, self.bits_per_symbol)
        return self._read(array, n, signs=True)

    def _read(self, bits: ArrayLike, n: int, signs: bool) -> NDArray[np.int16]:
        array = np.atleast_1d(checks.real_array("bits", bits))
        rows, batch = checks.bit_rows("bits", array, max(array.shape[-1], n * self._width))
        symbols = np.empty((len(rows), integer("n", n, 1, 2**40)), np.int16)
        kernel.from_labels(checks.backend_index(), self._amplitude_of, self._width, rows, symbols, signs)
        return symbols.reshape(*batch, n)

    def demap(self, received: ArrayLike, variance: ArrayLike, prior: ArrayLike | None = None) -> Samples:
        """(..., n) samples to the LLRs ln P(0) / P(1) of the frame's bits, in the order `modulate` takes.

        `variance` is that of the noise, on the scale of `points`: one number, or an array that broadcasts
        to the samples. `prior` gives the probabilities of `amplitudes`, and is uniform by default. LLRs
        are exact up to about ±70 and level off at about ±80.
        """
        rows, batch = checks.sample_rows("received samples", received, None)
        shape, size = (*batch, rows.shape[1]), len(self.amplitudes)
        variances = checks.variances(variance, shape)
        p = np.ones(size) if prior is None else checks.distribution("prior", prior, size)
        with np.errstate(divide="ignore"):
            offsets = np.maximum(np.log2(p[self._rank_of]), -1e38)  # float32 ends at 3.4e38
        slopes = self._amplitude_of / ((1 if variances.ndim else variances) * math.log(2))
        energies = slopes * self._amplitude_of / 2
        if variances.ndim:
            precisions = checks.as_rows(np.broadcast_to(1 / variances, shape), np.float32)
        else:
            precisions, offsets, energies = None, offsets - energies, np.zeros(size)
        llrs = np.empty((len(rows), rows.shape[1] * self.bits_per_symbol), np.float32)
        if llrs.size:
            tables = np.array([offsets, slopes, energies], np.float32)
            kernel.demap(checks.backend_index(), tables, rows, precisions, llrs)
        return llrs.reshape(*batch, llrs.shape[1])
