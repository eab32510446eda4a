"""What is past a limit is refused before anything large is allocated, and the import stays light."""

import pytest
from support import run_python

REQUESTS = {
    "(0, 1), 16385, bits=1": "n must be from 1 to 16384, got 16385",
    "(0, 1), 10**12, bits=10**12": "n must be from 1 to 16384",
    "range(65), 4, bits=1": "1 to 64 entries, got 65",
    "range(10**12), 4, bits=1": "1 to 64 entries, got 1000000000000",
    "range(10**30), 4, bits=1": "1 to 64 entries",
    "itertools.count(), 4, bits=1": "1 to 64 entries",
    "(0, 1), 4, bits=1, amplitudes=np.broadcast_to(1, 10**12)": "1 to 64 entries",
    "(0, 1), 4, bits=10**12": "at most 4 bits",
    "(0, 2**31), 4, bits=1": "from 0 to 2147483647, got 2147483648",
    "(0, 1), 4, max_level=2**31": "from 0 to 2147483647, got 2147483648",
    "(0, 2**30), 64, bits=60": "threshold over the limit of 2147483647",
    "(0, 1, 2**30), 64, bits=100": "more than",
    "(0, 1, 2**21), 2, max_level=2**22, profile='column'": "more than 1048576 weight levels",
    "(0, 1009, 10007, 100003), 1024, bits=1800, profile='column'": "more than 1048576 weight levels",
    "(0, 1009, 10007, 100003), 1024, bits=1800, profile='rounded'": "more than",
    "(0, 1, 3, 6), 4096, bits=6144": "over max_bytes=2147483648; the profiles column",
    "(0, 1, 3, 6), 16384, bits=24576, max_bytes=10**15": "over max_bytes=4294967288",
    "(0, 1, 3, 6), 16384, max_level=20000": "over max_bytes",
    "range(64), 16384, bits=98304, profile='column'": "over max_bytes",
    "range(64), 16384, bits=90000, profile='rounded', band=10**9": "over max_bytes",
    "(0, 1, 10**9), 4, bits=1, profile='window'": "weights up to 32",
    "(0, 1), 4, bits=1, profile='rounded', mantissa_bits=10**12": "from 1 to 32",
}


@pytest.fixture(scope="module")
def refusals():
    output = run_python(
        f"""
        import itertools
        for request in {list(REQUESTS)}:
            try:
                print(eval(f"adess.build({{request}})"))
            except Exception as error:
                print(repr(error))
        """,
        memory=10**9,
    )
    return dict(zip(REQUESTS, output.splitlines(), strict=True))


@pytest.mark.parametrize("arguments", REQUESTS)
def test_a_build_past_a_limit_is_refused_within_a_gigabyte(refusals, arguments):
    assert refusals[arguments].startswith("ConfigError") and REQUESTS[arguments] in refusals[arguments]


def test_a_huge_file_or_array_of_the_wrong_kind_is_refused_within_a_gigabyte(tmp_path):
    output = run_python(
        f"""
        import os
        path, shaper = {str(tmp_path / "sparse")!r}, adess.build((0, 1), 4, bits=2)
        shaper.save(path)
        os.truncate(path, 2**31)
        for call, argument in [
            (adess.load, path),
            (adess.load, "/dev/zero"),
            (shaper.encode, np.broadcast_to(np.float16(0), 10**12)),
        ]:
            try:
                call(argument)
            except adess.AdessError as error:
                print(error)
        """,
        memory=10**9,
    )
    for line, cause in zip(output.splitlines(), ["past its end", "not an adess", "2 bits"], strict=True):
        assert cause in line


def test_the_codec_loads_only_numpy_and_gmpy2():
    """It prints the modules that come from files outside the standard library."""
    loaded = run_python("""
        import sys
        adess.build((0, 1, 3, 6), 16, bits=24).encode(np.zeros((300, 24)))
        for name, module in sys.modules.items():
            if getattr(module, "__file__", None) and name.split(".")[0] not in sys.stdlib_module_names:
                print(name)
    """).split()
    # A leading underscore marks the hooks of installers, which Python loads at its start.
    packages = {name.split(".")[0] for name in loaded if not name.startswith("_")}
    assert packages - {"sitecustomize"} == {"adess_c", "gmpy2", "numpy"}
    assert not {"adess_c.link", "adess_c.cli", "adess_c.plot", "adess_c.link._kernels.link"} & set(loaded)
