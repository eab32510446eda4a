"""`encode` and `decode` in a mode of a blob."""

from pathlib import Path

import numpy as np
import pytest

import adess_c

ESS = (0, 1, 3, 6)
DATA = np.random.default_rng(0).bytes(300)
MODE = "-n 20 --bits 28"


@pytest.fixture(autouse=True)
def table(adess):
    adess_c.build(ESS, 48, max_level=80, adaptive=True).save("table")
    Path("in").write_bytes(DATA)


@pytest.mark.parametrize(
    "options, n, size",
    [
        (MODE, 20, {"bits": 28}),
        ("--bits 60", 48, {"bits": 60}),
        ("-n 30 --max-level 25", 30, {"max_level": 25}),
        ("-n 30 --max-level 40 --bits 33", 30, {"max_level": 40, "bits": 33}),
    ],
)
def test_a_mode_writes_the_stream_of_a_blob_built_for_it(adess, options, n, size):
    adess_c.build(ESS, n, **size).save("alone")
    adess.ok("encode", "alone", "in", "alone.npy")
    adess.ok("encode", "table", "in", "mode.npy", *options.split())
    assert Path("mode.npy").read_bytes() == Path("alone.npy").read_bytes()
    adess.ok("decode", "table", "alone.npy", "back", *options.split())
    assert Path("back").read_bytes() == DATA


@pytest.mark.parametrize("options", ["", "-n 48 --bits 72"])
def test_the_released_stream_is_written_and_read(adess, blob, options):
    text, stream = blob.with_name("stream.txt"), blob.with_name("stream.npy")
    adess.ok("encode", blob, text, "a.npy", *options.split())
    adess.ok("decode", blob, stream, "back", *options.split())
    assert (Path("a.npy").read_bytes(), Path("back").read_bytes()) == (stream.read_bytes(), text.read_bytes())


@pytest.mark.parametrize("name", ["a.npy", "a.csv", "a"])
@pytest.mark.parametrize(
    "other",
    ["", "-n 20", "-n 20 --bits 27", "-n 20 --bits 29", "-n 40 --bits 56", "-n 10 --bits 14"]
    + [f"{MODE} --max-level {level}" for level in (22, 80)],
)
def test_the_wrong_mode_is_named_and_writes_nothing(adess, name, other):
    adess.ok("encode", "table", "in", name, *MODE.split())
    assert "wrong blob or mode" in adess.error("decode", "table", name, "back", *other.split())
    assert not Path("back").exists()


def test_a_plain_blob_says_how_to_get_modes(adess, blob):
    assert "--adaptive" in adess.error("encode", blob, "in", "out", *MODE.split())
