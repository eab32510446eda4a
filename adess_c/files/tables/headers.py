"""The columns of a table that names them, above or beside."""

import re

from ..._io.cells import Row, is_data
from .column import Column, named_column, role
from .grid import Grid


def _heads(header: Row, roles: set[str], body: list[Row]) -> bool:
    """Whether a row with names of these roles is the header of a body, and no title or remark."""
    names, width = len(header.cells), max(len(row.cells) for row in body)
    if header.separator != body[0].separator != "":
        return False
    if header.comment or header.separator == " ":  # prose, unless it names amplitudes and more
        return len(roles) > 1 and "amplitude" in roles and 1 < width <= names
    if len(body) > 1:
        return True
    if width > names:
        return " " not in "".join(header.cells)  # else a title with a comma
    if "amplitude" not in roles:
        return width < names  # else each value has its own name, as in "p1,p3,p5"
    return len(roles) > 1 or width <= 2


def under_header(grid: Grid, rows: list[Row]) -> list[Column]:
    """The columns under the last row that names any."""
    for at, header in reversed(list(enumerate(rows))):
        roles = set(filter(None, map(role, header.cells)))
        if not roles or len(header.cells) < 2 or any(map(is_data, header.cells)):
            continue
        body = [row for row in rows[at + 1 :] if not row.comment]
        while body and not re.search(r"\d|^null$", "".join(body[0].cells)):
            del body[0]  # units
        if not body or not _heads(header, roles, body):
            continue
        if any(all(map(is_data, row.cells)) for row in rows[:at] if not row.comment):
            raise grid.cell(header).error("a header follows numbers; keep one table in the file")
        for row in body:
            if len(row.cells) > len(header.cells):
                raise grid.cell(row).error(f"{len(row.cells)} cells stand under {len(header.cells)} names")
        columns = [
            named_column(name, grid.down(body, place).cells) for place, name in enumerate(header.cells)
        ]
        if header.cells == ["", "x"]:  # as R calls a vector
            columns[1] = columns[1]._replace(role=None)
        return columns
    return []


def beside_names(grid: Grid, rows: list[Row]) -> list[Column]:
    """The rows, if each starts with a name."""
    rows = [row for row in rows if not row.comment and any(map(is_data, row.cells))]
    if any(not row.cells[0] or is_data(row.cells[0]) for row in rows):
        return []
    rows = [row for row in rows if len(row.cells) > 2 or role(row.cells[0])]
    if any(re.search(r"\d", row.cells[0]) for row in rows):
        return []
    return [named_column(row.cells[0].rstrip(":"), grid.across(row, 1).cells) for row in rows]
