"""Distributions, weights and amplitude lists from the contents of a file."""

import re
import warnings
from decimal import Decimal, localcontext

from ..._base.checks import quote
from ..._io.cells import DECIMALS, NEVER, number, whole_number
from ...errors import AdessError
from .layout import find_amplitudes, find_columns
from .sheet import Cell, Sheet, read_sheet

MAX_FILE_BYTES = 1 << 18

Amplitudes = tuple[int, ...]

_COUNT = re.compile(r"\d+|\d+(?:[.,]\d{3}){2,}")
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def _refusal(sheet: Sheet, cell: Cell, kind: str, wanted: str) -> AdessError:
    cause = f"the {kind} {quote(cell.text)} is not {wanted}" if cell.text else f"the {kind} is missing"
    return sheet.error(cell.line, cause)


def _amplitudes(sheet: Sheet, cells: list[Cell]) -> Amplitudes:
    found: dict[int, None] = {}
    for cell in cells:
        value = whole_number(cell.text)
        if value is None or not -(2**15) <= value < 2**15:
            raise _refusal(sheet, cell, "amplitude", "a whole number from -32768 to 32767")
        if value in found:
            raise sheet.error(cell.line, f"the amplitude {value} appears twice")
        found[value] = None
    return tuple(found)


def _table(data: bytes, kind: str) -> tuple[Sheet, list[Cell], Amplitudes | None]:
    """The cells of the values; where amplitudes stand beside them, both in ascending order of those."""
    sheet = read_sheet(data)
    cells, labels = find_columns(sheet, kind)
    if not cells:
        raise AdessError(f"found no {kind} below the header")
    if labels is None:
        return sheet, cells, None
    if len(labels) != len(cells):
        raise sheet.error(cells[0].line, f"{len(cells)} values stand beside {len(labels)} amplitudes")
    amplitudes = _amplitudes(sheet, labels)
    for label, amplitude in zip(labels, amplitudes, strict=True):
        if amplitude < 0 and -amplitude in amplitudes:
            fix = "drop the signs and list each amplitude once"
            raise sheet.error(label.line, f"{amplitude} and {-amplitude} are signed symbols; {fix}")
    order = sorted(range(len(cells)), key=amplitudes.__getitem__)
    return sheet, [cells[at] for at in order], tuple(sorted(amplitudes))


def _check_one_scale(sheet: Sheet, cells: list[Cell], values: list[Decimal]) -> None:
    """A distribution is normalised, so a value on another scale than its neighbours would pass unseen."""
    total = float(sum(values))
    if any(cell.text.endswith("%") for cell in cells):
        for cell, value in zip(cells, values, strict=True):
            if not cell.text.endswith("%") and value and abs(total - 1) > 0.01:
                raise sheet.error(cell.line, f"{quote(cell.text)} has no % sign, but other values do")
    grouped = [cell for cell in cells if _GROUPED.fullmatch(cell.text)]
    plain = [value for cell, value in zip(cells, values, strict=True) if _COUNT.fullmatch(cell.text)]
    counts = len(grouped) + len(plain) == len(cells) and abs(total - 100) > 0.1
    if grouped and counts and any(plain):
        cause = "could hold a decimal mark or a thousands separator; write counts without separators"
        raise sheet.error(grouped[0].line, f"{quote(grouped[0].text)} {cause}")


def _warn_of_loss(values: list[Decimal], amplitudes: Amplitudes | None) -> None:
    """An empty last cell or column looks like a trailing separator, so only the values can show it."""
    if max(values) < 1 and sum(values) < Decimal("0.99"):
        doubt = f"sum to {sum(values):.4g}, and are scaled to 1; is one missing?"
    elif amplitudes is None and len(values) > 2 and values == list(range(1, 2 * len(values), 2)):
        doubt = "are 1, 3, 5, ...; are these the amplitudes?"
    else:
        return
    warnings.warn(f"the probabilities {doubt}", stacklevel=3)


def parse_distribution(data: bytes) -> tuple[tuple[float, ...], Amplitudes | None]:
    """Probabilities that sum to 1, and the amplitudes if the file has them.

    >>> parse_distribution(b"Amplitude;Share\\r\\n3;25,0 %\\r\\n1;75,0 %\\r\\n")
    ((0.75, 0.25), (1, 3))
    """
    with localcontext(DECIMALS):
        sheet, cells, amplitudes = _table(data, "probability")
        values = []
        for cell in cells:
            value = number(cell.text)
            if value is None or value < 0:
                raise _refusal(sheet, cell, "probability", "a number" if value is None else "0 or more")
            values.append(value)
        _check_one_scale(sheet, cells, values)
        total = sum(values)
        if not total:
            raise AdessError("every probability is 0")
        _warn_of_loss(values, amplitudes)
        return tuple(float(abs(value) / total) for value in values), amplitudes


def parse_weights(data: bytes) -> tuple[tuple[int | None, ...], Amplitudes | None]:
    """Weights, None for an amplitude that is never sent, and the amplitudes if the file has them.

    >>> parse_weights(b"0, 1, none, 6")
    ((0, 1, None, 6), None)
    """
    sheet, cells, amplitudes = _table(data, "weight")
    weights = tuple(whole_number(cell.text) for cell in cells)
    for cell, weight in zip(cells, weights, strict=True):
        if weight is None and cell.text.lower() not in NEVER:
            raise _refusal(sheet, cell, "weight", "a whole number or 'none'")
    if any(weight and cell.text.isdigit() for cell, weight in zip(cells, weights, strict=True)):
        for cell in cells:
            if _GROUPED.fullmatch(cell.text):
                raise sheet.error(cell.line, f"{quote(cell.text)} could hold a thousands separator; drop it")
    return weights, amplitudes


def parse_amplitude_list(data: bytes) -> Amplitudes:
    """One row or column of distinct amplitudes, in the order given."""
    sheet = read_sheet(data)
    return _amplitudes(sheet, find_amplitudes(sheet))
