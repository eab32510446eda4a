"""Choosing f, and choosing the threshold."""

import numpy as np
import pytest
from support import enumerate_sequences

import adess_c
from adess_c import ConfigError, build, choose_f, optimal_threshold, weights_from_distribution

P = (0.4, 0.3, 0.2, 0.1)


@pytest.mark.parametrize("rule", ["reference", "paper"])
@pytest.mark.parametrize(
    ("p", "n", "bits"), [(P, 128, 200), ((0.2273, 0.2369, 0.2006, 0.3351), 128, 240), ((1, 0, 2, 9), 48, 40)]
)
def test_the_chosen_f_is_nearly_as_good_as_a_very_large_one(p, n, bits, rule):
    f = choose_f(p, n, bits, rule=rule)
    chosen, fine = (build(weights_from_distribution(p, x, rule=rule), n, bits=bits) for x in (f, 60))
    assert chosen.divergence(p) < fine.divergence(p) + 0.0025
    assert chosen.max_level < fine.max_level / 4


@pytest.mark.parametrize(("bits", "carried"), [(None, 118), (90, 90)])  # 64 H(P) = 118.2
def test_with_a_threshold_f_is_the_largest_that_carries_the_bits(bits, carried):
    f = choose_f(P, 64, bits, max_level=300)
    chosen, larger = (build(weights_from_distribution(P, x), 64, max_level=300) for x in (f, 1.011 * f))
    assert chosen.bits >= carried > larger.bits


@pytest.mark.parametrize("size", [{"bits": 0}, {"bits": 8}, {"max_level": 0}, {"max_level": 5}, {}])
@pytest.mark.parametrize("p", [(1, 1), (0, 1, 1), (1, 1e-300), (1, 1 + 1e-6), P])
@pytest.mark.filterwarnings("ignore:every weight rounds to 0")
def test_the_chosen_f_always_builds(p, size):
    weights = weights_from_distribution(p, choose_f(p, 8, **size))
    assert build(weights, 8, **size or {"bits": 4}).bits >= size.get("bits", 0)


def bound(book, p):
    """Schulte and Steiner's, as it is written."""
    bits, n = len(book).bit_length() - 1, len(book[0])
    sent = np.bincount(np.ravel(book[: 2**bits]) // 2, minlength=len(p)) / (n << bits)
    terms = [(q, target) for q, target in zip(sent, p, strict=True) if q]
    return -sum(q * np.log2(q) for q, _ in terms) - bits / n + sum(q * np.log2(q / t) for q, t in terms)


@pytest.mark.parametrize("order", adess_c.ORDERS)
@pytest.mark.parametrize(
    ("p", "weights"),
    [
        (P, (0, 1, 3, 6)),
        (P, (2, 4, 4, 8)),
        ((0.2, 0, 0.7, 0.1), (5, None, 0, 8)),
        ((0.26, 0.24, 0.25, 0.25), (0, 2, 1, 1)),
        ((0.99, 0.01), (0, 1)),
        ((0.5, 0.5), (0, 0)),
    ],
)
def test_the_optimal_threshold_is_the_lowest_of_least_bound(p, weights, order):
    sent = [weight for weight in weights if weight is not None]
    levels = range(5 * min(sent), 5 * max(sent) + 1)
    bounds = np.array([bound(enumerate_sequences(weights, 5, level, order), p) for level in levels])
    assert optimal_threshold(p, weights, 5, order=order) == levels[np.argmax(bounds < bounds.min() + 1e-9)]


def test_the_optimal_threshold_of_a_longer_block_beats_every_other():
    weights = (0, 2, 5, 10)
    divergences = [build(weights, 40, max_level=level).divergence(P) for level in range(401)]
    assert optimal_threshold(P, weights, 40) == np.argmin(divergences)


def test_the_optimal_threshold_takes_huge_weights():
    p, weights = (0.5, 0.3, 0.2), (0, 736_966, 1_321_928)  # f = 1e6
    levels = sorted({a * weights[1] + b * weights[2] for a in range(6) for b in range(6 - a)})
    bounds = [round(bound(enumerate_sequences(weights, 5, level), p), 9) for level in levels]
    assert optimal_threshold(p, weights, 5) == levels[np.argmin(bounds)]


@pytest.mark.parametrize(
    ("p", "weights", "message"),
    [(P, (0, 1), "2 weights but 4 probabilities"), ((1, 0), (0, 3), "probability 1 is 0"), (P, 3, "list")],
)
def test_the_optimal_threshold_refuses_weights_that_do_not_suit(p, weights, message):
    with pytest.raises(ConfigError, match=message):
        optimal_threshold(p, weights, 8)
