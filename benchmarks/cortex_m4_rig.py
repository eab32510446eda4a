"""Compiles the C runtime for a microcontroller, and counts its instructions in QEMU."""

import re
import struct
import subprocess
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import adess_c

ROOT = Path(__file__).resolve().parents[1]
BOARD = ROOT / "examples/firmware"
LOOP_INSTRUCTIONS = 1_000_000
CALLS = ("open", "encode", "decode")


class Processor(NamedTuple):
    prefix: str  # of its tools
    flags: str
    machines: dict[str, range]  # QEMU's, with the memory that each has for a job


# A blob too large for the Cortex-M4's board goes on a Cortex-M55's. Both run a Cortex-M0+'s instructions too.
_ARM = {
    "qemu-system-arm -M mps2-an386": range(0x21000000, 0x22000000),
    "qemu-system-arm -M mps3-an547": range(0x60000000, 0x70000000),
}
PROCESSORS = {
    "Cortex-M4": Processor("arm-none-eabi-", "-mcpu=cortex-m4 -mthumb", _ARM),
    "Cortex-M0+": Processor("arm-none-eabi-", "-mcpu=cortex-m0plus -mthumb", _ARM),
    "RV32IMAC": Processor(
        "riscv64-unknown-elf-",
        "-march=rv32imac -mabi=ilp32 -Wl,--defsym=flash=0x80000000,--defsym=ram=0x80400000",
        {"qemu-system-riscv32 -M virt -m 256M -bios none": range(0x81000000, 0x8F000000)},
    ),
}


def deepest_stack(graph: str) -> int:
    """The most stack on any path through the call graph that -fcallgraph-info=su wrote, libgcc apart."""
    frames = dict(re.findall(r'node: { title: "([^"]+)" label: "[^"]*?(\d+) bytes \(static\)', graph))
    calls = re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', graph)

    def depth(name: str) -> int:
        callees = [callee for caller, callee in calls if caller == name and not callee.startswith("__")]
        return int(frames[name]) + max(map(depth, callees), default=0)

    return max(map(depth, frames))


class Rig:
    """The runtime with some profiles, built in an empty folder."""

    def __init__(
        self, folder: Path, profiles: Sequence[str], processor: str = "Cortex-M4", flags: str = "-Os"
    ) -> None:
        self.folder, self.processor = folder, PROCESSORS[processor]
        kept = "|".join(f"ADESS_WITH_{profile.upper()}" for profile in profiles)
        self.gcc = [f"{self.processor.prefix}gcc", *f"{self.processor.flags} {flags}".split()]
        self.gcc += ["-ffreestanding", "-nostdlib", f"-I{adess_c.get_include()}", f"-DADESS_PROFILES={kept}"]
        self.code, self.stack = self.sizes("runtime", CALLS)

    def run(self, *command: object) -> str:
        done = subprocess.run(
            list(map(str, command)), cwd=self.folder, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(
                f"{command[0]} ended with status {done.returncode}:\n{done.stdout}{done.stderr}"
            )
        return done.stdout + done.stderr

    def sizes(self, name: str, calls: Sequence[str], *flags: str) -> tuple[int, int]:
        """Makes an object of these calls. Returns its bytes of code and constants, and of stack."""
        pointers = [f"__typeof__(adess_{call}) *const runtime_{call} = adess_{call};\n" for call in calls]
        (self.folder / f"{name}.c").write_text("".join(['#include "adess.h"\n', *pointers]))
        self.run(*self.gcc, *flags, "-fcallgraph-info=su", "-c", f"{name}.c")
        sections = self.run(f"{self.processor.prefix}size", "-A", f"{name}.o")
        code = sum(map(int, re.findall(r"^\.(?:text|s?rodata)\S* +(\d+)", sections, re.MULTILINE)))
        return code - 4 * len(pointers), deepest_stack((self.folder / f"{name}.ci").read_text())

    def count(self, blob: adess_c.Shaper, mode: adess_c.Shaper, bits: np.ndarray) -> dict[str, np.ndarray]:
        """The instructions of open, of select if the mode is not the blob, and of both ways of each block.

        The firmware checks that its symbols are Python's, and that it gets the bits back. It also gives
        its bytes of scratch. An open that takes longer than the clock can count is left out.
        """
        symbols = np.searchsorted(mode.amplitudes, mode.encode(bits)).astype(np.uint8)
        sizes = (0, 0, 0) if mode is blob else (mode.n, mode.max_level, mode.bits)
        data = blob.to_bytes()
        job = struct.pack("<6I", len(data), len(bits), *sizes, 0) + data
        job += np.hstack([np.packbits(bits, axis=1), symbols]).tobytes()
        (self.folder / "job").write_bytes(job)
        qemu, memory = next(item for item in self.processor.machines.items() if len(item[1]) >= len(job))
        program = self.folder / f"{memory.start:x}.elf"
        if not program.exists():
            macros = [f"-DJOB={memory.start}u", f"-DLOOP_INSTRUCTIONS={LOOP_INSTRUCTIONS}", f"-I{BOARD}"]
            sources = [Path(__file__).with_name("cortex_m4.c").resolve(), BOARD / "board.c", "runtime.o"]
            self.run(*self.gcc, *macros, "-T", BOARD / "board.ld", *sources, "-lgcc", "-o", program)
        options = "-nographic -nic none -semihosting -icount shift=0 -device"
        loader = f"loader,file=job,addr={memory.start},force-raw=on"
        output = self.run(*qemu.split(), *options.split(), loader, "-kernel", program)
        ticks = defaultdict(list)
        for name, number in re.findall(r"^(\w+) (\d+)$", output, re.MULTILINE):
            ticks[name].append(int(number))
        if len(ticks["encode"]) + len(ticks["decode"]) < 2 * len(bits):
            raise RuntimeError("a block took longer than the clock can count")
        each = LOOP_INSTRUCTIONS / ticks["loop"][0]
        return {name: np.array(found) * (1 if name == "scratch" else each) for name, found in ticks.items()}
