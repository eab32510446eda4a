"""JSON as tables: lists, maps from amplitudes to values, and each orient of pandas."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ..._io.cells import whole_number
from ..._io.documents import parse_json, without_remarks
from .column import doubt

_DEEPEST = 8  # objects round a table; it keeps names short
_MOST_KEYS = 64  # of a record, so that a long first one cannot multiply the cells

Rows = Iterable[list[Any]]


def read_document(text: str) -> Any:
    """The value of a JSON text, with JSON Lines as a list. None if the text is something else."""
    start = without_remarks(text).lstrip()[:1000]
    if re.match(r'\{\s*".*\}\s*\n\s*\{', start):
        text = "[" + re.sub(r"(?<=\})(?=[ \t]*\n\s*\{)", ",", text) + "\n]"
    if re.match(r'(?:\[\s*)?\{\s*"', start):
        return parse_json(text)
    try:
        return parse_json(text) if start.startswith("[") else None
    except ValueError:
        return None  # an array as MATLAB or Python prints it


def _frame(names: Iterable[Any], index: Iterable[Any], rows: Iterable[Iterable[Any]]) -> Rows:
    """A data frame as pandas writes it to CSV."""
    yield ["", *("0" if name is None else name for name in names)]
    yield from ([label, *row] for label, row in zip(index, rows, strict=False))


def _list_rows(items: list[Any]) -> Rows:
    if items and all(isinstance(item, dict) for item in items):  # the orient "records"
        names = [name for name in list(items[0])[:_MOST_KEYS] if name != "index"]
        index = (item.get("index", place) for place, item in enumerate(items))
        return _frame(names, index, ([item.get(name, "") for name in names] for item in items))
    return items if all(isinstance(item, list) for item in items) else [items]


def _object_rows(value: dict[str, Any]) -> Rows | None:
    """None for an object that is no table."""
    data, members = value.get("data"), list(value.values())
    if isinstance(data, list) and "schema" in value:  # the orient "table"
        return _list_rows(data)
    if isinstance(data, list) and {"data"} < set(value) <= {"name", "columns", "index", "data"}:  # "split"
        names, index = value.get("columns", [value.get("name")]), value.get("index", list(range(len(data))))
        if isinstance(names, list) and isinstance(index, list) and len(index) == len(data):
            return _frame(names, index, (row if isinstance(row, list) else [row] for row in data))
    numbered = all(whole_number(key) is not None for key in value)
    if members and all(isinstance(item, dict) and item.keys() == members[0].keys() for item in members):
        cells = [[item[key] for key in members[0]] for item in members]
        if numbered:  # "index"
            return _frame(members[0], value, cells)
        rows_numbered = all(whole_number(key) is not None for key in members[0])
        if rows_numbered and (len(members) > 1 or "0" in members[0]):  # "columns"; else a map under a name
            return _frame(value, members[0], zip(*cells, strict=True))
    if numbered and len(value) > 1 and list(value) == [str(place) for place in range(len(value))]:
        doubt("the keys 0, 1, ... are read as amplitudes, but could be row numbers; if so, save a plain list")
    return [["amplitude", "value"], *map(list, value.items())] if numbered else None


def tables_in(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Rows]]:
    """Each table or list, with the keys that lead to it."""
    rows = _list_rows(value) if isinstance(value, list) else _object_rows(value)
    if rows is not None:
        yield path, (["null" if cell is None else cell for cell in row] for row in rows)
    elif len(path) < _DEEPEST:
        for key, member in value.items():
            if isinstance(member, dict | list) and member:
                yield from tables_in(member, (*path, key))
