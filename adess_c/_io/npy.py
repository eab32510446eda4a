"""NumPy's .npy files, read and written a piece at a time."""

import io
import math
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from .._base.checks import quote
from ..errors import AdessError

MAGIC = b"\x93NUMPY"
REAL = "iuf"  # the kinds of dtype that are read, so nothing is ever unpickled
_MAX_HEADER = 4096
_PIECE = 1 << 20  # values


class Header(NamedTuple):
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype[Any]


def _read(file: BinaryIO, size: int) -> bytes:
    data = file.read(size)
    if len(data) < size:
        raise AdessError("the .npy file is truncated")
    return data


def read_any_header(file: BinaryIO) -> Header:
    """Read on from just after `MAGIC`."""
    major = _read(file, 2)[0]
    size = int.from_bytes(_read(file, 2 if major == 1 else 4), "little")
    if major not in (1, 2, 3) or size > _MAX_HEADER:
        raise AdessError(f"the .npy header is damaged (version {major}, {size} bytes)")
    text = _read(file, size)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            header = Header(*npy_format.read_array_header_1_0(io.BytesIO(size.to_bytes(2, "little") + text)))
    except Exception:  # NumPy lets the errors of Python's own parser through, and they are of many types
        raise AdessError(f"the .npy header is damaged: {quote(text)}") from None
    if len(header.shape) > 32 or any(type(size) is not int or not 0 <= size < 2**63 for size in header.shape):
        raise AdessError(f"the .npy header is damaged: its shape is {quote(header.shape)}")
    return header


def read_header(file: BinaryIO) -> Header:
    """As `read_any_header`, but only an array of real numbers passes."""
    header = read_any_header(file)
    if header.dtype.kind not in REAL:
        hint = "; save it as floats, with inf for None" if header.dtype.kind == "O" else ""
        raise AdessError(f"the array has dtype {quote(str(header.dtype))}, not one of real numbers{hint}")
    return header


def view_values(data: memoryview, header: Header) -> NDArray[Any]:
    """The whole array, from the bytes after its header."""
    size = math.prod(header.shape) * header.dtype.itemsize
    if len(data) != size:
        cause = "is truncated" if len(data) < size else f"goes on after its array of shape {header.shape}"
        raise AdessError(f"the .npy file {cause}")
    shape = header.shape if size else (0,)
    return np.frombuffer(data, header.dtype).reshape(shape, order="F" if header.fortran_order else "C")


def _transposed_pieces(file: BinaryIO, shape: list[int], dtype: np.dtype[Any]) -> Iterator[NDArray[Any]]:
    rows, columns = shape[0], math.prod(shape[1:])
    if not file.seekable() or columns > _PIECE:
        raise AdessError("this array in Fortran order cannot be streamed; save numpy.ascontiguousarray of it")
    start, step = file.tell(), _PIECE // columns
    if file.seek(0, io.SEEK_END) < start + rows * columns * dtype.itemsize:
        raise AdessError("the .npy file is truncated")
    for first in range(0, rows, step):
        count, data = min(step, rows - first), bytearray()
        for column in range(columns):
            file.seek(start + (column * rows + first) * dtype.itemsize)
            data += _read(file, count * dtype.itemsize)
        yield np.frombuffer(data, dtype).reshape((count, *shape[1:]), order="F").ravel()


def read_values(file: BinaryIO, header: Header) -> Iterator[NDArray[Any]]:
    """The values after the header, as flat pieces in row-major order."""
    total, shape = math.prod(header.shape), [size for size in header.shape if size != 1]
    if header.fortran_order and len(shape) > 1 and total:
        yield from _transposed_pieces(file, shape, header.dtype)
    else:
        for first in range(0, total, _PIECE):
            yield np.frombuffer(_read(file, min(_PIECE, total - first) * header.dtype.itemsize), header.dtype)
    if file.read(1):
        raise AdessError(f"the .npy file goes on after its array of shape {header.shape}")


def write_blocks(file: BinaryIO, batches: Iterable[NDArray[np.int16]], n: int) -> None:
    """Write one int16 array of shape (blocks, n) to a new, seekable file."""

    def header(blocks: int) -> bytes:  # of one length whatever the count, so it can be written again
        text = f"{{'descr': '<i2', 'fortran_order': False, 'shape': ({blocks}, {n}), }}".ljust(117) + "\n"
        return MAGIC + b"\x01\x00" + len(text).to_bytes(2, "little") + text.encode()

    blocks = 0
    file.write(header(blocks))
    for batch in batches:
        file.write(np.ascontiguousarray(batch, "<i2").data)
        blocks += len(batch)
    file.seek(0)
    file.write(header(blocks))
