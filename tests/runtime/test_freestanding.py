"""What the headers ask of a compiler and of a target."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest
from runtime.toolchains import BARE, CORTEX_M0PLUS, CORTEX_M4, RV32, SEEDING, STRICT, WITHOUT_PAIRS, run

import adess_c

HEADERS = sorted(Path(adess_c.get_include()).glob("*.h"))
LEVELS = ["-O0", "-Os", "-O2", "-O3"]
CLANG_M4 = ["clang", "--target=thumbv7em-none-eabi", "-mcpu=cortex-m4"]
WARNINGS = [*STRICT, "-Wconversion", "-Wshadow", "-Wundef", "-Wcast-qual", "-Wcast-align", "-Wvla"]
USER = """#include "adess.h"
int shape(const void *blob, size_t size, uint8_t *bits, uint8_t *symbols, void *work)
{
    adess_shaper whole, shaper;
    if (adess_open(&whole, blob, size) ||
        adess_select(&shaper, &whole, bits[0], bits[1], bits[2], work, size) ||
        adess_encode(&shaper, bits, symbols, work, size) ||
        adess_decode(&shaper, symbols, bits, work, adess_work_size(&shaper)))
        return 0;
    return adess_amplitude(&shaper, symbols[0]);
}
"""


@pytest.fixture
def user(tmp_path):
    (tmp_path / "user.c").write_text(USER)
    return tmp_path


@pytest.mark.parametrize("language", ["c99", "c++11", "c++20"])
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize(
    "words", [["-O2"], [WITHOUT_PAIRS, SEEDING], ["-U__BYTE_ORDER__"]], ids=["wide", "narrow", "bytewise"]
)
@pytest.mark.tools
def test_it_compiles_without_a_warning(compiler, language, words, user):
    if language != "c99":
        compiler = {"gcc": "g++", "clang": "clang++"}[compiler]
    dialect = ["-x", "c" if language == "c99" else "c++", f"-std={language}"]
    assert not run(compiler, *dialect, *WARNINGS, *words, "-fsyntax-only", "user.c", cwd=user)


def test_each_header_stands_alone_and_includes_only_freestanding_ones(tmp_path):
    for header in HEADERS:
        assert set(re.findall(r"#include <(.*)>", header.read_text())) <= {"stddef.h", "stdint.h"}
        (tmp_path / f"{header.stem}.c").write_text(f'#include "{header.name}"\n')
    assert not run("cc", "-std=c99", *STRICT, "-fsyntax-only", *tmp_path.glob("*.c"))


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("compiler", [CORTEX_M4, CLANG_M4], ids=["gcc", "clang"])
@pytest.mark.tools
def test_a_cortex_m4_needs_no_library_no_floating_point_and_no_static_memory(compiler, level, user):
    """With a soft-float ABI, floating point would show as undefined symbols, as memset would."""
    assert not run(*compiler, level, "-mfloat-abi=soft", "-ffreestanding", *STRICT, "-c", "user.c", cwd=user)
    symbols = run("arm-none-eabi-nm", "user.o", cwd=user)
    assert " T shape" in symbols
    assert not re.findall(r" [^tTrR] .*", symbols)
    run(*CORTEX_M4, *BARE, "-e", "shape", "user.o", "-lgcc", cwd=user)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.tools
def test_the_host_links_with_libgcc_alone(level, user):
    link = ["-static", "-e", "shape", "user.c", "-lgcc"]
    assert not run("gcc", level, "-fno-stack-protector", *BARE, *STRICT, *link, cwd=user)


@pytest.mark.tools
@pytest.mark.parametrize("level", ["-O0", "-Os", "-O2"])
@pytest.mark.parametrize("compiler", [CORTEX_M0PLUS, RV32], ids=["cortex-m0plus", "rv32"])
def test_a_small_core_links_with_libgcc_alone_and_never_divides(compiler, level, user):
    """A Cortex-M0+ has no instruction for a division, so there one would show as a call."""
    assert not run(*compiler, level, SEEDING, *BARE, *STRICT, "-c", "user.c", cwd=user)
    lines = run(compiler[0].replace("gcc", "nm"), "user.o", cwd=user).splitlines()
    needed = {name for *_, kind, name in map(str.split, lines) if kind not in "tTrR"}
    assert needed == ({"__aeabi_lmul"} if compiler is CORTEX_M0PLUS else set())
    assert not run(*compiler, *BARE, "-e", "shape", "user.o", "-lgcc", cwd=user)


@pytest.mark.tools
def test_no_function_recurses_calls_a_pointer_or_has_a_frame_of_varying_size(user):
    run(*CORTEX_M4, "-O0", SEEDING, *BARE, *STRICT, "-fcallgraph-info=su", "-c", "user.c", cwd=user)
    graph = (user / "user.ci").read_text()
    calls = TopologicalSorter()
    for caller, callee in re.findall(r'sourcename: "([^"]+)" targetname: "([^"]+)"', graph):
        calls.add(caller, callee)
    functions = list(calls.static_order())  # raises on a cycle
    assert functions[-1] == "shape"
    assert graph.count("bytes (static)") == len(functions) > 40
