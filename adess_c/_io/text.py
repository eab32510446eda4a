"""From the bytes of a text file to numbered lines, whatever saved it."""

import codecs
import io
import itertools
import math
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO

from .._base.checks import quote
from ..errors import AdessError

CHUNK_BYTES = 1 << 16
MAX_LINE = 1 << 20  # characters; a longer line arrives in pieces

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive (.xlsx, .ods, .npz)",
    b"\xd0\xcf\x11\xe0": "an Excel workbook (.xls)",
    b"MATLAB 5.0": "a MATLAB .mat file",
    b"MATLAB 7.3": "a MATLAB .mat file",
    b"Octave-1-": "in Octave's binary format",
    b"\x89HDF": "HDF5",
    b"PAR1": "Parquet",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
    b"\x1f\x8b": "compressed with gzip",
}
# Typographic minus, dashes and quotes become plain; invisible marks and DOS's end of file go.
_PLAIN = {0x2212: "-", 0x2013: "-", 0x2014: "-", 0x201C: '"', 0x201D: '"', 0x221E: "inf", 0x2044: "/"}
_PLAIN |= dict.fromkeys((0xFEFF, 0x200B, 0x200E, 0x200F, 0x1A), "")


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of a file or an option before any complaint about its contents."""
    try:
        yield
    except AdessError as error:
        error.args = (f"{source}: {error}",)
        raise


def read_chunks(file: IO[bytes], limit: float = math.inf, head: bytes = b"") -> Iterator[bytes]:
    """All of a file whose `head` is already read. It is refused as soon as it passes `limit` bytes."""
    size = 0
    for chunk in filter(None, itertools.chain([head], iter(lambda: file.read(CHUNK_BYTES), b""))):
        size += len(chunk)
        if size > limit:
            raise AdessError(f"the file is larger than the limit of {limit:,} bytes")
        yield chunk


def _encoding(head: bytes) -> str:
    for magic, kind in _NOT_TEXT.items():
        if head.startswith(magic):
            raise AdessError(f"the file is {kind}, which is not read here; save it as text")
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if len(head) >= 2 and head[:2].count(0) == 1:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8"


def plain(text: str) -> str:
    """The text with plain digits, signs and spaces."""
    if text.isascii():
        return text.replace("\x1a", "")
    # Only wide forms and spaces are folded: full NFKC would also turn ten squared into 102.
    folded = {
        ord(char): unicodedata.normalize("NFKC", char)
        for char in set(text)
        if unicodedata.decomposition(char).startswith("<wide>") or unicodedata.category(char) == "Zs"
    }
    return text.translate(folded | _PLAIN)


def decode_text(chunks: Iterable[bytes]) -> Iterator[str]:
    """Text with plain digits, signs and line ends.

    Numbers are ASCII in every code page, so bytes that are not UTF-8 need no guess: they become U+FFFD,
    which does no harm in a title and is refused in a number.
    """
    chunks = iter(chunks)
    head = next(chunks, b"")
    decoder = codecs.getincrementaldecoder(_encoding(head))("replace")
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
    for chunk in itertools.chain([head], chunks):
        text = newlines.decode(chunk)
        if "\0" in text:
            raise AdessError("the file is not text: it holds zero bytes")
        yield plain(text)
    yield newlines.decode(b"", final=True)


def split_lines(texts: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Lines with their numbers. One over `MAX_LINE` is cut at separators, so memory stays bounded."""
    number, rest = 1, ""
    for text in texts:
        *lines, rest = (rest + text).split("\n")
        yield from enumerate(lines, number)
        number += len(lines)
        if len(rest) > MAX_LINE:
            cuts = (rest.rfind(separator, -CHUNK_BYTES) for separator in ";\t ,")
            cut = next((cut for cut in cuts if cut > 0), None)
            if cut is None:
                raise AdessError(f"line {number}: {quote(rest)} is too long to be a number")
            yield number, rest[:cut]
            rest = rest[cut + 1 :]
    yield number, rest
