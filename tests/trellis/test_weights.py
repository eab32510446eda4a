"""From a distribution to weights."""

import math
import re
from fractions import Fraction

import gmpy2
import numpy as np
import pytest

import adess_c as adess
from adess_c import weights_from_distribution


def test_both_rules_follow_their_definitions():
    rng = np.random.default_rng(0)
    for _ in range(100):
        p, f = rng.dirichlet(np.ones(rng.integers(3, 65))), rng.uniform(5, 50)
        printed = np.floor(-f * np.log(p) + 0.5)
        assert weights_from_distribution(p, f, rule="paper") == tuple(printed - printed.min())
        assert weights_from_distribution(p, f) == tuple(np.floor(f * np.log2(p.max() / p) + 0.5))


def test_the_reference_rule_rounds_a_half_up():
    assert weights_from_distribution([8, 4, 2, 1], 0.5) == (0, 1, 1, 2)


@pytest.mark.parametrize("rule, weights", [("reference", (0, 1, 3, 6)), ("paper", (0, 1, 2, 4))])
@pytest.mark.parametrize(
    "p",
    [
        [40, 30, 20, 10],
        [4e-300, 3e-300, 2e-300, 1e-300],
        [1.6e308, 1.2e308, 8e307, 4e307],
        np.array([4, 3, 2, 1], np.uint8),
        np.array([0.4, 0.3, 0.2, 0.1], np.float32),
        [Fraction(k, 10) for k in (4, 3, 2, 1)],
        range(4, 0, -1),
    ],
)
def test_a_distribution_may_have_any_sum_and_type(p, rule, weights):
    result = weights_from_distribution(p, 3, rule=rule)
    assert result == weights and {type(weight) for weight in result} == {int}


def test_the_callers_mpfr_precision_makes_no_difference():
    with gmpy2.context(precision=2):
        assert weights_from_distribution([0.1, 0.2, 0.3, 0.4], 5) == (10, 5, 2, 0)


def test_an_amplitude_of_probability_0_is_never_sent():
    weights = weights_from_distribution([0, 0.5, 0, 0.25], 1)
    assert weights == (None, 0, None, 1)
    shaper = adess.build(weights, 2, bits=2)
    assert shaper.encode([[0, 0], [0, 1], [1, 0], [1, 1]]).tolist() == [[3, 3], [3, 7], [7, 3], [7, 7]]
    assert shaper.amplitude_distribution().tolist() == [0, 0.5, 0, 0.5]
    assert shaper.divergence([0, 1, 0, 1]) == 0 and shaper.divergence([1, 1, 1, 0]) == math.inf


def test_weights_that_all_round_to_0_get_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="f=0.5.*larger f") as caught:
        assert weights_from_distribution([0.26, 0.25, 0.25, 0.24], 0.5) == (0, 0, 0, 0)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("p", [[1], [0.25] * 4, [0.3, 0, 0.1 + 0.2]])
def test_a_uniform_target_gets_no_warning(p):
    assert weights_from_distribution(p, 1) == tuple(0 if mass else None for mass in p)


@pytest.mark.parametrize(
    "p, f, message",
    [
        ([0.5, -0.1, 0.6], 1, "probability 1 must not be negative, got -0.1"),
        ([0.5, math.nan], 1, "probability 1 must be a finite number, got nan"),
        ([math.inf, 1], 1, "probability 0 must be a finite number, got inf"),
        ([0.5, "0.5"], 1, "got '0.5'"),
        ([0.5, None], 1, "got None"),
        ([0.5, 1j], 1, "got 1j"),
        ([[0.5, 0.5]], 1, "got [0.5, 0.5]"),
        ([0, 0], 1, "needs a positive probability"),
        ([], 1, "1 to 64 entries, got 0"),
        ([1] * 65, 1, "1 to 64 entries, got 65"),
        (0.5, 1, "list of numbers, got 0.5"),
        ("0.5,0.5", 1, "list of numbers, got '0.5,0.5'"),
        ({1: 0.5, 3: 0.5}, 1, "list of numbers"),
        ([2, 1], 0, "f must be positive, got 0"),
        ([2, 1], -3, "f must be positive, got -3"),
        ([2, 1], math.nan, "f must be a finite number, got nan"),
        ([2, 1], "5", "f must be a finite number, got '5'"),
        ([2, 1], 1e30, "f=1e+30 gives a weight over the limit"),
        ([1e300, 1e-300], 1e308, "over the limit"),
    ],
)
def test_a_bad_distribution_or_f_is_named(p, f, message):
    with pytest.raises(adess.ConfigError, match=re.escape(message)):
        weights_from_distribution(p, f)


def test_an_unknown_rule_is_named():
    with pytest.raises(adess.ConfigError, match="reference, paper, got 'ln'"):
        weights_from_distribution([2, 1], 1, rule="ln")


@pytest.mark.parametrize("m", [2, 8, 128])
def test_classical_weights_are_the_energies(m):
    assert [8 * weight + 1 for weight in adess.ask_weights(m)] == [a * a for a in range(1, m, 2)]


@pytest.mark.parametrize("m", [0, 7, 130, 8.5])
def test_a_bad_constellation_size_is_named(m):
    with pytest.raises(adess.ConfigError, match=f"M must be .*, got {m}"):
        adess.ask_weights(m)
