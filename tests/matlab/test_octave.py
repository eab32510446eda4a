"""The MEX gateway and its class, built and run by Octave."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from runtime.toolchains import need, run
from scipy.io import loadmat, savemat
from support import ROOT, blocks, random_bits, reseal

import adess_c

pytestmark = pytest.mark.tools

FIXTURES = sorted([*ROOT.glob("fixtures/*.adess"), *ROOT.glob("fixtures/adaptive/*.adess")])
PLAIN, ADAPTIVE = ROOT / "fixtures/table-ess48.adess", ROOT / "fixtures/adaptive/table-optimum.adess"
OCTAVE = ["octave-cli", "--norc", "--no-history", "--eval"]


def checkout(folder):
    """What a user of MATLAB has: the sources, with no Python and no gateway."""
    need("octave-cli", "mkoctfile")
    for name in ("matlab", "include", "fixtures"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("*.mex*"))
    return folder


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    folder = checkout(tmp_path_factory.mktemp("octave")) / "matlab"
    strict = ["-std=c99", "-Wall", "-Wextra", "-Werror"]
    run("mkoctfile", "--mex", *strict, "-I../include", "adess_mex.c", cwd=folder)
    return folder


@pytest.fixture
def octave(gateway, tmp_path, monkeypatch):
    """Runs a script, which must not end the interpreter, and gives the lines that it prints."""
    monkeypatch.chdir(tmp_path)
    return lambda script: run(
        *OCTAVE, f"addpath('{gateway}', '{Path(__file__).parent}');\n{script}"
    ).splitlines()


def test_the_manual_builds_the_gateway_and_prints_what_it_says(tmp_path):
    code = "".join(blocks((ROOT / "docs/matlab.md").read_text(), "matlab"))
    said = re.findall(r"^(?:disp|fprintf).* % (.*)", code, re.MULTILINE)
    printed = run(*OCTAVE, f"rand('state', 1);\n{code}", cwd=checkout(tmp_path))
    assert [" ".join(line.split()) for line in printed.splitlines()] == said


def test_without_the_gateway_the_class_says_how_to_build_it(tmp_path):
    assert "mex -I../include" in run(*OCTAVE, "AdessShaper('a')", cwd=checkout(tmp_path) / "matlab", status=1)


def test_every_case_of_every_fixture_passes(octave):
    calls = (f"disp(check_vectors('{blob}', '{blob.with_suffix('.json')}'))" for blob in FIXTURES)
    counts = [json.loads(blob.with_suffix(".json").read_text())["count"] for blob in FIXTURES]
    assert len(counts) >= 20 and list(map(int, octave("\n".join(calls)))) == counts


def test_matrices_of_any_class_match_python_block_by_block(octave):
    shaper = adess_c.load(PLAIN)
    bits = random_bits(shaper, 50)
    received = shaper.encode(bits).astype(float)
    received[[3, 7, 8, 9], 5] = np.nan, -1, 1.5, 65537
    received[20] = 7
    savemat("in.mat", {"bits": bits, "received": received})
    octave(f"""load in.mat; s = AdessShaper('{PLAIN}'); sent = s.encode(bits);
        for as = {{@logical, @single, @int64, @(x) sparse(double(x))}}
          assert(s.encode(as{{1}}(bits)), sent);
        end
        assert(s.decode(int8(sent)), double(bits));
        assert(size(s.encode(zeros(0, 72))), [0 48]); assert(size(s.decode(zeros(0, 48))), [0 72]);
        [back, valid] = s.tryDecode(received); save -v7 out.mat sent back valid""")
    out, valid = loadmat("out.mat"), ~np.isin(range(50), [3, 7, 8, 9, 20])
    assert np.array_equal(out["sent"], shaper.encode(bits)) and np.array_equal(out["valid"].ravel(), valid)
    assert np.array_equal(out["back"], bits * valid[:, None])


@pytest.mark.parametrize(
    "blob", [blob for blob in FIXTURES if blob.parent.name == "adaptive"], ids=lambda b: b.stem
)
def test_a_mode_gets_the_threshold_and_the_bits_that_python_finds(octave, blob):
    table, calls, expected = adess_c.load(blob), [], []
    for n in (1, 2, table.n // 2, table.n - 1, table.n):
        levels = np.linspace(0, table.max_level, 12, dtype=int).tolist()
        for size in [
            {},
            *({"bits": k} for k in range(2 * n + 1)),
            *({"max_level": level} for level in levels),
        ]:
            pairs = "".join(f", '{name.replace('_', '')}', {value}" for name, value in size.items())
            calls.append(
                f"try, m = t.mode('n', {n}{pairs}); printf('%d %d\\n', m.maxLevel, m.bits);"
                "catch e, disp(e.identifier); end"
            )
            try:
                mode = table.mode(n=n, **size)
                expected.append(f"{mode.max_level} {mode.bits}")
            except adess_c.ConfigError:
                expected.append("adess:mode")
    Path("modes.m").write_text("\n".join(calls))
    assert octave(f"t = AdessShaper('{blob}'); modes") == expected


REFUSALS = {
    "AdessShaper()": "input give the name",
    "AdessShaper('absent')": "blob cannot open absent",
    "AdessShaper('/dev/zero')": "blob not a blob",
    "AdessShaper(7)": "blob got double",
    "AdessShaper({})": "blob got cell",
    "AdessShaper(uint8([]))": "blob not empty",
    "AdessShaper(bytes(1:end - 8))": "blob truncated",
    "AdessShaper(bytes(1:3))": "blob truncated",
    "AdessShaper([bytes(1:end - 1); bitcmp(bytes(end))])": "blob CRC",
    "s.encode(zeros(72, 1))": "length transpose it",
    "s.encode([])": "length 0-by-0",
    "s.encode([zeros(1, 71), 2])": "input bits(1, 72) is 2",
    "s.encode(nan(1, 72))": "input not 0 or 1",
    "s.encode(1i * ones(1, 72))": "input real matrix",
    "s.encode(zeros(1, 72, 2))": "input [1 72 2]",
    "s.encode(repmat('0', 1, 72))": "input char",
    "s.decode({1})": "input cell",
    "s.decode([ones(1, 48); -ones(1, 48)])": "invalid row 2",
    "s.mode('n', 20)": "mode --adaptive",
    "s.mode('bits', 60)": "mode --adaptive",
    "t.mode('n', 25)": "mode from 1 to 24, got 25",
    "t.mode('n', 1.5)": "mode got 1.5",
    "t.mode('bits', -1)": "mode got -1",
    "t.mode('bits', 1e30)": "mode got 1e+30",
    "t.mode('maxLevel', Inf)": "mode from 0 to 91",
    "t.mode('bits', 46)": "mode carries 45 bits in 24 amplitudes, not 46",
    "t.mode('bits', NaN)": "input one number",
    "t.mode('n', [1 2])": "input one number",
    "t.mode('n')": "input each with a value",
    "t.mode(12, 20)": "input each with a value",
    "t.mode('bits', 0).encode(zeros(2^40, 0))": "input too many",
    "adess_mex()": "input AdessShaper",
    "adess_mex('selection of more', bytes, [])": "input AdessShaper",
    "adess_mex('decode', bytes, [], ones(1, 48))": "input AdessShaper",
    "adess_mex('select', bytes, [1 2])": "input a mode is",
    "adess_mex('select', bytes, {})": "input doubles",
    "adess_mex('encode', bytes, [], sparse(1, 72))": "input full",
    "adess_mex('encode', bytes, [], zeros(1, 72, 'uint8'))": "input doubles",
}


def test_bad_input_raises_an_error_that_names_its_cause(octave):
    start = f"s = AdessShaper('{PLAIN}'); t = AdessShaper('{ADAPTIVE}'); bytes = uint8(fileread('{PLAIN}'))';"
    calls = (f"[id, text] = error_of(@() {call}); printf('%s %s\\n', id, text);" for call in REFUSALS)
    for line, (call, refusal) in zip(octave("\n".join([start, *calls])), REFUSALS.items(), strict=True):
        identifier, cause = refusal.split(" ", 1)
        assert line.startswith(f"adess:{identifier} ") and cause in line, call


def test_shapers_outlive_the_gateways_copies(octave):
    """There are more shapers than copies, and `clear` unloads the gateway."""
    names = ", ".join(f"'{blob}'" for blob in FIXTURES[:6])
    script = f"""shapers = cellfun(@AdessShaper, {{{names}}}, 'UniformOutput', false);
        for round = 1:3, for at = 1:6, s = shapers{{at}}; disp(sum(s.encode(ones(1, s.bits)))); end
        if round == 2, clear adess_mex; end, end"""
    shapers = map(adess_c.load, FIXTURES[:6])
    assert list(map(int, octave(script))) == 3 * [s.encode([1] * s.bits).sum() for s in shapers]


def test_a_forged_blob_works_or_raises_an_error(octave):
    random = np.random.default_rng(0)
    for at in range(400):
        data = bytearray(
            random.choice([blob for blob in FIXTURES if blob.stat().st_size < 20_000]).read_bytes()
        )
        data[random.integers(12, len(data) if at % 2 else 100)] ^= 1 << random.integers(8)
        Path(f"{at}.adess").write_bytes(reseal(data))
    lines = octave("""for at = 0:399, try
            s = AdessShaper(sprintf('%d.adess', at)); s.tryDecode(s.encode(rand(3, s.bits) > 0.5));
            m = s.mode('n', ceil(s.n / 2), 'bits', floor(s.bits / 3)); m.encode(ones(1, m.bits)); disp('ok')
        catch failure, disp(failure.identifier); end, end""")
    assert len(lines) == 400 and set(lines) == {"ok", "adess:blob", "adess:mode"}
