"""No report goes into an output, an open descriptor is written through, and no input is overwritten."""

import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

import adess_c
from adess_c.cli import main

SIZE = "-n 8 --bits 8"
BLOB = adess_c.build((0, 1, 2), 8, bits=8).to_bytes()
BUILD = f"build --weights 0,1,2 {SIZE} -o"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc/self/fd")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    Path("s.adess").write_bytes(BLOB)
    Path("log").write_bytes(b"old")
    Path("link").symlink_to("/dev/stdout")


def shell(line):
    return subprocess.run(f"{sys.executable} -m adess_c {line}", shell=True, capture_output=True)


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"])
def test_standard_output_is_appended_to_and_gets_no_report(name):
    assert b"8 bits in 8 amplitudes" in shell(f"{BUILD} {name} >> log").stderr
    assert Path("log").read_bytes() == b"old" + BLOB


@pytest.mark.parametrize("end", ["log > log", "/dev/fd/3 3>&1 | cat > log", "- > log 2>&1"])
def test_an_output_that_shares_a_file_or_pipe_with_a_report_stays_clean(end):
    result = shell(f"{BUILD} {end}")
    assert Path("log").read_bytes() == BLOB and (b"8 bits in" in result.stderr) == ("2>&1" not in end)


def test_every_report_of_design_and_build_stays_out():
    for line in ("design --pmf 4,2,1", "build --pmf 4,2,1"):
        assert adess_c.load(shell(f"{line} {SIZE} -o /dev/stdout").stdout).bits == 8


def test_an_array_is_appended_through_a_descriptor():
    with open("log", "ab") as log:
        assert main(["encode", "s.adess", "s.adess", f"/dev/fd/{log.fileno()}", "--format", "npy"]) == 0
    data = Path("log").read_bytes()
    assert data[:3] == b"old" and np.load(io.BytesIO(data[3:])).shape == (len(BLOB) + 10, 8)


def test_save_writes_at_the_offset_of_a_descriptor():
    with open("log", "wb", buffering=0) as log:
        log.write(b"before")
        adess_c.load(BLOB).save(f"/dev/fd/{log.fileno()}")
        log.write(b"after")
    assert Path("log").read_bytes() == b"before" + BLOB + b"after"


@pytest.mark.parametrize(
    "line",
    [
        f"build --pmf in.png -f 1 {SIZE}",
        f"build --weights in.png {SIZE}",
        f"build --weights 0,1,2 --amplitudes in.png {SIZE}",
        f"design --pmf 4,2,1 --amplitudes in.png {SIZE}",
        f"plot --pmf 4,2,1 --amplitudes in.png {SIZE}",
    ],
)
def test_no_option_has_its_file_overwritten(adess, line):
    Path("in.png").write_text("5,2,1")
    os.link("in.png", "twin.png")
    for output in ("in.png", "twin.png"):
        assert "also an input" in adess.error(*line.split(), "-o", output)
    assert Path("in.png").read_text() == "5,2,1"


@pytest.mark.parametrize(
    "line",
    [
        "encode in.png log in.png",
        "decode in.png log in.png",
        "export in.png --format h -o in.png",
        "vectors in.png -o in.png",
        "plot in.png -o in.png",
    ],
)
def test_no_command_overwrites_its_blob(adess, line):
    Path("in.png").write_bytes(BLOB)
    assert "also an input" in adess.error(*line.split()) and Path("in.png").read_bytes() == BLOB


@pytest.mark.parametrize(
    "line",
    ["encode s.adess s.adess --stats", "export s.adess --format mem -o", "vectors s.adess -o"],
)
def test_every_command_appends_its_output_alone_to_a_descriptor(adess, line):
    assert adess(*line.split(), "plain").status == shell(f"{line} /dev/fd/1 >> log 2>&1").returncode == 0
    assert Path("log").read_bytes() == b"old" + Path("plain").read_bytes()


@pytest.mark.parametrize("line", ["encode s.adess - log < log", "encode s.adess log - >> log"])
def test_a_redirected_input_is_not_overwritten(line):
    assert b"also an input" in shell(line).stderr and Path("log").read_bytes() == b"old"
