"""From the bytes of a file to its columns. The contents tell the format, as names are often wrong."""

import io
import math
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, BinaryIO

import numpy as np

from ..._base.checks import quote
from ..._base.limits import MAX_AMPLITUDES
from ..._io import mat, npy, zipped
from ..._io.cells import Row, is_data, split_rows
from ..._io.octave import is_octave, read_octave
from ..._io.text import CHUNK_BYTES, decode_text, plain, read_chunks, split_lines
from ..._io.variables import Variable, listed
from ..._io.workbook import is_workbook, read_workbook
from ...errors import AdessError
from .column import Column, amplitudes_of_pair, doubt, role_of
from .frames import read_document, tables_in
from .grid import EXACT, Grid, trimmed, without_margin
from .headers import beside_names, under_header
from .numbering import without_numbering
from .shape import by_shape

MAX_FILE_BYTES = 1 << 18
MAX_CONTAINER_BYTES = 1 << 22  # of a .mat, .npz or .xlsx file, which may hold much else; inflated too
MAX_ROWS = 1000
MAX_CELLS = 1 << 14
MAX_ARRAY = 4 * MAX_AMPLITUDES  # values: twice the largest table, so that a list too long is named as such


def read_file(file: BinaryIO) -> bytes:
    head = file.read(CHUNK_BYTES)
    limit = MAX_CONTAINER_BYTES if mat.is_mat(head) or head.startswith(zipped.MAGIC) else MAX_FILE_BYTES
    return b"".join(read_chunks(file, limit, head))


def read_columns(data: bytes, kind: str) -> list[Column]:
    """All the columns of a file that should hold values of `kind`."""
    if data.startswith(npy.MAGIC):
        file = io.BytesIO(data[len(npy.MAGIC) :])
        header = npy.read_header(file)
        if fault := _misfit(header.shape):
            raise AdessError(fault)
        return _arrays([("", npy.view_values(memoryview(file.read()), header))], kind)
    if mat.is_mat(data):
        return _arrays(mat.read_mat(data, MAX_CONTAINER_BYTES), kind)
    if data.startswith(zipped.MAGIC):
        members = zipped.unzip(data, MAX_CONTAINER_BYTES)
        if not is_workbook(members):
            return _arrays(zipped.read_npz(members), kind)
        sheets = read_workbook(members).items()
        filled = [(name, rows) for name, rows in sheets if any(is_data(_text(c)) for r in rows for c in r)]
        return [column for name, rows in filled for column in _table(name, rows, kind, loose=True)]
    text = "".join(decode_text([data]))
    if is_octave(text):
        return _arrays(read_octave(text, MAX_ARRAY), kind)
    if (document := read_document(text)) is not None:
        return _members(document, kind)
    return _columns(Grid(kind, "line", loose="\n" in text), split_rows(split_lines([text])))


def _columns(grid: Grid, rows: Iterable[Row]) -> list[Column]:
    kept = list(islice(rows, MAX_ROWS + 1))
    cells = sum(len(row.cells) for row in kept)
    for count, limit, unit in ((len(kept), MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > limit:
            raise AdessError(f"the table is past the limit of {limit:,} {unit}")
    kept = without_numbering(grid, without_margin(grid, trimmed(kept)))
    return under_header(grid, kept) or beside_names(grid, kept) or by_shape(grid, kept)


def _text(value: Any) -> str:
    """str gives the shortest digits of any dtype. A fourth decimal shows that 1.234 has no thousands."""
    if isinstance(value, dict | list):
        raise AdessError("the JSON is nested too deeply for a list or a table of numbers")
    if isinstance(value, str) or value is None:
        return plain(value or "").strip()
    return re.sub(r"\.\d{3}$", r"\g<0>0", str(value))


def _rows(lists: Iterable[Iterable[Any]]) -> Iterator[Row]:
    for line, values in enumerate(lists, 1):
        cells = list(map(_text, values))
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells, EXACT)


def _faulty(table: str, cause: object) -> Column:
    fault = f"{quote(table)}: {cause}" if table else str(cause)
    return Column([], "", role_of(table.rpartition(".")[2], Column([])), table, fault)


def _table(table: str, lists: Iterable[Iterable[Any]], kind: str, loose: bool = False) -> list[Column]:
    """The columns of a variable or a worksheet. Its name speaks for values that no header names."""
    try:
        columns = _columns(Grid(kind, f"{quote(table)}, row" if table else "row", loose), _rows(lists))
    except AdessError as error:
        return [_faulty(table, str(error).removeprefix(f"{quote(table)}, "))]
    if table and len(columns) <= 2 and not any(column.role for column in columns):
        at = len(columns) - 1 if amplitudes_of_pair(columns) is columns[0] else 0
        said = role_of(table.rpartition(".")[2], columns[at])
        if len(columns) == 1 or said not in ("amplitude", "index"):
            columns[at] = columns[at]._replace(role=said)
    return [column._replace(table=table) for column in columns]


def _misfit(shape: tuple[int, ...]) -> str:
    fits = sum(size != 1 for size in shape) <= 2 and 0 < math.prod(shape) <= MAX_ARRAY
    return "" if fits else f"an array of shape {quote(shape)} is not a short list or table"


def _arrays(variables: Iterable[Variable], kind: str) -> list[Column]:
    """Beside an array, a scalar is a parameter such as n."""
    columns, scalars = [], {}
    for name, value in listed(variables):
        if isinstance(value, str):
            columns.append(_faulty(name, f"it is {value}; save it as a plain array of real numbers"))
        elif value.size == 1:
            scalars[name] = value.flat[0]
        elif value.size and (fault := _misfit(value.shape)):
            columns.append(_faulty(name, fault))
        elif value.size:
            columns += _table(name, np.atleast_2d(np.squeeze(value)), kind)
    if not columns and len(scalars) > 1:
        doubt(f"the scalars {quote(list(scalars))} are read as one list")
    return columns or _table("", [scalars.values()], kind)


def _members(document: Any, kind: str) -> list[Column]:
    """The lists of one object are the columns of one table. Beside others, a list of one is a parameter."""
    columns = []
    for path, rows in listed(tables_in(document)):
        found = _table(".".join(path), rows, kind)
        if path and len(found) == 1:
            found = [found[0]._replace(table=".".join(path[:-1]), name=path[-1])]
        columns += found
    return [column for column in columns if len(column.cells) > 1 or column.role] or columns
