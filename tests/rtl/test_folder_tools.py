"""The exported folder in a user's tools: its bench, the linter, and the netlists of Yosys."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from rtl.simulators import plain_bench, verilog
from runtime.toolchains import need, run
from support import ROOT, blocks

import adess_c as adess
from adess_c import cli
from adess_c.export import write_rtl

pytestmark = pytest.mark.tools

ROLES = ("encoder", "decoder")
SHAPERS = ("rounded-coarse", "table-one-amplitude-a-block", "table-optimum", "adaptive/rounded-optimum")


def export(folder, fixture, **options):
    shaper = adess.load(ROOT / f"fixtures/{fixture}.adess")
    write_rtl(shaper, folder, **options)
    return shaper


def yosys(folder, script):
    """It must warn of nothing."""
    assert run("yosys", "-q", "-p", script, *verilog(folder), cwd=folder) == ""


def statistics(folder, script):
    yosys(folder, f"{script}; tee -q -o stat.json stat -json")
    return json.loads((folder / "stat.json").read_text())["design"]


def test_the_first_commands_of_the_page_pass(tmp_path, monkeypatch):
    need("iverilog", "vvp")
    monkeypatch.chdir(tmp_path)
    *ours, change, last = blocks((ROOT / "docs/fpga.md").read_text(), "sh")[0].splitlines()
    assert [cli.main(line.split()[1:]) for line in ours] == [0, 0]
    assert subprocess.check_output(f"{change} && {last}", shell=True).startswith(b"PASS")


def test_the_bench_fails_when_any_rom_has_one_word_changed(tmp_path):
    """The last word of a bank is padding, which no vector could meet."""
    write_rtl(adess.build((0, 1, 3), 4, max_level=4, order="optimum", adaptive=True), tmp_path)
    assert plain_bench(tmp_path).startswith("PASS")
    roms = sorted(tmp_path.glob("*.mem"))
    assert len(roms) == 6
    for rom in roms:
        text = rom.read_text()
        for line in (0, -1):
            words = text.split()
            words[line] = f"{int(words[line], 16) ^ 1:x}"
            rom.write_text("\n".join(words))
            assert f"FAIL: {rom.name}" in run("vvp", "bench.vvp", cwd=tmp_path, status=1)
        rom.write_text(text)


@pytest.mark.parametrize(
    "file, old, new, complaint",
    [
        ("bench/adess_vectors.mem", "00  00  00 00 00 00", "00  04  00 00 00 00", "vector 1, beat"),
        ("adess_decode.v", "INDEX = 4", "INDEX = 3", "decoder, vector"),
        ("adess_encode.v", "assign done = busy_10", "assign done = 1'b0", "encoder, vector 1: no output"),
    ],
)
def test_the_bench_fails_for_a_wrong_vector_a_wrong_verdict_or_a_dead_core(
    file, old, new, complaint, tmp_path
):
    export(tmp_path, "table-figure1", adaptive=False)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new, 1))
    output = plain_bench(tmp_path, status=1)
    assert "FAIL" in output and complaint in output and "PASS" not in output


def test_two_named_exports_share_a_folder_and_run_from_another(tmp_path):
    folder = tmp_path / "cores"
    export(folder, "table-figure1", name="short")
    export(folder, "rounded-coarse", name="coarse")
    for name in ("short", "coarse"):
        run("iverilog", "-o", "b.vvp", "-s", f"{name}_bench", *verilog(folder, "**/*.v"), cwd=folder)
        assert run("vvp", "b.vvp", cwd=folder).startswith("PASS")
    bench = (folder / "bench/short_bench.v").read_text()
    bench = re.sub(r"(short_..coder) ", r'\1 #(.ROM_FOLDER("cores/")) ', bench)
    (tmp_path / "moved.v").write_text(re.sub(r'"((bench/)?short_\w+.mem)"', r'"cores/\1"', bench))
    sources = [*verilog(tmp_path, "cores/*.v"), *verilog(tmp_path, "cores/bench/adess_*.v"), "moved.v"]
    run("iverilog", "-o", "b.vvp", "-s", "short_bench", *sources, cwd=tmp_path)
    assert run("vvp", "b.vvp", cwd=tmp_path).startswith("PASS")


@pytest.mark.parametrize("fixture", SHAPERS)
def test_the_linters_find_nothing(fixture, tmp_path):
    export(tmp_path, fixture)
    sources = verilog(tmp_path, "**/*.v")
    assert run("iverilog", "-g2005", "-Wall", "-o", "b.vvp", *sources, cwd=tmp_path) == ""
    run(
        "verilator", "--lint-only", "--timing", "-Wall", "--top-module", "adess_bench", *sources, cwd=tmp_path
    )


def test_the_bench_passes_in_verilator_from_a_random_state(tmp_path):
    need("g++", "make")
    export(tmp_path, "adaptive/rounded-optimum")
    options = ["--binary", "--top-module", "adess_bench", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"]
    run("verilator", *options, *verilog(tmp_path, "**/*.v"), cwd=tmp_path)
    for seed in range(1, 9):
        random = ["+verilator+rand+reset+2", f"+verilator+seed+{seed}"]
        assert run(tmp_path / "obj_dir/Vadess_bench", *random, cwd=tmp_path).startswith("PASS")


@pytest.mark.parametrize("fixture", SHAPERS[2:])
def test_the_footprint_has_the_rom_bits_that_yosys_finds(fixture, tmp_path):
    shaper = export(tmp_path, fixture)
    for role in ROLES:
        yosys(tmp_path, f"hierarchy -top adess_{role}; proc; flatten; tee -q -o roms.il dump m:*.rom")
        roms = re.findall(r"memory width (\d+) size (\d+)", (tmp_path / "roms.il").read_text())
        assert sum(int(width) * int(depth) for width, depth in roms) == shaper.footprint().rom_bits


def test_the_netlists_pass_the_vectors(tmp_path):
    """For iCE40, as Yosys has a model of its block RAM and none of the ECP5's."""
    need("yosys")
    write_rtl(adess.build((0, 1, 3, 6), 28, bits=46, profile="rounded", band=30), tmp_path)
    for role in ROLES:
        script = (
            f"synth_ice40 -top adess_{role}; splitnets; opt_clean -purge; write_verilog -noattr {role}.net"
        )
        yosys(tmp_path, script)
        assert re.search(r"\) \S+\.bank\.rom\.0\.0 ", (tmp_path / f"{role}.net").read_text())  # a RAM's name
    cells = Path(shutil.which("yosys")).resolve().parents[1] / "share/yosys/ice40/cells_sim.v"
    options = ["-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", "adess_bench"]
    assert plain_bench(tmp_path, *options, "encoder.net", "decoder.net", cells).startswith("PASS")


@pytest.mark.parametrize("role", ROLES)
def test_ess224_fits_3000_luts_and_20_block_rams_of_an_ecp5(role, tmp_path):
    """A carry cell takes two LUT4, and a distributed RAM six. Each of four banks takes three block RAMs."""
    export(tmp_path, "rounded-ess224")
    cells = statistics(tmp_path, f"synth_ecp5 -top adess_{role}")["num_cells_by_type"]
    assert cells["LUT4"] + 2 * cells["CCU2C"] + 6 * cells["TRELLIS_DPR16X4"] <= 3000
    assert 12 <= cells["DP16KD"] + cells.get("PDPW16KD", 0) <= 20
