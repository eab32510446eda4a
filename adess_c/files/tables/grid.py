"""Rows of cells, and what surrounds a table in them: titles, totals, footnotes and a margin."""

import re
from typing import NamedTuple

from ..._io.cells import Row, mostly_data
from .column import Cell, Column, role

EXACT = "|"  # the separator of a row whose cells were not cut from text, so that none can be half a number
_TOTAL = re.compile(r"(?:total|sum|summe):?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[^\W\d]{3,}:? .*[^\W\d]{3}")  # two words, so it is no spoilt value


class Grid(NamedTuple):
    """Where rows come from, and what they should hold."""

    kind: str  # "probability", "weight" or "amplitude"
    unit: str  # what a row is called in a message
    loose: bool  # a text or a worksheet may hold labels that look like numbers; an array does not

    def cell(self, row: Row, text: str = "") -> Cell:
        return Cell(f"{self.unit} {row.line}", text)

    def down(self, rows: list[Row], at: int) -> Column:
        return Column([self.cell(row, row.cells[at] if at < len(row.cells) else "") for row in rows])

    def across(self, row: Row, start: int = 0) -> Column:
        return Column([self.cell(row, text) for text in row.cells[start:]])

    def uncut(self, rows: list[Row]) -> Column:
        return Column([self.cell(row, row.separator.join(row.cells)) for row in rows])


def _is_footnote(row: Row) -> bool:
    return row.comment or (not mostly_data(row) and _FOOTNOTE.match(" ".join(row.cells)) is not None)


def is_title(row: Row) -> bool:
    """Whether a row is neither data nor a header that names its columns."""
    header = len(row.cells) > 1 and row.separator != " " and any(map(role, row.cells))
    return not header and (row.comment or not mostly_data(row))


def trimmed(rows: list[Row]) -> list[Row]:
    """The rows without totals and footnotes."""
    rows = [row for row in rows if row.cells and not _TOTAL.fullmatch(row.cells[0])]
    while len(rows) > 2 and _is_footnote(rows[-1]):
        rows.pop()
    return rows


def without_margin(grid: Grid, rows: list[Row]) -> list[Row]:
    """The rows without the empty columns on their left, which a title may stand in."""
    table = [row for row in rows if not row.comment and not is_title(row)]
    if not table or (table[-1].line == 1 and table[0].separator != EXACT):  # ",0.3,0.2" has lost a value
        return rows
    if grid.kind == "probability" and grid.uncut(table).sums_to_one:  # ",75" above ",25"
        return rows
    margin = min(next((at for at, cell in enumerate(row.cells) if cell), 0) for row in table)
    return [row._replace(cells=row.cells[margin:]) if row in table else row for row in rows]
