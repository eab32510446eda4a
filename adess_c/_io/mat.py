"""MATLAB's .mat files of versions 5 to 7, through SciPy.

SciPy believes a file's tags and sizes: one wrong byte can crash the process, and a small file can inflate to
gigabytes. So the elements are walked here first, and SciPy gets one checked array of real numbers at a time.
"""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from ..errors import AdessError
from .extras import library
from .variables import Variable

_OVERHEAD_BYTES = 256  # more than the header, tags and name round one written array
_HEADER_BYTES = 128
_ORDERS = {b"IM": "<", b"MI": ">"}
_INT8, _INT32, _UINT32, _MATRIX, _COMPRESSED = 1, 5, 6, 14, 15  # types of elements
_NUMBERS = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)
_STRUCT, _CHAR, _OPAQUE, _NUMERIC = 2, 4, 17, range(6, 16)  # classes of arrays
_OTHERS = {1: "a cell array", _STRUCT: "a struct array", 5: "sparse", 16: "a function"}
_LOGICAL, _COMPLEX = 0x200, 0x800


def _scipy() -> Any:
    return library("scipy.io", "a .mat file")


class _Reader:
    def __init__(self, header: bytes) -> None:
        self._header, self._order = header, _ORDERS[header[-2:]]
        self._loadmat = _scipy().loadmat

    def elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        """Types and contents. A small element has its size in the upper half of its type."""
        while data:
            kind, size = struct.unpack_from(self._order + "II", data)
            if kind >> 16:
                yield kind & 0xFFFF, data[4:8][: kind >> 16]
                size = 0
            else:
                yield kind, data[8 : 8 + size]
            data = data[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]

    def inflated_size(self, contents: memoryview) -> int:
        """What the tag of the array inside declares."""
        start = zlib.decompressobj().decompress(contents[:4096], 8)
        return int(8 + struct.unpack(self._order + "II", start)[1])

    def inflate(self, contents: memoryview) -> memoryview:
        inflater = zlib.decompressobj()
        data = inflater.decompress(contents, self.inflated_size(contents) + 1)
        if not inflater.eof:  # its checksum has not been reached
            raise ValueError
        return memoryview(data)[8:]

    def variables(self, array: memoryview, name: str = "") -> Iterator[Variable]:
        """An array, or the fields of a struct as `struct.field`."""
        parts = self.elements(array)
        flags = struct.unpack_from(self._order + "I", next(parts)[1])[0]
        kind = flags & 0xFF
        shape = b"" if kind == _OPAQUE else bytes(next(parts)[1])
        own = bytes(next(parts)[1]).decode(errors="replace")
        name = name or own
        if not name or kind == _CHAR or flags & _LOGICAL:  # the nameless one is MATLAB's store of objects
            return
        if kind == _STRUCT and shape == struct.pack(self._order + "II", 1, 1):
            (width,), fields = struct.unpack(self._order + "I", next(parts)[1]), bytes(next(parts)[1])
            for at, (_, field) in zip(range(0, len(fields), width or 1), parts, strict=False):
                if field:
                    label = fields[at : at + width].rstrip(b"\0").decode(errors="replace")
                    yield from self.variables(field, f"{name}.{label}")
        elif kind not in _NUMERIC:
            yield name, _OTHERS.get(kind, "an object, such as a table")
        else:
            yield name, "complex" if flags & _COMPLEX else self._load(kind, shape, *next(parts))

    def _load(self, kind: int, shape: bytes, number: int, values: memoryview) -> NDArray[Any]:
        if number not in _NUMBERS:
            raise ValueError
        parts = (_UINT32, struct.pack(self._order + "II", kind, 0)), (_INT32, shape), (_INT8, b"x")
        pieces: list[bytes | memoryview] = []
        for tag, data in (*parts, (number, values)):
            pieces += struct.pack(self._order + "II", tag, len(data)), data, bytes(-len(data) % 8)
        head = self._header + struct.pack(self._order + "II", _MATRIX, sum(map(len, pieces)))
        array: NDArray[Any] = self._loadmat(io.BytesIO(b"".join([head, *pieces])))["x"]
        return array


def is_mat(head: bytes) -> bool:
    return head.startswith((b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"))


def read_mat(data: bytes, limit: int) -> Iterator[Variable]:
    """The variables of a file that takes at most `limit` bytes once it is inflated."""
    if data.startswith(b"MATLAB 7.3"):
        raise AdessError("a .mat file of version 7.3 is HDF5, which is not read; save it with the option -v7")
    try:
        reader, size = _Reader(data[:_HEADER_BYTES]), 0
        body = memoryview(data)[_HEADER_BYTES:]
        for kind, contents in reader.elements(body):
            size += reader.inflated_size(contents) if kind == _COMPRESSED else len(contents)
            if size > limit:
                raise AdessError(f"the file inflates past the limit of {limit:,} bytes")
        for kind, contents in reader.elements(body):
            yield from reader.variables(reader.inflate(contents) if kind == _COMPRESSED else contents)
    except (AdessError, MemoryError):
        raise
    except Exception:  # struct, zlib and SciPy raise many types, and none says more than this
        raise AdessError("the .mat file is damaged or truncated") from None


def write_mat(file: BinaryIO, name: str, batches: Iterable[NDArray[Any]], limit: int) -> None:
    """Writes the batches as the rows of one array, in a file of at most `limit` bytes."""
    savemat, kept, size = _scipy().savemat, [], _OVERHEAD_BYTES
    for batch in batches:
        if (size := size + batch.nbytes) > limit:
            raise AdessError(f"a .mat file has a limit of {limit:,} bytes; write .npy or raw")
        kept.append(batch)
    buffer = io.BytesIO()  # SciPy seeks, which a pipe cannot
    savemat(buffer, {name: np.concatenate(kept)})
    file.write(buffer.getbuffer())
