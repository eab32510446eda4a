"""Which of a file's columns holds the values, and which the amplitudes: by names first, then by looks."""

from ..._base.checks import quote
from ...errors import AdessError
from .column import ADD_HEADER, Column, amplitudes_of_pair, doubt, role

_HOLDERS = {  # the roles that can hold each kind, the best first
    "probability": ("probability", "count", "value"),
    "weight": ("weight", "value"),
}
_UNKNOWN = (None, "value")
_LISTED = 12  # names in a message


def _names(columns: list[Column]) -> str:
    names = [quote(path) for path in dict.fromkeys(column.path for column in columns) if path]
    return ", ".join(names[:_LISTED] + ["..."] * (len(names) > _LISTED)) or "no names"


def _only(columns: list[Column], kind: str) -> Column:
    if len(columns) > 1:
        choice = "give --amplitudes FILE:NAME" if kind == "amplitude" else "choose it as FILE:NAME"
        raise AdessError(f"{_names(columns)} could each hold the {kind}; keep one, or {choice}")
    if columns[0].fault:
        raise AdessError(columns[0].fault)
    return columns[0]


def _surely_amplitudes(column: Column) -> bool:
    """People also call their values `a` and `x`."""
    return column.role == "amplitude" and "amp" in column.path.lower()


def _unmarked(columns: list[Column], kind: str) -> Column:
    """The values where no name marks them: what is left beside the amplitudes and the row numbers."""
    columns = [column for column in columns if column.has_data and column.role != "index"]
    left = [column for column in columns if column.role != "amplitude"]
    left = left or [column for column in columns if not _surely_amplitudes(column)]
    if not left:
        raise AdessError(
            f"there are amplitudes, but no {kind} beside them" if columns else f"found no {kind}"
        )
    for column in left:
        if column.role in ("probability", "count", "weight"):
            cause = f"by its name, {quote(column.path)} holds a {column.role}"
            if column.name or len({other.table for other in columns}) > 1:
                raise AdessError(f"{cause}, and nothing holds a {kind}; choose it as FILE:NAME")
            doubt(f"{cause}, but it is read as a {kind}")
    if len(left) == len(columns) == 2 and len(left[0].cells) == len(left[1].cells):
        one, other = left
        labels = amplitudes_of_pair(left) or (None if one.path != other.path else one)
        if labels and (one.table == other.table or labels.is_ask):
            return _only([left[labels is one]], kind)
    return _only(left, kind)


def _called(columns: list[Column], name: str | None) -> list[Column]:
    """The columns that the user's choice of a variable, a worksheet or a column leaves."""
    found = [column for column in columns if name in (None, column.table, column.name, column.path)]
    if name is not None and not found:
        raise AdessError(f"nothing is named {quote(name)}; the file has {_names(columns)}")
    return found


def choose_values(columns: list[Column], kind: str, name: str | None) -> Column:
    """The column of probabilities or of weights."""
    found = _called(columns, name)
    marked = ([column for column in found if column.role == holder] for holder in _HOLDERS[kind])
    best = found if name and len(found) == 1 else next(filter(None, marked), None)
    return _only(best, kind) if best else _unmarked(found, kind)


def choose_amplitudes(columns: list[Column], name: str | None) -> Column:
    """The column of a file that is given for its amplitudes."""
    found = [column for column in _called(columns, name) if column.has_data or column.role == "amplitude"]
    named = [column for column in found if column.role == "amplitude"]
    if named := named or [column for column in found if role(column.name) == "amplitude"]:
        if len(named) > 1:
            doubt(f"of {_names(named)}, the first is read as the amplitudes; choose another as FILE:NAME")
        return _only(named[:1], "amplitude")
    found = [c for c in found if c.role in _UNKNOWN] or [c for c in found if c.role != "index"]
    if not found:
        raise AdessError("found no amplitude")
    labels = amplitudes_of_pair(found) if len(found) == 2 and found[0].table == found[1].table else None
    return _only([labels] if labels else found, "amplitude")


def amplitudes_beside(values: Column, columns: list[Column], kind: str, chosen: bool) -> Column | None:
    """The amplitudes in the table of the values. Beside `chosen` values, other columns may be anything."""
    beside = [column for column in columns if column is not values and column.table == values.table]
    if named := [column for column in beside if column.role == "amplitude"]:
        return _only(named, "amplitude")
    unknown = [c for c in beside if c.role in _UNKNOWN and (c.could_be_amplitudes if chosen else c.has_data)]
    unknown = [column for column in unknown if column.name] or unknown  # a sorted frame's index has no name
    if not unknown:
        return None
    column, fix = unknown[0], ADD_HEADER.format(kind)
    start = f"{', '.join(cell.text[:20] for cell in column.cells[:2])}, ..."
    if len(unknown) > 1:
        raise AdessError(f"no column is named as the amplitude, and {_names(unknown)} could be; {fix}")
    if column.counts_from(0, 1):
        cause = f"no column is named as the amplitude, and {start} could be amplitudes or row numbers"
        raise column.cells[0].error(f"{cause}; {fix} or 'index,{kind}'")
    if column.could_be_amplitudes and not column.is_ask and (values.name or values.could_be_amplitudes):
        doubt(f"{start} are read as the amplitudes, but no name says so; {fix}")
    return column


def amplitudes_apart(values: Column, columns: list[Column]) -> Column | None:
    """The amplitudes in another variable. It may hold anything, so only a name or 1, 3, 5, ... marks them."""
    others = [column for column in columns if column is not values and column.cells]
    if sure := list(filter(_surely_amplitudes, others)):
        return _only(sure, "amplitude")
    fitting = [column for column in others if _could_label(column, values)]
    named = [column for column in fitting if column.role == "amplitude" and not column.counts_from(0, 1)]
    if named := named or [column for column in fitting if column.is_ask][:1]:
        return _only(named, "amplitude")
    if fitting:
        doubt(f"the amplitudes are taken as 1, 3, 5, ...; for {_names(fitting)}, give --amplitudes FILE:NAME")
    return None


def _could_label(column: Column, values: Column) -> bool:
    if column.role == "index" and column.counts_from(0, 1):
        return False
    fits = len(column.cells) == len(values.cells) and column.could_be_amplitudes
    return fits and column.role in (None, "amplitude", "index")
