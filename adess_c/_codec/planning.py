"""Choosing the speed-up tables of a blob."""

from hashlib import shake_128

import numpy as np

from .._blob.parser import ParsedBlob
from .abreast import make_abreast
from .batch import Engine, Flag
from .plan import STAGES, make_plan, suits
from .tile import Walker

SAMPLES = 128
DEVIATIONS = 4.5  # to each side; the few blocks in 10,000 that go further take the exact walk
MOST_BYTES = 2**27


def shortcut_for(blob: ParsedBlob, engine: Engine) -> Walker | None:
    """The fastest walker that a sound blob can have beside the exact one."""
    abreast = make_abreast(blob) if engine.backend == "avx512" else None
    return abreast or (_plan(blob, engine) if suits(blob) else None)


def _plan(blob: ParsedBlob, engine: Engine) -> Walker | None:
    """A plan for the budgets that nearly all blocks of random bits pass through."""
    n, top, size = blob.header["n"], blob.header["top"], (blob.header["bits"] + 7) // 8
    data = np.frombuffer(shake_128(b"adess").digest(SAMPLES * size), np.uint8)
    sequences = np.empty((SAMPLES, n), np.int16)
    engine.encode(data.reshape(SAMPLES, size), sequences, True, 0, SAMPLES, Flag())
    starts = np.arange(0, n, STAGES)
    spent = np.zeros((SAMPLES, len(starts) + 1), np.int64)
    for weight, symbol in blob.edges:
        spent[:, 1:] += weight * np.add.reduceat(sequences == blob.amplitudes[symbol], starts, 1, np.int64)
    budgets = top - spent.cumsum(axis=1)
    middle, reach = budgets.mean(axis=0), DEVIATIONS * budgets.std(axis=0) + blob.edges[-1][0]
    lows, highs = (
        np.clip(np.rint(edge), 0, top).astype(np.int32) for edge in (middle - reach, middle + reach)
    )
    return make_plan(blob, np.minimum(lows[:-1], lows[1:]), np.maximum(highs[:-1], highs[1:]), MOST_BYTES)
