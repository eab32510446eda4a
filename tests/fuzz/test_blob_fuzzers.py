"""A short seeded run of each blob fuzzer. Their files say how to make a long one."""

import os
import re
import sys
import tracemalloc
from importlib.util import find_spec
from pathlib import Path

import pytest
from fuzz.blob_seeds import write_seeds
from runtime.calls import forged
from runtime.toolchains import SANITIZE, SEEDING, STRICT, WITHOUT_PAIRS, missing, need_library, run

import adess_c

HERE = Path(__file__).parent
OPTIONS = ["-seed=1", "-max_len=4096", "-timeout=120", "-rss_limit_mb=1024"]


@pytest.fixture
def corpus(tmp_path):
    return write_seeds(tmp_path / "corpus")


def assert_went_deep(output, runs):
    """With its CRC or its size unrepaired, a fuzzer would end at the first check."""
    assert f"Done {runs} runs" in output
    assert int(re.search(r"DONE +cov: (\d+)", output)[1]) > 200


@pytest.mark.tools
@pytest.mark.parametrize("large", [False, True], ids=["small", "large"])
def test_forged_blobs_and_wild_modes_do_not_harm_the_c_runtime(large, tmp_path):
    compiler = ["clang", *SANITIZE, "-fsanitize=fuzzer"]
    need_library(compiler, tmp_path)
    flags, runs = (["-O1", "-DLARGE", SEEDING], 600) if large else ([WITHOUT_PAIRS], 3000)
    run(*compiler, *STRICT, *flags, HERE / "fuzz_runtime.c", "-o", "fuzzer", cwd=tmp_path)
    options = [*OPTIONS, f"-runs={runs}", *["-max_len=1048576"] * large]
    output = run(tmp_path / "fuzzer", write_seeds(tmp_path / "corpus", large), *options, cwd=tmp_path)
    assert_went_deep(output, runs)
    modes, refused, size, n = map(
        int, re.search(r"modes: (\d+) refused: (\d+) bytes: (\d+) n: (\d+)", output).groups()
    )
    assert min(modes, refused) > runs / 10
    assert not large or (size > 300_000 and n >= 3000)


@pytest.mark.tools
def test_forged_blobs_raise_blob_error_or_are_sound(corpus, tmp_path):
    if not find_spec("atheris"):
        missing("the Python package atheris")
    environment = os.environ | {"PYTHONPATH": str(Path(adess_c.__file__).parents[1])}
    command = [sys.executable, HERE / "fuzz_blob.py", corpus, *OPTIONS, "-runs=3000"]
    assert_went_deep(run(*command, cwd=tmp_path, env=environment), 3000)


def test_a_forged_threshold_is_refused_before_its_levels_are_counted():
    """The rounded blob's size does not grow with its threshold. This one's counts would take 400 MB."""
    shaper = adess_c.build((0,) * 60 + (1, 2, 10**6), 1000, max_level=2, profile="rounded")
    loaded = adess_c.load(forged(shaper.to_bytes(), max_level=10**6))
    tracemalloc.start()
    try:
        with pytest.raises(adess_c.BlobError, match="more than 3 levels"):
            loaded.check()
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
