"""The stand-in for pyadess, against its recorded answers, and beside it where it is installed."""

import json
import pickle
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pytest
from designer.pyadess_cases import RECORD, P, answers, for_bits, optimal
from runtime.toolchains import missing

from adess_c import AdessError
from adess_c.compat import AdEss

RECORDED = json.loads(RECORD.read_text())


@pytest.fixture
def real():
    if not find_spec("pyadess"):
        missing("pyadess")
    return import_module("pyadess").AdEss


@pytest.mark.parametrize("case", RECORDED, ids=range(len(RECORDED)))
def test_it_gives_the_recorded_answers(case):
    assert answers(AdEss, case) == case["answers"]


@pytest.mark.tools
def test_it_has_the_same_public_names(real):
    assert {name for name in dir(AdEss) if name[0] != "_"} == {name for name in dir(real) if name[0] != "_"}


@pytest.mark.tools
def test_it_agrees_with_the_real_one_on_random_requests(real):
    rng, compared = np.random.default_rng(5), 0
    for _ in range(60):
        p, f = rng.dirichlet([3] * rng.integers(2, 6)).tolist(), rng.uniform(1, 7)
        n = int(rng.choice([3, 5, 8, 13, 21, 34]))
        for case in for_bits(int(rng.integers(n * np.log2(len(p)))), n, p, f), optimal(n, p, f, n // 3):
            try:
                expected = answers(real, case)
            except ValueError:  # its search ran past the end of the levels
                continue
            assert answers(AdEss, case) == expected, case
            compared += 1
    assert compared > 100


@pytest.mark.tools
def test_its_weights_round_as_the_real_ones_do_next_to_a_half(real):
    rng = np.random.default_rng(6)
    for p in rng.dirichlet([2] * 4, 300):
        f = (rng.integers(1, 40) + 0.5) / np.log2(p.max() / p.min())
        assert AdEss.weights_from_distribution(p, f) == real.weights_from_distribution(p, f)


def test_a_probability_of_0_is_never_sent():
    shaper = AdEss.new_for_distribution_num_bits(8, 8, [0.6, 0, 0.4], 3)
    assert shaper.get_weights().tolist() == [0, 2**64 - 1, 2]
    assert shaper.amplitude_distribution().tolist() == [0.5, 0, 0.5]


def test_a_search_past_the_last_level_stops_there():
    assert AdEss.new_for_distribution_optimal_threshold(6, [0.51, 0.49], 40, 10**9, 0.1).num_data_bits() == 6


def test_it_pickles():
    shaper = pickle.loads(pickle.dumps(AdEss(3, 4, [0, 1, 1, 3])))
    assert shaper.encode([0, 0, 0, 0, 1, 1]).tolist() == [1, 1, 1, 7]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda a: a.encode([1, 1]), "6 bits"),
        (lambda a: a.encode([0, 0, 0, 0, 0, 2]), "2"),
        (lambda a: a.encode([[0] * 6]), "1-D"),
        (lambda a: a.multi_decode([1, 1, 1, 1]), "2-D"),
        (lambda a: a.decode([7, 1, 1, 1]), "block"),  # index 68 of 69, but 64 are in use
        (lambda a: a.decode([7, 7, 1, 1]), "block"),
        (lambda a: a.get_distribution(0), "res_factor must be positive"),
        (lambda _: AdEss(7, 4, [1, 2]), "least weight must be 0"),
        (lambda _: AdEss(-1, 4, [0, 2]), "threshold"),
        (lambda _: AdEss.weights_from_distribution([0.5, -0.5], 2), "negative"),
        (lambda _: AdEss.weights_from_distribution([1e60, 1], 2), "finite"),
        (lambda _: AdEss.weights_from_distribution(P, -2), "res_factor"),
        (lambda _: AdEss.new_for_distribution_num_bits(9, 4, P, 2), "at most 8 bits"),
        (lambda _: AdEss.new_for_distribution_optimal_threshold(8, P, 2, 0, 1), "search_width"),
        (lambda _: AdEss.new_for_distribution_optimal_threshold(8, [4, 3], 2, 1, 1), "at most 1"),
    ],
)
def test_invalid_input_raises(call, message):
    with pytest.raises(AdessError, match=message):
        call(AdEss(3, 4, [0, 1, 1, 3]))
