"""`build`, `encode`, `decode` and `footprint`, and what all commands share."""

import json
import re
import shlex
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from support import reseal

import adess_c

ESS = (0, 1, 3, 6)
SIZE = "-n 16 --bits 24 -o s.adess"
DATA = np.random.default_rng(0).bytes(300)


@pytest.mark.parametrize("command", ["build", "encode", "decode", "footprint", "vectors", "verify", "export"])
def test_help_shows_an_example(adess, command):
    assert re.search(rf"examples?:\n  adess {command} ", adess.ok(command, "--help"))


def test_version(adess):
    assert adess.ok("--version") == f"adess-c {adess_c.__version__}\n"


@pytest.mark.parametrize(
    "options, weights, more",
    [
        ("--ask 8", ESS, {}),
        ("--ask 8 --max-level 30 --order optimum", ESS, {"max_level": 30, "order": "optimum"}),
        ("--pmf 0.1,0.2,0.3,0.4 -f 5 --profile column", (10, 5, 2, 0), {"profile": "column"}),
        ("--pmf 0.4,0.3,0.2,0.1 -f 10 --rule paper", (0, 3, 7, 14), {}),
        ("--pmf '2 1 0 1' -f 1", (0, 1, None, 1), {}),
        ("--weights -1,0,none,2 --amplitudes -3,0,4,9", (0, 1, None, 3), {"amplitudes": (-3, 0, 4, 9)}),
        ("--ask 8 --max-energy 263.5", ESS, {"max_level": 30}),  # 16 + 8 x 30, and less than a step more
        ("--ask 8 --max-level 30 --adaptive", ESS, {"max_level": 30, "adaptive": True}),
        ("--weights table.csv", (0, 1, 3), {"amplitudes": (2, 4, 8)}),
        (
            "--ask 8 --profile rounded --mantissa-bits 7 --band 12",
            ESS,
            {"profile": "rounded", "mantissa_bits": 7, "band": 12},
        ),
    ],
)
def test_build_writes_the_blob_that_python_builds(adess, options, weights, more):
    Path("table.csv").write_text("Amplitude;Weight\n8;3\n2;0\n4;1\n", "utf-16")
    out = adess.ok("build", *shlex.split(f"{options} {SIZE}"))
    expected = adess_c.build(weights, 16, bits=24, **more).to_bytes()
    assert Path("s.adess").read_bytes() == expected and f"{len(expected):,} bytes" in out


def test_build_prints_the_f_that_it_chose(adess):
    f = re.search(r"f = (\S+)", adess.ok("build", "--pmf", "4,3,2,1", *SIZE.split()))[1]
    chosen = Path("s.adess").read_bytes()
    adess.ok("build", "--pmf", "4,3,2,1", "-f", f, *SIZE.split())
    assert Path("s.adess").read_bytes() == chosen and any(adess_c.load(chosen).weights)


def test_max_energy_is_the_threshold_of_the_literature(adess):
    assert "168 bits" in adess.ok("build", "--ask", 8, "-n", 96, "--max-energy", 1120, "-o", "s.adess")
    assert adess_c.load("s.adess").average_energy() == pytest.approx(11.4259, abs=5e-5)  # as pyrsess gives


@pytest.mark.parametrize("threshold", ["--max-level 1120", "--max-energy 5000"])
def test_a_threshold_that_shapes_nothing_gets_one_line(adess, threshold):
    status, _, err = adess(*f"build --ask 8 -n 96 {threshold} -o s.adess".split())
    assert status == 0 and re.fullmatch("adess: warning: max_.* shapes nothing.*\n", err)


def test_a_warning_is_one_line(adess):
    status, _, err = adess("build", "--pmf", "26,25,25,24", "-f", 1, *SIZE.split())
    assert status == 0 and re.fullmatch("adess: warning: .*larger f\n", err)


@pytest.mark.parametrize(
    "line, status, cause",
    [
        ("", 2, "COMMAND"),
        (f"build {SIZE}", 2, "--pmf"),
        ("build --ask 8 -n 16 -o s.adess", 2, "give --bits, --max-level or both"),
        (f"build --ask 8 -f 3 {SIZE}", 2, "--pmf only"),
        (f"build --ask 8 --band 3 {SIZE}", 2, "rounded only"),
        (f"build --ask 8 --max-bytes lots {SIZE}", 2, "'lots' is not a size"),
        (f"build --ask 8 --max-level 30 --max-energy 300 {SIZE}", 2, "not allowed with"),
        (f"build --pmf 4,2,1 --max-energy 300 {SIZE}", 2, "classical ESS"),
        (f"build --weights 0,1,2 --max-energy 300 {SIZE}", 1, "classical ESS"),
        (f"build --ask 8 --max-energy nan {SIZE}", 1, "got nan"),
        (f"build --ask 8 --profile rounded --band 9 --adaptive {SIZE}", 1, "takes no band"),
        ("encode - /dev/stdin out", 1, "not both"),
        ("encode s.adess a b --threads 0", 2, "--threads"),
        (f"build --ask 7 {SIZE}", 1, "got 7"),
        (f"build --ask 4 {SIZE}", 1, "at most 16 bits"),
        (f"build --ask 8 --max-bytes 1kB {SIZE}", 1, "max_bytes=1000"),
        (f"build --pmf 0.5,-0.5 -f 3 {SIZE}", 1, "--pmf: the probability '-0.5'"),
        (f"build --pmf 0.5,0.5 -f nan {SIZE}", 1, "got nan"),
        (f"build --pmf missing.csv -f 3 {SIZE}", 1, "missing.csv: No such file"),
        (f"build --pmf . -f 3 {SIZE}", 1, "Is a directory"),
        (f"build --weights 0,1,3 --amplitudes 1,2 {SIZE}", 1, "3 weights but 2 amplitudes"),
        ("build --ask 8 -n 16 --bits 24 -o no/s.adess", 1, "no/s.adess: No such file"),
        ("footprint missing.adess", 1, "missing.adess: No such file"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(adess, line, status, cause):
    assert cause in adess.error(*line.split(), status=status)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("data", [b"", DATA], ids=len)
def test_a_file_comes_back_through_every_fixture(adess, each_blob, data):
    Path("in").write_bytes(data)
    for name in ("a.npy", "a.CSV", "a.txt", "a"):
        adess.ok("encode", each_blob, "in", name, "--threads", 2)
        adess.ok("decode", each_blob, name, "back")
        assert Path("back").read_bytes() == data
    blocks, shaper = np.load("a.npy"), adess_c.load(each_blob)
    assert blocks.dtype == np.int16 and blocks.shape[1:] == (shaper.n,)
    assert np.array_equal(np.loadtxt("a.CSV", delimiter=","), blocks.squeeze())
    assert np.array_equal(np.loadtxt("a.txt"), blocks.squeeze())
    assert np.array_equal(np.take(shaper.amplitudes, np.fromfile("a", np.uint8)), blocks.ravel())


def test_stats_are_those_of_the_output(adess, blob):
    Path("in").write_bytes(DATA)
    status, out, err = adess("encode", blob, "in", "a.npy", "--stats")
    blocks = np.load("a.npy")
    measured = {line.split()[0]: float(line.split()[1]) for line in err.splitlines()[2:]}
    expected = {str(a): np.mean(blocks == a) for a in (1, 3, 5, 7)} | {"energy": np.mean(blocks**2)}
    assert (status, out) == (0, "") and measured == pytest.approx(expected, abs=1e-4)


def test_the_wrong_blob_leaves_the_output_as_it_was(adess, blob):
    adess_c.build(ESS, 48, bits=73).save("other.adess")
    Path("back").write_bytes(b"old")
    assert "wrong blob" in adess.error("decode", "other.adess", blob.with_name("stream.npy"), "back")
    assert Path("back").read_bytes() == b"old"


def test_an_input_is_never_overwritten(adess, blob):
    Path("in").write_bytes(DATA)
    assert "also an input" in adess.error("encode", blob, "in", "./in")
    assert Path("in").read_bytes() == DATA


def test_a_shaper_without_bits_carries_no_file(adess, blob):
    adess_c.build([0], 3, bits=0).save("s.adess")
    assert "no bits" in adess.error("encode", "s.adess", blob, "out")


@pytest.mark.parametrize("line", ["encode bad - out", "footprint bad", "export bad -o out.mem"])
def test_an_inconsistent_blob_is_refused_by_its_name(adess, blob, line):
    data = bytearray(blob.read_bytes())
    data[len(data) // 2] ^= 1
    Path("bad").write_bytes(reseal(data))
    assert "bad: the blob is inconsistent" in adess.error(*line.split())


def test_footprint_reports_the_dataclass(adess, blob):
    fields = json.loads(adess.ok("footprint", blob, "--json"))
    assert fields == asdict(adess_c.load(blob).footprint()) and fields["blob_bytes"] == blob.stat().st_size
    table = adess.ok("footprint", blob)
    assert all(f" {value:,}\n" in table for key, value in fields.items() if key != "profile")


def test_compare_builds_each_profile(adess, blob):
    found = json.loads(adess.ok("footprint", blob, "--compare", "--json"))
    sizes = {name: len(adess_c.build(ESS, 48, bits=72, profile=name).to_bytes()) for name in adess_c.PROFILES}
    assert {one["profile"]: one["blob_bytes"] for one in found} == sizes


def test_compare_says_why_a_profile_is_missing(adess, blob):
    out = adess.ok("footprint", blob.with_stem("window-ess224"), "--compare", "--max-bytes", "100kB")
    assert re.search(r"bytes +column +rounded +window\n", out) and "no table profile: " in out


@pytest.mark.parametrize("option, field", [("--flash", "blob_bytes"), ("--ram", "work_bytes")])
def test_a_budget_holds_to_the_byte(adess, blob, option, field):
    need = getattr(adess_c.load(blob).footprint(), field)
    assert re.search("fits the budget +yes", adess.ok("footprint", blob, option, need))
    assert "over the budget" in adess.error("footprint", blob, option, need - 1)
