"""The bytes that carry a file through a shaper: a header, checked records, and a scrambler over all.

docs/files.md specifies them.
"""

import hashlib
import itertools
import zlib
from collections.abc import Generator, Iterable, Iterator

import numpy as np

from ...errors import AdessError

MAGIC = b"ADS"
VERSION = 1
FULL_RECORD = 0xFFFF  # bytes of the file; the first shorter record is the last

_PAGE_BYTES = 1 << 16


class ByteQueue:
    """Hands out chunks of any sizes in the sizes that are asked for."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = iter(chunks)
        self._held = bytearray()

    def take(self, size: int) -> bytes:
        """The next `size` bytes, or fewer at the end."""
        while len(self._held) < size and (chunk := next(self._chunks, None)) is not None:
            self._held += chunk
        taken = bytes(self._held[:size])
        del self._held[:size]
        return taken


class Scrambler:
    """XORs successive pieces with one fixed sequence, so that any file gives the shaper uniform bits."""

    def __init__(self) -> None:
        seeds = (b"adess-c" + page.to_bytes(8, "little") for page in itertools.count())
        self._sequence = ByteQueue(hashlib.shake_128(seed).digest(_PAGE_BYTES) for seed in seeds)

    def __call__(self, data: bytes) -> bytes:
        sequence = self._sequence.take(len(data))
        return np.bitwise_xor(np.frombuffer(data, np.uint8), np.frombuffer(sequence, np.uint8)).tobytes()


def frame(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """The header and the records of a file whose length need not be known."""
    queue, header = ByteQueue(chunks), MAGIC + bytes([VERSION])
    yield header
    crc, size = zlib.crc32(header), FULL_RECORD
    while size == FULL_RECORD:
        payload = queue.take(FULL_RECORD)
        size = len(payload)
        record = size.to_bytes(2, "little") + payload
        crc = zlib.crc32(record, crc)
        yield record + crc.to_bytes(4, "little")


def unframe(queue: ByteQueue) -> Generator[bytes, None, int]:
    """The file, each record only once its checksum holds. Returns the bytes taken from `queue`."""
    restored = used = 0

    def take(size: int) -> bytes:
        nonlocal used
        data = queue.take(size)
        used += size
        if len(data) < size:
            raise AdessError(
                f"the amplitudes end too early, after {restored:,} good bytes: truncated or damaged"
            )
        return data

    header = take(len(MAGIC) + 1)
    if header[:-1] != MAGIC:
        raise AdessError(
            "the amplitudes do not start as 'adess encode' starts them: "
            "this is the wrong blob or mode, or the first block is damaged or missing"
        )
    if header[-1] != VERSION:
        raise AdessError(f"the stream has version {header[-1]}, but this adess-c reads version {VERSION}")
    crc, size = zlib.crc32(header), FULL_RECORD
    while size == FULL_RECORD:
        length = take(2)
        size = int.from_bytes(length, "little")
        payload = take(size)
        crc = zlib.crc32(payload, zlib.crc32(length, crc))
        if take(4) != crc.to_bytes(4, "little"):
            cause = "the amplitudes are damaged, or this is the wrong blob or mode"
            raise AdessError(f"a checksum fails after {restored:,} good bytes: {cause}")
        restored += size
        yield payload
    return used
