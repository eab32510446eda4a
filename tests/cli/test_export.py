"""What `export` and `vectors` write, put through a C compiler and a Verilog simulator."""

import json
import subprocess
from pathlib import Path

import pytest
from runtime.toolchains import need

import adess_c

RUN_CASES = """
#include <stdio.h>
#include <string.h>
#include "link.h"
#include "golden.h"

int main(void)
{
    static uint64_t work[LINK_WORK_SIZE / 8];
    uint8_t bits[GOLDEN_CASE_BYTES], symbols[LINK_N];
    adess_shaper shaper;
    size_t i;
    if (adess_open(&shaper, link_blob, link_blob_size) != ADESS_OK || shaper.header.bits != LINK_BITS)
        return 1;
    for (i = 0; i < golden_case_count; i++) {
        memset(bits, 0, sizeof bits);
        if (adess_decode(&shaper, golden_case_symbols[i], bits, work, sizeof work) != golden_case_status[i]
            || memcmp(bits, golden_case_bits[i], sizeof bits))
            return 2;
        if (golden_case_status[i] == ADESS_OK
            && (adess_encode(&shaper, bits, symbols, work, sizeof work) != ADESS_OK
                || memcmp(symbols, golden_case_symbols[i], sizeof symbols)))
            return 3;
        printf("%u\\n", (unsigned)golden_case_ids[i]);
    }
    return 0;
}
"""

DUMP_BLOB = """
#include <stdint.h>
#include <stdio.h>
extern const uint8_t link_blob[];
extern const size_t link_blob_size, golden_case_count;
int main(void)
{
    fwrite(link_blob, 1, link_blob_size, stdout);
    return (uintptr_t)link_blob % 8 || golden_case_count == 0;
}
"""


def fixed_length_cases(adess, blob):
    cases = json.loads(adess.ok("vectors", blob, "-o", "-"))["cases"]
    return [case for case in cases if case.get("reason") != "length"]


def read_by_verilog(path):
    """The words that Icarus Verilog loads into the memory that the file's own comment declares."""
    need("iverilog", "vvp")
    declaration = next(line[3:] for line in Path(path).read_text().splitlines() if line.startswith("// reg "))
    memory = declaration.split()[2]
    Path("bench.v").write_text(
        f'module bench; {declaration} integer i; initial begin $readmemh("{path}", {memory});'
        f'for (i = 0; i < $size({memory}); i = i + 1) $display("%h", {memory}[i]); end endmodule'
    )
    subprocess.run(["iverilog", "-g2012", "-o", "bench", "bench.v"], check=True)
    lines = subprocess.check_output(["vvp", "bench"], stderr=subprocess.STDOUT, text=True).splitlines()
    return [int(line, 16) for line in lines]  # a warning or an x fails here


@pytest.mark.parametrize("name", ["table-own-amplitudes", "rounded-coarse"])
def test_exported_headers_pass_their_cases_through_the_c_runtime(adess, blob, compile_c, name):
    blob = blob.with_stem(name)
    adess.ok("export", blob, "-o", "link.h")
    adess.ok("vectors", blob, "-o", "golden.h")
    Path("main.c").write_text(RUN_CASES)
    passed = subprocess.check_output(compile_c("main", "main.c")).split()
    assert list(map(int, passed)) == [case["id"] for case in fixed_length_cases(adess, blob)]


@pytest.mark.parametrize(
    "compiler, flags", [("cc", ["-std=c99"]), pytest.param("c++", ["-x", "c++"], marks=pytest.mark.tools)]
)
def test_an_exported_source_file_links_and_holds_the_aligned_blob(adess, blob, compile_c, compiler, flags):
    adess.ok("export", blob, "-o", "link.c")
    adess.ok("vectors", blob, "-o", "golden.c")
    Path("main.c").write_text(DUMP_BLOB)
    program = compile_c("main", "main.c", "link.c", "golden.c", compiler=compiler, flags=flags)
    assert subprocess.check_output(program) == blob.read_bytes()


@pytest.mark.tools
@pytest.mark.parametrize("word_bits", [8, 16, 32, 64])
def test_readmemh_loads_the_blob_as_little_endian_words(adess, blob, word_bits):
    adess.ok("export", blob, "-o", "link.mem", "--word-bits", word_bits)
    words = read_by_verilog("link.mem")
    assert b"".join(word.to_bytes(word_bits // 8, "little") for word in words) == blob.read_bytes()


@pytest.mark.tools
def test_readmemh_loads_the_cases_of_the_json_file(adess, blob):
    blob = blob.with_stem("rounded-coarse")  # 29 bits; amplitudes 10, 20, ... 50
    adess.ok("vectors", blob, "-o", "golden.mem")
    expected = []
    for case in fixed_length_cases(adess, blob):
        expected.append([None, "symbol", "level", "rounding", "index"].index(case.get("reason")))
        expected += (int(case.get("index", "0"), 16) << 3).to_bytes(4, "big")
        expected += [5 if amplitude % 10 else amplitude // 10 - 1 for amplitude in case["amplitudes"]]
    assert read_by_verilog("golden.mem") == expected


@pytest.mark.parametrize(
    "file, name", [("my table.h", "my_table"), ("8ask.h", "shaper_8ask"), ('é";\n#error.h', "error")]
)
def test_a_files_name_becomes_a_c_name(adess, blob, file, name):
    adess.ok("export", blob, "-o", file)
    text = Path(file).read_text()
    assert f" {name}_blob[" in text and "#error" not in text


def test_a_shaper_without_bits_exports_valid_c(adess, compile_c):
    adess_c.build([0], 3, bits=0).save("one.adess")
    adess.ok("export", "one.adess", "-o", "link.h")
    adess.ok("vectors", "one.adess", "-o", "golden.h")
    Path("main.c").write_text(RUN_CASES)
    assert subprocess.check_output(compile_c("main", "main.c")).startswith(b"1\n")


@pytest.mark.parametrize(
    "options, cause",
    [
        (["-o", "link.bin"], "give --format"),
        (["-o", "link.c", "--name", "a-b"], "not a C name"),
        (["-o", "link.c", "--word-bits", "32"], ".mem output only"),
    ],
)
def test_export_refuses_bad_usage(adess, blob, options, cause):
    assert cause in adess.error("export", blob, *options, status=2)
