"""What the codec's benchmarks share: their inputs, their clock and their tables."""

import gc
import os
import statistics
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

import adess_c

Key = TypeVar("Key")
ESS = (0, 1, 3, 6)


def random_bits(shaper: adess_c.Shaper, blocks: int) -> NDArray[np.uint8]:
    return np.random.default_rng(0).integers(2, size=(blocks, shaper.bits), dtype=np.uint8)


def in_use(shaper: adess_c.Shaper, backend: str | None = None) -> adess_c.Shaper:
    """A copy of the shaper that has made its speed-up tables, on this back end or the best."""
    os.environ["ADESS_BACKEND"] = backend or adess_c.backends()[-1]
    copy = adess_c.load(shaper.to_bytes())
    copy.footprint()
    del os.environ["ADESS_BACKEND"]
    return copy


def _turn(call: Callable[[], Any]) -> float:
    """The mean seconds of a call that is repeated for a fifth of a second. Freeing its result is left out."""
    seconds, end = [], time.perf_counter() + 0.2
    while (start := time.perf_counter()) < end:
        result = call()
        seconds.append(time.perf_counter() - start)
        del result
    return statistics.fmean(seconds)


def median_times(calls: Mapping[Key, Callable[[], Any]], rounds: int) -> dict[Key, float]:
    """The seconds of each call, as the median over rounds.

    The calls take turns, so that a busy moment does not fall on one of them. The least time would favour
    the shorter call, which fits a quiet moment more often.
    """
    gc.disable()  # it would slow the peer, by looking through its lists
    turns = [{key: _turn(call) for key, call in calls.items()} for _ in range(rounds)]
    gc.enable()
    return {key: statistics.median(turn[key] for turn in turns) for key in calls}


def print_table(title: str, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """As Markdown, a row as soon as it is there."""
    names = list(columns)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|---|{'--:|' * (len(names) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
