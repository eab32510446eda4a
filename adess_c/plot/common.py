"""What the pictures share."""

import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import AdessError
from ..shaper import Shaper

Axes = Any  # matplotlib's, which is optional

# Okabe and Ito's colours, which stay apart for the colour-blind.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#f0e442")


def matplotlib(module: str) -> Any:
    try:
        return importlib.import_module(f"matplotlib.{module}")
    except ImportError:
        raise AdessError("plots need matplotlib: pip install 'adess-c[plot]'") from None


def axes(ax: Axes | None) -> Axes:
    return matplotlib("pyplot").subplots(layout="constrained")[1] if ax is None else ax


def sample(shaper: Shaper, blocks: int) -> NDArray[np.int16]:
    """Every block in use if there are no more than `blocks`, else that many at random, always the same."""
    if shaper.bits < blocks.bit_length():
        return shaper.encode(np.arange(2**shaper.bits)[:, None] >> np.arange(shaper.bits)[::-1] & 1)
    return shaper.encode(np.random.default_rng(0).integers(0, 2, (blocks, shaper.bits), np.uint8))
