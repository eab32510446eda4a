"""Distributions, weights and amplitude lists from the contents of a file."""

import re
from collections.abc import Sequence
from decimal import Decimal, localcontext

from ..._base.checks import quote
from ..._io.cells import DECIMALS, NEVER, number, whole_number
from ...errors import AdessError
from .choice import amplitudes_apart, amplitudes_beside, choose_amplitudes, choose_values
from .column import Cell, doubt
from .formats import read_columns

Amplitudes = tuple[int, ...]

_COUNT = re.compile(r"\d+|\d+(?:[.,]\d{3}){2,}")
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def _refusal(cell: Cell, kind: str, wanted: str) -> AdessError:
    cause = f"the {kind} {quote(cell.text)} is not {wanted}" if cell.text else f"the {kind} is missing"
    return cell.error(cause)


def _amplitudes(cells: list[Cell]) -> Amplitudes:
    found: dict[int, None] = {}
    for cell in cells:
        value = whole_number(cell.text)
        if value is None or not -(2**15) <= value < 2**15:
            raise _refusal(cell, "amplitude", "a whole number from -32768 to 32767")
        if value in found:
            raise cell.error(f"the amplitude {value} appears twice")
        found[value] = None
    return tuple(found)


def _read(data: bytes, kind: str, name: str | None, labelled: bool) -> tuple[list[Cell], Amplitudes | None]:
    """The cells of the values; where amplitudes stand beside them, both in ascending order of those."""
    columns = read_columns(data, kind)
    values = choose_values(columns, kind, name)
    beside = amplitudes_beside(values, columns, kind, chosen=name is not None)
    if beside is None and not labelled:
        beside = amplitudes_apart(values, columns)
    if beside is None:
        return values.cells, None
    cells, labels = values.cells, beside.cells
    if len(labels) != len(cells):
        raise AdessError(f"{len(cells)} values stand beside {len(labels)} amplitudes")
    amplitudes = _amplitudes(labels)
    for label, amplitude in zip(labels, amplitudes, strict=True):
        if amplitude < 0 and -amplitude in amplitudes:
            fix = "drop the signs and list each amplitude once"
            raise label.error(f"{amplitude} and {-amplitude} are signed symbols; {fix}")
    order = sorted(range(len(cells)), key=amplitudes.__getitem__)
    return [cells[at] for at in order], tuple(sorted(amplitudes))


def _check_one_scale(cells: list[Cell], values: list[Decimal]) -> None:
    """A distribution is normalised, so a value on another scale than its neighbours would pass unseen."""
    total = float(sum(values))
    if any(cell.text.endswith("%") for cell in cells):
        for cell, value in zip(cells, values, strict=True):
            if not cell.text.endswith("%") and value and abs(total - 1) > 0.01:
                raise cell.error(f"{quote(cell.text)} has no % sign, but other values do")
    grouped = [cell for cell in cells if _GROUPED.fullmatch(cell.text)]
    plain = [value for cell, value in zip(cells, values, strict=True) if _COUNT.fullmatch(cell.text)]
    counts = len(grouped) + len(plain) == len(cells) and abs(total - 100) > 0.1
    if grouped and counts and any(plain):
        cause = "could hold a decimal mark or a thousands separator; write counts without separators"
        raise grouped[0].error(f"{quote(grouped[0].text)} {cause}")


def _doubt_sum(values: list[Decimal], amplitudes: Amplitudes | None) -> None:
    """Only the values can show an empty last cell, or a parameter among the probabilities."""
    fractions = [value for value in values if value < 1]
    if max(values) < 1 and sum(values) < Decimal("0.99"):
        doubt(f"the probabilities sum to {sum(values):.4g}, and are scaled to 1; is one missing?")
    elif max(values) >= 1 and abs(float(sum(fractions)) - 1) < 0.001:
        doubt(f"{max(values):.6g} is read as a probability, but those below 1 sum to 1 without it")
    elif amplitudes is None and len(values) > 2 and values == list(range(1, 2 * len(values), 2)):
        doubt("the probabilities are 1, 3, 5, ...; are these the amplitudes?")


def _doubt_symmetry(values: Sequence[float], plural: str) -> None:
    """Values over -7, ..., 7 mirror each other: if they were measured, within a twentieth of their span."""
    count, span = len(values), max(values) - min(values)
    mirrored = all(20 * abs(one - other) <= span for one, other in zip(values, values[::-1], strict=True))
    if count >= 4 and count % 2 == 0 and span and mirrored:
        doubt(
            f"the {plural} are symmetric, so likely over the signed points of {count}-ASK, but are read as "
            f"the amplitudes of {2 * count}-ASK; give the second half alone, or give the amplitudes"
        )


def parse_distribution(
    data: bytes, name: str | None = None, *, labelled: bool = False
) -> tuple[tuple[float, ...], Amplitudes | None]:
    """Probabilities that sum to 1, and the amplitudes if the file has them.

    `name` chooses a variable, a sheet or a column. `labelled` says that the caller knows the amplitudes.

    >>> parse_distribution(b"Amplitude;Share\\r\\n3;25,0 %\\r\\n1;75,0 %\\r\\n")
    ((0.75, 0.25), (1, 3))
    """
    with localcontext(DECIMALS):
        cells, amplitudes = _read(data, "probability", name, labelled)
        values = []
        for cell in cells:
            value = number(cell.text)
            if value is None or value < 0:
                raise _refusal(cell, "probability", "a number" if value is None else "0 or more")
            values.append(value)
        _check_one_scale(cells, values)
        total = sum(values)
        if not total:
            raise AdessError("every probability is 0")
        _doubt_sum(values, amplitudes)
        p = tuple(float(abs(value) / total) for value in values)
    if not amplitudes and not labelled:
        _doubt_symmetry(p, "probabilities")
    return p, amplitudes


def parse_weights(
    data: bytes, name: str | None = None, *, labelled: bool = False
) -> tuple[tuple[int | None, ...], Amplitudes | None]:
    """Weights, None for an amplitude that is never sent, and the amplitudes if the file has them.

    >>> parse_weights(b"0, 1, none, 6")
    ((0, 1, None, 6), None)
    """
    cells, amplitudes = _read(data, "weight", name, labelled)
    weights = tuple(whole_number(cell.text) for cell in cells)
    for cell, weight in zip(cells, weights, strict=True):
        if weight is None and cell.text.lower() not in NEVER:
            raise _refusal(cell, "weight", "a whole number or 'none'")
    if any(weight and cell.text.isdigit() for cell, weight in zip(cells, weights, strict=True)):
        for cell in cells:
            if _GROUPED.fullmatch(cell.text):
                raise cell.error(f"{quote(cell.text)} could hold a thousands separator; drop it")
    if not amplitudes and not labelled:
        never = max(filter(None, weights), default=0) + 1
        _doubt_symmetry([never if weight is None else weight for weight in weights], "weights")
    return weights, amplitudes


def parse_amplitude_list(data: bytes, name: str | None = None) -> Amplitudes:
    """Distinct amplitudes, in the order given."""
    return _amplitudes(choose_amplitudes(read_columns(data, "amplitude"), name).cells)
