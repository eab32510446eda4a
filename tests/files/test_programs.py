"""Whatever pandas and Octave save is read as it was meant, or the user is told."""

import itertools
import warnings
from collections import Counter

import pytest
from runtime.toolchains import missing, run

from adess_c import AdessError
from adess_c.files.tables import parse_distribution, parse_weights

pytestmark = [
    pytest.mark.tools,
    pytest.mark.parametrize("amplitudes", [(1, 3, 5, 7), (2, 4, 8, 16)]),
    pytest.mark.parametrize("name, values", [("p", (0.4, 0.3, 0.2, 0.1)), ("w", (0, 1, 3, 6))]),
]


def verdict(path, name, values, amplitudes):
    """Whether the file is read "right", or else "told". A silent misreading fails."""
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        try:
            found, labels = (parse_distribution if name == "p" else parse_weights)(path.read_bytes())
        except AdessError:
            return "told"
    right = found == pytest.approx(values) and (labels or (1, 3, 5, 7)) == (amplitudes or (1, 3, 5, 7))
    assert right or doubts, (path.read_bytes()[:300], found, labels)
    return "right" if right else "told"


def test_pandas(tmp_path, name, values, amplitudes):
    try:
        import pandas as pd
    except ImportError:
        missing("the Python package pandas")
    table, series = pd.DataFrame({"amplitude": amplitudes, name: values}), pd.Series(values, amplitudes)
    bare = pd.DataFrame(table.to_numpy())
    places = {  # of the amplitudes
        "nowhere": [pd.Series(values), pd.Series(values, name=name), pd.DataFrame([values])],
        "index": [series, series.rename(name), series.rename_axis("amplitude"), table.set_index("amplitude")],
        "cells": [table, table[::-1], table.T, bare, bare.T, series.rename_axis("a").reset_index()],
    }
    verdicts = Counter()
    for place, frames in places.items():
        kept = {
            index: amplitudes if place == "cells" or (place == "index" and index) else None
            for index in (0, 1)
        }
        for frame, index, header in itertools.product(frames, (False, True), (False, True)):
            for path, save in ((tmp_path / "a.csv", frame.to_csv), (tmp_path / "a.xlsx", frame.to_excel)):
                save(path, index=index, header=header)
                verdicts[verdict(path, name, values, kept[index])] += 1
        for frame, orient in itertools.product(frames, ("split", "index", "columns", "table", "records")):
            frame.to_json(tmp_path / "a.json", orient=orient)
            found = verdict(tmp_path / "a.json", name, values, kept[orient != "records"])
            assert found == "right" or (place, frame.ndim) == ("nowhere", 1)  # row numbers as keys
    assert verdicts["right"] > 2 * verdicts["told"]


def test_octave(tmp_path, name, values, amplitudes):
    script = f"{name} = {list(values)}; a = {list(amplitudes)}; x = {name}'; A = a'; T = [A x]; R = T';"
    script += f"n = 224; note = 'hi'; f = single(x); s.a = a; s.{name} = x; snr = 10:2:16;"
    without = [name, "x", "f", "x n", f"{name} snr note"]
    saves = list(
        itertools.product([*without, "T", "R", f"a {name}", "x A", "s"], ("text", "v6", "v7", "ascii"))
    )
    script += "".join(f"\nsave -{form} file{at} {names}" for at, (names, form) in enumerate(saves))
    run("octave-cli", "--norc", "--eval", script, cwd=tmp_path)
    for at, (names, form) in enumerate(saves):
        found = verdict(tmp_path / f"file{at}", name, values, None if names in without else amplitudes)
        assert found == "right" or form == "ascii" or (names, name, amplitudes[0]) == ("x A", "w", 2)
