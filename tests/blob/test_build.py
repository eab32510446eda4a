"""The arguments of `build`, from the least to the most."""

import re

import numpy as np
import pytest
from gmpy2 import mpz
from support import enumerate_sequences, random_bits, to_bits

import adess_c as adess

FIGURE_1 = dict(weights=(0, 1, 1, 3), n=4, max_level=3)  # 69 sequences
each_profile = pytest.mark.parametrize("profile", adess.PROFILES)
each_order = pytest.mark.parametrize("order", adess.ORDERS)


def build(**changes):
    return adess.build(**FIGURE_1 | changes)


def test_a_shaper_tells_its_parameters_and_they_are_read_only():
    shaper = build(weights=(0, 3, None, 7), max_level=10, order="optimum", profile="column")
    expected = dict(
        n=4,
        bits=4,
        max_level=10,
        weights=(0, 3, None, 7),
        amplitudes=(1, 3, 5, 7),
        levels=(0, 3, 6, 7, 9, 10),
        order="optimum",
        profile="column",
        num_sequences=1 + 4 + 6 + 4 + 4 + 12,
    )
    for name, value in expected.items():
        assert getattr(shaper, name) == value
        with pytest.raises(AttributeError):
            setattr(shaper, name, value)
    assert isinstance(shaper.num_sequences, mpz) and "weights=(0, 3, None, 7), n=4" in repr(shaper)


def test_bits_and_max_level_may_both_be_given():
    shaper = build(bits=3)
    assert (shaper.bits, shaper.max_level, shaper.num_sequences) == (3, 3, 69)


@pytest.mark.parametrize("offset", [5, -2, 10**30])
def test_an_offset_of_the_weights_is_removed(offset):
    shifted = build(weights=[weight + offset for weight in (0, 1, 1, 3)], max_level=3 + 4 * offset)
    assert shifted.to_bytes() == build().to_bytes()


@each_profile
def test_a_common_factor_of_the_weights_changes_no_block(profile):
    shaper = build(weights=(0, 1000, 1000, 3000), max_level=3999, profile=profile)
    assert (shaper.max_level, shaper.levels) == (3999, (0, 1000, 2000, 3000))
    book = enumerate_sequences((0, 1, 1, 3), 4, 3)
    assert np.array_equal(shaper.encode(to_bits(range(64), 6)), book[:64])


@pytest.mark.parametrize(
    "changes",
    [
        dict(weights=np.array([0, 1, 1, 3], np.uint8), n=np.int8(4), max_level=mpz(3)),
        dict(weights=[0.0, 1.0, 1.0, 3.0], n=4.0, max_level=np.float32(3)),
        dict(amplitudes=range(1, 8, 2), bits=6, max_bytes=1e6),
    ],
)
def test_whole_numbers_of_any_type_will_do(changes):
    assert build(**changes).to_bytes() == build().to_bytes()


@each_profile
@each_order
def test_a_shapers_own_attributes_build_it_again(profile, order):
    shaper = adess.build((7, None, 2, 3), 20, bits=25, amplitudes=(4, 3, 2, 1), order=order, profile=profile)
    names = ["weights", "n", "bits", "max_level", "amplitudes", "order", "profile", "mantissa_bits", "band"]
    assert adess.build(**{name: getattr(shaper, name) for name in names}).to_bytes() == shaper.to_bytes()


@pytest.mark.parametrize("blocks", [1, 64, 640])
def test_amplitudes_may_be_any_int16(blocks, backend):
    amplitudes = np.array([-32768, 32767, 0, -1])
    shaper, indices = build(amplitudes=amplitudes), np.arange(blocks) % 64
    book = amplitudes[np.array(enumerate_sequences(**FIGURE_1)) // 2]
    assert np.array_equal(shaper.encode(to_bits(indices, 6)), book[indices])
    assert np.array_equal(shaper.decode(book[indices]), to_bits(indices, 6))
    assert shaper.average_energy() == pytest.approx(np.mean(book[:64] ** 2))


@each_profile
@each_order
def test_one_amplitude_carries_no_bits(profile, order):
    shaper = adess.build([4], 3, bits=0, order=order, profile=profile)
    assert shaper.encode([]).tolist() == [1, 1, 1] and shaper.decode([1, 1, 1]).shape == (0,)
    assert np.array_equal(shaper.encode(np.zeros((300, 0))), np.ones((300, 3)))
    assert shaper.try_decode([[1, 1, 1], [1, 3, 1]])[1].tolist() == [True, False]
    assert (shaper.average_energy(), shaper.rate_loss()) == (1, 0)


@each_profile
def test_blocks_of_one_of_64_amplitudes_go_by_weight_then_position(profile):
    weights = [7 * j % 5 for j in range(64)]
    shaper = adess.build(weights, 1, bits=6, profile=profile)
    assert np.array_equal(shaper.encode(to_bits(range(64), 6)), enumerate_sequences(weights, 1, 4))


@each_profile
def test_the_widest_index_is_a_number_in_base_64(profile):
    """Equal weights make shaping a change of base. The table has one count for each stage."""
    n = 2048 if profile == "table" else 16384
    shaper = adess.build([0] * 64, n, bits=6 * n, profile=profile)
    bits = random_bits(shaper, 1)[0]
    amplitudes = 2 * (bits.reshape(n, 6) @ 2 ** np.arange(5, -1, -1)) + 1
    assert np.array_equal(shaper.encode(bits), amplitudes) and np.array_equal(shaper.decode(amplitudes), bits)


@pytest.mark.parametrize("profile", ["table", "column", "rounded"])
def test_128_ask_comes_back(profile, backend):
    shaper = adess.build(adess.ask_weights(128), 6, bits=30, profile=profile)
    bits = random_bits(shaper, 300)
    amplitudes = shaper.encode(bits)
    assert (amplitudes.astype(int) ** 2 // 8).sum(axis=1).max() <= shaper.max_level
    assert np.array_equal(shaper.decode(amplitudes), bits)


@each_profile
def test_the_longest_block_with_one_heavy_symbol_counts_its_place(profile):
    shaper = adess.build(
        (0, 1), 16384, max_level=1, profile=profile, **({"mantissa_bits": 15} if profile == "rounded" else {})
    )
    indices = [1, 2, 9000, 16383]
    amplitudes = np.ones((4, 16384), int)
    amplitudes[range(4), [-index for index in indices]] = 3
    assert shaper.num_sequences == 16385
    assert np.array_equal(shaper.encode(to_bits(indices, 14)), amplitudes)
    assert np.array_equal(shaper.decode(amplitudes), to_bits(indices, 14))


@each_profile
def test_max_bytes_is_exact(profile):
    arguments = dict(weights=(0, 1, 3, 6), n=64, bits=96, profile=profile)
    blob = adess.build(**arguments).to_bytes()
    assert adess.build(**arguments, max_bytes=len(blob)).to_bytes() == blob
    with pytest.raises(adess.ConfigError, match=f"take {len(blob)} bytes, over max_bytes={len(blob) - 1}"):
        adess.build(**arguments, max_bytes=len(blob) - 1)


@pytest.mark.parametrize("profile", ["table", "column", "rounded"])
@pytest.mark.parametrize("heavy", [1000, 10**6])
def test_levels_that_no_sequence_reaches_do_not_count_against_the_size(profile, heavy):
    """The threshold allows every sequence of the two light amplitudes, and no other."""
    arguments = dict(weights=(0, 1, heavy), n=20, max_level=heavy - 1, profile=profile)
    blob = adess.build(**arguments, max_bytes=4096).to_bytes()
    shaper = adess.load(blob)
    shaper.check()
    assert shaper.encode_index(0).tolist() == [1] * 20
    assert profile == "rounded" or shaper.num_sequences == 2**20


@pytest.mark.parametrize(
    "changes, message",
    [
        (dict(weights=[]), "weights must have 1 to 64 entries, got 0"),
        (dict(weights=[None, None]), "at least one weight must be a number"),
        (dict(weights=[0.4, 0.6]), "weight 0 must be an integer, got 0.4"),
        (dict(weights=[0, float("nan")]), "weight 1 must be an integer, got nan"),
        (dict(weights=[0, "1"]), "weight 1 must be an integer, got '1'"),
        (dict(weights=[[0, 1], [1, 3]]), "weight 0 must be an integer, got [0, 1]"),
        (dict(weights="0113"), "weights must be a list of numbers, got '0113'"),
        (dict(weights={0, 1, 3}), "weights must be a list of numbers"),
        (dict(weights=8), "weights must be a list of numbers, got 8"),
        (dict(n=0), "n must be from 1 to 16384, got 0"),
        (dict(n=4.5), "n must be an integer, got 4.5"),
        (dict(n=True), "n must be an integer, got True"),
        (dict(max_level=None), "give bits, max_level or both"),
        (dict(max_level=-1), "got -1"),
        (dict(weights=(2, 3), max_level=7), "max_level must be from 8 to"),
        (dict(bits=-1), "bits must be at least 0, got -1"),
        (dict(bits=7), "max_level=3 carries 6 bits, not 7"),
        (dict(bits=9, max_level=None), "4 symbols of 4 amplitudes carry at most 8 bits, got 9"),
        (dict(bits=10**5000), "got a number of 16610 bits"),
        (dict(amplitudes=(1, 3, 5)), "4 weights but 3 amplitudes"),
        (dict(amplitudes=(1, 3, 3, 5)), "distinct, got 3 more than once"),
        (dict(amplitudes=(1, 3, 5, 32768)), "amplitude 3 must be from -32768 to 32767, got 32768"),
        (dict(amplitudes=(0.5, 1, 2, 3)), "amplitude 0 must be an integer, got 0.5"),
        (dict(order="best"), "lexicographic, optimum, got 'best'"),
        (dict(profile=None), "table, column, rounded, window, got None"),
        (dict(band=5), "band=5 needs the profile 'rounded'"),
        (dict(profile="rounded", band=0), "band must be at least 1, got 0"),
        (dict(profile="rounded", mantissa_bits=33), "mantissa_bits must be from 1 to 32, got 33"),
        (dict(profile="rounded", mantissa_bits=1, band=1, bits=6), "does not carry 6 bits at max_level=3"),
        (dict(profile="window", weights=(0, 1, 1, 2)), "repeated root; use the profile 'column'"),
        (dict(profile="window", weights=(0, 2, 66)), "got 33; use the profile 'column'"),
        (dict(max_bytes=0), "max_bytes must be at least 1, got 0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_argument_is_named_with_its_value(changes, message):
    with pytest.raises(adess.ConfigError, match=re.escape(message)):
        build(**changes)


def test_every_error_is_an_adess_error_and_a_value_error():
    for error in (adess.ConfigError, adess.BlobError, adess.InvalidSequenceError):
        assert issubclass(error, adess.AdessError) and issubclass(error, ValueError)
