"""docs/format.md is enough to read a blob."""

import re
from pathlib import Path

import pytest
from runtime.calls import FIXTURES, fixture
from runtime.reader import FIELDS, Reader
from runtime.toolchains import ROOT

import adess_c

PAGE = (ROOT / "docs/format.md").read_text()


@pytest.mark.parametrize("name", FIXTURES)
def test_a_second_reader_passes_the_golden_vectors(name):
    blob, vectors = fixture(name)
    reader = Reader(blob)
    assert len(vectors["cases"]) == vectors["count"] > 0
    for case in vectors["cases"]:
        if case["result"] == "valid":
            assert reader.encode(int(case["index"], 16)) == case["amplitudes"]
        assert reader.decode(case["amplitudes"]) == (case.get("reason") or int(case["index"], 16))


def test_the_page_the_reader_and_the_c_header_have_the_same_fields():
    declaration = Path(adess_c.get_include(), "adess_format.h").read_text()
    assert tuple(re.findall(r"^    uint32_t (\w+);", declaration, re.MULTILINE)) == FIELDS
    rows = re.findall(r"^\| (\d+) \| `(\w+)` \|", PAGE.split("## Shaping")[0], re.MULTILINE)
    assert rows == [(str(4 * i), name) for i, name in enumerate(FIELDS)]


def test_the_example_on_the_page_is_the_blob_that_it_says():
    lines = PAGE.split("```text\n")[-1].split("```")[0].splitlines()
    words = [int(word, 0) for line in lines for word in line.partition("#")[0].split()]
    assert b"".join(word.to_bytes(4, "little") for word in words) == fixture("table-figure1")[0]
