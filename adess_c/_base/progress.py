"""Progress bars."""

import time
from typing import Any

PATIENCE = 1.5  # seconds


def progress_bar(total: int | None, unit: str, label: str = "", initial: float = 0) -> Any:
    """A tqdm bar on stderr, which stays silent unless that is a terminal."""
    from tqdm import tqdm

    return tqdm(total=total, initial=initial, unit=unit, desc=label, unit_scale=True, leave=False, disable=None)


class LateBar:
    """A progress bar that appears only once its task has taken PATIENCE seconds. Until then it costs nothing."""

    def __init__(self, total: int, unit: str, label: str) -> None:
        self._arguments, self._due = (total, unit, label), time.monotonic() + PATIENCE
        self._bar: Any = None
        self._done = 0.0

    def update(self, amount: float = 1) -> None:
        self._done += amount
        if self._bar is None and time.monotonic() > self._due:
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
