"""The numbers that pandas gives to rows and columns without names, which look like data."""

from itertools import dropwhile

from ..._base.checks import quote
from ..._io.cells import Row
from .column import doubt, role
from .grid import EXACT, Grid, is_title


def doubt_label(grid: Grid, row: Row, text: str, as_label: bool) -> None:
    first, second = ("data", "pandas' column names or row numbers")[:: -1 if as_label else 1]
    fix = "a header with names settles it"
    doubt(f"{grid.cell(row).place}: {quote(text)} is read as {first}, but could be {second}; {fix}")


def without_numbering(grid: Grid, rows: list[Row]) -> list[Row]:
    """The rows with those numbers taken off, or turned into names."""
    table = list(dropwhile(is_title, rows))
    body = [row for row in table[1:] if not row.comment]
    if not any(row.cells[0] for row in body) or len(table[0].cells) < 2:
        return rows
    top, index = table[0], grid.down(body, 0)
    if series := _series(grid, top, body):
        return series
    counting = [str(at) for at in range(len(top.cells))]
    if top.cells == ["", *counting[:-1]]:  # a frame with its index
        numbered = len(body) == 1 or index.counts_from(0, 1)
        return [Row(row.line, row.cells[numbered:], EXACT) for row in body if row.cells[numbered:]]
    if not top.cells[0] and len(body) == 1 and all(map(str.isdigit, top.cells[1:])):  # under its amplitudes
        named = zip((top, *body), ("amplitude", "value"), strict=True)
        return [row._replace(cells=[name, *row.cells[1:]]) for row, name in named]
    return body if grid.loose and top.cells == counting and _is_numbering(grid, top, body) else rows


def _series(grid: Grid, top: Row, body: list[Row]) -> list[Row]:
    """A header such as ",0" or "amplitude,0" names the index, and calls the values 0."""
    *labels, last = top.cells
    index, roles = grid.down(body, 0), set(map(role, labels))
    if last != "0" or roles - {"index", "amplitude"} or not index.has_data or len(body[0].cells) < 2:
        return []
    if index.counts_from(1) and not labels[0]:
        doubt_label(grid, body[0], "1, 2, ...", True)
    names = ["" if role(label) == "index" else label for label in labels]
    return [top._replace(cells=[*names, "value"]), *body]


def _is_numbering(grid: Grid, top: Row, body: list[Row]) -> bool:
    """Whether a first row of 0, 1, ... numbers the columns. One above 0,2 has a decimal comma."""
    left, right = grid.down(body, 0), grid.down(body, 1)
    if len(body) < 2 or {len(row.cells) for row in body} != {len(top.cells)} or set(left.wholes) == {0}:
        return False
    complete = grid.kind == "probability" and (left.sums_to_one or right.sums_to_one)
    if len(top.cells) > 2 or complete or "." in left.cells[0].text:
        return True
    doubt_label(grid, top, "0,1", left.is_ask or right.is_ask)
    return left.is_ask or right.is_ask
