"""The compilers and emulators that the C runtime is tested with."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest
from support import ROOT

import adess_c

FIRMWARE = ROOT / "examples/firmware"
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror", f"-I{adess_c.get_include()}"]
SANITIZE = ["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
WITHOUT_PAIRS = "-U__SIZEOF_INT128__"  # the arithmetic of 32-bit targets
BARE = ["-ffreestanding", "-nostdlib"]
CORTEX_M4 = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mthumb"]
CORTEX_M0PLUS = ["arm-none-eabi-gcc", "-mcpu=cortex-m0plus", "-mthumb"]
RV32 = ["riscv64-unknown-elf-gcc", "-march=rv32imac", "-mabi=ilp32"]
SEEDING = "-DADESS_SEEDING=1"


def missing(what):
    """Skips the test, or fails it if ADESS_REQUIRE_TOOLS=1."""
    if os.environ.get("ADESS_REQUIRE_TOOLS") == "1":
        pytest.fail(f"{what} is missing, and ADESS_REQUIRE_TOOLS=1", pytrace=False)
    pytest.skip(f"{what} is missing")


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            missing(program)


def run(*command, status=0, **options):
    """All that a command prints. It must end with `status`."""
    if not isinstance(command[0], Path):
        need(command[0])
    done = subprocess.run(
        list(map(str, command)),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=600,
        **options,
    )
    assert done.returncode == status, done.stdout[-4000:]
    return done.stdout


def need_library(compiler, folder):
    """A compiler may be there without its C library or its sanitizers."""
    (folder / "probe.c").write_text("#include <stdio.h>\nint LLVMFuzzerTestOneInput(void) { return 0; }\n")
    main = [] if any("fuzzer" in flag for flag in compiler) else ["-DLLVMFuzzerTestOneInput=main"]
    try:
        run(*compiler, *main, "probe.c", "-o", "probe", cwd=folder)
    except AssertionError:
        missing(f"a library for `{' '.join(compiler)}`")


class Target(NamedTuple):
    compiler: list[str]
    board: list[object]  # what stands in for a C library, if there is none
    emulator: list[str]

    def run(self, folder, *arguments, status=0):
        """The lines that a program of these sources and flags prints through `board.h`."""
        need(self.compiler[0], *self.emulator[:1])
        if not self.board and self.compiler[0] != "cc":
            need_library(self.compiler, folder)
        board = self.board or [Path(__file__).with_name("board_hosted.c")]
        flags = ["-std=c99", *STRICT, f"-I{folder}", f"-I{FIRMWARE}"]
        run(*self.compiler, *flags, *arguments, *board, "-o", folder / "program")
        output = run(*self.emulator, folder / "program", status=status)
        return [line for line in output.splitlines() if not line.startswith("qemu-")]


def _bare_metal(compiler, machine):
    board = [FIRMWARE / "board.c", "-T", FIRMWARE / "board.ld", "-lgcc"]
    return Target(
        [*compiler, "-Os", *BARE], board, f"{machine} -nographic -nic none -semihosting -kernel".split()
    )


_AARCH64 = ["aarch64-linux-gnu-gcc", "-O2", *BARE, "-static"]
_LINUX = [Path(__file__).with_name("board_aarch64.c")]
TARGETS = {
    "host": Target(["cc"], [], []),
    "host-sanitized": Target(["gcc", *SANITIZE, SEEDING], [], []),
    "host-narrow": Target(["clang", "-O1", *SANITIZE, WITHOUT_PAIRS], [], []),
    "cortex-m4": _bare_metal(CORTEX_M4, "qemu-system-arm -M mps2-an386"),
    # QEMU's Cortex-M0 has the same instructions, and faults on an unaligned access as well.
    "cortex-m0plus": _bare_metal(
        CORTEX_M0PLUS,
        "qemu-system-arm -M microbit -global nrf51-soc.flash-size=4194304 -global nrf51-soc.sram-size=524288",
    ),
    "rv32": _bare_metal(
        [*RV32, SEEDING, "-Wl,--defsym=flash=0x80000000,--defsym=ram=0x80400000"],
        "qemu-system-riscv32 -M virt -bios none",
    ),
    "powerpc-big-endian": Target(["powerpc-linux-gnu-gcc", "-O2", "-static", SEEDING], [], ["qemu-ppc"]),
    "aarch64": Target(_AARCH64, _LINUX, ["qemu-aarch64"]),
    "aarch64-big-endian": Target([*_AARCH64, "-mbig-endian"], _LINUX, ["qemu-aarch64_be"]),
}
EVERY_TARGET = [pytest.param(name, marks=[pytest.mark.tools] * (name != "host")) for name in TARGETS]
