"""Finding the values in a sheet whose columns or rows have names."""

import re

from ..._base.checks import quote
from ..._io.cells import Row, is_data
from .sheet import ADD_HEADER, Cell, Columns, Sheet, column_of, counts_rows

_NAMES = {
    "probability": r"prob|pmf|pdf|wahrsch|p(?![a-z])",
    "count": r"count|freq|percent|share|occurr|anzahl|h.{1,2}ufig|%$",
    "weight": r"weight|gewicht|w(?![a-z])",
    "value": r"values?$",
    "amplitude": r"amp|symbol|[ax](?![a-z0-9_])",
    "index": r"index|idx|id$|row$|no\.?$|nr\.?$|unnamed|$",
}
_HOLDERS = {"probability": ("probability", "count", "value"), "weight": ("weight", "value")}  # the best first


def role(name: str) -> str | None:
    """What a column's name says that it holds. The last word counts if the first says nothing more."""
    name = name.lower().strip("| ")
    last = re.split(r"[ _]", name)[-1]
    for found, pattern in _NAMES.items():
        if re.match(pattern, name) or (found in _HOLDERS and last == found):
            return found
    return None


def _pick(sheet: Sheet, line: int, names: list[str], columns: list[list[Cell]], kind: str) -> Columns | None:
    """Choose among named columns, or named rows. None if the names do not settle it."""
    roles = [role(name) for name in names]
    for place, (name, column) in enumerate(zip(names, columns, strict=True)):
        if not name and any(cell.text for cell in column) and not counts_rows(column):
            roles[place] = None
        if name.lower().startswith("symbol") and counts_rows(column, starts=[0]):
            roles[place] = "index"  # a symbol is a position in the amplitude list
    wanted = next((holder for holder in _HOLDERS[kind] if holder in roles), None)
    for name in (wanted or kind, "amplitude"):
        if roles.count(name) > 1:
            twins = " and ".join(quote(names[at]) for at, found in enumerate(roles) if found == name)
            raise sheet.error(line, f"{twins} could each hold the {name}; keep one")
    for name, found in zip(names, roles, strict=True):
        if not wanted and found in ("probability", "count", "weight"):
            raise sheet.error(line, f"{quote(name)} holds a {found}, but a {kind} is needed")
    unknown = [
        column
        for column, found in zip(columns, roles, strict=True)
        if (found is None or found == "value" != wanted) and any(is_data(cell.text) for cell in column)
    ]
    amplitudes = columns[roles.index("amplitude")] if "amplitude" in roles else None
    if wanted:
        if amplitudes is None and (len(unknown) > 1 or any(map(counts_rows, unknown))):
            raise sheet.error(line, f"no column is named as the amplitude; {ADD_HEADER.format(kind)}")
        return columns[roles.index(wanted)], amplitudes or (unknown[0] if unknown else None)
    if len(unknown) == 1:
        return unknown[0], amplitudes
    if amplitudes:
        raise sheet.error(line, f"there are amplitudes, but no {kind} is named beside them")
    return None


def by_header(sheet: Sheet, rows: list[Row], kind: str) -> Columns | None:
    """The columns under the last line that names any."""
    for at in reversed(range(len(rows))):
        header = rows[at]
        pandas = header.cells[:1] == [""] and all(cell.isdigit() for cell in header.cells[1:]) and at == 0
        roles = {role(cell) for cell in header.cells} - {None}
        if not roles or (any(map(is_data, header.cells)) and not pandas):
            continue
        body = [row for row in rows[at + 1 :] if not row.comment]
        while body and not re.search(r"\d", "".join(body[0].cells)):
            del body[0]  # units
        if not body or len(header.cells) < 2 or header.separator != body[0].separator != "":
            continue
        width = max(len(row.cells) for row in body)
        maybe_prose = header.comment or header.separator == " "
        if maybe_prose and (len(roles) < 2 or "amplitude" not in roles or not 1 < width <= len(header.cells)):
            continue
        if any(all(map(is_data, row.cells)) for row in rows[:at] if not row.comment):
            raise sheet.error(header.line, "a header follows numbers; keep one table in the file")
        if len(body) == 1 and width == len(header.cells) and "amplitude" not in roles and not pandas:
            return None  # a row of values, each under its own name
        if width > len(header.cells):
            if len(body) == 1 and any(" " in cell for cell in header.cells):
                continue  # a title with a comma, over a row
            wide = next(row for row in body if len(row.cells) > len(header.cells))
            raise sheet.error(wide.line, f"{len(wide.cells)} cells stand under {len(header.cells)} names")
        if pandas and len(body) == 1:
            return [Cell(body[0].line, text) for text in body[0].cells[1:]], None
        if roles == {"amplitude"} and len(body) == 1 and width > 2:
            continue
        if not pandas and header.cells[0] == "" and roles <= {"index", "amplitude"} and width == 2:
            header = header._replace(cells=["", "value"])  # R calls a lone column "x"
        columns = [column_of(body, place) for place in range(len(header.cells))]
        if found := _pick(sheet, header.line, header.cells, columns, kind):
            return found
    return None


def by_row_names(sheet: Sheet, rows: list[Row], kind: str) -> Columns | None:
    """The rows that each start with a name."""
    named = [row for row in rows if not row.comment and any(map(is_data, row.cells))]
    if not named or any(not row.cells[0] or is_data(row.cells[0]) for row in named):
        return None
    named = [row for row in named if len(row.cells) > 2 or role(row.cells[0])]
    if not named or any(re.search(r"\d", row.cells[0]) for row in named):
        return None
    columns = [[Cell(row.line, text) for text in row.cells[1:]] for row in named]
    return _pick(sheet, named[0].line, [row.cells[0].rstrip(":") for row in named], columns, kind)
