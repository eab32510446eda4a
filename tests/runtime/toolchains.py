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
QEMU_M4 = ["qemu-system-arm", "-M", "mps2-an386", "-nographic", "-nic", "none", "-semihosting", "-kernel"]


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


_AARCH64 = ["aarch64-linux-gnu-gcc", "-O2", *BARE, "-static"]
_LINUX = [Path(__file__).with_name("board_aarch64.c")]
TARGETS = {
    "host": Target(["cc"], [], []),
    "host-sanitized": Target(["gcc", *SANITIZE], [], []),
    "host-narrow": Target(["clang", *SANITIZE, WITHOUT_PAIRS], [], []),
    "cortex-m4": Target(
        [*CORTEX_M4, "-Os", *BARE], [FIRMWARE / "board.c", "-T", FIRMWARE / "board.ld", "-lgcc"], QEMU_M4
    ),
    "powerpc-big-endian": Target(["powerpc-linux-gnu-gcc", "-O2", "-static"], [], ["qemu-ppc"]),
    "aarch64": Target(_AARCH64, _LINUX, ["qemu-aarch64"]),
    "aarch64-big-endian": Target([*_AARCH64, "-mbig-endian"], _LINUX, ["qemu-aarch64_be"]),
}
EVERY_TARGET = [pytest.param(name, marks=[pytest.mark.tools] * (name != "host")) for name in TARGETS]
