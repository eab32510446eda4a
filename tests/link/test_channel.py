import math
from itertools import islice
from statistics import NormalDist

import numpy as np
import pytest

from adess_c import ConfigError
from adess_c.link import AverageAwgn, PeakAwgn, add_noise, blahut_arimoto

POINTS = np.arange(-7, 8, 2)


def quantized_awgn(variance):
    """8-ASK into 200 bins, by the normal distribution function."""
    reach = 7 + 5 * math.sqrt(variance)
    edges = np.linspace(-reach, reach, 199)
    return np.diff([[0, *map(NormalDist(x, math.sqrt(variance)).cdf, edges), 1] for x in POINTS])


def convex_capacity(matrix, costs=None, budget=None):
    cp = pytest.importorskip("cvxpy")
    p = cp.Variable(len(matrix), nonneg=True)
    negentropies = (matrix * np.log(np.maximum(matrix, 1e-300))).sum(axis=1)
    information = (negentropies @ p + cp.sum(cp.entr(matrix.T @ p))) / math.log(2)
    limits = [cp.sum(p) == 1] + ([] if costs is None else [costs @ p <= budget])
    return cp.Problem(cp.Maximize(information), limits).solve(solver="CLARABEL"), p.value


def xoshiro128_plus_plus(state):
    """Blackman and Vigna's generator, on Python integers."""

    def rotated(x, k):
        return (x << k | x >> 32 - k) % 2**32

    a, b, c, d = state
    while True:
        yield (rotated((a + d) % 2**32, 7) + a) % 2**32
        a, b, c, d = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 9) % 2**32, rotated(b ^ d, 11)


def test_noise_is_the_box_muller_transform_of_16_seeded_streams(backend):
    states = np.random.default_rng(3).integers(2**32, size=(4, 16), dtype=np.uint32).T.tolist()
    words = np.uint32([list(islice(xoshiro128_plus_plus(state), 2**11)) for state in states]).view(np.int32)
    first, second = words[:, 0::2].T, words[:, 1::2].T
    radius = np.sqrt(-2 * np.log(((first & 0x7FFFFFFF) + 0.5) / 2**31)) * np.where(first < 0, -1, 1)
    angle = second * (np.pi / 2**32)
    expected = np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=1).ravel()
    np.testing.assert_allclose(add_noise(np.zeros(2**15), 1, 3), expected, atol=2e-5)


def test_noise_has_normal_tails_and_is_white():
    noise = (add_noise(np.full(4_000_000, 5, np.int16), 9, 0) - 5) / 3
    for level in (-4, -3, -1, 0, 2, 4):
        expected = NormalDist().cdf(-abs(level)) * noise.size
        seen = np.count_nonzero(noise < level if level < 0 else noise > level)
        assert abs(seen - expected) < 4 * math.sqrt(expected)
    for signal in (noise, noise**2 - 1):
        assert all(abs(np.mean(signal[lag:] * signal[:-lag])) < 4e-3 for lag in (1, 16, 32))


def test_noise_is_the_same_on_every_back_end(backend, monkeypatch):
    drawn = add_noise(np.zeros((7, 1001)), 2.5, 1)
    monkeypatch.setenv("ADESS_BACKEND", "portable")
    assert (drawn == add_noise(np.zeros((7, 1001)), 2.5, 1)).all()


def test_complex_noise_has_half_of_each_samples_variance_on_each_axis():
    symbols = np.full((100_000, 3), 1 - 2j)
    for variance in (2, [0, 0.5, 8]):
        noise = add_noise(symbols, variance, 0) - symbols
        for axis in (noise.real, noise.imag):
            assert (axis**2).mean(axis=0) == pytest.approx(np.full(3, 0.5) * variance, rel=0.02)
        assert abs((noise.real * noise.imag).mean()) < 0.02
    assert add_noise(np.zeros((2, 10**5)), [[1], [9]], 0).std(axis=1) == pytest.approx([1, 3], rel=0.01)


def test_psnr_counts_the_peak_and_snr_the_power_that_is_sent():
    assert PeakAwgn(20).variance([1, 3, 5, 7], [0.5, 0.5, 0, 0]) == pytest.approx(0.49)
    assert AverageAwgn(20).variance([1, 3, 5, 7], [0.5, 0.5, 0, 0]) == pytest.approx(0.05)


def test_capacities_match_closed_forms():
    symmetric = blahut_arimoto([[0.89, 0.11], [0.11, 0.89]])
    assert symmetric.rate == pytest.approx(1 + 0.11 * math.log2(0.11) + 0.89 * math.log2(0.89))
    z_channel = blahut_arimoto([[1, 0], [0.5, 0.5]])
    assert z_channel.rate == pytest.approx(math.log2(1.25))
    assert z_channel.distribution == pytest.approx([0.6, 0.4], abs=1e-5)
    assert blahut_arimoto(np.eye(2), costs=[0, 1], budget=0.25).rate == pytest.approx(2 - 0.75 * math.log2(3))
    assert blahut_arimoto(np.eye(3), costs=[2, 2, 5], budget=2).rate == pytest.approx(1)


@pytest.mark.parametrize("budget", [None, 0.2, 0.9])
def test_a_random_channel_has_the_capacity_that_cvxpy_finds(budget):
    rng = np.random.default_rng(5)
    matrix, costs = rng.dirichlet(np.full(9, 0.4), 6), None if budget is None else np.linspace(0, 1, 6)
    rate, distribution = convex_capacity(matrix, costs, budget)
    found = blahut_arimoto(matrix, costs=costs, budget=budget)
    assert found.rate == pytest.approx(rate, abs=1e-6)
    assert found.distribution == pytest.approx(distribution, abs=1e-3)


@pytest.mark.parametrize("psnr", [14, 18, 22])
def test_the_peak_limited_capacity_is_the_one_that_cvxpy_finds(psnr):
    rate, distribution = convex_capacity(quantized_awgn(49 / 10 ** (psnr / 10)))
    found = PeakAwgn(psnr).capacity()
    assert found.rate == pytest.approx(rate, abs=2e-3)  # the bins lose a little
    assert found.amplitude_distribution == pytest.approx(2 * distribution[4:], abs=3e-3)


def test_the_average_limited_capacity_is_the_best_that_cvxpy_finds_at_any_spacing():
    found = AverageAwgn(14).capacity()
    power = found.distribution @ POINTS**2
    best, *others = (
        convex_capacity(quantized_awgn(budget / 10**1.4), POINTS**2, budget)
        for budget in (power, power * 0.85, power * 1.15)
    )
    assert found.rate == pytest.approx(best[0], abs=2e-3)
    assert found.distribution == pytest.approx(best[1], abs=2e-3)
    assert max(rate for rate, _ in others) < best[0] < found.rate < math.log2(1 + 10**1.4) / 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: blahut_arimoto([[0.5, 0.5], [0.7, 0.7]]), "row 1 sums to 1.4"),
        (lambda: blahut_arimoto([[1.5, -0.5]]), "least entry is -0.5"),
        (lambda: blahut_arimoto([0.5, 0.5]), "matrix"),
        (lambda: blahut_arimoto(np.eye(2), costs=[1, 2], budget=0.5), "budget .* got 0.5"),
        (lambda: blahut_arimoto(np.eye(2), budget=1), "2 finite costs"),
        (lambda: PeakAwgn(math.nan), "PSNR .* got nan"),
        (lambda: AverageAwgn(10).capacity(6), "power of two, got 6"),
        (lambda: add_noise([1], -1), "variance .* got -1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ConfigError, match=message):
        call()
