import csv
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import adess_c as adess
from adess_c.cli import main
from adess_c.link import AverageAwgn, LdpcCode, Link, PeakAwgn, scheme_link, simulate
from adess_c.link.paper.rates import Effort

ROOT = Path(__file__).parents[2]


def read_csv(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def simulated(capsys, line, *more):
    assert main(["simulate", "--json", *line.split(), *map(str, more)]) == 0
    return [json.loads(row) for row in capsys.readouterr().out.splitlines()]


def test_simulate_prints_what_the_library_counts(capsys):
    (row,) = simulated(capsys, "--scheme gess --code 3/4B --psnr 19 --bits 490 --frames 301 --seed 4")
    tally = simulate(scheme_link("gess", "3/4B", PeakAwgn(19), 490), PeakAwgn(19), 301, seed=4)
    assert (row["rate"], row["frames"]) == ((490 + 64) / 256, 301)
    assert 0 < row["frame_errors"] == tally.frame_errors
    assert row["fer_low"] < row["fer"] == tally.frame_errors / 301 < row["fer_high"]
    assert row["ber"] == tally.bit_errors / (301 * 554)


def test_simulate_sweeps_a_blob_with_the_decoder_that_is_asked_for(capsys, tmp_path):
    shaper = adess.build((0, 1, 3, 6), 224, bits=336)
    shaper.save(tmp_path / "link.adess")
    line = "--code 2/3b --length 672 --snr 10:10.6:0.3 --frames 1e9 --max-errors 5 --iterations 3"
    rows = simulated(capsys, line + " --rule min-sum --schedule flooding --blob", tmp_path / "link.adess")
    link = Link(shaper, LdpcCode("2/3B", 672, 3, "flooding", "min-sum"))
    assert [(row["db"], row["frame_errors"]) for row in rows] == [(10, 5), (10.3, 5), (10.6, 5)]
    assert rows[2]["bit_errors"] == simulate(link, AverageAwgn(10.6), 50, max_errors=5).bit_errors


@pytest.mark.parametrize(
    ("options", "block", "bits"),
    [
        ("", 100, 384),
        ("--bits 401", 100, 401),
        ("--mode 64,80", 64, 320),
        ("--mode 64,90 --bits 300", 64, 300),
    ],
)
def test_simulate_fills_the_code_word_from_a_short_blob(options, block, bits, capsys, tmp_path):
    table = adess.build((0, 1, 3, 6), 100, max_level=130, bits=150, adaptive=True)
    table.save(tmp_path / "table.adess")
    (row,) = simulated(capsys, f"--code 3/4B --snr 8 --frames 9 {options} --blob", tmp_path / "table.adess")
    tally = simulate(Link(table.mode(n=block).frame(256, bits=bits), "3/4B"), AverageAwgn(8), 9)
    assert (row["data_bits"], row["bit_errors"]) == (bits + 64, tally.bit_errors)
    assert tally.bit_errors


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("--scheme gess --code 1/2 --psnr 18", 1, "too low for PAS"),
        ("--scheme gess --code 5/6 --psnr 18 --bits 513", 1, "1 to 512, got 513"),
        ("--scheme ccdm --code 5/6 --psnr 18 --bits 505", 1, "0 to 500, got 505"),
        ("--scheme uniform --code 5/6 --psnr 18 --bits 400", 1, "shapes nothing"),
        ("--scheme uniform --code 5/6 --psnr 18 --ask 32", 1, "do not fill"),
        ("--scheme uniform --code 5/6 --psnr 18,nan", 1, "got nan"),
        ("--scheme uniform --code 5/6 --psnr 20:18:1", 2, "got '20:18:1'"),
        ("--scheme uniform --code 5/6 --psnr 18 --max-errors 0", 2, "--max-errors"),
        ("--blob any --code 5/6 --psnr 18 --ask 4", 2, "a blob fixes"),
        ("--scheme ess --code 5/6 --psnr 18 --mode 64,96", 2, "--mode needs --blob"),
        ("--blob any --code 5/6 --psnr 18 --mode 64", 2, "N,BITS"),
        ("--scheme ess --code 5/6 --psnr 18 -o -", 2, "--json"),
        ("--scheme ess --code 5/6 --psnr 18 --timeout 0", 1, "timeout must be"),
    ],
)
def test_bad_requests_get_one_line(line, status, message, capsys):
    try:
        assert main(["simulate", "--frames", "1", *line.split()]) == status
    except SystemExit as usage:
        assert usage.code == status
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert message in error


def test_a_missing_extra_is_named(capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    line = "simulate --scheme uniform --code 1/2 --psnr 18 --frames 1 --scheduler unused"
    assert main(line.split()) == 1
    assert "'cluster' extra" in capsys.readouterr().err


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)])
def test_a_sweep_that_is_stopped_resumes_to_the_same_counts(stop, status, tmp_path, capsys):
    path = tmp_path / "sweep.csv"
    line = (
        "--scheme uniform --code 5/6 --length 576 --iterations 3 --frames 1e12 --max-errors 40 --psnr 21,22"
    )
    command = [sys.executable, "-m", "adess_c", "simulate", "-o", path, *(line + ",60").split()]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        while len(read_csv(path)) < 3 and process.poll() is None:  # the last point never ends
            time.sleep(0.02)
        process.send_signal(stop)
        assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == status
    before = read_csv(path)
    assert [row["finished"] for row in before] == ["1", "1", "0"]
    assert simulated(capsys, line, "-o", path) == simulated(capsys, line)
    assert read_csv(path) == before


def test_reproduce_draws_the_rates_and_replays_them_from_its_runs(tmp_path, capsys, monkeypatch):
    pytest.importorskip("matplotlib")
    effort = Effort(0.1, (20.75,), errors=30, search_errors=4)
    monkeypatch.setattr("adess_c.link.paper.reproduce.QUICK", effort)
    command = ["reproduce", "--quick", "--only", "rates", "-o", str(tmp_path / "new")]
    assert main(command) == 0
    printed = capsys.readouterr().out
    rates = {row["scheme"]: float(row["rate"]) for row in read_csv(tmp_path / "new/rates.csv")}
    assert list(rates) == ["uniform", "reverse-ess", "ccdm", "gess", "searched"]
    assert rates["uniform"] == 2.25 < rates["ccdm"] < rates["gess"] < 2.5
    assert f"over CCDM: {rates['gess'] - rates['ccdm']:.4f}" in printed
    assert (tmp_path / "new/rates.png").read_bytes().startswith(b"\x89PNG")
    monkeypatch.setattr(Link, "run_batch", None)
    assert main(command) == 0
    assert capsys.readouterr().out == printed


def test_reproduce_draws_the_papers_energies(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr("adess_c.link.paper.energy.FACTORS", (0.1, 1.4))
    assert main(["reproduce", "--only", "energy", "-o", str(tmp_path)]) == 0
    energies = [float(row["average_energy"]) for row in read_csv(tmp_path / "energy.csv")]
    assert energies == pytest.approx([7.73023, 7.69568, 11.66183, 7.71829], abs=2e-5)  # the paper's figure
    assert (tmp_path / "energy.png").read_bytes().startswith(b"\x89PNG")
