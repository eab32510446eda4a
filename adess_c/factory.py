"""The two ways to get a shaper. Both end in a blob, so there is only one kind."""

import os
import stat
from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from ._base.checks import quote
from ._base.limits import DEFAULT_MAX_BYTES
from ._blob import parser
from ._blob.writer import freeze
from ._trellis.config import configure
from .errors import BlobError
from .shaper import Shaper

PIPE_BYTES = 2**20


def build(
    weights: Iterable[int | None] | ArrayLike,
    n: int,
    *,
    bits: int | None = None,
    max_level: int | None = None,
    amplitudes: ArrayLike | None = None,
    order: str = "lexicographic",
    profile: str = "table",
    mantissa_bits: int | None = None,
    band: int | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
) -> Shaper:
    """A shaper for blocks of `n` amplitudes whose weights add up to `max_level` or less.

    `bits` alone takes the lowest threshold that carries them, and `max_level` alone all the bits it carries.
    A weight of None is never sent. A common offset of the weights is removed, and n times it from
    `max_level`. `amplitudes` defaults to 1, 3, 5, ...

    `order` is "lexicographic" or "optimum". `profile` is "table", "column", "window" or "rounded", which
    alone takes `mantissa_bits` and `band`. A blob over `max_bytes` is refused before it is built.

    >>> shaper = build((0, 1, 1, 3), n=4, max_level=3)
    >>> int(shaper.num_sequences), shaper.bits
    (69, 6)
    >>> shaper.encode([0, 0, 0, 0, 1, 1]).tolist()
    [1, 1, 1, 7]
    """
    config = configure(
        weights,
        n,
        bits=bits,
        max_level=max_level,
        amplitudes=amplitudes,
        order=order,
        profile=profile,
        mantissa_bits=mantissa_bits,
        band=band,
        max_bytes=max_bytes,
    )
    return Shaper(freeze(config), sound=True)


def _read(path: str | os.PathLike[str]) -> bytes:
    """A file's bytes, once its header has shown that they may be a blob. A mapped file could change."""
    with open(path, "rb") as file:
        status = os.fstat(file.fileno())
        start = file.read(parser.HEADER_BYTES)
        parser.diagnose(start, status.st_size if stat.S_ISREG(status.st_mode) else None)
        size = parser.unpack_header(start)["size"]
        if stat.S_ISREG(status.st_mode):
            file.seek(0)
            return file.read(size)
        data = bytearray(start)
        while len(data) <= size and (piece := file.read(PIPE_BYTES)):
            data += piece
        return bytes(data)


def load(source: Any) -> Shaper:
    """The shaper in a blob, from a path or a bytes-like object. Nothing is rebuilt.

    `bytes` are used in place. Any other buffer is copied, as it could change.
    """
    if isinstance(source, str | os.PathLike):
        try:
            return Shaper(_read(source))
        except BlobError as error:
            raise BlobError(f"{os.fspath(source)}: {error}") from None
    try:
        buffer = memoryview(source)
    except TypeError:
        raise BlobError(f"a blob comes as a path or a bytes-like object, got {quote(source)}") from None
    return Shaper(source if type(source) is bytes else buffer.tobytes())
