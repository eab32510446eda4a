"""Calls of the C runtime with the answers that they must give, and running them on a target."""

import json
import re
import struct
from pathlib import Path
from typing import NamedTuple

from support import reseal

import adess_c

from .reader import FIELDS
from .toolchains import ROOT

FIXTURES = sorted(path.stem for path in (ROOT / "fixtures").glob("*.adess"))
ADAPTIVE = sorted(f"adaptive/{path.stem}" for path in (ROOT / "fixtures/adaptive").glob("*.adess"))
NOWHERE = 255  # an offset that stands for a null pointer
# The numbers are the manual's, which users will have copied into their logs and test benches.
STATUSES = {
    name.lower(): int(number)
    for number, name in re.findall(
        r"^\| (\d+) \| `ADESS_(?:ERROR_)?(\w+)`", (ROOT / "docs/firmware.md").read_text(), re.MULTILINE
    )
}


class Call(NamedTuple):
    kind: str
    data: bytes
    answer: str
    offset: int = 0
    shortfall: int = 0


def fixture(name):
    """A blob and its golden vectors."""
    path = ROOT / "fixtures" / f"{name}.adess"
    return path.read_bytes(), json.loads(path.with_suffix(".json").read_text())


def forged(blob, **fields):
    """A blob with other header fields, and a right CRC."""
    for name, value in fields.items():
        at = 4 * FIELDS.index(name)
        blob = blob[:at] + value.to_bytes(4, "little") + blob[at + 4 :]
    return reseal(blob)


def opens(blob):
    return Call("OPEN", blob, f"0 {adess_c.load(blob).footprint().work_bytes}")


def does_not_open(blob, status, offset=0):
    return Call("OPEN", blob, f"{STATUSES[status]} 0", offset)


def selects(n, max_level, bits, status="ok", **options):
    """The calls that follow take this mode, or after an error the one that they had."""
    return Call("SELECT", struct.pack("<3I", n, max_level, bits), str(STATUSES[status]), **options)


def refuses(symbols, bits, status, **options):
    """`decode` fails, and leaves its output as it was."""
    return Call("DECODE", symbols, f"{STATUSES[status]} {'a5' * ((bits + 7) // 8)}", **options)


def both_ways(symbols, index, bits):
    """`encode` gets ones for padding, which it must ignore."""
    size, padding = (bits + 7) // 8, -bits % 8
    return [
        Call("ENCODE", (((index + 1) << padding) - 1).to_bytes(size, "big"), f"0 {symbols.hex()}"),
        Call("DECODE", symbols, f"0 {(index << padding).to_bytes(size, 'big').hex()}"),
    ]


def to_symbols(block, amplitudes):
    return bytes(amplitudes.index(value) if value in amplitudes else len(amplitudes) for value in block)


def golden_calls(name):
    blob, vectors = fixture(name)
    amplitudes, bits = vectors["shaper"]["amplitudes"], vectors["shaper"]["bits"]
    calls = [opens(blob), *(Call("AMPLITUDE", bytes([j]), str(a)) for j, a in enumerate(amplitudes))]
    mode = None
    for case in vectors["cases"]:
        if case.get("mode") != mode:
            mode = case["mode"]
            bits = mode["bits"]
            calls.append(selects(**mode))
        symbols = to_symbols(case["amplitudes"], amplitudes)
        if case["result"] == "valid":
            calls += both_ways(symbols, int(case["index"], 16), bits)
        elif case["reason"] != "length":  # the C calls take exactly n symbols
            calls.append(refuses(symbols, bits, case["reason"]))
    return calls


def answers(target, calls, folder):
    """The line that each call prints on a target."""
    inputs = [
        f"static const uint8_t input{i}[] = {{{','.join(map(str, c.data + b'.'))}}};"
        for i, c in enumerate(calls)
    ]
    rows = [f"{{{c.kind}, {c.offset}, {c.shortfall}, {len(c.data)}, input{i}}}," for i, c in enumerate(calls)]
    (folder / "script.inc").write_text("\n".join([*inputs, "static const call script[] = {", *rows, "};\n"]))
    return target.run(folder, Path(__file__).with_name("driver.c"))
