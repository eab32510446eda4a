"""Against the paper and its authors' software. fixtures/reference/README.md has the sources."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from support import to_bits

import adess_c as adess

REFERENCE = Path(__file__).parents[2] / "fixtures" / "reference"
CASES = json.loads((REFERENCE / "vectors.json").read_text())["cases"]
MAXWELL_BOLTZMANN = np.exp(-0.1 * np.array([1, 3, 5, 7]) ** 2)


@pytest.mark.parametrize("profile", ["table", "column", "window"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_exact_profiles_match_the_authors_software(case, profile):
    try:
        built = adess.build(
            case["weights"], case["n"], max_level=case["max_level"], order=case["order"], profile=profile
        )
    except adess.ConfigError as error:
        assert profile == "window" and "'column'" in str(error)
        return
    shaper = adess.load(built.to_bytes())
    assert shaper.num_sequences == int(case["num_sequences"])
    assert shaper.bits == case["bits"]
    indices = [int(vector["index"], 16) for vector in case["vectors"]]
    sequences = [list(map(int, vector["amplitudes"].split())) for vector in case["vectors"]]
    assert shaper.encode(to_bits(indices, shaper.bits)).tolist() == sequences
    assert np.array_equal(shaper.decode(sequences), to_bits(indices, shaper.bits))
    for index, sequence in list(zip(indices, sequences, strict=True))[-2:]:
        assert shaper.encode_index(index).tolist() == sequence
        assert shaper.decode_index(sequence) == index
    if case.get("amplitude_distribution"):
        assert shaper.amplitude_distribution() == pytest.approx(case["amplitude_distribution"], abs=1e-6)


def test_figure_1_has_69_30_11_4_1_along_level_0():
    counts = [adess.build((0, 1, 1, 3), n, max_level=3).num_sequences for n in (4, 3, 2, 1)]
    assert counts == [69, 30, 11, 4]
    assert adess.build((0, 1, 1, 3), 4, max_level=3).levels == (0, 1, 2, 3)


@pytest.mark.parametrize(("f", "weights"), [(3, (0, 1, 2, 4)), (10, (0, 3, 7, 14))])
def test_the_printed_rule_gives_the_weights_in_the_text(f, weights):
    assert adess.weights_from_distribution([0.4, 0.3, 0.2, 0.1], f, rule="paper") == weights


def test_all_61_points_of_the_energy_figure():
    with open(REFERENCE / "energy_vs_f.csv") as file:
        points = list(csv.DictReader(line for line in file if not line.startswith("#")))
    assert len(points) == 61
    for point in points:
        weights = adess.weights_from_distribution(MAXWELL_BOLTZMANN, float(point["f"]))
        level = adess.build(weights, 224, bits=336, profile="column").max_level
        energy = adess.build(weights, 224, max_level=level).average_energy()
        assert energy == pytest.approx(float(point["average_energy"]), abs=2e-5), point


@pytest.mark.parametrize(("order", "energy"), [("lexicographic", 7.73023), ("optimum", 7.69568)])
def test_the_ess_and_oess_lines_of_the_energy_figure(order, energy):
    shaper = adess.build(adess.ask_weights(8), 224, bits=336, order=order)
    assert shaper.max_level == 190
    assert shaper.average_energy() == pytest.approx(energy, abs=2e-5)
