import csv
import pickle
import shutil
from pathlib import Path

import pytest

from adess_c import AdessError
from adess_c.link import AverageAwgn, Ccdm, Link, PeakAwgn, Simulator, Uniform, scheme_link, simulate

PLAIN = [f"a{chr(code)}b" for code in (*range(1, 33), 0x7F, 0x85, 0x2028, 0xFEFF)]
PLAIN += [
    "\r",
    "a\r",
    "\ra",
    "a\r\nb",
    "\n\n",
    '"',
    'a,"b"\r',
    "a;=1",
    "'a",
    r"$\lambda$",
    "λ🙂",
    "x" * 200_000,
]
FORMULAS = ['=a,"b"', "+1", "-1", "@a", "\t=1", "\r=1", " \x01=1", "\uff1d1", "'=1"]
CELLS = {name: name for name in PLAIN} | {name: f"'{name}" for name in FORMULAS}
CELLS |= {"a\0b": r"a\x00b", "a\udc80": r"a\udc80"}


def rows(path):
    limit = csv.field_size_limit(10**6)
    with open(path, encoding="utf-8", newline="") as file:
        found = list(csv.DictReader(file))
    csv.field_size_limit(limit)
    return found


def test_different_runs_are_kept_apart(tmp_path):
    path = tmp_path / "results.csv"
    links = [Link(Ccdm(counts, 400), "5/6") for counts in ([90, 60, 56, 50], [50, 56, 60, 90])]
    for link, channel in zip([*links, links[0]], [PeakAwgn(20), PeakAwgn(20), AverageAwgn(20)], strict=True):
        with Simulator(results=path) as simulator:
            assert simulator.run(link, channel, 50) == simulate(link, channel, 50)
    assert [(row["scheme"], row["finished"]) for row in rows(path)] == [("ccdm", "1")] * 3


def test_any_name_stays_text_and_its_run_is_found_again(tmp_path, monkeypatch):
    path, tallies = tmp_path / "results.csv", []
    for _ in range(3):
        with Simulator(results=path, workers=1) as simulator:
            tallies.append([simulator.run(Link(Uniform(256), "5/6", name), PeakAwgn(9), 1) for name in CELLS])
        assert [row["scheme"] for row in rows(path)] == list(CELLS.values())
        monkeypatch.setattr(Link, "run_batch", None)
    assert tallies[0] == tallies[1] == tallies[2]


def test_a_file_of_version_0_1_opens_whole_and_has_todays_counts(tmp_path, monkeypatch):
    """adess-c 0.1.0 wrote it, with the carriage return unquoted."""
    path = shutil.copy(Path(__file__).with_name("results_0.1.0.csv"), tmp_path)
    links = [Link(Uniform(256), "3/4B", name) for name in ("a\rb", "=a\nb", "a\0b")]
    links.append(scheme_link("gess", "3/4B", PeakAwgn(19), 490))
    fresh = [simulate(link, PeakAwgn(19), 200, seed=4) for link in links]
    monkeypatch.setattr(Link, "run_batch", None)
    with Simulator(results=path) as simulator:
        assert [simulator.run(link, PeakAwgn(19), 200, seed=4) for link in links] == fresh
    assert [row["scheme"] for row in rows(path)] == ["a\rb", "'=a\nb", r"a\x00b", "gess"]


def test_links_that_version_0_1_pickled_give_the_counts_that_it_had():
    pickled = pickle.loads(Path(__file__).with_name("links_0.1.0.pickle").read_bytes())
    assert list(pickled) == ["shaped", "ccdm", "uniform"]
    for link, tally in pickled.values():
        assert simulate(link, AverageAwgn(10.5), 50, seed=1) == tally


@pytest.mark.parametrize("ending", [b"\r\n", b"\r"])
def test_a_file_saved_with_other_line_endings_opens(ending, tmp_path):
    path = tmp_path / "results.csv"
    with Simulator(results=path) as simulator:
        simulator.sweep(Link(Uniform(256), "5/6"), [PeakAwgn(9), PeakAwgn(10)], 1)
    written = path.read_bytes()
    path.write_bytes(b"\xef\xbb\xbf" + written.replace(b"\n", ending))
    Simulator(results=path).close()
    assert path.read_bytes() == written


def test_a_name_in_another_code_page_keeps_its_bytes_and_blank_lines_go(tmp_path):
    path = tmp_path / "results.csv"
    with Simulator(results=path) as simulator:
        simulator.run(Link(Uniform(256), "5/6", "Böcherer, 2015"), PeakAwgn(9), 1)
    saved = path.read_text("utf-8").encode("cp1252")
    path.write_bytes(saved + b"  \n,,,\n")
    Simulator(results=path).close()
    assert path.read_bytes() == saved


def test_foreign_and_damaged_files_are_left_alone(tmp_path):
    path = tmp_path / "results.csv"
    Simulator(results=path).close()
    for text, message in [
        (path.read_text() + "uniform,5/6\n", "line 2 is damaged"),
        (path.read_text() + "Total" + ",1" * 15 + ",\n", "line 2 is damaged"),
        ("notes\n", "not a results"),
    ]:
        path.write_text(text)
        with pytest.raises(AdessError, match=message):
            Simulator(results=path)
        assert path.read_text() == text


def test_only_a_regular_file_will_do(tmp_path):
    with open(tmp_path / "log", "a") as log:
        for path in (tmp_path, f"/dev/fd/{log.fileno()}"):
            with pytest.raises(AdessError, match="need a regular file"):
                Simulator(results=path)
