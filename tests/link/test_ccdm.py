import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adess_c import AdessError, ConfigError
from adess_c.link import Ccdm


def as_bits(indices, width):
    return np.array([[index >> shift & 1 for shift in range(width)][::-1] for index in indices], np.uint8)


def plain_sequence(composition, index):
    """Subset unranking on Python integers, one amplitude after another."""
    sequence = [0] * sum(composition)
    for j, count in enumerate(composition):
        later = math.factorial(sum(composition[j + 1 :])) // math.prod(
            map(math.factorial, composition[j + 1 :])
        )
        subset, index = divmod(index, later)
        free = [position for position, value in enumerate(sequence) if not value]
        for behind, position in zip(range(len(free) - 1, -1, -1), free, strict=True):
            if subset >= math.comb(behind, count):
                subset -= math.comb(behind, count)
                sequence[position], count = 2 * j + 1, count - 1
    return sequence


@pytest.mark.parametrize("composition", [(2, 1, 2, 1), (3, 1), (0, 4, 0, 2), (2, 2, 0), (5,), (1, 1, 1, 1)])
def test_exactly_the_emitted_sequences_decode(composition):
    ccdm = Ccdm(composition)
    everything = np.array(list(itertools.product(ccdm.amplitudes, repeat=ccdm.n)))
    counts = np.stack([(everything == amplitude).sum(axis=1) for amplitude in ccdm.amplitudes], axis=1)
    right = (counts == composition).all(axis=1)
    assert ccdm.bits == math.floor(math.log2(right.sum()))
    bits, valid = ccdm.try_decode(everything)
    assert valid.sum() == 2**ccdm.bits
    assert right[valid].all()
    assert (ccdm.encode(bits[valid]) == everything[valid]).all()
    assert not bits[~valid].any()


@settings(max_examples=40)
@given(st.lists(st.integers(0, 90), min_size=2, max_size=5).filter(any), st.randoms(use_true_random=False))
def test_wide_indices_give_the_sequences_of_plain_integer_arithmetic(composition, random):
    ccdm = Ccdm(composition)
    top = 2**ccdm.bits - 1
    edge = math.factorial(ccdm.n - composition[0]) // math.prod(map(math.factorial, composition[1:]))
    indices = [0, top, min(edge, top), min(edge - 1, top), random.randint(0, top), random.randint(0, top)]
    sequences = ccdm.encode(as_bits(indices, ccdm.bits))
    assert sequences.tolist() == [plain_sequence(composition, index) for index in indices]
    bits, valid = ccdm.try_decode(sequences)
    assert valid.all()
    assert (bits == as_bits(indices, ccdm.bits)).all()


def test_a_large_strided_batch_comes_back():
    ccdm = Ccdm([58, 61, 51, 86], bits=470)
    bits = np.random.default_rng(0).integers(2, size=(2, 1100, 470))
    restored, valid = ccdm.try_decode(np.asfortranarray(ccdm.encode(bits)))
    assert valid.shape == (2, 1100)
    assert valid.all()
    assert (restored == bits).all()


def test_values_that_only_look_right_as_int16_are_invalid():
    assert Ccdm([1, 1]).try_decode([[3, 1], [3, 65537], [3, 1.5], [3, np.nan]])[1].tolist() == [1, 0, 0, 0]


def test_without_bits_the_composition_follows_the_distribution():
    assert Ccdm.from_distribution([4, 3, 2, 1], 100).composition == (40, 30, 20, 10)


@pytest.mark.parametrize("bits", [300, 420, 470, 495])
def test_rate_adaptation_raises_the_distribution_to_a_power_and_wastes_few_bits(bits):
    p = np.array([0.2273, 0.2369, 0.2006, 0.3351])
    ccdm = Ccdm.from_distribution(p, 256, bits)
    assert ccdm.bits == bits <= Ccdm(ccdm.composition).bits <= bits + 4
    family = p ** np.linspace(0, 10, 5000)[:, None]
    family *= 256 / family.sum(axis=1, keepdims=True)
    assert abs(family - ccdm.composition).max(axis=1).min() < 1


def sequences(composition):
    return math.factorial(sum(composition)) // math.prod(map(math.factorial, composition))


def every_tilt(p, n):
    """The compositions along a fine grid of the power, flattest first."""
    shares = (p / p.max()) ** np.r_[0, np.geomspace(1e-3, 1e4, 60_000)][:, None] * (p > 0)
    shares = n * (shares / shares.sum(axis=1, keepdims=True))
    counts = np.floor(shares).astype(int)
    places = np.argsort(np.argsort(counts - shares, kind="stable"))
    counts += places < n - counts.sum(axis=1, keepdims=True)
    return [tuple(row) for row in counts[np.r_[True, np.diff(counts, axis=0).any(axis=1)]].tolist()]


@pytest.mark.parametrize(
    ("p", "n"),
    [
        (np.exp(-0.1 * np.arange(1, 8, 2) ** 2), 96),
        (np.exp(-0.02 * np.arange(1, 16, 2) ** 2), 30),
        ([0.2273, 0.2369, 0.2006, 0.3351], 41),
        ([3, 0, 3, 1, 1, 2], 23),
        ([1, 1, 1], 10),
    ],
)
def test_every_rate_gets_the_largest_power_that_carries_it(p, n):
    tilts = every_tilt(np.array(p, float), n)
    for bits in range(sequences(tilts[0]).bit_length())[:: 1 + n // 40]:
        last = [composition for composition in tilts if sequences(composition) >= 2**bits][-1]
        assert Ccdm.from_distribution(p, n, bits).composition == last


def test_a_power_past_one_that_fails_is_found():
    p = np.exp(-0.1 * np.arange(1, 8, 2) ** 2)
    tilts = every_tilt(p, 96)
    between = tilts[tilts.index((63, 27, 5, 1)) : tilts.index((65, 26, 4, 1))]
    assert min(map(sequences, between)) < 2**103
    assert Ccdm.from_distribution(p, 96, 103).composition == (65, 26, 4, 1)


@pytest.mark.parametrize(("n", "ask"), [(96, 8), (33, 8), (64, 4), (11, 16), (4, 32), (1, 8), (5, 2)])
def test_the_least_energy_is_that_of_exhaustive_search(n, ask):
    def energy(composition):
        return sum(count * (2 * j + 1) ** 2 for j, count in enumerate(composition))

    def falling(left, size, most):
        """Any other order of the same counts has as many sequences, and more energy."""
        if not size:
            return [] if left else [()]
        counts = range(-(-left // size), min(left, most) + 1)
        return [(count, *rest) for count in counts for rest in falling(left - count, size - 1, count)]

    ranked = sorted((energy(counts), -sequences(counts)) for counts in falling(n, ask // 2, n))
    for bits in range(max(-count for _, count in ranked).bit_length()):
        found = Ccdm.least_energy(n, bits, ask)
        assert (found.n, found.bits, len(found.amplitudes)) == (n, bits, ask // 2)
        best = next(entry for entry in ranked if -entry[1] >= 2**bits)
        assert (energy(found.composition), -sequences(found.composition)) == best


def test_bad_input_is_named():
    with pytest.raises(ConfigError, match="from 0 to 500, got 501"):
        Ccdm.least_energy(256, 501)
    with pytest.raises(ConfigError, match="power of two, got 6"):
        Ccdm.least_energy(8, 1, ask=6)
    with pytest.raises(ConfigError, match="from 0 to 500, got 501"):
        Ccdm.from_distribution([1, 1, 1, 2], 256, 501)
    with pytest.raises(ConfigError, match="got -1"):
        Ccdm([3, -1])
    with pytest.raises(ConfigError, match="1 to 2048, got 4000"):
        Ccdm([2000, 2000])
    with pytest.raises(ConfigError, match="must not be negative"):
        Ccdm.from_distribution([1, -1], 8)
    with pytest.raises(AdessError, match=r"\(\.\.\., 4\), got \(3,\)"):
        Ccdm([2, 2]).try_decode([1, 1, 3])
