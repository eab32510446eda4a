"""The columns of a table without names, by its shape alone."""

import re
from itertools import pairwise

from ..._base.checks import quote
from ..._io.cells import Row, is_data, mostly_data, number
from ...errors import AdessError
from .column import ADD_HEADER, Column, amplitudes_of_pair, doubt, named_column
from .grid import Grid
from .numbering import doubt_label

_SPOILT_NUMBER = re.compile(r"[^\W\d]+\.? [\d.,%]+|[\d.,%]+ [^\W\d]+|[^\W\d]?[\W\d]*\d[\W\d]*[^\W\d]{0,2}")
_SAVE_ASCII = re.compile(r"\d\.(?:\d{7,8}|\d{16})e[+-]\d\d")  # numpy.savetxt writes 18 decimals
_ASK_SIZES = (4, 8, 16, 32, 64)


def by_shape(grid: Grid, rows: list[Row]) -> list[Column]:
    """A row, a column, two of either, or more under names that say nothing."""
    title, rows = _below_titles(grid, [row for row in rows if not row.comment])
    if whole := _rejoined(grid, rows):
        return [whole]
    joined = Column([cell for row in rows for cell in grid.across(row).cells])
    width = len(rows[0].cells)
    if len(rows) == 1 or (len(rows[-1].cells) < width and joined.sums_to_one):  # NumPy wraps a long row
        return [_list(grid, joined, title, rows)]
    for row in rows:
        if len(row.cells) != width:
            _check_numbers(grid, row)
            first = f"{grid.cell(rows[0]).place} has {width}"
            raise grid.cell(row).error(f"the row has {len(row.cells)} cells, but {first}")
    names = title if len(title) == width else [""] * width
    down = [grid.down(rows, at)._replace(name=name) for at, name in enumerate(names)]
    down = [column for column in down if any(cell.text for cell in column.cells)]
    if len(down) == 1:
        return [_list(grid, Column(down[0].cells), title, rows)]
    if len(rows) == 2:
        return _oriented(grid, rows, down)
    if len(down) > 2 and not all(names):
        shape = f"{len(rows)} rows of {len(down)} numbers are neither a list nor a two-column table"
        raise joined.cells[0].error(f"{shape}; {ADD_HEADER.format(grid.kind)}")
    return down


def _list(grid: Grid, column: Column, title: list[str], rows: list[Row]) -> Column:
    """A lone row or column. A first 0 may be the number that pandas gave it."""
    rest, down = Column(column.cells[1:]), len(rows) > 1
    # Most weights start with 0, so only a second 0, or a whole constellation after it, is a sign.
    suspect = grid.kind == "probability" or 0 in rest.wholes or len(rest.cells) in _ASK_SIZES
    if grid.loose and not title and column.cells[0].text == "0" and len(rest.cells) > 1 and suspect:
        doubt_label(grid, rows[0], "0", False)
    if down and not title and _may_be_stacked(column):
        doubt("the column is read as one list, but `save -ascii` may have joined several variables in it")
    if down and re.fullmatch("amplitudes?", " ".join(title), re.IGNORECASE):
        return named_column(title[0], column.cells)
    return column


def _may_be_stacked(column: Column) -> bool:
    """Whether MATLAB or Octave wrote it, and it is not one constellation's values, which rise or fall."""
    if not all(_SAVE_ASCII.fullmatch(cell.text) for cell in column.cells):
        return False
    values = [float(cell.text) for cell in column.cells]
    plain = len(values) in (2, *_ASK_SIZES) and sorted(values) in (values, values[::-1])
    return max(values) >= 1 and not plain


def _oriented(grid: Grid, rows: list[Row], down: list[Column]) -> list[Column]:
    """Two rows lie across. Two rows of two are read the way that has the likelier amplitudes."""
    across = [Column([column.cells[at] for column in down]) for at in (0, 1)]
    if len(down) > 2:
        if grid.loose and down[0].counts_from(0):
            doubt_label(grid, rows[0], "0", False)
        return across
    first, second = (1 + c.is_ask if c else 0 for c in map(amplitudes_of_pair, (down, across)))
    if first == second > 0:
        fix = ADD_HEADER.format(grid.kind)
        raise down[0].cells[0].error(f"the amplitudes could be a row or a column; {fix}")
    return across if second > first else down


def _check_numbers(grid: Grid, row: Row) -> None:
    if text := next((cell for cell in row.cells if cell and not is_data(cell)), None):
        raise grid.cell(row).error(f"{quote(text)} is not a number")


def _below_titles(grid: Grid, rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The last title's cells, and the rows below it. What may be a spoilt first value is no title."""
    start = next((at for at, row in enumerate(rows) if mostly_data(row)), None)
    if start is None:
        for row in rows:
            if any(map(is_data, row.cells)):
                _check_numbers(grid, row)
        only = f"found no numbers, only {quote(' '.join(rows[0].cells))}" if rows else ""
        raise AdessError(only or f"found no {grid.kind}: it is empty")
    if not start:
        return [], rows
    above, first = rows[start - 1], rows[start]
    text, width = " ".join(above.cells), len(first.cells)
    if width == 1 and len(text) < 40 and not text.isidentifier():
        spoilt = text.startswith("=") or _SPOILT_NUMBER.fullmatch(text) is not None
    else:
        same = (len(above.cells), above.separator) == (width, first.separator)
        spoilt = same and any(map(is_data, above.cells))
    complete = grid.down(rows[start:], width - 1).sums_to_one  # then "Table 1" is no lost value
    if spoilt and above.line + 1 >= first.line and (is_data(above.cells[0]) or not complete):
        raise grid.cell(above).error(f"{quote(text)} is not a number; if it is a title, start it with #")
    return above.cells, rows[start:]


def _two_readings(grid: Grid, row: Row, at: int, decimal: bool) -> AdessError:
    mark, fix = ("decimal comma", "use decimal points") if decimal else ("thousands separator", "drop it")
    text, header = quote(row.separator.join(row.cells[at : at + 2])), ADD_HEADER.format(grid.kind)
    return grid.cell(row).error(f"{text} could be one number with a {mark}, or two; {fix}, or {header}")


def _rejoined(grid: Grid, rows: list[Row]) -> Column | None:
    """Text such as "0,4" or "4 000" is one number or two. The column, if only "one" makes sense."""
    pairs = [row for row in rows if len(row.cells) == 2]
    whole = grid.uncut(rows)
    table = len(pairs) == len(rows) and any(grid.down(rows, at).is_ask for at in (0, 1))
    if len(rows) > 1 and pairs and not table and all(number(c.text) is not None for c in whole.cells):
        decimal = pairs[0].separator == ","
        if decimal and (all(row.cells[0] == "0" for row in rows) or whole.sums_to_one):
            return whole
        if not decimal and any(row.cells[1].startswith("0") for row in pairs):
            return whole
        raise _two_readings(grid, pairs[0], 0, decimal)
    for row in rows:
        if row.separator in (",", " ") and grid.kind != "amplitude":
            _check_unsplit(grid, row)
    return None


def _check_unsplit(grid: Grid, row: Row) -> None:
    """Refuses "4,000,3,000" and "0,4,0,6", whose separator also seems to stand within numbers."""
    halves = [",".join(pair) for pair in pairwise(row.cells)]
    for at, text in enumerate(halves):
        if re.fullmatch(r"[1-9]\d{0,2},0\d\d", text):
            raise _two_readings(grid, row, at, False)
    zeros = len(row.cells) >= 4 and len(row.cells) % 2 == 0 and set(row.cells[::2]) == {"0"}
    fractions = zeros and Column([grid.cell(row, text) for text in halves[::2]]).sums_to_one
    if fractions and row.separator == "," and grid.kind == "probability":
        raise _two_readings(grid, row, 0, True)
