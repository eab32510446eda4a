"""Frames: any number of amplitudes from the modes of one blob. docs/format.md freezes the rule."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._base import checks
from ._base.limits import MAX_FRAME
from ._blob.statistics import average_energy, divergence
from ._codec.arrays import as_blocks, block_at
from .errors import AdessError, ConfigError, InvalidSequenceError

if TYPE_CHECKING:
    from .shaper import Shaper


class Run(NamedTuple):
    """Blocks of one mode that follow each other."""

    blocks: int
    n: int
    bits: int


def _share(bits: int, blocks: int, n: int) -> list[Run]:
    """Bits shared out among blocks of one length. The first take one more."""
    each, spare = divmod(bits, max(blocks, 1))
    return [run for run in (Run(spare, n, each + 1), Run(blocks - spare, n, each)) if run.blocks]


def share_out(n: int, bits: int, blocks: int, short_most: int) -> list[Run]:
    """The blocks of a frame. A block of the shorter length carries `short_most` bits at most.

    >>> share_out(1001, 1500, 8, 200)
    [Run(blocks=1, n=126, bits=188), Run(blocks=3, n=125, bits=188), Run(blocks=4, n=125, bits=187)]
    """
    length, long = divmod(n, blocks)
    each, spare = divmod(bits, blocks)
    short_bits = (blocks - long) * each + max(spare - long, 0)
    if long:
        short_bits = min(short_bits, (blocks - long) * short_most)
    return _share(bits - short_bits, long, length + 1) + _share(short_bits, blocks - long, length)


class Frame:
    """Turns `bits` bits into `n` amplitudes and back, through several blocks. `Shaper.frame` makes one.

    It is a `Matcher`, so a link takes it as it takes a shaper. It never changes, and it pickles.
    """

    def __init__(self, runs: list[tuple[int, Shaper]]) -> None:
        self._runs = tuple(runs)
        self.n = sum(blocks * mode.n for blocks, mode in runs)
        self.bits = sum(blocks * mode.bits for blocks, mode in runs)
        self.amplitudes = runs[0][1].amplitudes

    @property
    def blocks(self) -> tuple[Shaper, ...]:
        """The mode of each block, in order. Firmware selects each by its `n`, `max_level` and `bits`."""
        return tuple(mode for blocks, mode in self._runs for _ in range(blocks))

    def _parts(self, bits: NDArray[Any], amplitudes: NDArray[Any]) -> Iterator[tuple[Shaper, Any, Any]]:
        """Each run's mode, with views of its bits and its amplitudes, shaped (..., blocks, size)."""
        shape = bits.shape[:-1]
        for blocks, mode in self._runs:
            some_bits, bits = np.split(bits, [blocks * mode.bits], axis=-1)
            some, amplitudes = np.split(amplitudes, [blocks * mode.n], axis=-1)
            yield mode, some_bits.reshape(*shape, blocks, mode.bits), some.reshape(*shape, blocks, mode.n)

    def encode(self, bits: ArrayLike, *, threads: int = 1) -> NDArray[np.int16]:
        """Shapes 0s and 1s of shape (..., bits) into amplitudes (..., n)."""
        frames = as_blocks(bits, self.bits, "bits")
        amplitudes = np.empty((*frames.shape[:-1], self.n), np.int16)
        try:
            for mode, source, target in self._parts(frames, amplitudes):
                target[...] = mode.encode(source, threads=threads)
        except ConfigError:
            raise
        except AdessError:  # its position is that within a block
            frame, position = divmod(int(np.argmax((frames != 0) & (frames != 1))), self.bits)
            value = checks.quote(block_at(bits, frame)[position])
            where = f"at position {position} of frame {frame}"
            raise AdessError(f"bits must be 0 or 1, got {value} {where}") from None
        return amplitudes

    def try_decode(
        self, amplitudes: ArrayLike, *, threads: int = 1
    ) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """The bits of each frame, and whether all its blocks are valid. The bits of an invalid one are 0."""
        frames = as_blocks(amplitudes, self.n, "amplitudes")
        shape = frames.shape[:-1]
        bits, valid = np.empty((*shape, self.bits), np.uint8), np.ones(shape, np.bool_)
        for mode, target, source in self._parts(bits, frames):
            target[...], valid_blocks = mode.try_decode(source, threads=threads)
            valid &= valid_blocks.all(axis=-1)
        bits[~valid] = 0
        return bits, valid

    def decode(self, amplitudes: ArrayLike, *, threads: int = 1) -> NDArray[np.uint8]:
        """The bits of each frame. One that `encode` cannot produce raises InvalidSequenceError, whose
        `block` is then the number of the frame."""
        bits, valid = self.try_decode(amplitudes, threads=threads)
        if not valid.all():
            frame = int(np.argmin(valid))
            values, start = block_at(amplitudes, frame), 0
            for mode in self.blocks:
                try:
                    mode.decode(values[start : start + mode.n])
                except InvalidSequenceError as error:
                    cause = str(error).partition(": ")[2]
                    message = f"frame {frame} is invalid in the block that starts at {start}: {cause}"
                    raise InvalidSequenceError(message, error.reason, frame) from None
                start += mode.n
        return bits

    def amplitude_distribution(self) -> NDArray[np.float64]:
        """The probability of each amplitude, over the whole frame."""
        shares = [blocks * mode.n / self.n * mode.amplitude_distribution() for blocks, mode in self._runs]
        return np.sum(shares, axis=0)  # type: ignore[no-any-return]

    def average_energy(self) -> float:
        """The mean square of an amplitude."""
        return average_energy(self.amplitude_distribution(), self.amplitudes)

    def rate_loss(self) -> float:
        """The entropy of the amplitude distribution less bits / n, in bit per amplitude."""
        distribution = self.amplitude_distribution()
        return divergence(distribution, distribution, self.bits / self.n)

    def __repr__(self) -> str:
        runs = ", ".join(f"{blocks} x {mode.bits} in {mode.n}" for blocks, mode in self._runs)
        return f"Frame({self.bits} bits in {self.n} amplitudes: {runs})"


def make_frame(shaper: Shaper, n: int, bits: int) -> Frame:
    n, bits = checks.integer("n of a frame", n, 1, MAX_FRAME), checks.integer("bits", bits, 0)
    blocks = -(-n // shaper.n)
    try:
        short_most = shaper.mode(n=n // blocks).bits if n % blocks else 0
        return Frame(
            [
                (count, shaper if size == [shaper.n, shaper.bits] else shaper.mode(n=size[0], bits=size[1]))
                for count, *size in share_out(n, bits, blocks, short_most)
            ]
        )
    except ConfigError as error:
        wanted = f"{checks.quote(bits)} bits in a frame of {n} amplitudes"
        split = f"{blocks} blocks" if blocks > 1 else "one block"
        raise ConfigError(f"the blob cannot carry {wanted}, as {split}: {error}") from None
