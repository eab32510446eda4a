"""The tuned path, on every back end, against the mpz oracle and the exact walk."""

import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import random_bits, to_bits

import adess_c as adess

SHAPERS = {
    "ess96": ((0, 1, 3, 6), 96, 144),
    "ess224": ((0, 1, 3, 6), 224, 336),
    "ragged": ((5, 2, 2, 0), 37, 61),
    "long": ((0, 1), 530, 401),
    "silent": ((None, 4, 0, 6), 50, 55),
    "ask16": (adess.ask_weights(16), 40, 100),
    "many": ((0, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6), 33, 97),
    "uniform": ((0, 0, 0), 70, 110),
}
KINDS = [
    {"order": order, **options}
    for order in adess.ORDERS
    for options in ({}, {"profile": "rounded"}, {"profile": "rounded", "mantissa_bits": 5})
]


def planned(*arguments, **options):
    """A shaper that has its plan."""
    shaper = adess.build(*arguments, **options)
    assert shaper.footprint().host_bytes > 512
    return shaper


def exact_verdicts(shaper, sequences):
    """From shapers too little used to have a plan."""
    parts = [
        adess.load(shaper.to_bytes()).try_decode(sequences[i : i + 200])
        for i in range(0, len(sequences), 200)
    ]
    return [np.concatenate(part) for part in zip(*parts, strict=True)]


def subtree_edges(shaper, count):
    """Indices to both sides of where a random sequence's prefix changes."""
    rng, indices = random.Random(1), {0, 1, 2**shaper.bits - 1}
    for _ in range(count):
        index, length = rng.getrandbits(shaper.bits), rng.randrange(1, shaper.n)
        sequence = shaper.encode_index(index)
        least = shaper.amplitudes[shaper.weights.index(0)]
        try:
            first = int(shaper.decode_index([*sequence[:length], *[least] * (shaper.n - length)]))
        except adess.InvalidSequenceError:
            low, first = -1, index
            while first - low > 1:
                middle = (low + first) // 2
                same = np.array_equal(shaper.encode_index(middle)[:length], sequence[:length])
                low, first = (low, middle) if same else (middle, first)
        indices |= {first + step for step in (-2, -1, 0, 1, 1 << rng.randrange(shaper.bits))}
    return sorted(index for index in indices if 0 <= index < 2**shaper.bits)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(map(str, kind.values())))
@pytest.mark.parametrize("name", SHAPERS)
def test_every_back_end_agrees_with_the_oracle_at_subtree_edges_and_at_random(name, kind, monkeypatch):
    weights, n, bits = SHAPERS[name]
    bits -= n // 16 * ("mantissa_bits" in kind)
    oracle = adess.build(weights, n, bits=bits, **kind)
    rng = random.Random(0)
    indices = subtree_edges(oracle, 12 if n < 100 else 3) + [rng.getrandbits(bits) for _ in range(40)]
    sequences = np.array([oracle.encode_index(index) for index in indices])
    for backend in adess.backends():
        monkeypatch.setenv("ADESS_BACKEND", backend)
        shaper = planned(weights, n, bits=bits, **kind)
        assert shaper.backend == backend
        assert np.array_equal(shaper.encode(to_bits(indices, bits)), sequences)
        assert np.array_equal(shaper.decode(sequences), to_bits(indices, bits))
        assert np.array_equal(shaper.encode(to_bits(indices, bits)[-1]), sequences[-1])


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(map(str, kind.values())))
@pytest.mark.parametrize("name", SHAPERS)
def test_received_blocks_get_the_verdict_of_the_exact_walk(name, kind, backend):
    weights, n, bits = SHAPERS[name]
    shaper = planned(weights, n, bits=bits - n // 16 * ("mantissa_bits" in kind), **kind)
    rng = np.random.default_rng(2)
    received = shaper.encode(random_bits(shaper, 400))
    received[:150] = rng.permuted(received[:150], axis=1)
    wrong = [*shaper.amplitudes, *shaper.amplitudes, 0, -1, 257]
    received[np.arange(150, 350), rng.integers(n, size=200)] = rng.choice(wrong, 200)
    found, expected = shaper.try_decode(received), exact_verdicts(shaper, received)
    assert 50 <= expected[1].sum() < 400
    assert np.array_equal(found[1], expected[1])
    assert np.array_equal(found[0], expected[0])


@settings(max_examples=60)
@given(
    st.lists(st.integers(0, 20), min_size=2, max_size=18),
    st.integers(1, 70),
    st.floats(0.05, 0.9),
    st.sampled_from(KINDS[:2] + KINDS[3:5]),
    st.sampled_from(adess.backends()),
)
def test_a_plan_changes_no_result(weights, n, load, kind, backend):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ADESS_BACKEND", backend)
        shaper = adess.build(weights, n, bits=int(load * n * np.log2(len(weights))), **kind)
        bits = random_bits(shaper, 100)
        sequences = shaper.encode(bits)
        shaper.footprint()
    assert np.array_equal(shaper.encode(bits), sequences)
    assert np.array_equal(shaper.decode(sequences), bits)


@settings(max_examples=60)
@given(
    st.lists(st.integers(0, 7), min_size=2, max_size=4),
    st.integers(1, 150),
    st.floats(0.05, 0.7),
    st.integers(4, 32),
    st.integers(15, 64),
)
def test_a_narrow_rounded_trellis_is_walked_as_the_oracle_walks_it(weights, n, load, mantissa_bits, band):
    """With AVX-512 these blocks walk abreast. The last part of the batch fills no whole vector."""
    options = {"profile": "rounded", "mantissa_bits": mantissa_bits, "band": band}
    try:
        shaper = planned(weights, n, bits=1 + int(load * (n - 1) * np.log2(len(weights))), **options)
    except adess.ConfigError:
        assume(False)
    rng = np.random.default_rng(3)
    indices = subtree_edges(shaper, 3) if n > 1 else [0, 1]
    bits = np.concatenate([to_bits(indices, shaper.bits), random_bits(shaper, 270)])
    received = shaper.encode(bits)
    assert np.array_equal(received[: len(indices)], [shaper.encode_index(index) for index in indices])
    assert np.array_equal(shaper.decode(received), bits)
    received[::2] = rng.permuted(received[::2], axis=1)
    received[1::4, rng.integers(n)] = rng.integers(9)
    for found, expected in zip(shaper.try_decode(received), exact_verdicts(shaper, received), strict=True):
        assert np.array_equal(found, expected)


def test_a_batch_of_many_tiles_equals_the_column_profile(backend):
    shaper = adess.build((0, 1, 3, 6), 48, bits=72)
    bits = random_bits(shaper, 30_011)
    sequences = shaper.encode(bits)
    assert np.array_equal(sequences, adess.build((0, 1, 3, 6), 48, bits=72, profile="column").encode(bits))
    assert np.array_equal(shaper.decode(sequences), bits)


def test_an_unknown_back_end_is_named(monkeypatch):
    monkeypatch.setenv("ADESS_BACKEND", "quantum")
    with pytest.raises(adess.ConfigError, match=r"'quantum'.*portable"):
        adess.build((0, 1), 4, bits=2).encode([0, 1])
