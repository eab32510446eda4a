"""Formats that describe themselves: variables, data frames and workbooks, their damage and their limits."""

import io
import json
import re
import struct
import tracemalloc
import warnings
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from adess_c import AdessError
from adess_c.files.stream import amplitudes as amplitude_files
from adess_c.files.tables import parse_amplitude_list, parse_distribution, parse_weights, read_file

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

P, W, ASK, OWN = (0.4, 0.3, 0.2, 0.1), (0, 1, 3, 6), (1, 3, 5, 7), (2, 4, 8, 16)


def mat(variables, **options):
    file = io.BytesIO()
    savemat(file, variables, **options)
    return file.getvalue()


def npz(variables):
    file = io.BytesIO()
    np.savez_compressed(file, **variables)
    return file.getvalue()


def octave(variables):
    text = ""
    for name, value in variables.items():
        rows = np.atleast_2d(value)
        text += f"# name: {name}\n# type: matrix\n# rows: {len(rows)}\n# columns: {rows.shape[1]}\n"
        text += "".join(f" {' '.join(map(str, row))}\n" for row in rows) + "\n\n"
    return text.encode()


def workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for place, value in cells.items():
            sheet[place] = value
    book.save(file)
    return file.getvalue()


def down(letter, values, start=1):
    return {f"{letter}{row}": value for row, value in enumerate(values, start)}


containers = pytest.mark.parametrize("save", [mat, npz, octave, lambda variables: mat({"s": variables})])


@containers
@pytest.mark.parametrize(
    "variables, amplitudes",
    [
        ({"anything": P, "n": 224}, None),
        ({"w": W, "pmf": P, "H": np.eye(5)}, None),
        ({"x": P, "A": OWN}, OWN),
        ({"v": P, "u": ASK}, ASK),
        ({"p": P[::-1], "amplitudes": OWN[::-1], "snr": (10, 12, 14, 16)}, OWN),
        ({"target": np.transpose([OWN, P])}, OWN),
        ({"pmf": [P, ASK], "other": (1.5, 2.5)}, ASK),
    ],
)
def test_the_variable_is_found_by_its_name_or_its_looks(save, variables, amplitudes):
    assert parse_distribution(save(variables)) == (P, amplitudes)


@containers
def test_one_file_serves_all_three_options(save):
    data = save({"a": OWN, "p": P, "w": W})
    assert (parse_weights(data), parse_amplitude_list(data)) == ((W, OWN), OWN)
    assert parse_weights(save({"A": ASK, "x": W})) == (W, ASK)


@containers
@pytest.mark.parametrize(
    "variables, cause",
    [
        ({"u": P, "v": P[::-1]}, "could each hold the probability"),
        ({"p1": P, "p2": P[::-1]}, "could each hold the probability"),
        ({"amplitudes": ASK, "w": W}, "holds a weight"),
        ({"amplitudes": ASK[:3], "p": P}, "4 values stand beside 3 amplitudes"),
        ({"amplitudes": (0.2, 0.6, 1.1, 1.5), "p": P}, "'0.2' is not a whole number"),
        ({"p": np.ones((3, 3)), "q": P}, "neither a list nor a two-column table"),
    ],
)
def test_variables_that_leave_a_choice_are_refused(save, variables, cause):
    with pytest.raises(AdessError, match=re.escape(cause)):
        parse_distribution(save(variables))


@pytest.mark.parametrize(
    "parse, data, doubt",
    [
        (parse_distribution, npz({"p": P, "levels": OWN}), "for 'levels', give --amplitudes"),
        (parse_distribution, octave({"w": P}), "holds a weight, but"),
        (parse_distribution, b"0.4\n0.3\n0.2\n0.1\n224\n", "224 is read as a probability"),
        (parse_distribution, b",0\n1,0.5\n2,0.3\n3,0.2\n", "row numbers, but could be data"),
        (parse_distribution, b"id,p\n2,0.5\n4,0.3\n8,0.2\n", "for 'id', give --amplitudes"),
        (parse_weights, b"0,1\n1,0\n3,1\n5,3\n7,6\n", "row numbers, but could be data"),
        (parse_weights, b"0;1\n2;0\n4;1\n", "read as data"),
        (parse_weights, b"0,1,3,5,7\n1,0,1,3,6\n", "read as data"),
        (parse_weights, b"snr,w\n10,0\n12,1\n14,3\n", "10, 12, ... are read as the amplitudes"),
        (parse_weights, b"6,3,1,0,0,1,3,6", "signed points"),
        (parse_weights, "".join(f" {value:.8e}\n" for value in ASK + W).encode(), "save -ascii"),
        (parse_amplitude_list, b"a,x\n1,2\n3,4\n", "the first is read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_second_reading_is_told(parse, data, doubt):
    with pytest.warns(UserWarning, match=re.escape(doubt)):
        parse(data)


@pytest.mark.parametrize(
    "text", ["0\n1\n3\n6\n", "0,1,3\n", "0,0,1,3,6", "[0, 0, 1, 3, 6]\n", "w\n0\n0\n1\n"]
)
def test_ordinary_weights_get_no_warning(text):
    assert parse_weights(text.encode())[0] == tuple(map(int, re.findall(r"\d", text)))


@pytest.mark.parametrize(
    "document",
    [
        {"amplitude": dict(enumerate(OWN)), "p": dict(enumerate(P))},
        {at: {"amplitude": a, "p": p} for at, (a, p) in enumerate(zip(OWN, P, strict=True))},
        {"name": None, "index": OWN, "data": P},
        {"schema": {"fields": []}, "data": [{"a": a, "values": p} for a, p in zip(OWN, P, strict=True)]},
        {"run": {"n": 224, "notes": ["a", "b"], "target": {"amplitudes": OWN, "pmf": P}}},
    ],
)
def test_json_is_read_as_the_table_that_it_describes(document):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "2, 4, ... are read as the amplitudes")
        assert parse_distribution(json.dumps(document).encode()) == (P, OWN)


def test_a_workbook_is_read_wherever_its_table_stands():
    table = down("C", ["Amplitude", *OWN], 3) | down("D", ["Probability", *P], 3)
    notes = {"A1": "Measured on", "B2": 2024, "A3": 7, "B3": 8}
    assert parse_distribution(workbook({"Notes": notes, "Target": table})) == (P, OWN)
    data = workbook({"one": down("B", W, 2), "two": down("A", ASK[:3])})
    assert parse_weights(data, "one") == (W, None)
    with pytest.raises(AdessError, match="'one', 'two' could each"):
        parse_weights(data)


@pytest.mark.parametrize(
    "data, cause",
    [
        (workbook({"s": down("A", ["=2/5", *P[1:]])}), "'=2/5' is not a number"),
        (mat({"p": np.array(P) * 1j}), "'p': it is complex"),
        (mat({"p": np.array([0.5, "x"], object)}), "'p': it is a cell array"),
        (npz({"p": np.array([0.5, None])}), "'p': it is of dtype 'object'"),
        (mat({"p": P})[:-9], "damaged or truncated"),
        (mat({"p": P}, do_compression=True)[:-2], "damaged or truncated"),
        (npz({"p": P})[:-9], "damaged"),
        (octave({"p": P})[:-7], "not as its header describes"),
        (b"MATLAB 7.3 MAT-file".ljust(600), "-v7"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_container_is_refused_with_its_cause(data, cause):
    with pytest.raises(AdessError, match=re.escape(cause)):
        parse_distribution(data)


def test_two_unreadable_variables_are_no_list_of_amplitudes():
    with pytest.raises(AdessError, match="sparse"):
        parse_amplitude_list(2 * b"# name: u\n# type: sparse matrix\n")


def understated_mat():
    """Its array says that it has 56 bytes, and inflates to 16 MB."""
    packed = zlib.compress(struct.pack("<II", 14, 56) + bytes(1 << 24))
    return mat({})[:128] + struct.pack("<II", 15, len(packed)) + packed


def understated_zip():
    data = npz({"p": np.zeros(1 << 21)})
    size = zipfile.ZipFile(io.BytesIO(data)).infolist()[0].file_size
    return data.replace(struct.pack("<I", size), struct.pack("<I", 160))


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: mat({"p": np.zeros(1 << 21)}, do_compression=True), "inflates past the limit"),
        (lambda: npz({"p": np.zeros(1 << 21)}), "past the limit of 4,194,304"),
        (understated_mat, "damaged"),
        (understated_zip, "damaged"),
        (lambda: npz({"p": np.zeros(20_000)}), "not a short list"),
        (lambda: b"# name: w\n# type: double_range\n# base, limit, increment\n0 1e15 1\n", "a range of"),
        (lambda: workbook({"s": {f"XFD{row}": 1 for row in range(1, 70)}}), "limit of 1,048,576"),
    ],
)
def test_a_small_file_cannot_inflate_past_a_limit(make, cause):
    file = io.BytesIO(make())
    tracemalloc.start()
    try:
        with pytest.raises(AdessError, match=cause):
            parse_weights(read_file(file), "p" if b"p.npy" in file.getvalue() else None)
        assert tracemalloc.get_traced_memory()[1] < 12e6
    finally:
        tracemalloc.stop()


def test_containers_of_amplitudes_have_a_limit_both_ways(monkeypatch):
    monkeypatch.setattr(amplitude_files, "MAX_CONTAINER_BYTES", 10_000)
    blocks = np.ones((200, 48), np.int16)
    for data in (mat({"a": blocks}, do_compression=True), npz({"a": blocks})):
        with pytest.raises(AdessError, match="limit of 10,000"):
            amplitude_files.read_amplitudes(io.BytesIO(data), None, ASK, 48)
    with pytest.raises(AdessError, match="limit of 10,000"):
        amplitude_files.write_amplitudes(io.BytesIO(), "mat", [blocks], ASK, 48)
