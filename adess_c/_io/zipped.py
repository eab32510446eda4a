"""Zip archives, which .npz and .xlsx files both are, inflated within a limit."""

import io
import math
import zipfile
from collections.abc import Iterator

from .._base.checks import quote
from ..errors import AdessError
from . import npy
from .text import read_chunks
from .variables import Variable

MAGIC = b"PK\x03\x04"


def unzip(data: bytes, limit: int) -> dict[str, bytes]:
    """The members. zipfile stops at the size that each declares, so the limit is checked on those."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if (size := sum(member.file_size for member in members)) > limit:
                raise AdessError(f"the file inflates to {size:,} bytes, past the limit of {limit:,}")
            if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise AdessError("the archive is not compressed as NumPy and Excel do it")  # unbounded steps
            return {member.filename: b"".join(read_chunks(archive.open(member))) for member in members}
    except (AdessError, MemoryError):
        raise
    except Exception as error:  # zipfile and zlib raise many types
        raise AdessError(f"the workbook or .npz file is damaged: {quote(str(error))}") from None


def read_npz(members: dict[str, bytes]) -> Iterator[Variable]:
    if not all(name.endswith(".npy") for name in members):
        raise AdessError("the zip archive is not an .npz file; save the data as .npz, .mat or CSV")
    for name, data in members.items():
        file = io.BytesIO(data)
        if file.read(len(npy.MAGIC)) != npy.MAGIC:
            raise AdessError(f"the member {quote(name)} is not a .npy file")
        header = npy.read_any_header(file)
        if header.dtype.kind in npy.REAL:
            yield name[:-4], npy.view_values(memoryview(data)[file.tell() :], header)
        elif header.dtype.kind not in "USb" and math.prod(header.shape) > 1:
            yield name[:-4], f"of dtype {quote(str(header.dtype))}"
