"""Distributions, weights and amplitude lists as people save them."""

import codecs
import io
import re

import numpy as np
import pytest

from adess_c import AdessError
from adess_c.files.tables import parse_amplitude_list, parse_distribution, parse_weights

P = (0.4, 0.3, 0.2, 0.1)
ASK = (1, 3, 5, 7)
ROWS = "1,0.4\n3,0.3\n5,0.2\n7,0.1\n"
COLUMN = "0.4\n0.3\n0.2\n0.1\n"

LISTS = [
    "0.4,0.3,0.2,0.1",
    "0.4, 0.3, 0.2, 0.1,\n",
    ".4 .3 .2 .1",
    "0,4;0,3;0,2;0,1",
    "0,4 0,3 0,2 0,1",
    "0,4\n0,3\n0,2\n0,1",
    '"0,4","0,3","0,2","0,1"',
    "40%,30%,20%,10%",
    "40,0 %\n30,0 %\n20,0 %\n10,0 %",
    "2/5 3/10 1/5 1/10",
    "4000\n3000\n2000\n1000",
    "4 000\n3 000\n2 000\n1 000",
    '"4,000,000","3,000,000","2,000,000","1,000,000"',
    "\uff10.\uff14\n0.3\n0.2\n0.1",
    "0.4\n\n0.3\n  \n0.2 # third\n0.1\n\n",
    "p1,p3,p5,p7\n0.4,0.3,0.2,0.1",
    "Amplitude probabilities, 8-ASK\n0.4,0.3,0.2,0.1",
    *(
        f"{title}\n{COLUMN}"
        for title in ("p", "8-ASK", "Table 1", "2024-01-05", "Amplitude probability", "% note")
    ),
    "symbol,prob\n0,0.4\n1,0.3\n2,0.2\n3,0.1",
    ",0\n0,0.4\n1,0.3\n2,0.2\n3,0.1",  # pandas
    ",0,1,2,3\n5,0.4,0.3,0.2,0.1",  # one row of a frame
    '"","x"\n"1",0.4\n"2",0.3\n"3",0.2\n"4",0.1',  # R
    "   4.0000000e-01   3.0000000e-01   2.0000000e-01   1.0000000e-01\n",  # MATLAB's save -ascii
    "p =\n\n    0.4000    0.3000    0.2000    0.1000\n",
    "p = [0.4; 0.3; 0.2; 0.1];",
    "# name: p\n# type: matrix\n# rows: 1\n# columns: 4\n 0.4 0.3 0.2 0.1\n",  # Octave
    "array([0.4, 0.3, 0.2, 0.1], dtype=float32)",
    "[0.4 0.3 0.2\n 0.1]",
    "[[0.4], [0.3], [0.2], [0.1]]",
    '{"p": [0.4, 0.3, 0.2, 0.1,], "n": 224} // target',
]
TABLES = [
    ROWS,
    "7,0.1\n5,0.2\n1,0.4\n3,0.3",
    "0.4,1\n0.3,3\n0.2,5\n0.1,7",
    "1,3,5,7\n0.4,0.3,0.2,0.1",
    "amplitude\t7\t5\t3\t1\nprobability\t0,1\t0,2\t0,3\t0,4",
    *(
        f"{header}\n{ROWS}"
        for header in ("a,P(a)", "Var1,Var2", "level,prob", "SNR,18\nAmplitude,Probability")
    ),
    f"Target for 8-ASK, 2024\n\namplitude,probability\n{ROWS}Total,1\nSource: the lab\n",
    "sep=;\nAmplitude;Häufigkeit\n1;0,4\n3;0,3\n5;0,2\n7;0,1",
    ";;\n;Amplitude;P\n;1;0,4\n;3;0,3\n;5;0,2\n;7;0,1",
    "value,count\n1,40\n3,30\n5,20\n7,10",
    "amplitude;count\n1;4 000\n3;3 000\n5;2 000\n7;1 000",
    "amplitude,count,probability,note\n1,41,0.4,most used\n3,29,0.3,\n5,20,0.2,\n7,10,0.1,rare",
    f"Run 3\n\n,0\n{ROWS}",  # pandas, below a title
    f"```\n0,1\n{ROWS}```",
    "amplitude,0\n" + ROWS,
    ",1,3,5,7\n0,0.4,0.3,0.2,0.1",
    "Run 3\n1 0.4\n3 0.3\n5 0.2\n7 0.1",
    "| a | p |\n|---|---|\n| 1 | 0.4 |\n| 3 | 0.3 |\n| 5 | 0.2 |\n| 7 | 0.1 |",
    "1: 0.4\n3: 0.3\n5: 0.2\n7: 0.1",
    "{1: 0.4, 3: 0.3, 5: 0.2, 7: 0.1}",
    '{"7": 0.1, "1": 0.4, "3": 0.3, "5": 0.2}',
    '{"amplitudes": [7, 5, 3, 1], "pmf": [0.1, 0.2, 0.3, 0.4]}',
    '[{"a": 1, "p": 0.4}, {"a": 3, "p": 0.3}, {"a": 5, "p": 0.2}, {"a": 7, "p": 0.1}]',
]


def saved(save, array, **options):
    file = io.BytesIO()
    save(file, array, **options)
    return file.getvalue()


@pytest.mark.parametrize("text", LISTS + TABLES)
def test_a_distribution_is_the_same_however_it_was_typed_and_saved(text):
    expected = (P, ASK if text in TABLES else None)
    for line_end in ("\n", "\r\n", "\r"):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32"):
            assert parse_distribution(text.replace("\n", line_end).encode(encoding)) == expected


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "utf-16-le", "utf-16-be"])
def test_a_file_without_a_mark_needs_no_guess_at_its_encoding(encoding):
    assert parse_distribution(f"Größe,Häufigkeit\n{ROWS}".encode(encoding)) == (P, ASK)


def test_a_leading_comma_is_a_decimal_one_if_that_sums_to_one():
    assert parse_distribution(b",5\n,25\n,25")[0] == (0.5, 0.25, 0.25)
    assert parse_distribution(b",10\n,5\n,5")[0] == (0.5, 0.25, 0.25)


def test_numpy_files_are_read():
    table = np.column_stack([ASK, P])
    for array in (np.float32(P), np.array([P], ">f8"), np.uint8([4, 3, 2, 1])):
        assert parse_distribution(saved(np.save, array)) == (P, None)
    for array in (table, table.T, table[::-1]):
        assert parse_distribution(saved(np.save, array)) == (P, ASK)
    p, amplitudes = parse_distribution(saved(np.savetxt, table, header="amplitude probability"))
    assert (p, amplitudes) == (pytest.approx(P, rel=1e-15), ASK)
    assert parse_weights(saved(np.savetxt, [0, 1, np.inf, 6])) == ((0, 1, None, 6), None)


@pytest.mark.parametrize(
    "data, cause",
    [
        ("", "empty"),
        ("amplitude,probability\n", "found no numbers"),
        (",0\n0", "found no probability"),
        ("0,0,0", "every probability is 0"),
        ("0.4\n-0.3\n0.2", "line 2: the probability '-0.3' is not 0 or more"),
        ("0.4\nNaN\n0.2", "line 2: the probability 'NaN'"),
        ("#DIV/0!\n0.3\n0.2", "line 1: the probability '#DIV/0!'"),
        ("about 0.4\n0.3\n0.2\n0.1", "line 1: 'about 0.4' is not a number"),
        ("0.4,,0.2", "line 1: the probability is missing"),
        ("a,p\n1,0.4\n3,\n", "line 3: the probability is missing"),
        ("amplitude,count\nabout 1,40\n3,30\n5,20", "line 2: the amplitude 'about 1'"),
        ("1,0.4\n3,0.3\n3,0.3", "line 3: the amplitude 3 appears twice"),
        ("-3,0.1\n-1,0.4\n1,0.4\n3,0.1", "drop the signs"),
        ("0,0.4\n1,0.3\n2,0.2\n3,0.1", "could be amplitudes or row numbers"),
        ("i,p\n1,0.4\n2,0.3\n3,0.3", "no column is named as the amplitude"),
        ("0,4,0,3,0,2,0,1", "decimal comma"),
        ("4,5\n2,25\n9,1", "line 1: '4,5' could be one number with a decimal comma"),
        ("4,000,3,000,100", "thousands separator"),
        ("4 100\n3 200\n1 700", "thousands separator"),
        ("4.000\n3.000\n100", "thousands separator"),
        ("40%\n30\n30%", "line 2: '30' has no % sign"),
        ("amplitude,weight\n1,0\n3,1", "holds a weight"),
        ("amplitude\n1\n3\n5", "no probability"),
        ("a,p,prob\n1,0.4,0.5\n3,0.6,0.5", "keep one"),
        ("a,p\n1,0,4\n3,0,6", "line 2: 3 cells stand under 2 names"),
        (f"a,p\n{ROWS}a,p\n{ROWS}", "line 6: a header follows numbers"),
        ("1 2 3\n4 5 6\n7 8 9", "neither a list nor a two-column table"),
        ('{"p": [1], "p": [2]}', "appears twice"),
        ('{"p": [0.4\n0.6]}', "line 2"),
        (b"PK\x03\x04", "workbook"),
        (bytes(100), "not text"),
        (codecs.BOM_UTF8, "empty"),
        (saved(np.save, np.array([0.5, None])), "dtype 'object'"),
        (saved(np.save, P)[:-1], "truncated"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_faulty_or_ambiguous_distribution_is_refused_with_its_cause(data, cause):
    with pytest.raises(AdessError, match=re.escape(cause)):
        parse_distribution(data.encode() if isinstance(data, str) else data)


@pytest.mark.parametrize("text", ['""\n0.3\n0.2\n0.1', "0.3,0.2,0.1,"])
def test_a_value_lost_at_either_end_shows_in_the_sum(text):
    with pytest.warns(UserWarning, match="sum to 0.6"):
        assert parse_distribution(text.encode())[0] == pytest.approx((3 / 6, 2 / 6, 1 / 6))


def test_amplitudes_without_their_probabilities_get_a_warning():
    with pytest.warns(UserWarning, match="are these the amplitudes"):
        parse_distribution(b"1,\n3,\n5,\n7,\n")


@pytest.mark.parametrize(
    "text, expected",
    [
        ("0,1,3,6", ((0, 1, 3, 6), None)),
        ("0,0;1,0;3,0;6,0", ((0, 1, 3, 6), None)),
        ("Amplitude weights\n0\n1\n3\n6", ((0, 1, 3, 6), None)),
        ("(0, 1, None, 6)", ((0, 1, None, 6), None)),
        ("[0, 1, null, 6]", ((0, 1, None, 6), None)),
        ("Run three\n,0\n,1\n,3\n,6", ((0, 1, 3, 6), None)),
        ("amplitude,weight\n0,1\n1,0\n3,2", ((1, 0, 2), (0, 1, 3))),
        ("none\n-2\n1", ((None, -2, 1), None)),
        ("7,6\n1,0\n3,1\n5,3", ((0, 1, 3, 6), ASK)),
        ("weight,amplitude\n2,40\n0,-10", ((0, 2), (-10, 40))),
    ],
)
def test_weights_are_read(text, expected):
    assert parse_weights(text.encode()) == expected


@pytest.mark.parametrize(
    "text, cause",
    [("0,1.5,3", "'1.5' is not a whole number"), ("0,nan,3", "'nan'"), ("1,0\n3,1", "a row or a column")],
)
def test_faulty_weights_are_refused(text, cause):
    with pytest.raises(AdessError, match=cause):
        parse_weights(text.encode())


@pytest.mark.parametrize(
    "text",
    [
        "9,-1,4",
        "amplitude\r\n9\r\n\u22121\r\n4.0",
        "[9, -1, 4]",
        "id,amplitude\n1,9\n2,-1\n3,4",
        "amplitudes;9;-1;4",
        "My levels\n9 -1 4",
    ],
)
def test_an_amplitude_list_keeps_its_order(text):
    assert parse_amplitude_list(text.encode()) == (9, -1, 4)


@pytest.mark.parametrize("text", ["amplitude\nn/a\n3\n5", "#\nNaN\n3\n5", "1\n1", "1\n40000", "1\n3 5"])
def test_a_faulty_amplitude_list_is_refused_with_the_line(text):
    with pytest.raises(AdessError, match="line 2"):
        parse_amplitude_list(text.encode())
