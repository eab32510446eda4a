"""What the codec's benchmarks share: their inputs, their clock and their tables."""

import gc
import os
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar
from unittest import mock

import numpy as np
from numpy.typing import NDArray

import adess_c

Key = TypeVar("Key")
ESS = (0, 1, 3, 6)


def random_bits(shaper: adess_c.Shaper, blocks: int) -> NDArray[np.uint8]:
    return np.random.default_rng(0).integers(2, size=(blocks, shaper.bits), dtype=np.uint8)


def in_use(shaper: adess_c.Shaper, backend: str | None = None, **mode: int) -> adess_c.Shaper:
    """A copy of the shaper, or a mode of one, that has filled its cache; on this back end or the default."""
    with mock.patch.dict(os.environ, {"ADESS_BACKEND": backend} if backend else {}):
        copy = adess_c.load(shaper.to_bytes()).mode(**mode)
        copy.footprint()
    return copy


def _turn(call: Callable[[], Any]) -> float:
    """The mean seconds of a call that is repeated for a tenth of a second. Freeing its result is left out."""
    seconds, end = [], time.perf_counter() + 0.1
    while (start := time.perf_counter()) < end:
        result = call()
        seconds.append(time.perf_counter() - start)
        del result
    return statistics.fmean(seconds)


def best_times(calls: Mapping[Key, Callable[[], Any]], rounds: int) -> dict[Key, float]:
    """The seconds of each call, in its best round.

    The calls take turns, so that a busy moment does not fall on one of them. A short call is repeated within
    its turn, or it would fit a quiet moment more often than a long one.
    """
    gc.disable()  # it would slow the peer, by looking through its lists
    turns = [{key: _turn(call) for key, call in calls.items()} for _ in range(rounds)]
    gc.enable()
    return {key: min(turn[key] for turn in turns) for key in calls}


def pair(values: Iterable[float], style: str) -> str:
    """To encode, and to decode."""
    return " / ".join(format(value, style) for value in values)


def print_table(title: str, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """As Markdown, a row as soon as it is there."""
    names = list(columns)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|---|{'--:|' * (len(names) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
