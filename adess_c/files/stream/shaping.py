"""A file of any length through a shaper and back, in bounded memory."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from ...errors import AdessError, InvalidSequenceError
from ...shaper import Shaper
from .framing import ByteQueue, Scrambler, frame, unframe

_BATCH_AMPLITUDES = 1 << 21


def _batch_blocks(shaper: Shaper) -> int:
    """A multiple of 8, so that a batch is a whole number of bytes."""
    if shaper.bits == 0:
        raise AdessError("a block of this shaper carries no bits, so it cannot carry a file")
    return 8 * max(1, _BATCH_AMPLITUDES // (8 * shaper.n))


def shape_stream(shaper: Shaper, chunks: Iterable[bytes], threads: int = 1) -> Iterator[NDArray[np.int16]]:
    """The amplitudes that carry a file, in batches of shape (blocks, n)."""
    queue, scramble = ByteQueue(frame(chunks)), Scrambler()
    while data := queue.take(_batch_blocks(shaper) * shaper.bits // 8):
        bit_count = 8 * len(data) + -8 * len(data) % shaper.bits
        padded = scramble(data.ljust((bit_count + 7) // 8, b"\0"))
        bits = np.unpackbits(np.frombuffer(padded, np.uint8), count=bit_count)
        yield shaper.encode(bits.reshape(-1, shaper.bits), threads=threads)


def deshape_stream(shaper: Shaper, pieces: Iterable[NDArray[np.int16]], threads: int = 1) -> Iterator[bytes]:
    """The file that the amplitudes carry. They may come in pieces of any size."""
    blocks = 0

    def unscrambled() -> Iterator[bytes]:
        nonlocal blocks
        amplitudes, scramble = ByteQueue(piece.tobytes() for piece in pieces), Scrambler()
        while data := amplitudes.take(2 * shaper.n * _batch_blocks(shaper)):
            whole, left = divmod(len(data) // 2, shaper.n)
            if left:
                cause = f"the last block has {left} amplitudes, not {shaper.n}: truncated, or the wrong blob"
                raise InvalidSequenceError(f"{cause} or mode", "length", blocks + whole)
            bits = _decode(shaper, np.frombuffer(data, np.int16).reshape(whole, -1), blocks, threads)
            blocks += whole
            plain = bytearray(scramble(np.packbits(bits).tobytes()))
            plain[-1] &= 0xFF << (-bits.size % 8)  # the bits past the last block were never sent
            yield bytes(plain)
        if not blocks:
            raise AdessError("found no amplitudes")

    queue = ByteQueue(unscrambled())
    used = yield from unframe(queue)
    padding = queue.take(shaper.bits // 8 + 2)
    needed = -(-8 * used // shaper.bits)
    if blocks > needed:
        raise AdessError(f"the file ends with block {needed - 1}, but more amplitudes follow")
    if blocks < needed or any(padding):
        raise AdessError("the last block is damaged or missing")


def _decode(shaper: Shaper, batch: NDArray[np.int16], first: int, threads: int) -> NDArray[np.uint8]:
    """Decode a batch; an invalid block is named by its place in the whole stream."""
    try:
        return shaper.decode(batch, threads=threads)
    except InvalidSequenceError as error:
        block = first + error.block
        cause = str(error).replace(f"block {error.block}", f"block {block}", 1)
        message = f"{cause} (damaged amplitudes, or the wrong blob or mode)"
        raise InvalidSequenceError(message, error.reason, block) from None
