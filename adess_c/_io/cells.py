"""From lines to rows of cells, and from a cell to a number."""

import csv
import re
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from typing import NamedTuple

NEVER = frozenset({"none", "null", "inf", "+inf", "infinity", "-"})  # the weight of an amplitude never sent
DECIMALS = Context(prec=40)  # our own, so that a caller's decimal settings change nothing

_MAX_CELL = 400
_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,3})?)(?:(%)|/(0*[1-9]\d*))?", re.ASCII
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:(?:[ ']\d{3})+|(?:,\d{3}){2,}|(?:\.\d{3}){2,})", re.ASCII)
_SHEET_ERROR = r"#(?:N/A|NV\b|[A-Z/0]{3,12}[!?])"
_MISSING = re.compile(rf"[+-]?(?:nan|inf)|n/?a|n\.a\.|\?+|{_SHEET_ERROR}", re.IGNORECASE)
_COMMENT = re.compile(rf"^(?:%|```|~~~)|(?!{_SHEET_ERROR})#|//|(?<=[\s;])%(?= ?[^\W\d]{{2}})")
_BARE = re.compile(r"[0-9]+(?:(,)[0-9,]*|(;)[0-9;]*|( )[0-9 ]*|(\t)[0-9\t]*)?(?<=[0-9])")
_OPENING = re.compile(r"""(?:\{? ?"?[\w.]+"? ?[=:] ?)?(?:[\w.]+\((?=\[)|c(?=\())?(?=[\[({])|\w+ ?= ?""")
_CLOSING = re.compile(r"(?:, ?dtype=[\w.]+\)|(?<=\])\.?'|\.\.\.);?$")
_NUMPY_SCALAR = re.compile(r"np\.(?:float|u?int)\d+\(([^()]{1,40})\)")
_PAIR = re.compile(r"'?(-?\d{1,5})'?: +([^\s,]+),? *")  # an entry of a Python dict, or of YAML
_WORD = re.compile(r"[^\W\d]{2}")
_NEVER_WORD = re.compile(r"none|null|infinity|inf|nan", re.IGNORECASE)
_LIST_COMMA = re.compile(r"(?<!\d),|,(?!\d)|[.,]\d+,|,\d+\.")  # a comma that cannot be a decimal one


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed and unquoted, without empty ones at the end
    separator: str = ","  # empty for a single cell
    comment: bool = False


def number(cell: str) -> Decimal | None:
    """The value of "0.4", "0,4", "4e-1", "40%", "2/5" or "4 000"; None for anything else."""
    if len(cell) > _MAX_CELL:
        return None
    if _THOUSANDS.fullmatch(cell):
        return Decimal(re.sub(r"\D", "", cell))
    if (match := _NUMBER.fullmatch(cell)) is None:
        return None
    digits, percent, denominator = match.groups()
    return DECIMALS.divide(Decimal(digits.replace(",", ".")), 100 if percent else int(denominator or 1))


def whole_number(cell: str) -> int | None:
    value = number(cell)
    return int(value) if value is not None and value == int(value) and "%" not in cell else None


def is_data(cell: str) -> bool:
    """Whether a cell is a number or stands in for one, and so cannot be a title."""
    return number(cell) is not None or cell.lower() in NEVER or _MISSING.fullmatch(cell) is not None


def mostly_data(row: Row) -> bool:
    return 2 * sum(map(is_data, row.cells)) > sum(map(bool, row.cells))


def _separator(text: str) -> str:
    bare = re.sub(r'"[^"]*"', "0", text)
    if ";" in bare:
        return ";"
    if "\t" in bare and ",\t" not in bare:
        return "\t"
    words = bare.split()
    decimal_commas = len(words) > 1 and (all(map(is_data, words)) or sum("," in word for word in words) > 1)
    if "," in bare and (not decimal_commas or _LIST_COMMA.search(bare)):
        return ","
    return " " if " " in bare.strip() else ""


def _row(line: int, text: str, comment: bool = False) -> Row:
    text = text.replace(" %", "%").rstrip("; \t")
    if text.startswith("|"):  # a Markdown table
        text = "" if set(text) <= set("|-: ") and "--" in text else text.strip("|").replace("|", ";")
    separator = _separator(text)
    if '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=separator or ",", skipinitialspace=True))
        except csv.Error:
            cells = [text]
    else:
        cells = text.split() if separator == " " else text.split(separator or ",")
    cells = [cell.strip().strip("'") for cell in cells]
    if separator == "\t" and not cells[0] and "  " in text:  # indentation, not an empty cell
        del cells[0]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, separator, comment)


def _literal_rows(text: str) -> list[str] | None:
    """The rows within a line of a MATLAB, Python, R or JSON array; None if it is no such line."""
    opening = _OPENING.match(text)
    body = _NUMPY_SCALAR.sub(r"\1", _CLOSING.sub("", text[opening.end() if opening else 0 :]))
    if ": " in body and not _PAIR.sub("", body.strip("{}")):
        return [";".join(pair) for pair in _PAIR.findall(body.strip("{}"))]
    if not re.search(r"[\[\](){}]", text) and (not opening or not re.search("[, ]", body)):
        return None  # "n = 224" is a note, but "p = 0.6 0.4" is data
    if _WORD.search(_NEVER_WORD.sub("", body)) or not re.search(r"\d|^[\[\](){},; ]*$", body):
        return None
    return [part.strip(", \t") for part in re.split(r"[\[\](){};]", body)]


def split_rows(lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
    """The rows that hold anything. A line that is all comment is marked, since it may name the columns."""
    for line, text in lines:
        text = text.strip(" ")
        if bare := _BARE.fullmatch(text):  # the bulk of any large file
            separator = bare[bare.lastindex] if bare.lastindex else ""
            yield Row(line, text.split(separator.strip(" ") or None), separator)
            continue
        comment = _COMMENT.search(text)
        if comment and not text[: comment.start()].strip('" \t'):
            yield _row(line, text[comment.end() :].strip(), comment=True)
            continue
        text = text[: comment.start()].rstrip() if comment else text
        for part in _literal_rows(text.strip()) or [text]:
            row = _row(line, part)
            if row.cells:
                yield row
