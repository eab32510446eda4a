"""From rows of cells to columns: under a header, beside names, or by the shape alone."""

import re
from itertools import dropwhile, pairwise

from ..._base.checks import quote
from ..._io.cells import Row, is_data, mostly_data, number
from ...errors import AdessError
from .column import ADD_HEADER, Cell, Column, amplitudes_of_pair, doubt, role, role_of

EXACT = "|"  # the separator of a row whose cells were not cut from text, so that none can be half a number

_TOTAL = re.compile(r"(?:total|sum|summe):?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"[^\W\d]{3,}:? .*[^\W\d]{3}")  # two words, so it is no spoilt value
_SPOILT_NUMBER = re.compile(r"[^\W\d]+\.? [\d.,%]+|[\d.,%]+ [^\W\d]+|[^\W\d]?[\W\d]*\d[\W\d]*[^\W\d]{0,2}")
_SAVE_ASCII = re.compile(r"\d\.(?:\d{7,8}|\d{16})e[+-]\d\d")  # numpy.savetxt writes 18 decimals
_ASK_SIZES = (4, 8, 16, 32, 64)


def _named(name: str, cells: list[Cell]) -> Column:
    return Column(cells, name, role_of(name, Column(cells)))


def _is_footnote(row: Row) -> bool:
    return row.comment or (not mostly_data(row) and _FOOTNOTE.match(" ".join(row.cells)) is not None)


def _is_title(row: Row) -> bool:
    """Whether a row is neither data nor a header that names its columns."""
    header = len(row.cells) > 1 and row.separator != " " and any(map(role, row.cells))
    return not header and (row.comment or not mostly_data(row))


def _may_be_stacked(column: Column) -> bool:
    """Whether MATLAB or Octave wrote it, and it is not one constellation's values, which rise or fall."""
    if not all(_SAVE_ASCII.fullmatch(cell.text) for cell in column.cells):
        return False
    values = [float(cell.text) for cell in column.cells]
    plain = len(values) in (2, *_ASK_SIZES) and sorted(values) in (values, values[::-1])
    return max(values) >= 1 and not plain


def _trimmed(rows: list[Row]) -> list[Row]:
    """The rows without totals and footnotes."""
    rows = [row for row in rows if row.cells and not _TOTAL.fullmatch(row.cells[0])]
    while len(rows) > 2 and _is_footnote(rows[-1]):
        rows.pop()
    return rows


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


class Grid:
    """Reads rows that should hold values of `kind`. `unit` is what a row is called in a message.

    A `loose` grid, a text or a worksheet, may hold labels that look like numbers. An array does not.
    """

    def __init__(self, kind: str, unit: str, loose: bool) -> None:
        self._kind, self._unit, self._loose = kind, unit, loose

    def columns(self, rows: list[Row]) -> list[Column]:
        rows = self._without_numbering(self._without_margin(_trimmed(rows)))
        return self._under_header(rows) or self._beside_names(rows) or self._by_shape(rows)

    def _cell(self, row: Row, text: str = "") -> Cell:
        return Cell(f"{self._unit} {row.line}", text)

    def _down(self, rows: list[Row], at: int) -> Column:
        return Column([self._cell(row, row.cells[at] if at < len(row.cells) else "") for row in rows])

    def _across(self, row: Row, start: int = 0) -> Column:
        return Column([self._cell(row, text) for text in row.cells[start:]])

    def _uncut(self, rows: list[Row]) -> Column:
        return Column([self._cell(row, row.separator.join(row.cells)) for row in rows])

    def _doubt_label(self, row: Row, text: str, as_label: bool) -> None:
        first, second = ("data", "pandas' column names or row numbers")[:: -1 if as_label else 1]
        fix = "a header with names settles it"
        doubt(f"{self._cell(row).place}: {quote(text)} is read as {first}, but could be {second}; {fix}")

    def _without_margin(self, rows: list[Row]) -> list[Row]:
        """The rows without the empty columns on their left, which a title may stand in."""
        table = [row for row in rows if not row.comment and not _is_title(row)]
        if not table or (table[-1].line == 1 and table[0].separator != EXACT):  # ",0.3,0.2" has lost a value
            return rows
        if self._kind == "probability" and self._uncut(table).sums_to_one:  # ",75" above ",25"
            return rows
        margin = min(next((at for at, cell in enumerate(row.cells) if cell), 0) for row in table)
        return [row._replace(cells=row.cells[margin:]) if row in table else row for row in rows]

    def _without_numbering(self, rows: list[Row]) -> list[Row]:
        """pandas numbers the rows and columns that have no names. Those numbers go, or become names."""
        table = list(dropwhile(_is_title, rows))
        body = [row for row in table[1:] if not row.comment]
        if not any(row.cells[0] for row in body) or len(table[0].cells) < 2:
            return rows
        top, index = table[0], self._down(body, 0)
        *labels, last = top.cells
        series = last == "0" and {role(label) for label in labels} <= {"index", "amplitude"}
        if series and index.has_data and len(body[0].cells) > 1:
            if index.counts_from(1) and not labels[0]:
                self._doubt_label(body[0], "1, 2, ...", True)
            names = ["" if role(label) == "index" else label for label in labels]
            return [top._replace(cells=[*names, "value"]), *body]
        counting = [str(at) for at in range(len(top.cells))]
        if top.cells == ["", *counting[:-1]]:  # a frame with its index
            numbered = len(body) == 1 or index.counts_from(0, 1)
            return [Row(row.line, row.cells[numbered:], EXACT) for row in body if row.cells[numbered:]]
        if not labels[0] and len(body) == 1 and all(map(str.isdigit, top.cells[1:])):  # a row, labelled
            named = zip((top, *body), ("amplitude", "value"), strict=True)
            return [row._replace(cells=[name, *row.cells[1:]]) for row, name in named]
        return body if self._loose and top.cells == counting and self._is_numbering(top, body) else rows

    def _is_numbering(self, top: Row, body: list[Row]) -> bool:
        """Whether a first row of 0, 1, ... numbers the columns. One above 0,2 has a decimal comma."""
        left, right = self._down(body, 0), self._down(body, 1)
        if len(body) < 2 or {len(row.cells) for row in body} != {len(top.cells)} or set(left.wholes) == {0}:
            return False
        complete = self._kind == "probability" and (left.sums_to_one or right.sums_to_one)
        if len(top.cells) > 2 or complete or "." in left.cells[0].text:
            return True
        self._doubt_label(top, "0,1", left.is_ask or right.is_ask)
        return left.is_ask or right.is_ask

    def _under_header(self, rows: list[Row]) -> list[Column]:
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
                raise self._cell(header).error("a header follows numbers; keep one table in the file")
            for row in body:
                if len(row.cells) > len(header.cells):
                    raise self._cell(row).error(
                        f"{len(row.cells)} cells stand under {len(header.cells)} names"
                    )
            columns = [_named(name, self._down(body, place).cells) for place, name in enumerate(header.cells)]
            if header.cells == ["", "x"]:  # as R calls a vector
                columns[1] = columns[1]._replace(role=None)
            return columns
        return []

    def _beside_names(self, rows: list[Row]) -> list[Column]:
        """The rows, if each starts with a name."""
        rows = [row for row in rows if not row.comment and any(map(is_data, row.cells))]
        if any(not row.cells[0] or is_data(row.cells[0]) for row in rows):
            return []
        rows = [row for row in rows if len(row.cells) > 2 or role(row.cells[0])]
        if any(re.search(r"\d", row.cells[0]) for row in rows):
            return []
        return [_named(row.cells[0].rstrip(":"), self._across(row, 1).cells) for row in rows]

    def _by_shape(self, rows: list[Row]) -> list[Column]:
        """A row, a column, two of either, or more under names that say nothing."""
        title, rows = self._below_titles([row for row in rows if not row.comment])
        if rejoined := self._rejoined(rows):
            return [rejoined]
        joined = Column([cell for row in rows for cell in self._across(row).cells])
        width = len(rows[0].cells)
        if len(rows) == 1 or (len(rows[-1].cells) < width and joined.sums_to_one):  # NumPy wraps a long row
            return [self._list(joined, title, rows)]
        for row in rows:
            if len(row.cells) != width:
                self._check_numbers(row)
                first = f"{self._cell(rows[0]).place} has {width}"
                raise self._cell(row).error(f"the row has {len(row.cells)} cells, but {first}")
        names = title if len(title) == width else [""] * width
        down = [self._down(rows, at)._replace(name=name) for at, name in enumerate(names)]
        down = [column for column in down if any(cell.text for cell in column.cells)]
        if len(down) == 1:
            return [self._list(Column(down[0].cells), title, rows)]
        if len(rows) == 2:
            return self._oriented(rows, down)
        if len(down) > 2 and not all(names):
            shape = f"{len(rows)} rows of {len(down)} numbers are neither a list nor a two-column table"
            raise joined.cells[0].error(f"{shape}; {ADD_HEADER.format(self._kind)}")
        return down

    def _list(self, column: Column, title: list[str], rows: list[Row]) -> Column:
        """A lone row or column. A first 0 may be the number that pandas gave it."""
        rest, down = Column(column.cells[1:]), len(rows) > 1
        # Most weights start with 0, so only a second 0, or a whole constellation after it, is a sign.
        suspect = self._kind == "probability" or 0 in rest.wholes or len(rest.cells) in _ASK_SIZES
        if self._loose and not title and column.cells[0].text == "0" and len(rest.cells) > 1 and suspect:
            self._doubt_label(rows[0], "0", False)
        if down and not title and _may_be_stacked(column):
            doubt("the column is read as one list, but `save -ascii` may have joined several variables in it")
        if down and re.fullmatch("amplitudes?", " ".join(title), re.IGNORECASE):
            return _named(title[0], column.cells)
        return column

    def _oriented(self, rows: list[Row], down: list[Column]) -> list[Column]:
        """Two rows lie across. Two rows of two are read the way that has the likelier amplitudes."""
        across = [Column([column.cells[at] for column in down]) for at in (0, 1)]
        if len(down) > 2:
            if self._loose and down[0].counts_from(0):
                self._doubt_label(rows[0], "0", False)
            return across
        first, second = (1 + c.is_ask if c else 0 for c in map(amplitudes_of_pair, (down, across)))
        if first == second > 0:
            fix = ADD_HEADER.format(self._kind)
            raise down[0].cells[0].error(f"the amplitudes could be a row or a column; {fix}")
        return across if second > first else down

    def _check_numbers(self, row: Row) -> None:
        if text := next((cell for cell in row.cells if cell and not is_data(cell)), None):
            raise self._cell(row).error(f"{quote(text)} is not a number")

    def _below_titles(self, rows: list[Row]) -> tuple[list[str], list[Row]]:
        """The last title's cells, and the rows below it. What may be a spoilt first value is no title."""
        start = next((at for at, row in enumerate(rows) if mostly_data(row)), None)
        if start is None:
            for row in rows:
                if any(map(is_data, row.cells)):
                    self._check_numbers(row)
            only = f"found no numbers, only {quote(' '.join(rows[0].cells))}" if rows else ""
            raise AdessError(only or f"found no {self._kind}: it is empty")
        if not start:
            return [], rows
        above, first = rows[start - 1], rows[start]
        text, width = " ".join(above.cells), len(first.cells)
        if width == 1 and len(text) < 40 and not text.isidentifier():
            spoilt = text.startswith("=") or _SPOILT_NUMBER.fullmatch(text) is not None
        else:
            same = (len(above.cells), above.separator) == (width, first.separator)
            spoilt = same and any(map(is_data, above.cells))
        complete = self._down(rows[start:], width - 1).sums_to_one  # then "Table 1" is no lost value
        if spoilt and above.line + 1 >= first.line and (is_data(above.cells[0]) or not complete):
            raise self._cell(above).error(f"{quote(text)} is not a number; if it is a title, start it with #")
        return above.cells, rows[start:]

    def _two_readings(self, row: Row, at: int, decimal: bool) -> AdessError:
        mark, fix = ("decimal comma", "use decimal points") if decimal else ("thousands separator", "drop it")
        text, header = quote(row.separator.join(row.cells[at : at + 2])), ADD_HEADER.format(self._kind)
        return self._cell(row).error(f"{text} could be one number with a {mark}, or two; {fix}, or {header}")

    def _rejoined(self, rows: list[Row]) -> Column | None:
        """Text such as "0,4" or "4 000" is one number or two. The column, if only "one" makes sense."""
        pairs = [row for row in rows if len(row.cells) == 2]
        whole = self._uncut(rows)
        table = len(pairs) == len(rows) and any(self._down(rows, at).is_ask for at in (0, 1))
        if len(rows) > 1 and pairs and not table and all(number(c.text) is not None for c in whole.cells):
            decimal = pairs[0].separator == ","
            if decimal and (all(row.cells[0] == "0" for row in rows) or whole.sums_to_one):
                return whole
            if not decimal and any(row.cells[1].startswith("0") for row in pairs):
                return whole
            raise self._two_readings(pairs[0], 0, decimal)
        for row in rows:
            if row.separator in (",", " ") and self._kind != "amplitude":
                self._check_unsplit(row)
        return None

    def _check_unsplit(self, row: Row) -> None:
        """Refuses "4,000,3,000" and "0,4,0,6", whose separator also seems to stand within numbers."""
        halves = [",".join(pair) for pair in pairwise(row.cells)]
        for at, text in enumerate(halves):
            if re.fullmatch(r"[1-9]\d{0,2},0\d\d", text):
                raise self._two_readings(row, at, False)
        zeros = len(row.cells) >= 4 and len(row.cells) % 2 == 0 and set(row.cells[::2]) == {"0"}
        fractions = zeros and Column([self._cell(row, text) for text in halves[::2]]).sums_to_one
        if fractions and row.separator == "," and self._kind == "probability":
            raise self._two_readings(row, 0, True)
