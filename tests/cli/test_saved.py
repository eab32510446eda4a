"""Files as other programs save them, through the commands."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat, savemat
from support import ROOT

import adess_c

SAVED = ROOT / "tests/files/saved"
SIZE = ["-n", 16, "--bits", 16, "-o", "s.adess"]
P = "read the probabilities 0.4,0.3,0.2,0.1 for the "
DATA = np.random.default_rng(0).bytes(300)


def built(weights, **more):
    return adess_c.build(weights, 16, bits=16, **more).to_bytes()


@pytest.mark.parametrize(
    "name",
    [
        "pandas_frame.csv",
        "pandas_indexed.csv",
        "pandas_split.json",
        "octave_p_and_n.txt",
        "octave_two_variables.txt",
        "one_variable.mat",
        "two_variables.mat",
        "arrays.npz",
        "table.xlsx",
    ],
)
def test_a_saved_distribution_builds_its_shaper_and_is_shown(adess, name):
    shown = adess.ok("build", "--pmf", SAVED / name, "-f", 5, *SIZE).splitlines()[0]
    assert shown.startswith(P) and shown.endswith("amplitudes 1,3,5,7")
    assert Path("s.adess").read_bytes() == built(adess_c.weights_from_distribution([0.4, 0.3, 0.2, 0.1], 5))


@pytest.mark.parametrize(
    "name, weights",
    [
        ("weights_at_b2.csv", (0, 1, 3, 6)),
        ("octave_range.txt", (0, 1, 2, 3)),
        ("octave_int32.txt", (0, 1, 3, 6)),
    ],
)
def test_saved_weights_build_their_shaper_and_are_shown(adess, name, weights):
    assert f"read the weights {','.join(map(str, weights))} " in adess.ok(
        "build", "--weights", SAVED / name, *SIZE
    )
    assert Path("s.adess").read_bytes() == built(weights)


@pytest.mark.parametrize(
    "name, option, readings, read",
    [
        ("pandas_series.csv", "--pmf", ("as data", "column name"), "0,0.4,0.3,0.2,0.1 "),
        ("pandas_weights.csv", "--weights", ("as data", "column name"), "0,0,1,3,6 "),
        ("pandas_series.json", "--pmf", ("as amplitudes", "row numbers"), "amplitudes 0,1,2,3"),
        ("signed_8ask.csv", "--pmf", ("signed points of 8-ASK", "16-ASK"), "1,3,5,7,9,11,13,15"),
    ],
)
def test_a_file_with_two_readings_builds_and_names_both(adess, name, option, readings, read):
    status, out, err = adess("build", option, SAVED / name, *SIZE)
    assert (status, err.count("\n")) == (0, 1) and read in out
    assert err.startswith("adess: warning: ") and all(reading in err for reading in readings)


def test_design_shows_what_it_read(adess):
    line = ["design", "--pmf", SAVED / "arrays.npz", "-n", 8, "--bits", 8, "--max-f", 3, "--profile", "table"]
    assert adess.ok(*line).startswith(P)
    read = json.loads(adess.ok(*line, "--json"))["read"]
    assert read == {"probabilities": [0.4, 0.3, 0.2, 0.1], "amplitudes": [1, 3, 5, 7]}


def test_the_user_chooses_among_variables(adess):
    savemat("run.mat", {"first": [0, 1, 3], "second": [0, 2, 3], "levels": [2, 4, 8]})
    assert "'first', 'second', 'levels'" in adess.error("build", "--weights", "run.mat", *SIZE)
    assert "the file has 'first'" in adess.error("build", "--weights", "run.mat:third", *SIZE)
    adess.ok("build", "--weights", "run.mat:second", "--amplitudes", "run.mat:levels", *SIZE)
    assert Path("s.adess").read_bytes() == built((0, 2, 3), amplitudes=(2, 4, 8))
    line = ["build", "--weights", "run.mat:first", "--amplitudes", "1,3,5", *SIZE[:-1], "run.mat"]
    assert "also an input" in adess.error(*line)


def test_a_name_with_a_colon_is_a_file_first(adess):
    Path("w").write_text("0,1,2")
    Path("w:2").write_text("0,1,3")
    assert "read the weights 0,1,3 " in adess.ok("build", "--weights", "w:2", *SIZE)


@pytest.mark.parametrize("name, module", [("one_variable.mat", "scipy.io"), ("table.xlsx", "openpyxl")])
def test_a_missing_extra_is_named(adess, monkeypatch, name, module):
    monkeypatch.setitem(sys.modules, module, None)
    assert "pip install 'adess-c[files]'" in adess.error("build", "--pmf", SAVED / name, *SIZE)
    adess.ok("build", "--pmf", SAVED / "arrays.npz", *SIZE)


def test_encode_writes_a_mat_file_and_decode_reads_its_copies(adess, blob):
    Path("in").write_bytes(DATA)
    for name in ("a.mat", "a.npy"):
        adess.ok("encode", blob, "in", name)
    blocks = loadmat("a.mat")["amplitudes"]
    assert blocks.dtype == np.int16 and np.array_equal(blocks, np.load("a.npy"))
    shutil.copy("a.mat", "nameless")
    savemat("columns.mat", {"y": blocks.T.astype(float), "snr": 18}, do_compression=True)
    savemat("two.mat", {"sent": blocks, "noise": np.ones(9)})
    np.savez_compressed("a.npz", amplitudes=blocks, noise=np.ones(9))
    for name in ("a.mat", "nameless", "columns.mat", "two.mat:sent", "a.npz"):
        adess.ok("decode", blob, name, "back")
        assert Path("back").read_bytes() == DATA
        Path("back").unlink()
    assert "one of 'sent', 'noise'" in adess.error("decode", blob, "two.mat", "back")
