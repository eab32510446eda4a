"""A search for the blocks that take the C runtime longest."""

from collections.abc import Iterator

import numpy as np
from cortex_m4_rig import Rig

import adess_c

WAYS = ("encode", "decode")


def _extremes(shaper: adess_c.Shaper) -> Iterator[np.ndarray]:
    """Blocks that spend the budget on one amplitude: early, late or evenly. Many are invalid.

    A few lightest symbols in front bring an index below 2**bits. In the optimum order, a block that spends
    the whole budget is on the top level.
    """
    n, lightest = shaper.n, shaper.amplitudes[shaper.weights.index(0)]
    for weight, amplitude in zip(shaper.weights, shaper.amplitudes, strict=True):
        for lead in range(4 if weight else 0):
            for short in range(3):
                count = min(shaper.max_level // weight, n - lead) - short
                even = np.linspace(lead, n - 1, count).round().astype(int)
                for places in (np.arange(lead, lead + count), np.arange(n - count, n), even):
                    yield np.where(np.isin(np.arange(n), places), amplitude, lightest)


def _neighbour(shaper: adess_c.Shaper, block: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The block with a symbol moved or changed, or with a stretch sorted."""
    block, (low, high) = block.copy(), np.sort(random.integers(shaper.n, size=2))
    match random.integers(3):
        case 0:
            block[[low, high]] = block[[high, low]]
        case 1:
            block[low] = random.choice(shaper.amplitudes)
        case _:
            block[low:high] = np.sort(block[low:high])[:: random.choice([1, -1])]
    return block


def worst(rig: Rig, shaper: adess_c.Shaper, rounds: int, blocks: int) -> list[float]:
    """The most instructions that were found for one block, in encoding and in decoding.

    The search starts from extreme and random blocks. Each round tries neighbours of the worst so far.
    """
    random = np.random.default_rng(0)
    bits = [np.zeros(shaper.bits), np.ones(shaper.bits), *random.integers(2, size=(blocks, shaper.bits))]
    candidates = [*shaper.encode(np.array(bits, np.uint8)), *_extremes(shaper)]
    found = dict.fromkeys(WAYS, (0.0, candidates[0]))
    for _ in range(rounds):
        data, valid = shaper.try_decode(np.array(candidates))
        counts = rig.count(shaper, shaper, data[valid])
        for way in WAYS:
            if counts[way].max() > found[way][0]:
                found[way] = counts[way].max(), np.array(candidates)[valid][counts[way].argmax()]
        leaders = [block for _, block in found.values()]
        candidates = leaders + [_neighbour(shaper, block, random) for block in leaders * (blocks // 2)]
    return [found[way][0] for way in WAYS]
