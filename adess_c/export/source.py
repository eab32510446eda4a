"""Blobs and golden vectors as C source and as `$readmemh` text, line by line."""

import struct
from collections.abc import Iterable, Iterator, Sequence

from ..shaper import Shaper
from ..vectors.cases import REASONS, Case, Mode, code_book, has_modes

_ALIGNED = """#if defined(__GNUC__)
__attribute__((aligned(8)))
#elif defined(__cplusplus)
alignas(8)
#elif defined(_MSC_VER)
__declspec(align(8))
#else
_Alignas(8)
#endif"""


def about(shaper: Shaper, what: str) -> Iterator[str]:
    yield f"// {what}, written by adess-c. Do not edit."
    for key, value in {"profile": shaper.profile, **code_book(shaper)}.items():
        if value is not None:
            yield f"//   {key}: {value}"


def _byte_rows(data: bytes, indent: str) -> Iterator[str]:
    for start in range(0, len(data), 16):
        yield f"{indent}0x{data[start : start + 16].hex(' ').replace(' ', ', 0x')},"


def _c_file(
    shaper: Shaper, what: str, guard: str, macros: dict[str, int], body: Iterable[str], header: bool
) -> Iterator[str]:
    yield from about(shaper, what)
    if header:
        yield f"#ifndef {guard}\n#define {guard}"
    yield "\n#include <stddef.h>\n#include <stdint.h>\n"
    if header:
        yield from (f"#define {macro.upper()} {value}" for macro, value in macros.items())
        yield ""
    yield from body
    if header:
        yield "\n#endif"


def _define(declaration: str, header: bool, attribute: str = "") -> str:
    """The start of a definition. A source file declares it first, which keeps its linkage in C++."""
    if header:
        return f"{attribute}static const {declaration} ="
    return f"extern const {declaration};\n{attribute}const {declaration} ="


def blob_as_c(shaper: Shaper, name: str, *, header: bool) -> Iterator[str]:
    """An aligned array NAME_blob: with external linkage, or static and with macros in a header."""
    blob = shaper.to_bytes()
    macros = {
        f"{name}_blob_size": len(blob),
        f"{name}_work_size": shaper.footprint().work_bytes,
        f"{name}_n": shaper.n,
        f"{name}_bits": shaper.bits,
    }

    def body() -> Iterator[str]:
        yield _define(f"uint8_t {name}_blob[{len(blob)}]", header, _ALIGNED + "\n") + " {"
        yield from _byte_rows(blob, "    ")
        yield "};"
        yield _define(f"size_t {name}_blob_size", header) + f" {len(blob)};"

    return _c_file(shaper, "A shaper's blob", f"{name.upper()}_BLOB_H", macros, body(), header)


def blob_as_mem(shaper: Shaper, word_bits: int = 8) -> Iterator[str]:
    """One little-endian word a line; zeros fill the last."""
    blob, size = shaper.to_bytes(), word_bits // 8
    yield from about(shaper, "A shaper's blob")
    yield f"// reg [{word_bits - 1}:0] blob [0:{(len(blob) - 1) // size}];"
    for start in range(0, len(blob), size):
        yield blob[start : start + size].ljust(size, b"\0")[::-1].hex()


def _fixed_length(cases: Sequence[Case]) -> list[Case]:
    """The C calls and a hardware block take exactly n symbols, so they cannot meet a wrong length."""
    return [case for case in cases if case.reason != "length"]


def _rows(shaper: Shaper, cases: Sequence[Case], least_bytes: int) -> tuple[list[bytes], list[bytes]]:
    """The packed bits and the symbols of each case. Zeros pad those of a smaller mode to the largest."""
    bits, symbols = [case.packed_bits(shaper) for case in cases], [case.symbols(shaper) for case in cases]
    width, n = max([least_bytes, *map(len, bits)]), max(map(len, symbols), default=0)
    return [row.ljust(width, b"\0") for row in bits], [row.ljust(n, b"\0") for row in symbols]


def vectors_as_c(shaper: Shaper, cases: Sequence[Case], name: str, *, header: bool) -> Iterator[str]:
    """Parallel arrays NAME_case_ids, _status, _bits and _symbols, in the forms that the C runtime takes.

    Cases that name modes add NAME_case_modes.
    """
    cases = _fixed_length(cases)
    count, (bits, symbols) = len(cases), _rows(shaper, cases, 1)  # C has no empty arrays
    sizes = {"count": count, "bytes": len(bits[0]), "n": len(symbols[0])}
    macros = {f"{name}_case_{key}": size for key, size in sizes.items()}

    def matrix(field: str, rows: list[bytes]) -> Iterator[str]:
        yield _define(f"uint8_t {name}_case_{field}[{count}][{len(rows[0])}]", header) + " {"
        for case, row in zip(cases, rows, strict=True):
            yield f"    {{ // {case}"
            yield from _byte_rows(row, "        ")
            yield "    },"
        yield "};"

    def body() -> Iterator[str]:
        yield '#include "adess.h"\n'
        yield _define(f"size_t {name}_case_count", header) + f" {count};"
        yield _define(f"uint32_t {name}_case_ids[{count}]", header) + " {"
        yield from (f"    {case.id}," for case in cases)
        yield "};"
        yield _define(f"adess_status {name}_case_status[{count}]", header) + " {"
        yield from (
            f"    ADESS_ERROR_{case.reason.upper()}," if case.reason else "    ADESS_OK," for case in cases
        )
        yield "};"
        if has_modes(cases):
            yield _define(f"uint32_t {name}_case_modes[{count}][3]", header) + " { // n, max_level, bits"
            yield from ("    {{{}, {}, {}}},".format(*case.mode or Mode.of(shaper)) for case in cases)
            yield "};"
        yield from matrix("bits", bits)
        yield from matrix("symbols", symbols)

    return _c_file(shaper, "Golden vectors", f"{name.upper()}_CASES_H", macros, body(), header)


def vectors_as_mem(shaper: Shaper, cases: Sequence[Case]) -> Iterator[str]:
    """A byte-wide memory with a case a line: the verdict, any mode, the packed bits, the symbols."""
    cases, verdicts = _fixed_length(cases), [None, *REASONS[:-1]]
    layout = struct.Struct(">3I" if has_modes(cases) else "")
    bits, symbols = _rows(shaper, cases, 0)
    width, n = (len(bits[0]), len(symbols[0])) if cases else (0, 0)
    modes = f" {layout.size} of mode (n, max_level, bits; high bytes first)," if layout.size else ""
    yield from about(shaper, "Golden vectors")
    yield f"// reg [7:0] cases [0:{len(cases) * (1 + layout.size + width + n) - 1}];"
    yield f"// {len(cases)} cases: 1 byte of verdict,{modes} {width} of packed bits, {n} of symbols"
    yield "// verdict: " + ", ".join(f"{code} {reason or 'valid'}" for code, reason in enumerate(verdicts))
    for case, *rows in zip(cases, bits, symbols, strict=True):
        mode = [layout.pack(*case.mode or Mode.of(shaper))] if layout.size else []
        fields = (bytes([verdicts.index(case.reason)]), *mode, *rows)
        yield "  ".join(field.hex(" ") for field in fields) + f" // {case}"
