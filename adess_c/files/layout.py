"""Where in a sheet the values are, and the amplitudes that go with them."""

import re

from ..checks import quote
from ..errors import AdessError
from .cells import Row, is_data, number, whole_number
from .sheet import Cell, Sheet

_NAMES = {
    "probability": r"prob|pmf|pdf|wahrsch|count|freq|percent|share|occurr|anzahl|h.{1,2}ufig|p(?![a-z])|%$",
    "weight": r"weight|gewicht|w(?![a-z])",
    "value": r"values?$",
    "amplitude": r"amp|symbol|[ax](?![a-z0-9_])",
    "index": r"index|idx|id$|row$|no\.?$|nr\.?$|unnamed|$",
}
_TOTAL = re.compile(r"(?:total|sum|summe):?", re.IGNORECASE)
_SPOILT_NUMBER = re.compile(r"[^\W\d]+\.? [\d.,%]+|[\d.,%]+ [^\W\d]+|[^\W\d]?[\W\d]*\d[\W\d]*[^\W\d]{0,2}")
_ADD_HEADER = "name the columns in a first line, such as 'amplitude,{}'"


Columns = tuple[list[Cell], list[Cell] | None]  # the values, and the amplitudes if there are any


def role(name: str) -> str | None:
    """What a column's name says that it holds. The last word counts if the first says nothing more."""
    name = name.lower().strip("| ")
    words = re.split(r"[ _]", name)
    for found, pattern in _NAMES.items():
        if re.match(pattern, name) or (found in ("probability", "weight") and words[-1] == found):
            return found
    return None


def _column(rows: list[Row], place: int) -> list[Cell]:
    return [Cell(row.line, row.cells[place] if place < len(row.cells) else "") for row in rows]


def _counts_rows(cells: list[Cell]) -> bool:
    numbers = [whole_number(cell.text) for cell in cells]
    return numbers in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _pick(sheet: Sheet, line: int, names: list[str], columns: list[list[Cell]], kind: str) -> Columns | None:
    """Choose among named columns, or named rows. None if the names do not settle it."""
    roles = [role(name) for name in names]
    for place, column in enumerate(columns):
        if roles[place] == "index" and (names[place] or not any(cell.text for cell in column)):
            continue
        if roles[place] == "index" and not _counts_rows(column):
            roles[place] = None
    wanted = kind if kind in roles else "value"
    for name in (wanted, "amplitude"):
        if roles.count(name) > 1:
            twins = " and ".join(quote(names[at]) for at, found in enumerate(roles) if found == name)
            raise sheet.error(line, f"{twins} could each hold the {name}; keep one")
    other = "weight" if kind == "probability" else "probability"
    if wanted not in roles and other in roles:
        raise sheet.error(line, f"{quote(names[roles.index(other)])} holds a {other}, but a {kind} is needed")
    unknown = [
        column
        for column, found in zip(columns, roles, strict=True)
        if found is None and any(is_data(cell.text) for cell in column)
    ]
    amplitudes = columns[roles.index("amplitude")] if "amplitude" in roles else None
    if wanted in roles:
        if amplitudes is None and len(unknown) > 1:
            raise sheet.error(line, f"no column is named as the amplitude; {_ADD_HEADER.format(kind)}")
        return columns[roles.index(wanted)], amplitudes or (unknown[0] if unknown else None)
    if len(unknown) == 1:
        return unknown[0], amplitudes
    if amplitudes:
        raise sheet.error(line, f"there are amplitudes, but no {kind} is named beside them")
    return None


def _by_header(sheet: Sheet, rows: list[Row], kind: str) -> Columns | None:
    for at in reversed(range(len(rows))):
        header = rows[at]
        pandas = header.cells[:1] == [""] and all(cell.isdigit() for cell in header.cells[1:]) and at == 0
        roles = {role(cell) for cell in header.cells} - {None}
        if not roles or (any(map(is_data, header.cells)) and not pandas):
            continue
        body = [row for row in rows[at + 1 :] if not row.comment]
        while body and not any(re.search(r"\d", cell) for cell in body[0].cells):
            del body[0]  # units
        if not body or len(header.cells) < 2 or header.separator != body[0].separator != "":
            continue
        if (header.comment or header.separator == " ") and (len(roles) < 2 or "amplitude" not in roles):
            continue  # prose
        if any(all(map(is_data, row.cells)) for row in rows[:at] if not row.comment):
            raise sheet.error(header.line, "a header follows numbers; keep one table in the file")
        width = max(len(row.cells) for row in body)
        if len(body) == 1 and width == len(header.cells) and "amplitude" not in roles and not pandas:
            return None  # a row of values, each under its own name
        if width > len(header.cells):
            if header.comment or header.separator == " ":
                continue
            wide = next(row for row in body if len(row.cells) > len(header.cells))
            raise sheet.error(wide.line, f"{len(wide.cells)} cells stand under {len(header.cells)} names")
        if pandas and len(body) == 1:
            return [Cell(body[0].line, text) for text in body[0].cells[1:]], None
        if roles == {"amplitude"} and len(body) == 1 and width > 2:
            continue
        if not pandas and header.cells[0] == "" and roles <= {"index", "amplitude"} and width == 2:
            header = header._replace(cells=["", "value"])  # R calls a lone column "x"
        columns = [_column(body, place) for place in range(len(header.cells))]
        if found := _pick(sheet, header.line, header.cells, columns, kind):
            return found
    return None


def _by_row_names(sheet: Sheet, rows: list[Row], kind: str) -> Columns | None:
    named = [row for row in rows if not row.comment and any(map(is_data, row.cells))]
    if not named or any(not row.cells[0] or is_data(row.cells[0]) for row in named):
        return None
    named = [row for row in named if len(row.cells) > 2 or role(row.cells[0])]
    if not named or any(re.search(r"\d", row.cells[0]) for row in named):
        return None
    columns = [[Cell(row.line, text) for text in row.cells[1:]] for row in named]
    return _pick(sheet, named[0].line, [row.cells[0].rstrip(":") for row in named], columns, kind)


def _body(sheet: Sheet, rows: list[Row], kind: str) -> list[Row]:
    """The rows below any titles. What may be a spoilt first value is never taken for a title."""
    rows = [row for row in rows if not row.comment]
    numeric = (
        at for at, row in enumerate(rows) if 2 * sum(map(is_data, row.cells)) > sum(map(bool, row.cells))
    )
    start = next(numeric, None)
    if start is None:
        for row in rows:
            if any(map(is_data, row.cells)):
                text = next(cell for cell in row.cells if not is_data(cell))
                raise sheet.error(row.line, f"{quote(text)} is not a number")
        raise AdessError(
            f"found no numbers, only {quote(' '.join(rows[0].cells))}" if rows else "it is empty"
        )
    if start:
        above, width = rows[start - 1], len(rows[start].cells)
        text = " ".join(above.cells)
        if width == 1 and len(rows) > start + 1 and re.fullmatch("amplitudes?", text, re.IGNORECASE):
            raise sheet.error(above.line, f"there are amplitudes, but no {kind} beside them")
        if width == 1 and len(text) < 40 and not text.isidentifier():
            spoilt = _SPOILT_NUMBER.fullmatch(text) is not None
        else:
            same = (len(above.cells), above.separator) == (width, rows[start].separator)
            spoilt = same and any(map(is_data, above.cells))
        if spoilt and above.line + 1 >= rows[start].line:
            raise sheet.error(above.line, f"{quote(text)} is not a number; if it is a title, start it with #")
    return rows[start:]


def _are_amplitudes(cells: list[Cell], usual: bool = False) -> bool:
    found = {whole_number(cell.text) for cell in cells}
    if usual:
        return found == set(range(1, 2 * len(cells), 2))
    return None not in found and len(found) == len(cells)


def _with_decimal_commas(sheet: Sheet, rows: list[Row], kind: str) -> list[Cell] | None:
    """Lines such as "0,4" are one number or two. Settle it where only one reading makes sense."""
    cells = [Cell(row.line, ",".join(row.cells)) for row in rows]
    values = [value for cell in cells if (value := number(cell.text)) is not None]
    pairs = [row for row in rows if len(row.cells) == 2]
    if len(values) < len(rows) or not pairs or any(row.separator != "," for row in pairs):
        return None
    if len(pairs) == len(rows) and any(_are_amplitudes(_column(rows, at), usual=True) for at in (0, 1)):
        return None
    total = float(sum(values))
    if all(row.cells[0] == "0" for row in rows) or min(abs(total - 1), abs(total / 100 - 1)) < 0.005:
        return cells
    raise sheet.error(
        pairs[0].line,
        f"{quote(','.join(pairs[0].cells))} could be one number with a decimal comma, or two; "
        f"use decimal points, or {_ADD_HEADER.format(kind)}",
    )


def _by_shape(sheet: Sheet, rows: list[Row], kind: str) -> Columns:
    if len(rows) == 1:
        return [Cell(rows[0].line, text) for text in rows[0].cells], None
    if cells := _with_decimal_commas(sheet, rows, kind):
        return cells, None
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            if text := next((cell for cell in row.cells if cell and not is_data(cell)), None):
                raise sheet.error(row.line, f"{quote(text)} is not a number")
            first = f"{sheet.unit} {rows[0].line} has {len(rows[0].cells)}"
            raise sheet.error(row.line, f"the row has {len(row.cells)} cells, but {first}")
    columns = [_column(rows, place) for place in range(len(rows[0].cells))]
    columns = [column for column in columns if any(cell.text for cell in column)]
    if len(columns) == 1:
        return columns[0], None
    across = [list(cells) for cells in zip(*columns, strict=True)]
    pairs = [pair for pair in (columns, across) if len(pair) == 2]
    if not pairs:
        shape = f"{len(rows)} rows of {len(columns)} numbers are neither a list nor a two-column table"
        raise sheet.error(rows[0].line, f"{shape}; {_ADD_HEADER.format(kind)}")
    readings = [(pair[1 - at], pair[at]) for at in (0, 1) for pair in pairs]
    likely = [reading for reading in readings if _are_amplitudes(reading[1], usual=True)]
    if not likely:  # amplitudes come second only if the first column cannot hold any
        first_whole = all(whole_number(cell.text) is not None for cell in readings[0][1])
        likely = [
            reading for reading in readings[: len(pairs) if first_whole else 4] if _are_amplitudes(reading[1])
        ]
    if len(pairs) == 2 and len(likely) > 1:
        raise sheet.error(
            rows[0].line, f"the amplitudes could be a row or a column; {_ADD_HEADER.format(kind)}"
        )
    return (likely or readings)[0]


def find_columns(sheet: Sheet, kind: str) -> Columns:
    """The cells of `kind`, "probability" or "weight": by their names if they have any, else by the shape."""
    rows = [row for row in sheet.rows if row.cells and not _TOTAL.fullmatch(row.cells[0])]
    return (
        _by_header(sheet, rows, kind)
        or _by_row_names(sheet, rows, kind)
        or _by_shape(sheet, _body(sheet, rows, kind), kind)
    )
