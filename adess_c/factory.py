"""The two ways to get a shaper. Both end in a blob, so there is only one kind."""

import os
import stat
import warnings
from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from ._base.limits import DEFAULT_MAX_BYTES
from ._blob import parser
from ._blob.arguments import configure
from ._blob.writer import freeze
from ._trellis.config import Config
from .errors import BlobError
from .shaper import Shaper

PIPE_BYTES = 2**20


def build(
    weights: Iterable[int | None] | ArrayLike,
    n: int,
    *,
    bits: int | None = None,
    max_level: int | None = None,
    max_energy: float | None = None,
    amplitudes: ArrayLike | None = None,
    order: str = "lexicographic",
    profile: str = "table",
    adaptive: bool = False,
    mantissa_bits: int | None = None,
    band: int | None = None,
    max_bytes: int = DEFAULT_MAX_BYTES,
) -> Shaper:
    """A shaper for blocks of `n` amplitudes whose weights add up to `max_level` or less.

    `bits` alone takes the lowest threshold that carries them, and `max_level` alone all the bits it carries.
    A weight of None is never sent. A common offset of the weights is removed, and n times it from
    `max_level`. `amplitudes` defaults to 1, 3, 5, ... With the weights of classical ESS, `max_energy` may
    stand for `max_level`: it is the literature's E_max, the most that a block's squared amplitudes add up to.

    `order` is "lexicographic" or "optimum". `profile` is "table", "column", "window" or "rounded", which
    alone takes `mantissa_bits` and `band`. An `adaptive` blob serves every shorter length and lower
    threshold too: see `Shaper.mode`. A blob over `max_bytes` is refused.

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
        max_energy=max_energy,
        amplitudes=amplitudes,
        order=order,
        profile=profile,
        adaptive=adaptive,
        mantissa_bits=mantissa_bits,
        band=band,
        max_bytes=max_bytes,
    )
    shaper = Shaper._built(parser.ParsedBlob(freeze(config), with_crc=False))
    if advice := _idle_threshold(config, max_level, max_energy):
        warnings.warn(advice, stacklevel=2)
    return shaper


def _idle_threshold(config: Config, max_level: int | None, max_energy: float | None) -> str:
    """What to say of a given threshold that is more than any block can weigh."""
    heaviest, symbol = config.edges[-1]
    excess = (config.max_level or 0) - config.n * heaviest * config.scale
    if excess <= 0:
        return ""
    if max_energy is not None:
        most = config.n * config.amplitudes[symbol] ** 2
        return f"max_energy={max_energy:g} is more than any block has ({most}), so it shapes nothing"
    return (
        f"max_level={max_level} is more than any block can weigh ({int(max_level or 0) - excess}), so it "
        "shapes nothing; if it is an energy, E_max, give it as max_energy (--max-energy)"
    )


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


def load(source: Any, *, cache_bytes: int | None = None) -> Shaper:
    """The shaper in a blob, from a path or a bytes-like object. Nothing is rebuilt.

    `bytes` are used in place. Any other buffer is copied, as it could change. `cache_bytes` is the most
    that Python may hold beside the blob, for all its modes together. With 0, the blob is walked in place,
    as firmware does.
    """
    if isinstance(source, str | os.PathLike):
        try:
            return Shaper(_read(source), cache_bytes=cache_bytes)
        except BlobError as error:
            raise BlobError(f"{os.fspath(source)}: {error}") from None
    return Shaper(source, cache_bytes=cache_bytes)
