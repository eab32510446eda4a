"""A small text, JSON or .npy file as rows of cells."""

import io
import math
import re
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..._base.checks import quote
from ..._io import npy
from ..._io.cells import Row, number, split_rows, whole_number
from ..._io.documents import parse_json, without_remarks
from ..._io.text import decode_text, split_lines
from ...errors import AdessError

MAX_ROWS = 1000
MAX_CELLS = 1 << 14
ADD_HEADER = "name the columns in a first line, such as 'amplitude,{}'"


class Cell(NamedTuple):
    line: int
    text: str


Columns = tuple[list[Cell], list[Cell] | None]  # the values, and the amplitudes if there are any


class Sheet(NamedTuple):
    rows: list[Row]
    unit: str  # what `Row.line` counts: the "line" of a text, or the "row" of an array

    def error(self, line: int, cause: str) -> AdessError:
        return AdessError(f"{self.unit} {line}: {cause}")


def column_of(rows: list[Row], place: int) -> list[Cell]:
    return [Cell(row.line, row.cells[place] if place < len(row.cells) else "") for row in rows]


def counts_rows(cells: list[Cell], starts: Iterable[int] = (0, 1)) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = [whole_number(cell.text) for cell in cells]
    return len(cells) > 1 and any(numbers == list(range(start, start + len(cells))) for start in starts)


def sums_to_one(cells: list[Cell]) -> bool:
    """Whether the cells are numbers that sum to 1 or to 100, but for rounding."""
    values = [number(cell.text) for cell in cells]
    total = sum(math.nan if value is None else float(value) for value in values)
    return min(abs(total - 1), abs(total / 100 - 1)) < 0.005


def _cell(value: Any) -> str:
    if isinstance(value, dict | list):
        raise AdessError("the JSON is nested too deeply for a list or a table of numbers")
    return value.strip() if isinstance(value, str) else "null" if value is None else str(value)


def _json_lists(value: Any) -> list[list[Any]]:
    """The rows of a list, a list of rows or records, an amplitude-to-value map, or named lists."""
    if isinstance(value, dict):
        if all(whole_number(key) is not None for key in value):
            return [["amplitude", "value"], *([key, item] for key, item in value.items())]
        named = {key: item for key, item in value.items() if isinstance(item, dict | list)}
        if len(named) == 1:
            (only,) = named.values()
            if isinstance(only, dict) or any(isinstance(item, dict | list) for item in only):
                return _json_lists(only)
        return [[key, *(item.values() if isinstance(item, dict) else item)] for key, item in named.items()]
    if value and all(isinstance(item, dict) for item in value):
        keys = list(value[0])[:64]
        return [keys, *([item.get(key, "") for key in keys] for item in value[: MAX_ROWS + 1])]
    return list(value) if all(isinstance(item, list) for item in value) else [value]


def _array_lists(data: bytes) -> list[list[Any]]:
    file = io.BytesIO(data[len(npy.MAGIC) :])
    header = npy.read_header(file)
    shape = [size for size in header.shape if size != 1]
    if len(shape) > 2 or not 0 < math.prod(shape) <= MAX_CELLS:
        raise AdessError(f"an array of shape {quote(header.shape)} is not a short list or table")
    values = np.concatenate(list(npy.read_values(file, header)))
    # str gives the shortest digits of each dtype, so a float32 0.1 is read as 0.1.
    return [[str(value) for value in row] for row in values.reshape(shape if len(shape) == 2 else (-1, 1))]


def _numbered(lists: list[list[Any]]) -> Sheet:
    rows = [Row(line, [_cell(value) for value in row]) for line, row in enumerate(lists, 1) if row]
    return Sheet([row._replace(separator="|") for row in rows], "row")


def _text_sheet(text: str) -> Sheet:
    start = without_remarks(text).lstrip()[:1000]
    if re.match(r'(?:\[\s*)?\{\s*"', start):
        try:
            return _numbered(_json_lists(parse_json(text)))
        except RecursionError:
            raise AdessError("the JSON is nested too deeply") from None
    if start.startswith("["):
        try:
            value = parse_json(text)
        except AdessError:
            pass  # an array as MATLAB or Python prints it
        else:
            return _numbered(_json_lists(value))
    return Sheet(list(islice(split_rows(split_lines([text])), MAX_ROWS + 1)), "line")


def read_sheet(data: bytes) -> Sheet:
    """Tell the format from the contents, since names and extensions are often wrong."""
    if data.startswith(npy.MAGIC):
        sheet = _numbered(_array_lists(data))
    else:
        sheet = _text_sheet("".join(decode_text([data])))
    cells = sum(len(row.cells) for row in sheet.rows)
    for count, limit, unit in ((len(sheet.rows), MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > limit:
            raise AdessError(f"the file is past the limit of {limit:,} {unit}")
    return sheet
