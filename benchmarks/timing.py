"""What the codec's benchmarks share: their inputs, their clock and their tables."""

import gc
import os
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


def best_times(calls: Mapping[Key, Callable[[], Any]], rounds: int) -> dict[Key, float]:
    """The least seconds of each call.

    The calls take turns, so that a busy moment does not fall on one of them. In its turn, a call is
    repeated for a fifth of a second.
    """
    best = dict.fromkeys(calls, float("inf"))
    gc.disable()  # it would slow the peer, by looking through its lists
    for _ in range(rounds):
        for key, call in calls.items():
            end = time.perf_counter() + 0.2
            while (start := time.perf_counter()) < end:
                result = call()
                best[key] = min(best[key], time.perf_counter() - start)
                del result
    gc.enable()
    return best


def print_table(title: str, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    """As Markdown, a row as soon as it is there."""
    names = list(columns)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|---|{'--:|' * (len(names) - 1)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
