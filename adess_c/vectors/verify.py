"""Checking each of a shaper's walks against golden cases."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._base.checks import quote
from .._base.progress import progress_bar
from .._codec.codec import Codec
from .._io.text import naming
from ..errors import AdessError, InvalidSequenceError
from ..shaper import Shaper
from .cases import Case, Mode, code_book, first_difference

Verdict = int | str  # the index, or the reason why there is none
Faults = Iterator[tuple[Case, str]]


def _show(verdict: Verdict | None) -> str:
    if isinstance(verdict, int):
        return f"index {quote(f'{verdict:x}')}"
    return f"invalid ({verdict})" if verdict else "invalid"


def _expected(case: Case) -> Verdict | None:
    return case.reason if case.index is None else case.index


def _plain_verdict(shaper: Shaper, block: Sequence[int]) -> Verdict:
    try:
        index = int(shaper.decode_index(block))
    except InvalidSequenceError as error:
        return error.reason
    return "index" if index >> shaper.bits else index


def _plain_faults(shaper: Shaper, cases: Sequence[Case], bar: Any) -> Faults:
    for case in cases:
        if case.index is not None and case.index >> shaper.bits:
            yield case, f"its index needs {case.index.bit_length()} bits, but a block has {shaper.bits}"
        elif case.index is not None:
            block = shaper.encode_index(case.index).tolist()
            if block != [*case.amplitudes]:
                yield case, f"encode_index gives {first_difference(block, case.amplitudes)}"
        if (verdict := _plain_verdict(shaper, case.amplitudes)) != _expected(case):
            yield case, f"decode_index gives {_show(verdict)}, expected {_show(_expected(case))}"
        bar.update()


def _batch_faults(shaper: Shaper, codec: Codec, cases: Sequence[Case], where: str) -> Faults:
    """All cases go in one batch, since a column derives its stages once for a batch."""
    valid = [case for case in cases if case.index is not None]
    data = np.frombuffer(b"".join(case.packed_bits(shaper) for case in valid), np.uint8)
    blocks = codec.encode(data.reshape(len(valid), (shaper.bits + 7) // 8), True, 1)
    for case, block in zip(valid, blocks.tolist(), strict=True):
        if block != [*case.amplitudes]:
            yield case, f"encode{where} gives {first_difference(block, case.amplitudes)}"
    whole = [case for case in cases if len(case.amplitudes) == shaper.n]
    amplitudes = np.array([case.amplitudes for case in whole], np.int64).reshape(len(whole), shaper.n)
    for case, packed, accepted in zip(whole, *codec.decode(amplitudes, True, False, 1), strict=True):
        index = int.from_bytes(packed.tobytes(), "big") >> (-shaper.bits % 8) if accepted else None
        if index != case.index:
            yield case, f"decode{where} gives {_show(index)}, expected {_show(_expected(case))}"


def _faults(shaper: Shaper, cases: Sequence[Case], plain: bool) -> Faults:
    by_mode: dict[Mode, list[Case]] = {}
    for case in cases:
        by_mode.setdefault(case.mode or Mode.of(shaper), []).append(case)
    with progress_bar(len(cases), " cases", "verify") as bar:
        for mode, some in by_mode.items():
            with naming(str(some[0])):
                selected = mode.select(shaper)
            if plain:
                yield from _plain_faults(selected, some, bar)
            if selected._codec.profile.random_access:  # or else so few blocks would be walked in place
                selected._codec.warm()
            yield from _batch_faults(selected, selected._codec, some, "")
            yield from _batch_faults(selected, selected._codec.in_place(), some, " in place")
            bar.update(0 if plain else len(some))


def verify_cases(
    shaper: Shaper, cases: Sequence[Case], parameters: dict[str, Any] | None = None, *, plain: bool = True
) -> None:
    """Run every case through the plain walk, the cached walk and the blob's own walk, which firmware takes.
    The error names a case that differs.

    `parameters` are those that the cases were written for. They must be the shaper's. Cases that the plain
    walk has just generated need not take it again: `plain=False`.
    """
    if not cases:
        raise AdessError("found no cases, so nothing was verified")
    own = code_book(shaper)
    mismatches = [
        f"the vectors are for {key} {quote(value)}, the blob has {quote(own[key])}"
        for key, value in (parameters or {}).items()
        if value != own[key]
    ]
    for case, fault in _faults(shaper, cases, plain):
        raise AdessError("; ".join([f"{case} differs: {fault}", *mismatches[:1]]))
    if mismatches:
        raise AdessError(mismatches[0])
