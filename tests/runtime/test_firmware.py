"""The example firmware, the manual's walk-through and the manual's table."""

import os
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from runtime.toolchains import CORTEX_M4, FIRMWARE, QEMU_M4, ROOT, need, run
from support import blocks

import adess_c

PAGE = (ROOT / "docs/firmware.md").read_text()


@pytest.fixture
def shell(tmp_path):
    """Runs a script as a user would, in an empty folder, with `adess` and `python` on the path."""
    need("make", CORTEX_M4[0], QEMU_M4[0])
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
    (tmp_path / "modem.c").write_text(*blocks(PAGE, "c"))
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
    assert "golden cases passed" in shell(make)
    golden = tmp_path / "example/golden.h"
    golden.write_text(golden.read_text().replace("0x00", "0x01", 1))
    assert "failed case 1\n" in shell(make, status=2)


@pytest.mark.parametrize("profile", adess_c.PROFILES)
@pytest.mark.tools
def test_the_table_is_what_the_benchmark_measures(profile):
    """Other versions of the compiler may differ a little."""
    need(CORTEX_M4[0], QEMU_M4[0])
    row = re.search(rf"^\| `{profile}` \| 224 \|(.*)\|", PAGE, re.MULTILINE)[1]
    measured = runpy.run_path(str(ROOT / "benchmarks/cortex_m4.py"))["measure"](profile, 224)
    assert measured == pytest.approx([int(cell.replace(",", "")) for cell in row.split("|")], rel=0.15)


def test_the_example_of_the_rounded_profile_holds():
    exec(*blocks((ROOT / "docs/rounded.md").read_text(), "python"), {})
