"""A small text, JSON or .npy file as rows of cells."""

import io
import math
import re
from typing import Any, NamedTuple

import numpy as np

from ..checks import quote
from ..errors import AdessError
from . import npy
from .cells import Row, split_rows, whole_number
from .documents import parse_json, without_remarks
from .text import decode_text, split_lines

MAX_CELLS = 1 << 14


class Cell(NamedTuple):
    line: int
    text: str


class Sheet(NamedTuple):
    rows: list[Row]
    unit: str  # what `Row.line` counts: the "line" of a text, or the "row" of an array

    def error(self, line: int, cause: str) -> AdessError:
        return AdessError(f"{self.unit} {line}: {cause}")


def _cell(value: Any) -> str:
    if isinstance(value, dict | list):
        raise AdessError("the JSON is nested too deeply for a list or a table of numbers")
    return value.strip() if isinstance(value, str) else str(value)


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
        return [keys, *([item.get(key, "") for key in keys] for item in value[:MAX_CELLS])]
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
    return Sheet(list(split_rows(split_lines([text]))), "line")


def read_sheet(data: bytes) -> Sheet:
    """Tell the format from the contents, since names and extensions are often wrong."""
    if data.startswith(npy.MAGIC):
        sheet = _numbered(_array_lists(data))
    else:
        sheet = _text_sheet("".join(decode_text([data])))
    cells = sum(len(row.cells) for row in sheet.rows if not row.comment)
    if cells > MAX_CELLS:
        raise AdessError(f"the file holds {cells:,} cells, past the limit of {MAX_CELLS:,}")
    return sheet
