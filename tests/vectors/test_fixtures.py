"""The fixtures freeze blob format 1, vector version 1 and stream version 1."""

import hashlib
import itertools
import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import adess_c
from adess_c.cli import main

FOLDER = Path(__file__).parents[2] / "fixtures"
PARAMETERS = runpy.run_path(str(FOLDER / "regenerate.py"))["FIXTURES"]

# The start of each blob's SHA-256. Other bytes for the same parameters are a new format: never edit a line.
FORMAT_1 = {
    "column-ess224": "a3ba1853e0e838472f0ac06eabf6fd60",
    "column-optimum-ties": "4da36a64dad2c00ffa40dd977526dbd9",
    "column-sparse": "81269c9f179cb2a32d8d56ad51b44757",
    "rounded-coarse": "e5fc77e7c392b047690902e482175fba",
    "rounded-ess224": "b0e1e6dd622d6954b0b3024a0a6ce73b",
    "rounded-optimum": "bbe95f90ecf03a4499b648c15134aa98",
    "table-ess48": "3cd532abbf33deb2dc6a502909d20ef1",
    "table-figure1": "02c2592fb2216fe24add85e95c74b401",
    "table-one-amplitude-a-block": "9bb091ac6267c1395da8d01637b73e8a",
    "table-optimum": "c9f78ac29ae508cdbdcb0eba05740f1f",
    "table-own-amplitudes": "ae487dd9eba88478f0e16f88f9605fd1",
    "table-sparse": "2e9ba7436792745e8ab6b75ba4868714",
    "window-common-factor": "031ac04e4d017560536e2b863a68e330",
    "window-ess224": "c85c0681cfb0236e9e7677083e1d77e7",
    "window-optimum-ties": "5671dbe5f58988fb106bee2e42af3107",
}


def test_every_profile_and_order_is_frozen():
    assert {path.stem for path in FOLDER.glob("*.adess")} == set(FORMAT_1) == set(PARAMETERS)
    shapers = [adess_c.load(FOLDER / f"{name}.adess") for name in FORMAT_1]
    kinds = {(shaper.profile, shaper.order) for shaper in shapers}
    assert kinds == set(itertools.product(adess_c.PROFILES, adess_c.ORDERS))


@pytest.mark.parametrize("name", FORMAT_1)
def test_a_fixture_keeps_its_checksum_and_rebuilds_to_the_same_bytes(name):
    blob = (FOLDER / f"{name}.adess").read_bytes()
    assert hashlib.sha256(blob).hexdigest().startswith(FORMAT_1[name])
    assert adess_c.build(profile=name.split("-")[0], **PARAMETERS[name]).to_bytes() == blob


@pytest.mark.parametrize("name", FORMAT_1)
def test_a_fixture_verifies_on_every_back_end(name, backend, capsys):
    vectors = FOLDER / f"{name}.json"
    assert main(["verify", str(FOLDER / f"{name}.adess"), str(vectors)]) == 0
    assert f"{len(json.loads(vectors.read_text())['cases'])} cases pass" in capsys.readouterr().out


def test_each_profile_has_every_reason_that_it_can_give():
    for profile in adess_c.PROFILES:
        files = FOLDER.glob(f"{profile}-*.json")
        found = {case.get("reason") for file in files for case in json.loads(file.read_text())["cases"]}
        assert found == {
            None,
            "length",
            "symbol",
            "level",
            "index",
            "rounding" if profile == "rounded" else None,
        }


def test_the_frozen_stream_is_restored_and_written_again(tmp_path):
    blob, text, stream = (FOLDER / name for name in ("table-ess48.adess", "stream.txt", "stream.npy"))
    assert main(["decode", str(blob), str(stream), str(tmp_path / "back")]) == 0
    assert (tmp_path / "back").read_bytes() == text.read_bytes()
    assert main(["encode", str(blob), str(text), str(tmp_path / "again.npy")]) == 0
    assert np.array_equal(np.load(tmp_path / "again.npy"), np.load(stream))
