"""The float forecast, against enumerated code books and exactly counted ones."""

import numpy as np
import pytest
from support import enumerate_sequences

import adess_c
from adess_c.designer.forecast import Forecast


@pytest.mark.parametrize("order", adess_c.ORDERS)
@pytest.mark.parametrize("weights", [(0, 1, 1, 3), (0, 0, 1), (0, 5, 14), (0, 0, 0), (0, 1), (0,)])
def test_every_rate_of_a_short_block_matches_its_code_book(weights, order):
    n, levels = 5, range(5 * weights[-1] + 1)
    books = [enumerate_sequences(weights, n, level, order) for level in levels]
    for bits in range(len(books[-1]).bit_length()):
        top = next(level for level in levels if len(books[level]) >= 2**bits)
        counts = np.bincount(np.ravel(books[top][: 2**bits]) // 2, minlength=len(weights))
        forecast = Forecast(weights, n, bits)
        assert forecast.top == top
        np.testing.assert_allclose(forecast.distribution(order), counts / counts.sum(), rtol=0, atol=1e-11)


@pytest.mark.parametrize("order", adess_c.ORDERS)
@pytest.mark.parametrize(
    ("weights", "n", "bits"),
    [
        ((0, 1, 3, 6), 224, 336),
        ((0, 7, 17, 34), 96, 150),
        ((0, 1, 3, 6), 300, 12),  # a walk too long for its first frequencies
        ((0, 0, 2, 5), 100, 30),  # the weights of 0 carry it all
        ((0, 2, 3, 7), 64, 128),
        ((0, 1, 4000), 20, 21),
        (adess_c.ask_weights(64), 24, 70),
    ],
)
def test_long_blocks_match_exact_counting(weights, n, bits, order):
    exact = adess_c.build(weights, n, bits=bits, order=order).amplitude_distribution()
    np.testing.assert_allclose(Forecast(weights, n, bits).distribution(order), exact, rtol=0, atol=1e-10)
