"""Checking both of a shaper's walks against golden cases."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._base.checks import quote
from ..errors import AdessError, InvalidSequenceError
from ..shaper import Shaper
from .cases import Case, code_book, first_difference


def _plain_verdict(shaper: Shaper, block: Sequence[int]) -> int | str:
    try:
        index = int(shaper.decode_index(block))
    except InvalidSequenceError as error:
        return error.reason
    return "index" if index >> shaper.bits else index


def _tuned_verdict(shaper: Shaper, block: Sequence[int]) -> int | str:
    try:
        packed = shaper.decode_packed(np.array(block, np.int64))
    except InvalidSequenceError as error:
        return error.reason
    return int.from_bytes(packed.tobytes(), "big") >> (-shaper.bits % 8)


def _show(verdict: int | str | None) -> str:
    return f"index {quote(f'{verdict:x}')}" if isinstance(verdict, int) else f"invalid ({verdict})"


def _faults(shaper: Shaper, case: Case) -> Iterator[str]:
    expected = case.reason if case.index is None else case.index
    if case.index is not None and case.index >> shaper.bits:
        yield f"its index needs {case.index.bit_length()} bits, but a block has {shaper.bits}"
    elif case.index is not None:
        plain = shaper.encode_index(case.index)
        tuned = shaper.encode_packed(np.frombuffer(case.packed_bits(shaper), np.uint8))
        for name, block in (("encode_index", tuple(map(int, plain))), ("encode", tuple(tuned.tolist()))):
            if block != case.amplitudes:
                yield f"{name} gives {first_difference(block, case.amplitudes)}"
    for name, decode in (("decode_index", _plain_verdict), ("decode", _tuned_verdict)):
        if (verdict := decode(shaper, case.amplitudes)) != expected:
            yield f"{name} gives {_show(verdict)}, expected {_show(expected)}"


def verify_cases(shaper: Shaper, cases: Sequence[Case], parameters: dict[str, Any] | None = None) -> None:
    """Run every case through the plain walk and the tuned path, and name the first that differs.

    `parameters` are those that the cases were written for. They must be the shaper's.
    """
    if not cases:
        raise AdessError("found no cases, so nothing was verified")
    own = code_book(shaper)
    mismatches = [
        f"the vectors are for {key} {quote(value)}, the blob has {quote(own[key])}"
        for key, value in (parameters or {}).items()
        if value != own[key]
    ]
    for case in cases:
        for fault in _faults(shaper, case):
            raise AdessError("; ".join([f"{case} differs: {fault}", *mismatches[:1]]))
    if mismatches:
        raise AdessError(mismatches[0])
