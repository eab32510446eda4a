"""The example firmware and the manual's walk-through."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from runtime.toolchains import EVERY_TARGET, FIRMWARE, ROOT, TARGETS, need, run
from support import blocks

import adess_c
from adess_c import cli

PAGE = (ROOT / "docs/firmware.md").read_text()


@pytest.fixture
def shell(tmp_path):
    """Runs a script as a user would, in an empty folder, with `adess` and `python` on the path."""
    need("make", "arm-none-eabi-gcc", "qemu-system-arm")
    (tools := tmp_path / "bin").mkdir()
    for name, arguments in (("python", ""), ("adess", "-m adess_c")):
        (tools / name).write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        (tools / name).chmod(0o755)
    environment = os.environ | {
        "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(Path(adess_c.__file__).parents[1]),
        "ADESS_SOURCE": str(ROOT),
    }
    return lambda script, **options: run("sh", "-ec", script, cwd=tmp_path, env=environment, **options)


@pytest.mark.tools
def test_the_walk_through_runs_as_printed(shell, tmp_path):
    (tmp_path / "modem.c").write_text("".join(blocks(PAGE, "c")))
    output = shell("".join(blocks(PAGE, "sh")))
    assert not re.search(r":\d+: warning", output)
    assert int(re.search(r"golden cases passed: (\d+)", output)[1]) > 20
    assert " T modem_receive" in shell("arm-none-eabi-nm modem.o")


@pytest.mark.tools
def test_the_example_passes_its_vectors_and_names_a_case_that_fails(shell, tmp_path):
    shutil.copytree(
        FIRMWARE, tmp_path / "example", ignore=shutil.ignore_patterns("link.*", "golden.h", "*.elf")
    )
    make = f"make -C example INCLUDE={shlex.quote(adess_c.get_include())} run"
    need("riscv64-unknown-elf-gcc", "qemu-system-riscv32")
    for target in ("", "TARGET=cortex-m0plus", "TARGET=rv32"):
        assert re.search(r"golden cases passed: \d+\nchanges of mode: \d+", shell(f"{make} {target}"))
    golden = tmp_path / "example/golden.h"
    golden.write_text(golden.read_text().replace("0x00", "0x01", 1))
    assert "failed case 1\n" in shell(make, status=2)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """The headers that the example includes, for an adaptive blob."""
    folder, blob = tmp_path_factory.mktemp("exported"), str(ROOT / "fixtures/adaptive/rounded-optimum.adess")
    assert cli.main(["export", blob, "-o", str(folder / "link.h")]) == 0
    assert cli.main(["vectors", blob, "--random-modes", "10", "-o", str(folder / "golden.h")]) == 0
    return folder


@pytest.mark.parametrize("target", EVERY_TARGET)
def test_the_example_changes_its_mode_from_block_to_block(target, exported, tmp_path):
    only = "-DADESS_PROFILES=ADESS_WITH_ROUNDED"
    lines = TARGETS[target].run(tmp_path, only, "-DWITH_MODES", f"-I{exported}", FIRMWARE / "main.c")
    cases, changes = (int(line.split(": ")[1]) for line in lines)
    assert cases > 100 and changes > 0.8 * cases
