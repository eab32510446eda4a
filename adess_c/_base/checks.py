"""Checks of single arguments, with errors that quote the value."""

import math
import operator
import reprlib
from collections.abc import Collection, Mapping, Set
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import ConfigError
from .limits import MAX_AMPLITUDES


def quote(value: Any) -> str:
    """A value as the user would type it, cut short if it is long."""
    if isinstance(value, np.generic):
        value = value.item()
    if hasattr(value, "bit_length") and value.bit_length() > 128:
        return f"a {'negative ' * (value < 0)}number of {value.bit_length()} bits"
    return reprlib.repr(value)


def integer(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> int:
    """`value` as an int. A float will do if it is whole."""
    try:
        whole = isinstance(value, float | np.floating) and float(value).is_integer()
        number = int(value) if whole else operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool):
        raise ConfigError(f"{name} must be an integer, got {quote(value)}")
    if not low <= number <= high:
        span = f"at least {low}" if high == math.inf else f"from {low} to {high}"
        raise ConfigError(f"{name} must be {span}, got {quote(number)}")
    return number


def real(name: str, value: Any) -> float:
    """`value` as a finite float."""
    try:
        number = math.nan if isinstance(value, str | bytes | np.complexfloating) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ConfigError(f"{name} must be a finite number, got {quote(value)}")
    return number


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ConfigError(f"{name} must be one of {', '.join(options)}, got {quote(value)}")
    return value


def per_amplitude(name: str, values: Any) -> list[Any]:
    """The entries of a list or array that has one for each amplitude."""
    try:
        if isinstance(values, str | bytes | Mapping | Set):
            raise TypeError
        entries = list(
            islice(np.asarray(values) if hasattr(values, "__array__") else values, MAX_AMPLITUDES + 1)
        )
    except TypeError:
        raise ConfigError(f"{name} must be a list of numbers, got {quote(values)}") from None
    if not 1 <= len(entries) <= MAX_AMPLITUDES:
        try:
            count = str(len(values))
        except (TypeError, OverflowError):
            count = "more"
        raise ConfigError(f"{name} must have 1 to {MAX_AMPLITUDES} entries, got {count}")
    return entries


def masses(p: Any) -> list[float]:
    """A distribution as it was given: it need not sum to 1."""
    values = [real(f"probability {j}", value) for j, value in enumerate(per_amplitude("the distribution", p))]
    for j, value in enumerate(values):
        if value < 0:
            raise ConfigError(f"probability {j} must not be negative, got {value}")
    if not any(values):
        raise ConfigError(f"the distribution needs a positive probability, got {quote(values)}")
    return values


def distribution(p: Any) -> NDArray[np.float64]:
    """A distribution, scaled to sum to 1."""
    values = np.array(masses(p))
    values /= values.max()
    values /= values.sum()
    return values
