"""Where in a sheet the values are, and the amplitudes that go with them."""

import re

from ..._io.cells import Row, is_data, mostly_data
from .named import by_header, by_row_names, role
from .sheet import Cell, Columns, Sheet, column_of
from .unnamed import below_titles, by_shape

_TOTAL = re.compile(r"(?:total|sum|summe):?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[^\W\d]{3,}:? .*[^\W\d]{3}")  # two words, so it is no spoilt value


def _is_footnote(row: Row) -> bool:
    return row.comment or (not mostly_data(row) and _FOOTNOTE.match(" ".join(row.cells)) is not None)


def _rows(sheet: Sheet) -> list[Row]:
    rows = [row for row in sheet.rows if row.cells and not _TOTAL.fullmatch(row.cells[0])]
    while len(rows) > 2 and _is_footnote(rows[-1]):
        rows.pop()
    return rows


def find_columns(sheet: Sheet, kind: str) -> Columns:
    """The cells of `kind`, "probability" or "weight": by their names if they have any, else by the shape."""
    rows = _rows(sheet)
    return by_header(sheet, rows, kind) or by_row_names(sheet, rows, kind) or by_shape(sheet, rows, kind)


def find_amplitudes(sheet: Sheet) -> list[Cell]:
    """The cells of a list of amplitudes: the column or row with that name, or else the only one."""
    rows = [row for row in _rows(sheet) if not row.comment]
    for at, row in enumerate(rows):
        roles = [role(cell) for cell in row.cells]
        if roles[0] == "amplitude" and len(row.cells) > 2 and mostly_data(row):
            return [Cell(row.line, text) for text in row.cells[1:]]
        if any(map(is_data, row.cells)):
            break
        below = rows[at + 1 :]
        if "amplitude" in roles and row.separator != " " and len(below) > 1:
            return column_of(below, roles.index("amplitude"))
    rows = below_titles(sheet, rows, "amplitude")
    for row in rows:
        if len(rows) > 1 and len(row.cells) > 1:
            raise sheet.error(row.line, "expected one row or one column, or a column named 'amplitude'")
    return [Cell(row.line, text) for row in rows for text in row.cells]
