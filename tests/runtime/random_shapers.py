"""Calls for random shapers and their modes. The plain reader answers them from a blob of each mode."""

import warnings
from contextlib import suppress
from random import Random

import adess_c

from .calls import both_ways, opens, refuses, selects, to_symbols
from .reader import Reader


def _weights(random):
    """Dense, sparse, tied and unsorted ones, some with a common factor or an amplitude that is never sent."""
    heaviest, factor = random.choice([1, 2, 6, 6, 11, 32]), random.choice([1, 1, 3])
    weights = [0, *(factor * random.randint(0, heaviest) for _ in range(random.choice([1, 2, 3, 3, 4, 7])))]
    weights += [None] * (random.random() < 0.2)
    random.shuffle(weights)
    return weights


def _blocks(random, alone):
    """Extreme and random indices, then their blocks with a symbol changed."""
    reader, bits = Reader(alone.to_bytes()), alone.bits
    edge = min(reader.below, 2**bits - 1)  # of the optimum order's parts
    for index in (0, 2**bits - 1, edge, max(edge - 1, 0), random.getrandbits(bits), random.getrandbits(bits)):
        block = reader.encode(index)
        yield from both_ways(to_symbols(block, reader.amplitudes), index, bits)
        block[random.randrange(alone.n)] = random.choice(reader.amplitudes)
        symbols, verdict = to_symbols(block, reader.amplitudes), reader.decode(block)
        yield (
            refuses(symbols, bits, verdict)
            if isinstance(verdict, str)
            else both_ways(symbols, verdict, bits)[1]
        )


def _calls(seed):
    random, profile = Random(seed), adess_c.PROFILES[seed % 4]
    weights, n, order = _weights(random), random.randint(1, 36), adess_c.ORDERS[seed // 4 % 2]
    top = random.randint(0, n * max(weight or 0 for weight in weights) * 2 // 3)
    rounding = {"mantissa_bits": random.choice([2, 5, 9, 10, 16, 20, 27, 32])} if profile == "rounded" else {}

    def build(n, top, **options):
        return adess_c.build(weights, n, max_level=top, order=order, **rounding, **options)

    calls = [opens(build(n, top, profile=profile, adaptive=True).to_bytes())]
    for mode in [(n, top), *((random.randint(1, n), random.randint(0, top)) for _ in range(2))]:
        alone = build(*mode, profile=profile, band=10**6) if rounding else build(*mode)
        calls += [selects(*mode, alone.bits + 1, "mode"), selects(*mode, alone.bits), *_blocks(random, alone)]
    if rounding:
        banded = build(n, top, profile=profile, band=random.randint(8, 40))
        calls += [opens(banded.to_bytes()), *_blocks(random, banded)]
    return calls


def random_calls(seeds):
    calls, built = [], 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of thresholds that no block reaches
        for seed in seeds:
            with suppress(adess_c.ConfigError):  # a repeated root, or a band that holds no sequence
                calls += _calls(seed)
                built += 1
    assert built > 0.8 * len(seeds)
    return calls
