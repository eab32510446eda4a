"""Vector files and footprints for the modes of an adaptive blob."""

import hashlib
import json
import re
import runpy
import struct
import subprocess

import pytest
from support import ROOT

import adess_c
from adess_c.vectors import Mode, generate_mode_cases, read_vectors, verify_cases

FOLDER = ROOT / "fixtures/adaptive"
PARAMETERS = runpy.run_path(str(ROOT / "fixtures/regenerate.py"))["ADAPTIVE"]
TABLE = FOLDER / "table-optimum.adess"

# The start of each blob's SHA-256. Other bytes for the same parameters are a new format: never edit a line.
FORMAT_1 = {
    "column-ess48": "1dfef95e9bda96140145cce4f9a714da",
    "rounded-optimum": "a9911d2c338e7e0e081276e43eb9a86a",
    "rounded-sparse": "90d34d45375a6a15c7c981cc985071ef",
    "table-optimum": "aa8b233be496c9c06af9a268bddc933e",
    "window-optimum": "cde7abe670c35c15892640c6d44b03ee",
}

RUN_CASES = """
#include <stdio.h>
#include <string.h>
#include "link.h"
#include "golden.h"

int main(void)
{
    static uint64_t work[LINK_WORK_SIZE / 8];
    adess_shaper blob, mode;
    size_t i;
    if (adess_open(&blob, link_blob, link_blob_size) != ADESS_OK)
        return 1;
    for (i = 0; i < golden_case_count; i++) {
        uint8_t bits[GOLDEN_CASE_BYTES] = {0}, symbols[GOLDEN_CASE_N] = {0};
        const uint32_t *sizes = golden_case_modes[i];
        if (adess_select(&mode, &blob, sizes[0], sizes[1], sizes[2], work, sizeof work) != ADESS_OK
            || adess_decode(&mode, golden_case_symbols[i], bits, work, sizeof work) != golden_case_status[i]
            || memcmp(bits, golden_case_bits[i], sizeof bits))
            return 2;
        if (golden_case_status[i] == ADESS_OK
            && (adess_encode(&mode, bits, symbols, work, sizeof work) != ADESS_OK
                || memcmp(symbols, golden_case_symbols[i], sizeof symbols)))
            return 3;
    }
    printf("%u", (unsigned)i);
    return 0;
}
"""


def cases_of(path):
    with open(path, "rb") as file:
        return read_vectors(file)[1]


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_fixture_is_frozen_and_has_the_cases_of_blobs_built_for_each_mode(name):
    parameters = {"profile": name.split("-")[0], **PARAMETERS[name]}
    blob = (FOLDER / f"{name}.adess").read_bytes()
    assert hashlib.sha256(blob).hexdigest().startswith(FORMAT_1[name])
    assert adess_c.build(adaptive=True, **parameters).to_bytes() == blob
    cases = cases_of(FOLDER / f"{name}.json")
    modes = {case.mode for case in cases}
    band = {"band": 10**6} if "mantissa_bits" in parameters else {}
    assert len(modes) >= 7
    for mode in modes:
        alone = adess_c.build(**parameters | mode._asdict() | band)
        verify_cases(alone, [case for case in cases if case.mode == mode])


@pytest.mark.parametrize("name", PARAMETERS)
def test_a_fixture_verifies_in_python_and_in_c(name, adess, adess_exec):
    blob, vectors = FOLDER / f"{name}.adess", FOLDER / f"{name}.json"
    out = adess.ok("verify", blob, vectors, "--exec", f"{adess_exec} {blob}")
    assert f"{len(cases_of(vectors))} cases pass through" in out


def test_one_mode_has_the_file_of_its_own_blob(adess, adess_exec):
    mode = ("-n", 17, "--bits", 20)
    adess_c.build((0, 4, 4, 10), 17, bits=20, order="optimum").save("alone.adess")
    assert adess.ok("vectors", TABLE, *mode, "-o", "-") == adess.ok("vectors", "alone.adess", "-o", "-")
    adess.ok("vectors", TABLE, *mode, "-o", "one.json")
    assert "pass through" in adess.ok("verify", TABLE, "one.json", *mode, "--exec", f"{adess_exec} {TABLE}")
    assert "the vectors are for n 17, the blob has 24" in adess.error("verify", TABLE, "one.json")


@pytest.mark.parametrize("name", PARAMETERS)
def test_the_c_form_and_the_memory_hold_the_cases_of_the_json(name, adess, compile_c, tmp_path):
    blob = FOLDER / f"{name}.adess"
    for output in ("golden.json", "golden.h", "golden.mem"):
        adess.ok("vectors", blob, "--mode", "9,7", "--mode", "20,11,40", "--random-modes", 3, "-o", output)
    adess.ok("export", blob, "-o", "link.h")
    cases = [case for case in cases_of("golden.json") if case.reason != "length"]
    assert cases[0].mode.n == 9 and Mode(20, 40, 11) in {case.mode for case in cases}
    (tmp_path / "main.c").write_text(RUN_CASES)
    assert int(subprocess.check_output([compile_c("main", "main.c")])) == len(cases)

    lines = [line.split("//")[0] for line in (tmp_path / "golden.mem").read_text().splitlines()]
    shaper, width = adess_c.load(blob), max((case.mode.bits + 7) // 8 for case in cases)
    for row, case in zip([bytes.fromhex(line) for line in lines if line], cases, strict=True):
        verdict, *mode, packed, symbols = struct.unpack(f">B3I{width}s{shaper.n}s", row)
        assert (bool(verdict), tuple(mode)) == (case.index is None, case.mode)
        assert int.from_bytes(packed, "big") == (case.index or 0) << (8 * width - case.mode.bits)
        assert symbols == case.symbols(shaper).ljust(shaper.n, b"\0")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"n": 25}, "n of a mode must be from 1 to 24, got 25"),
        ({"bits": 10**15}, "carry at most"),
        ({"max_level": "high"}, "'mode': 'max_level' is 'high', not a whole number"),
        ({"max_level": 60, "bits": 30}, "case 1 .* differs|case 1 .*carries"),
    ],
)
def test_a_wrong_mode_in_a_file_is_named(change, cause, adess, tmp_path):
    document = json.loads(TABLE.with_suffix(".json").read_text())
    document["cases"][0] = {**document["cases"][1], "id": 1}
    document["cases"][0]["mode"] = document["cases"][0]["mode"] | change
    (tmp_path / "changed.json").write_text(json.dumps(document))
    assert re.search(cause, adess.error("verify", TABLE, "changed.json"))


def test_modes_that_cannot_be_had_are_refused(adess, tmp_path):
    plain = ROOT / "fixtures/table-ess48.adess"
    assert "--adaptive" in adess.error("vectors", plain, "--mode", "9,7", "-o", "out.json")
    assert "N,BITS" in adess.error("vectors", TABLE, "--mode", "9", "-o", "out.json", status=2)
    assert not list(tmp_path.iterdir())
    with pytest.raises(adess_c.AdessError, match=r"2,000 modes .* too many"):
        next(generate_mode_cases(adess_c.load(TABLE), [Mode(3, 4, 1)] * 2000))


def test_the_footprint_says_what_range_a_blob_serves(adess):
    bits = adess_c.build((0, 4, 4, 10), 24, max_level=91).bits
    out = adess.ok("footprint", TABLE, "-n", 17, "--bits", 20, "--compare")
    assert f"any n from 1 to 24 and max level from 0 to 91, up to {bits} bits" in out
    assert "20 bits in 17 amplitudes" in out and f"{TABLE.stat().st_size:,}" in out
    report = json.loads(adess.ok("footprint", TABLE, "--json"))
    assert report["modes"] == {"n": 24, "max_level": 91, "bits": bits}
    assert "adaptive" not in adess.ok("footprint", ROOT / "fixtures/table-ess48.adess")
