"""Where in a sheet the values are, and the amplitudes that go with them."""

import re

from .cells import Row, mostly_data
from .named import by_header, by_row_names
from .sheet import Columns, Sheet
from .unnamed import by_shape

_TOTAL = re.compile(r"(?:total|sum|summe):?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[^\W\d]{3,}:? .*[^\W\d]{3}")  # two words, so it is no spoilt value


def _is_footnote(row: Row) -> bool:
    return row.comment or (not mostly_data(row) and _FOOTNOTE.match(" ".join(row.cells)) is not None)


def find_columns(sheet: Sheet, kind: str) -> Columns:
    """The cells of `kind`, "probability" or "weight": by their names if they have any, else by the shape."""
    rows = [row for row in sheet.rows if row.cells and not _TOTAL.fullmatch(row.cells[0])]
    while len(rows) > 2 and _is_footnote(rows[-1]):
        rows.pop()
    return by_header(sheet, rows, kind) or by_row_names(sheet, rows, kind) or by_shape(sheet, rows, kind)
