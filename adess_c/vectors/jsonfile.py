"""The JSON vector file. docs/vectors.md specifies it."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

from .._base.checks import quote
from .._io.cells import whole_number
from .._io.documents import parse_json
from .._io.text import decode_text, naming, read_chunks
from ..errors import AdessError
from ..shaper import Shaper
from .cases import MAX_AMPLITUDES, REASONS, Case, Mode, code_book, has_modes

SCHEMA = "adess-c-vectors"
VERSION = 1
MODES_VERSION = 2  # only for files whose cases name a mode, which a reader of version 1 would overlook
MAX_FILE_BYTES = 1 << 26

_MOST = (  # above what the largest file that we write has
    (",", "values", 3 * MAX_AMPLITUDES // 2),
    ("[{", "lists and objects", 1 << 18),
    ('"', "quotation marks", 1 << 21),
    ("#/`\\", "comment marks and escapes", 1 << 18),
)
_KINDS: dict[type[Any], str] = {list: "a list", str: "a string", dict: "an object"}


def vectors_as_json(shaper: Shaper, cases: Sequence[Case]) -> Iterator[str]:
    """The lines of the file. A case takes one, so that a diff shows which changed."""
    yield "{"
    version = MODES_VERSION if has_modes(cases) else VERSION
    head = {"schema": SCHEMA, "version": version, "shaper": code_book(shaper), "count": len(cases)}
    for key, value in head.items():
        yield f'  "{key}": {json.dumps(value)},'
    yield '  "cases": ['
    for place, case in enumerate(cases, 1):
        verdict = {"reason": case.reason} if case.index is None else {"index": f"{case.index:x}"}
        result = "invalid" if case.index is None else "valid"
        mode = {"mode": case.mode._asdict()} if case.mode else {}
        fields = json.dumps({"id": case.id, "comment": case.comment, **mode, "result": result, **verdict})
        amplitudes = ",".join(map(str, case.amplitudes))
        yield f'    {fields[:-1]}, "amplitudes": [{amplitudes}]}}{"," if place < len(cases) else ""}'
    yield "  ]"
    yield "}"


def _field(record: Any, key: str, kind: type[Any] = object) -> Any:
    if not isinstance(record, dict):
        raise AdessError(f"expected a JSON object, not {quote(record)}")
    if key not in record:
        raise AdessError(f"'{key}' is missing")
    if not isinstance(record[key], kind):
        raise AdessError(f"'{key}' is {quote(record[key])}, not {_KINDS[kind]}")
    return record[key]


def _integer(value: Any, name: str) -> int:
    """Spreadsheets and MATLAB turn 3 into 3.0 or "3"."""
    found = (
        value
        if type(value) is int
        else whole_number(str(value).strip())
        if type(value) in (float, str)
        else None
    )
    if found is None or abs(found) >= 2**63:
        raise AdessError(f"{name} is {quote(value)}, not a whole number of 64 bits")
    return found


def _word(record: Any, key: str, choices: Sequence[str]) -> str:
    word: str = _field(record, key, str).strip().lower()
    if word not in choices:
        raise AdessError(f"'{key}' is {quote(record[key])}, not {' or '.join(map(repr, choices))}")
    return word


def _mode(record: dict[str, Any]) -> Mode | None:
    if record.get("mode") in (None, []):  # MATLAB writes an absent value as an empty list
        return None
    with naming("'mode'"):
        return Mode(*(_integer(_field(record["mode"], key), quote(key)) for key in Mode._fields))


def _case(record: Any, version: int) -> Case:
    number = _integer(_field(record, "id"), "'id'")
    comment = "".join(filter(str.isprintable, str(record.get("comment") or "")[:80])).strip()
    mode = _mode(record) if version == MODES_VERSION else None
    amplitudes = _field(record, "amplitudes")
    listed = amplitudes if isinstance(amplitudes, list) else [amplitudes]  # MATLAB unwraps a list of one
    block = tuple(_integer(value, "an amplitude") for value in listed)
    if _word(record, "result", ("valid", "invalid")) == "invalid":
        return Case(number, comment, block, reason=_word(record, "reason", REASONS), mode=mode)
    index = _field(record, "index", str).strip()
    if not re.fullmatch(r"(0[xX])?[0-9a-fA-F]+", index):
        raise AdessError(f"'index' is {quote(index)}, not hexadecimal")
    return Case(number, comment, block, index=int(index, 16), mode=mode)


def _parameters(record: dict[str, Any]) -> dict[str, Any]:
    def plain(key: str, value: Any) -> int | None:
        return None if value is None else _integer(value, quote(key))

    found: dict[str, Any] = {"order": _field(record, "order", str).strip().lower()}
    for key in ("n", "bits", "max_level", "mantissa_bits", "band"):
        found[key] = plain(key, record.get(key))
    for key in ("weights", "amplitudes"):
        found[key] = [plain(key, value) for value in _field(record, key, list)]
    return found


def read_vectors(file: BinaryIO) -> tuple[dict[str, Any], list[Case]]:
    """The parameters that the vectors were written for, and the cases."""
    text = "".join(decode_text(read_chunks(file, MAX_FILE_BYTES)))
    # Parsed, a value takes tens of times the bytes of its text, so values are counted first.
    for marks, what, limit in _MOST:
        if sum(map(text.count, marks)) > limit:
            raise AdessError(f"the file is past the limit of {limit:,} {what}")
    document = parse_json(text)
    with naming("not a vector file"):
        _word(document, "schema", [SCHEMA])
    version = _integer(_field(document, "version"), "'version'")
    if version not in (VERSION, MODES_VERSION):
        known = f"versions {VERSION} and {MODES_VERSION}"
        raise AdessError(f"the vector file has version {version}, but this adess-c reads {known}")
    with naming("'shaper'"):
        parameters = _parameters(_field(document, "shaper", dict))
    cases = []
    for place, record in enumerate(_field(document, "cases", list), 1):
        with naming(f"entry {place} of 'cases'"):
            cases.append(_case(record, version))
    if version == MODES_VERSION and cases and not has_modes(cases):
        raise AdessError(f"the vector file has version {version}, but none of its cases names a mode")
    count = _integer(_field(document, "count"), "'count'")
    if cases and count != len(cases):
        raise AdessError(f"'count' is {count}, but the file holds {len(cases)} cases")
    return parameters, cases
