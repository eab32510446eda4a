"""Amplitude files: .npy, .mat, .npz, text, or one byte a symbol."""

import itertools
import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..._base.checks import quote
from ..._base.limits import MAX_AMPLITUDES
from ..._io import mat, npy, zipped
from ..._io.atomic import can_rewind
from ..._io.cells import Row, mostly_data, split_rows, whole_number
from ..._io.text import CHUNK_BYTES, decode_text, read_chunks, split_lines
from ..._io.variables import Variable, listed
from ...errors import AdessError

MAX_CONTAINER_BYTES = 1 << 28  # of a .mat or .npz file, inflated too: neither can stream

_VARIABLE = "amplitudes"
_SEPARATORS = {"csv": b",", "txt": b" "}
_SUFFIXES = {".npy": "npy", ".csv": "csv", ".txt": "txt", ".mat": "mat"}
_SPELLINGS = 1000  # of amplitudes, remembered while a text is read
_DIGITS = re.compile(rb"-?\d[-+.,;\d\s]*")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")


def format_of(path: str) -> str | None:
    """The format that a file's name asks for, if any: "npy", "mat", "csv" or "txt"."""
    return _SUFFIXES.get(os.path.splitext(path)[1].lower())


def symbols_of(blocks: NDArray[np.int16], alphabet: Sequence[int]) -> NDArray[np.uint8]:
    """The position of each amplitude in the alphabet; one that is not there gets the first free position."""
    positions = np.full(1 << 16, len(alphabet), np.uint8)
    positions[list(alphabet)] = np.arange(len(alphabet))
    return positions.take(blocks.view(np.uint16))


def write_amplitudes(
    file: BinaryIO, form: str, batches: Iterable[NDArray[np.int16]], alphabet: Sequence[int], n: int
) -> None:
    if form == "npy":
        if can_rewind(file):
            npy.write_blocks(file, batches, n)
            return
        with tempfile.TemporaryFile() as spool:  # the header holds the count, which is known last
            npy.write_blocks(spool, batches, n)
            spool.seek(0)
            shutil.copyfileobj(spool, file)
    elif form == "mat":
        mat.write_mat(file, _VARIABLE, batches, MAX_CONTAINER_BYTES)
    elif form == "raw":
        for batch in batches:
            file.write(symbols_of(batch, alphabet).tobytes())
    else:
        inner, last = (np.array([b"%d%s" % (a, end) for a in alphabet]) for end in (_SEPARATORS[form], b"\n"))
        for batch in batches:
            symbols = symbols_of(batch, alphabet)
            cells = inner[symbols]
            cells[:, -1] = last[symbols[:, -1]]
            file.write(cells.tobytes().replace(b"\0", b""))


def _not_an_amplitude(place: str, shown: object, value: float | None, alphabet: Sequence[int]) -> AdessError:
    if value is not None and value < 0 and -value in alphabet:
        return AdessError(
            f"{place}: {quote(shown)} is a signed symbol; drop the signs and give amplitudes only"
        )
    if shown == "":
        return AdessError(f"{place}: a cell is empty")
    return AdessError(f"{place}: {quote(shown)} is not one of the blob's amplitudes {quote(tuple(alphabet))}")


def _from_array(
    pieces: Iterable[NDArray[Any]], alphabet: Sequence[int], n: int
) -> Iterator[NDArray[np.int16]]:
    done = 0
    for piece in pieces:
        with np.errstate(all="ignore"):
            amplitudes = piece.astype(np.int16)
            wrong = (amplitudes != piece) | (symbols_of(amplitudes, alphabet) == len(alphabet))
        if wrong.any():
            at = int(wrong.argmax())
            block, place = divmod(done + at, n)
            raise _not_an_amplitude(
                f"block {block}, position {place}", float(piece[at]), float(piece[at]), alphabet
            )
        done += len(piece)
        yield amplitudes


def _from_symbols(chunks: Iterable[bytes], alphabet: Sequence[int]) -> Iterator[NDArray[np.int16]]:
    table, done = np.array(alphabet, np.int16), 0
    for chunk in chunks:
        symbols = np.frombuffer(chunk, np.uint8)
        if symbols.max(initial=0) >= len(table):
            at = int((symbols >= len(table)).argmax())
            value = int(symbols[at])
            signs = "; drop the signs of signed symbols" if 256 - value in alphabet and value > 127 else ""
            raise AdessError(
                f"byte {done + at} is {value}, but a raw file holds positions in the blob's amplitude list, "
                f"0 to {len(table) - 1}{signs}"
            )
        done += len(chunk)
        yield table.take(symbols)


def _data_rows(rows: Iterable[Row], alphabet: Sequence[int]) -> Iterator[Row]:
    """The rows below titles and headers, without a column of row numbers such as pandas and R write."""
    rows = (row for row in rows if not row.comment)
    numbered = False
    for row in rows:
        start = row._replace(cells=row.cells[: 2 * MAX_AMPLITUDES])
        names = [whole_number(cell) for cell in start.cells if cell]
        counting = names in (list(range(len(names))), list(range(1, len(names) + 1)))
        if mostly_data(start) and not (counting and set(names) - set(alphabet)):
            break
        numbered = len(row.cells) > 1 and row.cells[0].lower() in ("", "index", "block", "row", "id")
    else:
        return
    for found in itertools.chain([row], rows):
        yield found._replace(cells=found.cells[1:]) if numbered else found


def _symbols(row: Row, alphabet: Sequence[int]) -> dict[str, int]:
    """The symbol for each spelling in a row, and for each plain one."""
    symbols = {str(amplitude): symbol for symbol, amplitude in enumerate(alphabet)}
    for cell in dict.fromkeys(row.cells):
        value = whole_number(cell)
        if value is None or value not in alphabet:
            raise _not_an_amplitude(f"line {row.line}", cell, value, alphabet)
        symbols[cell] = symbols[str(value)]
    return symbols


def _text_to_symbols(chunks: Iterable[bytes], alphabet: Sequence[int], n: int) -> Iterator[bytes]:
    known: dict[str, int] = {}
    symbols, width = bytearray(), None
    for row in _data_rows(split_rows(split_lines(decode_text(chunks))), alphabet):
        try:
            symbols += bytes(map(known.__getitem__, row.cells))
        except KeyError:
            known = (known if len(known) < _SPELLINGS else {}) | _symbols(row, alphabet)
            symbols += bytes(map(known.__getitem__, row.cells))
        width = width or len(row.cells)
        if width == n and len(row.cells) % n:
            raise AdessError(f"line {row.line}: the row has {len(row.cells)} amplitudes, but a block has {n}")
        if len(symbols) >= CHUNK_BYTES:
            yield bytes(symbols)
            symbols.clear()
    yield bytes(symbols)


def _looks_raw(head: bytes, symbols: int) -> bool:
    if max(head, default=0) < symbols:
        return _DIGITS.fullmatch(head) is None  # with many amplitudes, a digit's code is a symbol too
    return _CONTROL.search(head) is not None


def _chosen(variables: Iterable[Variable], name: str | None) -> NDArray[Any]:
    """The variable that the user names, else the one named as amplitudes, else the only array."""
    arrays = {key: value for key, value in listed(variables) if isinstance(value, str) or value.size > 1}
    marked = [key for key in arrays if key.rpartition(".")[2].lower().startswith("amp")]
    found = [name] if name is not None else marked or list(arrays)
    if len(found) != 1 or found[0] not in arrays:
        names = ", ".join(map(quote, list(arrays)[:12]))
        raise AdessError(f"choose one of {names} as FILE:NAME" if arrays else "found no amplitudes")
    if isinstance(array := arrays[found[0]], str):
        raise AdessError(f"{quote(found[0])} is {array}, not an array of real numbers")
    return array


def _read_container(data: bytes, name: str | None, n: int) -> Iterator[NDArray[Any]]:
    """Flat pieces in row-major order. MATLAB users often keep a block in each column."""
    if mat.is_mat(data):
        array = _chosen(mat.read_mat(data, MAX_CONTAINER_BYTES), name)
        array = array.T if array.shape[0] == n != array.shape[-1] else array
    else:
        array = _chosen(zipped.read_npz(zipped.unzip(data, MAX_CONTAINER_BYTES)), name)
    return (array.flat[first : first + CHUNK_BYTES] for first in range(0, array.size, CHUNK_BYTES))


def read_amplitudes(
    file: BinaryIO, form: str | None, alphabet: Sequence[int], n: int, name: str | None = None
) -> Iterator[NDArray[np.int16]]:
    """Flat pieces of a file's amplitudes. The contents tell the format, unless `form` says text or raw.

    `name` chooses a variable of a .mat or .npz file.
    """
    head = file.read(len(npy.MAGIC))
    if head != npy.MAGIC:
        head += file.read(CHUNK_BYTES)
    if mat.is_mat(head) or head.startswith(zipped.MAGIC):  # M and P are too large to be symbols
        data = b"".join(read_chunks(file, MAX_CONTAINER_BYTES, head))
        return _from_array(_read_container(data, name, n), alphabet, n)
    if name is not None:
        raise AdessError(f"only a .mat or .npz file has variables such as {quote(name)}")
    if head == npy.MAGIC:
        return _from_array(npy.read_values(file, npy.read_header(file)), alphabet, n)
    chunks = read_chunks(file, head=head)
    if form == "raw" or (form not in _SEPARATORS and _looks_raw(head, len(alphabet))):
        return _from_symbols(chunks, alphabet)
    return _from_symbols(_text_to_symbols(chunks, alphabet, n), alphabet)
