"""The one form that every file is brought into: a list of columns, each with what its name says it holds."""

import math
import re
import warnings
from typing import NamedTuple

from ..._io.cells import is_data, number, whole_number
from ...errors import AdessError

ADD_HEADER = "name the columns in a first line, such as 'amplitude,{}'"

_ROLES = {
    "probability": r"prob|pmf|pdf|wahrsch|proportion|p(?![a-z])",
    "count": r"count|freq|percent|share|occurr|anzahl|h.{1,2}ufig|%$",
    "weight": r"weight|gewicht|w(?![a-z])",
    "value": r"values?$",
    "amplitude": r"amp|symbol|[ax](?![a-z0-9_])",
    "index": r"index|idx|id$|row$|no\.?$|nr\.?$|unnamed|$",
}


def doubt(message: str) -> None:
    """Tells of a second reading. The first is the likelier one, or the one that old scripts rely on."""
    warnings.warn(message, stacklevel=2)


class Cell(NamedTuple):
    place: str
    text: str

    def error(self, cause: str) -> AdessError:
        return AdessError(f"{self.place}: {cause}")


class Column(NamedTuple):
    """A run of values, which may also be a row or a variable."""

    cells: list[Cell]
    name: str = ""  # from a header
    role: str | None = None
    table: str = ""  # the variable or worksheet that holds it
    fault: str = ""  # why that could not be read; an error only if it is chosen

    @property
    def path(self) -> str:
        return ".".join(filter(None, (self.table, self.name)))

    @property
    def has_data(self) -> bool:
        return bool(self.fault) or any(is_data(cell.text) for cell in self.cells)

    @property
    def wholes(self) -> list[int | None]:
        return [whole_number(cell.text) for cell in self.cells]

    @property
    def could_be_amplitudes(self) -> bool:
        return len(set(self.wholes) - {None}) == len(self.cells)

    @property
    def is_ask(self) -> bool:
        """Whether it holds 1, 3, 5, ... in any order."""
        return set(self.wholes) == set(range(1, 2 * len(self.cells), 2))

    def counts_from(self, *starts: int) -> bool:
        size = len(self.cells)
        return size > 1 and any(self.wholes == list(range(start, start + size)) for start in starts)

    @property
    def sums_to_one(self) -> bool:
        """Whether it sums to 1 or to 100, but for rounding."""
        values = [number(cell.text) for cell in self.cells]
        total = sum(math.nan if value is None else float(value) for value in values)
        return min(abs(total - 1), abs(total / 100 - 1)) < 0.005


def role(name: str) -> str | None:
    """What a name says that it holds: by how it starts, or by its last word."""
    name = name.lower().strip("| ")
    last = re.split(r"[ _]", name)[-1]
    for found, pattern in _ROLES.items():
        if re.match(pattern, name) or (found in ("probability", "weight") and last == found):
            return found
    return None


def role_of(name: str, column: Column) -> str | None:
    """The role of a column by that name. Its contents overrule a name that says little."""
    found = role(name)
    if not name and not column.counts_from(0, 1):
        return None
    if name.lower().startswith("symbol") and column.counts_from(0):
        return "index"  # a symbol is a position in the amplitude list
    fractions = not any(column.wholes) and (len(name) == 1 or column.sums_to_one)
    return None if fractions and found == "amplitude" else found


def named_column(name: str, cells: list[Cell]) -> Column:
    return Column(cells, name, role_of(name, Column(cells)))


def amplitudes_of_pair(pair: list[Column]) -> Column | None:
    """Which of two columns holds the amplitudes, if no name says: 1, 3, 5, ..., else the first whole one."""
    likely = [column for column in pair if column.is_ask] or [c for c in pair if None not in c.wholes]
    return likely[0] if likely and likely[0].could_be_amplitudes else None
