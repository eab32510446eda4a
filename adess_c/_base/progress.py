"""Progress bars."""

import os
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
PATIENCE = 1.5  # seconds
STRIDE = 64  # items between two looks at the clock
_FIRST_PROCESS = os.getpid()


def progress_bar(total: int | None, unit: str, label: str = "", initial: float = 0) -> Any:
    """A tqdm bar on stderr, which stays silent unless that is a terminal."""
    from tqdm import tqdm

    return tqdm(
        total=total, initial=initial, unit=unit, desc=label, unit_scale=True, leave=False, disable=None
    )


def _has_terminal() -> bool:
    """A forked child leaves the terminal to its parent, whose threads may have held tqdm's lock."""
    return os.getpid() == _FIRST_PROCESS and sys.stderr is not None and sys.stderr.isatty()


class LateBar:
    """A progress bar that appears only once its task has taken PATIENCE seconds."""

    def __init__(self, total: int, unit: str, label: str) -> None:
        self._arguments, self._due = (total, unit, label), time.monotonic() + PATIENCE
        self._bar: Any = None
        self._done = 0.0

    def update(self, amount: float = 1) -> None:
        self._done += amount
        if self._bar is None and time.monotonic() > self._due and _has_terminal():
            self._bar = progress_bar(*self._arguments, initial=self._done)
        elif self._bar is not None:
            self._bar.update(amount)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def __enter__(self) -> "LateBar":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def watched(items: Sequence[T], unit: str, label: str) -> Iterable[T]:
    """Many quick items, under a LateBar."""

    def strides() -> Iterator[T]:
        with LateBar(len(items), unit, label) as bar:
            for start in range(0, len(items), STRIDE):
                yield from (some := items[start : start + STRIDE])
                bar.update(len(some))

    return strides() if len(items) > STRIDE else items
