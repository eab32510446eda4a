"""A threshold given as an energy, and one that shapes nothing."""

import itertools
import warnings

import pytest

import adess_c as adess

ESS = adess.ask_weights(8)


def test_the_literatures_e_max_gives_the_figures_of_pyrsess():
    shaper = adess.build(ESS, 96, max_energy=1120)
    assert (shaper.bits, shaper.max_level, round(shaper.average_energy(), 4)) == (168, 128, 11.4259)


@pytest.mark.parametrize(
    ("weights", "amplitudes"),
    [(ESS, (1, 3, 5, 7)), ((49, 1, None, 9), (7, 1, 5, 3)), ((0, 1, 4), (0, 2, 4)), ((1, 0, 0), (-3, -1, 1))],
)
def test_max_energy_admits_just_the_blocks_within_it(weights, amplitudes):
    sent = [a * a for a, weight in zip(amplitudes, weights, strict=True) if weight is not None]
    energies = [sum(block) for block in itertools.product(sent, repeat=3)]
    for energy in [*range(min(energies), max(energies)), min(energies) + 8.5]:
        shaper = adess.build(weights, 3, max_energy=energy, amplitudes=amplitudes)
        assert shaper.num_sequences == sum(other <= energy for other in energies)


@pytest.mark.parametrize(
    ("weights", "options", "cause"),
    [
        ((0, 1, 2, 4), {}, r"weights of classical ESS.*got \(0, 1, 2, 4\)"),
        ((6, 5, 3, 0), {}, "weights of classical ESS"),
        ((0, 0), {}, "weights of classical ESS"),
        (ESS, {"amplitudes": (1, 2, 3, 4)}, "weights of classical ESS"),
        (ESS, {"max_level": 5}, "not both; got 5 and 100"),
        (ESS, {"max_energy": 9}, "at least 10, the energy of the lightest block, got 9"),
        (ESS, {"max_energy": float("nan")}, "finite number, got nan"),
        (ESS, {"bits": 19}, "carries 14 bits, not 19"),
    ],
)
def test_a_max_energy_that_makes_no_sense_is_refused(weights, options, cause):
    with pytest.raises(adess.ConfigError, match=cause):
        adess.build(weights, 10, **{"max_energy": 100} | options)


def test_a_threshold_over_the_heaviest_block_warns_its_caller():
    with pytest.warns(UserWarning, match=r"max_level=1120 is more than .* \(576\).* max_energy") as caught:
        shaper = adess.build(ESS, 96, max_level=1120, profile="window")
    assert shaper.bits == 192 and caught[0].filename == __file__
    with pytest.warns(UserWarning, match=r"max_level=13 is more than .* \(12\)"):
        adess.build((1, 3), 4, max_level=13)
    with pytest.warns(UserWarning, match=r"max_energy=500 is more than any block has \(490\)"):
        adess.build(ESS, 10, max_energy=500)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        adess.load(shaper.to_bytes()).check()
        adess.build(ESS, 10, max_level=60)
        adess.build(ESS, 10, bits=20)
