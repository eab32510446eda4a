"""Which budgets blocks of random bits pass through."""

from hashlib import shake_128

import numpy as np

from ..._blob.parser import ParsedBlob
from ..batch import Engine
from ..threads import spread

Band = tuple[int, int]  # the lowest and the highest budget
Key = tuple[int, int]  # of a chunk: the part of the order, and the symbols that are left
Bands = dict[Key, Band]

SAMPLES = 128
DEVIATIONS = 4.5  # to each side of the mean


def typical_bands(blob: ParsedBlob, engine: Engine, stages: int) -> Bands:
    """The budgets at each chunk's start that hardly any block leaves, from a fixed sample."""
    n, top, size = blob.header["n"], blob.header["top"], (blob.header["bits"] + 7) // 8
    data = np.frombuffer(shake_128(b"adess").digest(SAMPLES * size), np.uint8).reshape(SAMPLES, size)
    blocks = np.empty((SAMPLES, n), np.int16)
    spread(engine.encode, (data, blocks, True), SAMPLES, 1, "prepare")
    weights, amplitudes = np.zeros(1 << 16, np.int32), blob.amplitudes
    for weight, symbol in blob.edges:
        weights[amplitudes[symbol]] = weight
    lefts = np.array([n, *range((n - 1) // stages * stages, 0, -stages)])
    each = np.add.reduceat(weights[blocks], n - lefts, axis=1)
    budgets = top - (each.cumsum(axis=1) - each)
    middles, deviations = budgets.mean(axis=0), budgets.std(axis=0)
    # Near a block's ends the budgets are few and their distribution is skewed, so deviations say too little.
    reaches = np.where(lefts < n, DEVIATIONS * deviations + deviations.max() / 2 + 2, 1)
    bands: Bands = {}
    unused = 1 << blob.header["bits"]
    for part, (sequences, budget, _) in enumerate(blob.parts):
        if sequences and unused > 0:
            lows, highs = (np.clip(np.rint(middles + x), 0, budget).astype(int) for x in (-reaches, reaches))
            for left, low, high in zip(lefts.tolist(), lows.tolist(), highs.tolist(), strict=True):
                bands[part, left] = low, high
        unused -= sequences
    return bands
