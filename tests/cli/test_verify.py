"""`adess vectors` and `adess verify`."""

import codecs
import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from support import enumerate_rounded, enumerate_sequences, reseal

import adess_c


@pytest.fixture
def document(blob):
    return json.loads(blob.with_suffix(".json").read_text())


def refusal(adess, blob, document):
    Path("v.json").write_text(json.dumps(document))
    return adess.error("verify", blob, "v.json")


def test_every_fixture_passes_in_python_and_through_the_c_example(adess, each_blob, adess_exec):
    vectors = each_blob.with_suffix(".json")
    out = adess.ok("verify", each_blob, vectors, "--exec", shlex.join([str(adess_exec), str(each_blob)]))
    assert out.count(f"ok: {json.loads(vectors.read_text())['count']} cases pass") == 2


@pytest.mark.parametrize(
    "options, book",
    [
        ({}, enumerate_sequences((2, 0, 1, 2), 6, 6)),
        ({"order": "optimum"}, enumerate_sequences((2, 0, 1, 2), 6, 6, "optimum")),
        ({"profile": "rounded", "mantissa_bits": 3, "band": 7}, enumerate_rounded((2, 0, 1, 2), 6, 6, 3)),
    ],
    ids=["lexicographic", "optimum", "rounded"],
)
def test_cases_are_what_they_claim_in_a_brute_force_code_book(adess, options, book):
    adess_c.build((2, 0, 1, 2), 6, max_level=6, **options).save("s.adess")
    cases = json.loads(adess.ok("vectors", "s.adess", "-o", "-"))["cases"]
    used = book[: 1 << len(book).bit_length() - 1]
    for case in cases:
        block = tuple(case["amplitudes"])
        if case["result"] == "invalid":
            assert block not in used and (block in book) == (case["reason"] == "index")
            continue
        index = int(case["index"], 16)
        assert used[index] == block
        if case["comment"].startswith("after a subtree edge"):
            depth = int(case["comment"].split()[-1])
            assert used[index - 1][:depth] != block[:depth]
    comments = " ".join(case["comment"] for case in cases)
    assert all(kind in comments for kind in ("first index", "last index", "after a subtree edge", "random"))
    assert {case.get("reason") for case in cases} >= {"length", "symbol", "level", "index"}


def test_the_seed_decides_the_random_cases(adess, blob):
    one, again, other = (adess.ok("vectors", blob, "-o", "-", "--random", 20, "--seed", s) for s in (1, 1, 2))
    assert one == again != other
    assert one.count('"random"') == 20


def test_the_first_case_that_differs_is_named(adess, blob, document):
    document["cases"][0]["amplitudes"][5] = 3
    document["cases"][4]["index"] = "0"
    message = refusal(adess, blob, document)
    assert "case 1 (first index) differs" in message and "1 at position 5, expected 3" in message


def test_a_wrong_reason_fails(adess, blob, document):
    next(case for case in document["cases"] if case.get("reason") == "level")["reason"] = "index"
    assert "gives invalid (level), expected invalid (index)" in refusal(adess, blob, document)


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"cases": []}, "found no cases"),
        ({"cases": [], "count": 0}, "found no cases"),
        ({"count": 1000}, "'count' is 1000"),
        ({"version": 2}, "version 2"),
        ({"schema": "other"}, "not a vector file"),
        ({"cases": [{"id": 1}]}, "entry 1 of 'cases': 'amplitudes' is missing"),
        ({"cases": [{"id": 1, "result": "valid", "index": "xyz", "amplitudes": []}]}, "not hexadecimal"),
        (
            {"cases": [{"id": 1, "result": "valid", "index": "f" * 9000, "amplitudes": []}], "count": 1},
            "36000",
        ),
    ],
)
def test_a_faulty_vector_file_fails(adess, blob, document, change, cause):
    assert cause in refusal(adess, blob, document | change)


def test_vectors_of_another_shaper_say_what_differs(adess, blob):
    assert "the vectors are for n 14, the blob has 48" in adess.error(
        "verify", blob, blob.with_name("table-sparse.json")
    )


def test_the_exact_profiles_share_their_vectors(adess, blob):
    assert "cases pass" in adess.ok(
        "verify", blob.with_stem("window-ess224"), blob.with_name("column-ess224.json")
    )


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: f"// from the lab\n{text}".replace("}\n  ]", "},\n  ]").encode(),
        lambda text: json.dumps(json.loads(text, parse_int=float), indent=1, sort_keys=True).encode(),
    ],
)
def test_a_vector_file_survives_other_editors(adess, blob, document, save):
    Path("v.json").write_bytes(save(blob.with_suffix(".json").read_text()))
    assert f"{document['count']} cases pass" in adess.ok("verify", blob, "v.json")


def test_altered_counts_under_a_right_crc_fail(adess, blob):
    data = bytearray(blob.read_bytes())
    data[len(data) // 2] ^= 1
    Path("bad.adess").write_bytes(reseal(data))
    assert "inconsistent" in adess.error("verify", "bad.adess")


@pytest.mark.parametrize(
    "command, cause",
    [
        ("true", "case 1 (first index), encode: the program exited with status 0 before it answered"),
        (
            "{} | sed '1s/ 0$/ 1/'",
            "case 1 (first index), encode: the program gives 1 at position 47, expected 0",
        ),
        ("{} | sed s/level/index/", "answers 'invalid index', expected 'invalid level'"),
        ("{}; echo more", "went on with 'more'"),
        ("{}; exit 3", "exited with status 3"),
        ("sleep 30", "within 1 s"),
        ("head -c 2000000 /dev/zero", "a line of over"),
    ],
)
def test_a_faulty_program_fails(adess, blob, adess_exec, command, cause):
    command = command.format(shlex.join([str(adess_exec), str(blob)]))
    assert cause in adess.error(
        "verify", blob, "--exec", command, "--timeout", 1 if "sleep" in command else 60
    )


def test_a_program_may_comment_and_leave_out_reasons(adess, blob, adess_exec):
    command = f"echo '# hello'; {shlex.join([str(adess_exec), str(blob)])} | sed 's/^invalid.*/INVALID/'"
    assert "pass through" in adess.ok("verify", blob, "--exec", command)


def test_the_manuals_examples_hold(adess, blob, adess_exec):
    manual, blob = (blob.parents[1] / "docs/vectors.md").read_text(), blob.with_stem("table-figure1")
    Path("v.json").write_text(re.search(r"```json(.*?)```", manual, re.DOTALL)[1])
    assert "2 cases pass" in adess.ok("verify", blob, "v.json")
    requests, answers = zip(*re.findall(r"\| `(..code \d.*?)` \| `(.*?)` \|", manual), strict=True)
    output = subprocess.check_output([adess_exec, blob], input="\n".join(requests), text=True)
    assert tuple(output.splitlines()) == answers
