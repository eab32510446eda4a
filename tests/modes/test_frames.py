"""Frames follow the rule of docs/format.md, which is frozen."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import random_bits

import adess_c as adess
from adess_c.link import Matcher

ESS = (0, 1, 3, 6)
TABLE = adess.build(ESS, 32, max_level=60, adaptive=True)


def sizes(frame):
    return [(block.n, block.bits) for block in frame.blocks]


@pytest.mark.parametrize(
    ("n", "bits", "expected"),
    [
        (1, 2, [(1, 2)]),
        (20, 0, [(20, 0)]),
        (33, 50, [(17, 25), (16, 25)]),
        (64, 97, [(32, 49), (32, 48)]),
        (101, 150, [(26, 38), (25, 38), (25, 37), (25, 37)]),
        (103, 149, [(26, 38), (26, 37), (26, 37), (25, 37)]),
    ],
)
def test_the_rule_is_frozen(n, bits, expected):
    assert sizes(TABLE.frame(n, bits=bits)) == expected


def test_the_longer_blocks_take_what_the_shorter_cannot_carry():
    table = adess.build(ESS, 4, max_level=24, adaptive=True)
    assert sizes(table.frame(10, bits=20)) == [(4, 8), (3, 6), (3, 6)]
    assert sizes(table.frame(11, bits=21)) == [(4, 8), (4, 7), (3, 6)]


@settings(max_examples=40)
@given(n=st.integers(1, 300), rate=st.floats(0, 1.7), shape=st.sampled_from([(), (0,), (5,), (2, 3)]))
def test_a_frame_is_its_blocks_side_by_side(n, rate, shape):
    frame = TABLE.frame(n, bits=int(rate * n))
    lengths, shares = np.array(sizes(frame)).T
    assert (frame.n, frame.bits) == (n, int(rate * n)) == (lengths.sum(), shares.sum())
    assert len(lengths) == -(-n // 32) and np.ptp(lengths) <= 1 and np.ptp(shares) <= 1
    bits = np.random.default_rng(n).integers(2, size=(*shape, frame.bits))
    alone = {size: adess.build(ESS, size[0], bits=size[1]) for size in set(sizes(frame))}
    pieces = np.split(bits, shares.cumsum()[:-1], axis=-1)
    blocks = [alone[size].encode(piece) for size, piece in zip(sizes(frame), pieces, strict=True)]
    assert np.array_equal(frame.encode(bits), np.concatenate(blocks, axis=-1))
    assert np.array_equal(frame.decode(frame.encode(bits)), bits)
    energy = sum(size[0] * alone[size].average_energy() for size in sizes(frame)) / n
    assert frame.average_energy() == pytest.approx(energy)


@pytest.mark.parametrize("profile", adess.PROFILES)
def test_any_blob_serves_whole_multiples_of_its_block(profile):
    shaper = adess.build(ESS, 48, bits=60, max_level=70, profile=profile)
    frame, bits = shaper.frame(144, bits=180), random_bits(shaper, 12)
    assert np.array_equal(frame.encode(bits.reshape(4, 180)), shaper.encode(bits).reshape(4, 144))


def test_a_frame_is_a_matcher_that_pickles():
    frame = TABLE.frame(101, bits=150)
    copy, bits = pickle.loads(pickle.dumps(frame)), random_bits(frame, 9)
    assert isinstance(frame, Matcher) and np.array_equal(copy.encode(bits), frame.encode(bits))


def test_one_invalid_block_spoils_its_frame_alone():
    frame = TABLE.frame(101, bits=150)
    bits = random_bits(frame, 4)
    amplitudes = frame.encode(bits)
    amplitudes[2, 51:76] = 7
    found, valid = frame.try_decode(amplitudes)
    bits[2] = 0
    assert valid.tolist() == [True, True, False, True] and np.array_equal(found, bits)
    with pytest.raises(adess.InvalidSequenceError, match=r"frame 2 .* starts at 51: .* level 150") as caught:
        frame.decode(amplitudes)
    assert (caught.value.block, caught.value.reason) == (2, "level")


def test_bad_input_is_named_by_its_place_in_the_frame():
    frame = TABLE.frame(101, bits=150)
    bits = random_bits(frame, 4)
    bits[3, 140] = 2
    with pytest.raises(adess.AdessError, match="got 2 at position 140 of frame 3"):
        frame.encode(bits)
    with pytest.raises(adess.AdessError, match="150 bits"):
        frame.encode(bits[:, 1:])
    with pytest.raises(adess.InvalidSequenceError, match="101 amplitudes"):
        frame.decode([1] * 100)


@pytest.mark.parametrize(
    ("shaper", "n", "bits", "cause"),
    [
        (TABLE, 0, 0, "n of a frame must be from 1 to 16777216, got 0"),
        (TABLE, 10**12, 0, "got 1000000000000"),
        (TABLE, 64, -1, "bits must be at least 0"),
        (TABLE, 64, 127, "cannot carry 127 bits in a frame of 64 amplitudes, as 2 blocks"),
        (TABLE, 63, 10**30, "at most 64 bits"),
        (adess.build(ESS, 32, bits=48), 65, 90, "adaptive=True"),
        (adess.build(ESS, 32, bits=48), 64, 80, "adaptive=True"),
    ],
)
def test_a_frame_that_the_blob_cannot_fill_is_refused(shaper, n, bits, cause):
    with pytest.raises(adess.ConfigError, match=cause):
        shaper.frame(n, bits=bits)
