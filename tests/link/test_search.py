import math

import numpy as np
import pytest

from adess_c.link import Tally
from adess_c.link.paper.crossing import find_crossing
from adess_c.link.paper.rates import RatePoint, mean_gain
from adess_c.link.paper.weight_search import search_weights


def waterfall(crossing, slope, rng):
    """Probes of a bending error curve that is 1e-4 at `crossing`."""

    def probe(setting, frames, max_errors, _attempt):
        height = min(slope * (setting - crossing), 20)
        fer = min(1, 1e-4 * math.exp(max(height - 0.025 * height**2, -12)))
        errors = np.cumsum(rng.geometric(fer, max_errors))
        return Tally(1, int(min(errors[-1], frames)), int((errors <= frames).sum()))

    return probe


@pytest.mark.parametrize(("slope", "guess"), [(0.05, 450), (0.15, 420), (0.15, 512), (0.3, 470)])
def test_the_crossing_is_found_without_bias_and_its_error_is_honest(slope, guess):
    rng = np.random.default_rng(0)
    found = [find_crossing(waterfall(450.5, slope, rng), 400, 512, guess, 1e-4, 40) for _ in range(25)]
    misses, error = np.array([one.setting - 450 for one in found]), np.mean([one.error for one in found])
    assert abs(misses.mean()) < 0.7 * error
    assert 0.5 * error < misses.std() < 1.5 * error


@pytest.mark.parametrize(("crossing", "setting"), [(530, 512), (900, 512), (385, None), (0, None)])
def test_a_crossing_past_a_limit_gives_that_limit_or_nothing(crossing, setting):
    found = find_crossing(waterfall(crossing, 0.15, np.random.default_rng(0)), 400, 512, 450, 1e-4, 40)
    assert (found.setting, found.error) == (setting, 0)


def test_the_weight_search_walks_to_the_best_ratios():
    def trial(weights, _effort):
        return float(np.sum((np.array(weights) / max(weights) - [0.5, 0.5, 1, 0]) ** 2))

    assert search_weights(trial, [(18, 16, 24, 0)]) == (1, 1, 2, 0)


def test_a_lucky_first_trial_loses_the_play_off():
    def trial(weights, effort):
        lucky = 0.8 if effort == 1 else 1.5
        return {(0, 1): lucky, (1, 0): 1.0}[weights]

    assert search_weights(trial, [(0, 1), (1, 0)]) == (1, 0)


def test_the_mean_gain_adds_errors_in_quadrature():
    rows = [("a", 18, 2.0, 0.03), ("b", 18, 1.9, 0.04), ("a", 19, 2.5, 0), ("b", 19, 2.2, 0), ("c", 19, 9, 9)]
    points = [RatePoint(scheme, psnr, "5/6", rate, error) for scheme, psnr, rate, error in rows]
    assert mean_gain(points, "a", "b") == pytest.approx((0.2, 0.025))
