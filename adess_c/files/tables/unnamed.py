"""Finding the values in a sheet by its shape alone."""

import re
from itertools import pairwise

from ..._base.checks import quote
from ..._io.cells import Row, is_data, mostly_data, number, whole_number
from ...errors import AdessError
from .sheet import ADD_HEADER, Cell, Columns, Sheet, column_of, counts_rows, sums_to_one

_SPOILT_NUMBER = re.compile(r"[^\W\d]+\.? [\d.,%]+|[\d.,%]+ [^\W\d]+|[^\W\d]?[\W\d]*\d[\W\d]*[^\W\d]{0,2}")


def below_titles(sheet: Sheet, rows: list[Row], kind: str) -> list[Row]:
    """The rows below any titles. What may be a spoilt first value is never taken for a title."""
    rows = [row for row in rows if not row.comment]
    start = next((at for at, row in enumerate(rows) if mostly_data(row)), None)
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
        if kind != "amplitude" and width == 1 and re.fullmatch("amplitudes?", text, re.IGNORECASE):
            raise sheet.error(above.line, f"there are amplitudes, but no {kind} beside them")
        if width == 1 and len(text) < 40 and not text.isidentifier():
            spoilt = _SPOILT_NUMBER.fullmatch(text) is not None
        else:
            same = (len(above.cells), above.separator) == (width, rows[start].separator)
            spoilt = same and any(map(is_data, above.cells))
        complete = sums_to_one(column_of(rows[start:], width - 1))  # then "Table 1" is no lost value
        if spoilt and above.line + 1 >= rows[start].line and (is_data(above.cells[0]) or not complete):
            raise sheet.error(above.line, f"{quote(text)} is not a number; if it is a title, start it with #")
    return rows[start:]


def _are_amplitudes(cells: list[Cell], usual: bool = False) -> bool:
    found = {whole_number(cell.text) for cell in cells}
    if usual:
        return found == set(range(1, 2 * len(cells), 2))
    return None not in found and len(found) == len(cells)


def _ambiguous(sheet: Sheet, row: Row, at: int, mark: str, kind: str) -> AdessError:
    text = quote(row.separator.join(row.cells[at : at + 2]))
    fix = "use decimal points" if mark == "decimal comma" else "drop the separator"
    return sheet.error(
        row.line, f"{text} could be one number with a {mark}, or two; {fix}, or {ADD_HEADER.format(kind)}"
    )


def _split_numbers(sheet: Sheet, rows: list[Row], kind: str) -> list[Cell] | None:
    """Lines such as "0,4" or "4 000" are one number or two. Settle it where only one reading makes sense."""
    pairs = [row for row in rows if len(row.cells) == 2]
    cells = [Cell(row.line, row.separator.join(row.cells)) for row in rows]
    if len(rows) == 1 or not pairs or any(number(cell.text) is None for cell in cells):
        return None
    if len(pairs) == len(rows) and any(_are_amplitudes(column_of(rows, at), usual=True) for at in (0, 1)):
        return None
    if pairs[0].separator == " ":
        if any(row.cells[1].startswith("0") for row in pairs):
            return cells
        raise _ambiguous(sheet, pairs[0], 0, "thousands separator", kind)
    if all(row.cells[0] == "0" for row in rows) or sums_to_one(cells):
        return cells
    raise _ambiguous(sheet, pairs[0], 0, "decimal comma", kind)


def _check_unsplit(sheet: Sheet, row: Row, kind: str) -> None:
    """Refuse a row such as "4,000,3,000" or "0,4,0,6", whose separator also seems to stand within numbers."""
    if row.separator not in (",", " "):
        return
    for at, (head, tail) in enumerate(pairwise(row.cells)):
        if re.fullmatch(r"[1-9]\d{0,2} 0\d\d", f"{head} {tail}"):
            raise _ambiguous(sheet, row, at, "thousands separator", kind)
    if kind == "probability" and row.separator == "," and len(row.cells) >= 4 and len(row.cells) % 2 == 0:
        joined = [Cell(row.line, ",".join(row.cells[at : at + 2])) for at in range(0, len(row.cells), 2)]
        if set(row.cells[::2]) == {"0"} and sums_to_one(joined):
            raise _ambiguous(sheet, row, 0, "decimal comma", kind)


def by_shape(sheet: Sheet, rows: list[Row], kind: str) -> Columns:
    """A row, a column, or a table of two of either."""
    rows = below_titles(sheet, rows, kind)
    if cells := _split_numbers(sheet, rows, kind):
        return cells, None
    for row in rows:
        _check_unsplit(sheet, row, kind)
    cells = [Cell(row.line, text) for row in rows for text in row.cells]
    wrapped = len(rows[-1].cells) < len(rows[0].cells) and sums_to_one(cells)  # as NumPy prints a long row
    if len(rows) == 1 or wrapped:
        return cells, None
    for row in rows:
        if len(row.cells) != len(rows[0].cells):
            if text := next((cell for cell in row.cells if cell and not is_data(cell)), None):
                raise sheet.error(row.line, f"{quote(text)} is not a number")
            first = f"{sheet.unit} {rows[0].line} has {len(rows[0].cells)}"
            raise sheet.error(row.line, f"the row has {len(row.cells)} cells, but {first}")
    columns = [column_of(rows, place) for place in range(len(rows[0].cells))]
    columns = [column for column in columns if any(cell.text for cell in column)]
    if len(columns) == 1:
        return columns[0], None
    across = [list(cells) for cells in zip(*columns, strict=True)]
    pairs = [pair for pair in (columns, across) if len(pair) == 2]
    if not pairs:
        shape = f"{len(rows)} rows of {len(columns)} numbers are neither a list nor a two-column table"
        raise sheet.error(rows[0].line, f"{shape}; {ADD_HEADER.format(kind)}")
    readings = [(pair[1 - at], pair[at]) for at in (0, 1) for pair in pairs]
    likely = [reading for reading in readings if _are_amplitudes(reading[1], usual=True)]
    if not likely:  # amplitudes come second only if the first column cannot hold any
        first_whole = all(whole_number(cell.text) is not None for cell in readings[0][1])
        likely = [
            reading for reading in readings[: len(pairs) if first_whole else 4] if _are_amplitudes(reading[1])
        ]
    if len(pairs) == 2 and len(likely) > 1:
        raise sheet.error(
            rows[0].line, f"the amplitudes could be a row or a column; {ADD_HEADER.format(kind)}"
        )
    values, amplitudes = (likely or readings)[0]
    if counts_rows(amplitudes):
        cause = f"{', '.join(cell.text for cell in amplitudes[:2])}, ... could be amplitudes or row numbers"
        raise sheet.error(amplitudes[0].line, f"{cause}; {ADD_HEADER.format(kind)} or 'index,{kind}'")
    return values, amplitudes
