"""Measures the C runtime on a Cortex-M4 in QEMU, and rewrites the table in docs/firmware.md.

    python benchmarks/cortex_m4.py

It needs gcc-arm-none-eabi and qemu-system-arm. Every figure is a count, so any host gives the same table.
"""

import argparse
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import mean

import adess_c

ROOT = Path(__file__).resolve().parents[1]
BOARD, PAGE = ROOT / "examples/firmware", ROOT / "docs/firmware.md"
GCC = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb", "-ffreestanding", "-nostdlib", f"-I{ROOT}/include"]
RUNTIME = """#include "adess.h"
__typeof__(adess_open) *const runtime_open = adess_open;
__typeof__(adess_encode) *const runtime_encode = adess_encode, *const runtime_decode = adess_decode;
"""
HEADING = "| Profile | N | Code, B | Stack, B | Scratch, B | Blob, B | Encode | Decode |\n|---|" + "--:|" * 7
LENGTHS = (224, 1024)
BLOCKS = 4
LOOP_INSTRUCTIONS = 10_000_000
# The largest memory of each machine. A blob too large for the Cortex-M4's goes on a Cortex-M55, which
# runs the same instructions.
MACHINES = {"mps2-an386": range(0x21000000, 0x22000000), "mps3-an547": range(0x60000000, 0x70000000)}


def run(*command: object, folder: Path) -> str:
    done = subprocess.run(
        list(map(str, command)), cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"{command[0]} failed with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout + done.stderr


def deepest_stack(graph: str) -> int:
    """The most stack on any path through the call graph that -fcallgraph-info=su wrote."""
    frames = dict(re.findall(r'node: { title: "([^"]+)" label: "[^"]*?(\d+) bytes \(static\)', graph))
    calls = re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', graph)

    def depth(name: str) -> int:
        return int(frames[name]) + max(
            (depth(callee) for caller, callee in calls if caller == name), default=0
        )

    return max(map(depth, frames))


def compile_runtime(profile: str, level: str, folder: Path) -> tuple[int, int]:
    """Makes runtime.o with one profile. Returns its bytes of code and of stack."""
    (folder / "runtime.c").write_text(RUNTIME)
    only = f"-DADESS_PROFILES=ADESS_WITH_{profile.upper()}"
    run(*GCC, f"-O{level}", only, "-fcallgraph-info=su", "-c", "runtime.c", folder=folder)
    sizes = run("arm-none-eabi-size", "-A", "runtime.o", folder=folder)
    code = sum(map(int, re.findall(r"^\.(?:text|rodata)\S* +(\d+)", sizes, re.MULTILINE)))
    return code - 12, deepest_stack((folder / "runtime.ci").read_text())  # less RUNTIME's three pointers


def run_firmware(blob: bytes, folder: Path) -> dict[str, float]:
    """The mean of each number that cortex_m4.c prints."""
    machine, memory = next(item for item in MACHINES.items() if len(item[1]) >= len(blob))
    (folder / "blob").write_bytes(blob)
    macros = dict(BLOB=memory.start, BLOB_SIZE=len(blob), BLOCKS=BLOCKS, LOOP_INSTRUCTIONS=LOOP_INSTRUCTIONS)
    defines = [f"-D{name}={value}" for name, value in macros.items()]
    sources = [Path(__file__).resolve().with_suffix(".c"), BOARD / "board.c", "runtime.o"]
    run(*GCC, "-Os", *defines, f"-I{BOARD}", "-T", BOARD / "board.ld", *sources, "-lgcc", folder=folder)
    qemu = f"qemu-system-arm -M {machine} -nographic -nic none -semihosting -icount shift=0 -kernel a.out"
    output = run(
        *qemu.split(), "-device", f"loader,file=blob,addr={memory.start},force-raw=on", folder=folder
    )
    numbers = defaultdict(list)
    for name, number in re.findall(r"^(\w+) (\d+)$", output, re.MULTILINE):
        numbers[name].append(int(number))
    if "wrapped" in numbers:
        raise SystemExit("a call took longer than SysTick can count")
    return {name: mean(values) for name, values in numbers.items()}


def measure(profile: str, n: int, level: str = "s") -> list[int]:
    """The figures of one row, in the order of HEADING."""
    blob = adess_c.build(adess_c.ask_weights(8), n, bits=3 * n // 2, profile=profile).to_bytes()
    with tempfile.TemporaryDirectory() as folder:
        code, stack = compile_runtime(profile, level, Path(folder))
        found = run_firmware(blob, Path(folder))
    speeds = [round(found[call] / found["loop"] * LOOP_INSTRUCTIONS / n) for call in ("encode", "decode")]
    return [code, stack, int(found["scratch"]), len(blob), *speeds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("-O", dest="level", default="s", help="another level than -Os; only prints the table")
    level = parser.parse_args().level
    print(table := HEADING)
    for n in LENGTHS:
        for profile in adess_c.PROFILES:
            row = f"| `{profile}` | {n} | {' | '.join(f'{x:,}' for x in measure(profile, n, level))} |"
            print(row, flush=True)
            table += f"\n{row}"
    if level == "s":
        PAGE.write_text(re.sub(re.escape(HEADING) + r"(\n\|.*)*", table, PAGE.read_text()))


if __name__ == "__main__":
    main()
