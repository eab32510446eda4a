"""`adess design` and `adess plot`."""

import json
import sys
from pathlib import Path

import pytest
from cli import conftest

import adess_c

adess = conftest.adess  # the fixture

P = (0.4, 0.3, 0.2, 0.1)
REQUEST = ("--pmf", "4,3,2,1", "-n", 24, "--bits", 36, "--max-f", 6)


def test_design_prints_the_trade_off_and_writes_the_chosen_blob(adess):
    lines = adess.ok("design", *REQUEST, "--flash", "1kB", "-o", "out.adess").splitlines()
    shaper = adess_c.load("out.adess")
    assert shaper.to_bytes() == adess_c.design(P, 24, 36, flash_bytes=1000, max_f=6).to_bytes()
    assert all(head in lines[0] for head in ("bytes", "rate loss", "divergence", "work/symbol"))
    (chosen,) = (line.split() for line in lines[: lines.index("")] if line.startswith("*"))
    assert {shaper.profile, f"{len(shaper.to_bytes()):,}", f"{shaper.divergence(P):.6f}"} <= set(chosen)
    assert any(line.startswith("- table") for line in lines)
    marks = {("1" in cells[-8].split(","), cells[-7]) for cells in map(str.split, lines[1 : lines.index("")])}
    assert marks - {(False, "dense")} == {(True, "dense"), (False, "sparse")}  # weights of 0 are dense too


def test_design_reads_a_table_of_amplitudes_and_prints_json(adess):
    Path("p.csv").write_text("amplitude,probability\n2,0.5\n6,0.2\n4,0.3\n")
    options = ("--profiles", "column,rounded", "--order", "optimum", "--max-f", 4)
    report = json.loads(
        adess.ok("design", "--pmf", "p.csv", "-n", 8, "--bits", 9, *options, "--json", "-o", "b")
    )
    assert report["chosen"] in report["trade_off"]
    assert {(row["profile"], row["order"]) for row in report["trade_off"]} == {
        ("column", "optimum"),
        ("rounded", "optimum"),
    }
    assert adess_c.load("b").amplitudes == (2, 4, 6)


def test_design_says_what_would_fit_and_writes_nothing(adess):
    assert "the least that would do is" in adess.error("design", *REQUEST, "--flash", 64, "-o", "out.adess")
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("design", *REQUEST, "--profiles", "tabel"), "'tabel'"),
        (("design", "--pmf", "1,2", "-n", 8), "--bits"),
        (("plot", "-o", "a.png"), "give a BLOB"),
        (("plot", "b", "--kind", "trade-off", "-o", "a.png"), "needs --pmf"),
        (("plot", "b", "-n", 8, "-o", "a.png"), "come from the BLOB"),
        (("plot", "b", "-o", "a.doc"), "'a.doc'"),
    ],
)
def test_bad_usage_is_one_line(adess, arguments, message):
    assert message in adess.error(*arguments, status=2)


def test_plot_draws_all_four_pictures_of_a_design(adess):
    pytest.importorskip("matplotlib")
    adess.ok("plot", *REQUEST, "-o", "all.svg")
    drawing = Path("all.svg").read_text()
    assert all(title in drawing for title in ("Rate loss", "Trellis: 36 bits", "Block energy", "Trade-off"))


def test_plot_matches_a_table_to_the_blobs_amplitudes(adess):
    pytest.importorskip("matplotlib")
    shaper = adess_c.build((2, 0, 1), 8, bits=9, amplitudes=(5, 1, 3))
    shaper.save("b")
    Path("p.csv").write_text("amplitude,probability\n1,0.6\n3,0.3\n5,0.1\n")
    adess.ok("plot", "b", "--pmf", "p.csv", "--kind", "distribution", "-o", "p.svg")
    assert f"divergence {shaper.divergence((0.1, 0.6, 0.3)):.4f}" in Path("p.svg").read_text()
    assert "3 amplitudes, got 2" in adess.error("plot", "b", "--pmf", "1,2", "-o", "q.png")
    assert not Path("q.png").exists()


def test_without_matplotlib_plot_names_the_extra(adess, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "adess-c[plot]" in adess.error("plot", *REQUEST, "-o", "a.png")
