"""Constant-composition distribution matching."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import distribution, integer
from ..errors import ConfigError
from . import checks, compositions
from ._kernels import link as kernel
from .ask import ask_amplitudes
from .checks import Bits, Probabilities

MAX_N = 2048
MAX_AMPLITUDES = 64
_SYMBOLS_PER_CALL = 2**18  # keeps a batch in cache, and lets Python see Ctrl-C


class Ccdm:
    """Sends amplitude 2j + 1 exactly `composition[j]` times in each block.

    The index picks the positions of amplitude 1, what is left of it picks those of 3 among the rest, and
    so on. The arithmetic is exact, so `bits` defaults to floor(log2) of the number of such sequences.

    >>> Ccdm([2, 1, 1]).encode([[0, 0, 0], [1, 1, 1]]).tolist()
    [[5, 3, 1, 1], [1, 3, 5, 1]]
    """

    def __init__(self, composition: Sequence[int], bits: int | None = None) -> None:
        counts = checks.real_array("the composition", composition)
        if counts.ndim != 1 or not 1 <= len(counts) <= MAX_AMPLITUDES:
            raise ConfigError(
                f"the composition must list 1 to {MAX_AMPLITUDES} counts, got shape {counts.shape}"
            )
        self.composition = tuple(integer("a count", count, 0, MAX_N) for count in counts.tolist())
        self.n = integer("the sum of the composition", sum(self.composition), 1, MAX_N)
        self.amplitudes = tuple(range(1, 2 * len(counts), 2))
        most = compositions.sequences(self.composition).bit_length() - 1
        self.bits = most if bits is None else integer(f"bits for {self.composition}", bits, 0, most)
        self._limbs = max(2, most // 64 + 1)  # the kernel compares the top two at once
        # Each amplitude but the last, with its free positions, and the completions of all and of none.
        self._passes = []
        for j, count in enumerate(self.composition[:-1]):
            free, later = sum(self.composition[j:]), compositions.sequences(self.composition[j + 1 :])
            if count:
                full = [math.comb(free, taken) * later for taken in range(count + 1)]
                self._passes.append((self.amplitudes[j], free, full, [later] + [0] * count))
                self._limbs = max(self._limbs, max(full).bit_length() // 64 + 1)

    @classmethod
    def from_distribution(cls, p: ArrayLike, n: int, bits: int | None = None) -> "Ccdm":
        """The composition nearest to `p`; with `bits`, that of `p ** (1 + λ)` for the largest λ that fits."""
        target = distribution(p)
        n = integer("n", n, 1, MAX_N)
        if bits is None:
            return cls(compositions.nearest(target, n))
        most = compositions.most_bits(n, int(np.count_nonzero(target)))
        bits = integer(f"bits for CCDM at n={n}", bits, 0, most)
        return cls(compositions.steepest_tilt(target, n, bits), bits)

    @classmethod
    def least_energy(cls, n: int, bits: int, ask: int = 8) -> "Ccdm":
        """The composition of least energy that carries `bits`: the fair baseline under a mean-power limit.

        >>> Ccdm.least_energy(96, 103).composition
        (63, 28, 5, 0)
        """
        size, n = len(ask_amplitudes(ask)), integer("n", n, 1, MAX_N)
        bits = integer(f"bits for CCDM at n={n}", bits, 0, compositions.most_bits(n, size))
        return cls(compositions.least_energy(n, bits, size), bits)

    def amplitude_distribution(self) -> Probabilities:
        return distribution(self.composition)

    def encode(self, bits: ArrayLike) -> NDArray[np.int16]:
        """(..., bits) bits, most significant first, to (..., n) amplitudes."""
        rows, batch = checks.bit_rows("bits", bits, self.bits)
        sequences = np.full((len(rows), self.n), self.amplitudes[-1], np.int16)
        for part in self._parts(len(rows)):
            padded = np.pad(rows[part], ((0, 0), (64 * self._limbs - self.bits, 0)))
            indices = np.packbits(padded, axis=1).view(">u8")[:, ::-1].astype(np.uint64, order="C")
            subsets = []
            for amplitude, free, full, _ in self._passes:
                taken = np.empty((free, len(indices)), np.uint8)
                kernel.unrank(self._as_limbs(full), indices, taken)
                subsets.append((np.ascontiguousarray(taken.T), amplitude))
            for taken, amplitude in reversed(subsets):
                kernel.place(taken, amplitude, sequences[part])
        return sequences.reshape(*batch, self.n)

    def try_decode(self, amplitudes: ArrayLike) -> tuple[Bits, NDArray[np.bool_]]:
        """(..., n) amplitudes to `(bits, valid)`; the bits of a block that `encode` never emits are 0."""
        array = checks.real_array("amplitudes", amplitudes, self.n)
        rows = array.reshape(-1, self.n)
        bits, valid = np.empty((len(rows), self.bits), np.uint8), np.ones(len(rows), np.bool_)
        for part in self._parts(len(rows)):
            for amplitude, count in zip(self.amplitudes, self.composition, strict=True):
                valid[part] &= (rows[part] == amplitude).sum(axis=1, dtype=np.uint16) == count
            with np.errstate(invalid="ignore"):
                sequences = rows[part].astype(np.int16, order="C")
            subsets = []
            for amplitude, free, _, empty in self._passes:
                taken = np.empty((len(sequences), free), np.uint8)
                kernel.remove(taken, amplitude, sequences)
                subsets.append((np.ascontiguousarray(taken.T), empty))
            indices = np.zeros((len(sequences), self._limbs), np.uint64)
            for taken, empty in reversed(subsets):
                kernel.rank(self._as_limbs(empty), indices, taken)
            padded = np.unpackbits(indices[:, ::-1].astype(">u8", order="C").view(np.uint8), axis=1)
            spare, bits[part] = np.split(padded, [64 * self._limbs - self.bits], axis=1)
            valid[part] &= ~spare.any(axis=1)
        bits[~valid] = 0
        return bits.reshape(*array.shape[:-1], self.bits), valid.reshape(array.shape[:-1])

    def _parts(self, blocks: int) -> list[slice]:
        step = _SYMBOLS_PER_CALL // self.n
        return [slice(start, start + step) for start in range(0, blocks, step)]

    def _as_limbs(self, counts: list[int]) -> NDArray[np.uint64]:
        packed = b"".join(count.to_bytes(8 * self._limbs, "little") for count in counts)
        return np.frombuffer(packed, "<u8").astype(np.uint64).reshape(-1, self._limbs)
