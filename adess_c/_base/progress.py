"""Progress bars."""

from typing import Any


def progress_bar(total: int | None, unit: str, label: str = "") -> Any:
    """A tqdm bar on stderr, which stays silent unless that is a terminal."""
    from tqdm import tqdm

    return tqdm(total=total, unit=unit, desc=label, unit_scale=True, leave=False, disable=None)
