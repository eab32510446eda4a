"""The checked arguments of `build`."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .._base import checks, limits
from ..errors import ConfigError

# In the order of their numbers in include/adess_format.h.
PROFILES = ("table", "column", "rounded", "window")
ORDERS = ("lexicographic", "optimum")


@dataclass(frozen=True)
class Config:
    """What a user asked for. The least weight is 0."""

    weights: tuple[int | None, ...]
    n: int
    bits: int | None
    max_level: int | None
    amplitudes: tuple[int, ...]
    order: str
    profile: str
    mantissa_bits: int | None
    band: int | None
    max_bytes: int

    @cached_property
    def scale(self) -> int:
        """The weights' common factor. The trellis counts levels in this unit."""
        return math.gcd(*(weight for weight in self.weights if weight)) or 1

    @cached_property
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The (weight, symbol) of each edge, in the order of the enumeration."""
        return tuple(sorted((w // self.scale, j) for j, w in enumerate(self.weights) if w is not None))

    @cached_property
    def edge_weights(self) -> tuple[int, ...]:
        return tuple(weight for weight, _ in self.edges)


def _amplitudes(amplitudes: Any, count: int) -> tuple[int, ...]:
    if amplitudes is None:
        return tuple(range(1, 2 * count, 2))
    entries = checks.per_amplitude("amplitudes", amplitudes)
    values = tuple(checks.integer(f"amplitude {j}", a, -(2**15), 2**15 - 1) for j, a in enumerate(entries))
    if len(values) != count:
        raise ConfigError(f"there are {count} weights but {len(values)} amplitudes")
    for value in values:
        if values.count(value) > 1:
            raise ConfigError(f"amplitudes must be distinct, got {value} more than once")
    return values


def configure(
    weights: Any,
    n: int,
    *,
    bits: int | None = None,
    max_level: int | None = None,
    amplitudes: Any = None,
    order: str = "lexicographic",
    profile: str = "table",
    mantissa_bits: int | None = None,
    band: int | None = None,
    max_bytes: int = limits.DEFAULT_MAX_BYTES,
) -> Config:
    """Checks the arguments of `build`, and removes the weights' offset."""
    entries = checks.per_amplitude("weights", weights)
    given = [None if w is None else checks.integer(f"weight {j}", w) for j, w in enumerate(entries)]
    sent = [weight for weight in given if weight is not None]
    if not sent:
        raise ConfigError(f"at least one weight must be a number, got {checks.quote(entries)}")
    offset = min(sent)
    checks.integer("the largest weight less the least", max(sent) - offset, 0, limits.MAX_LEVEL)
    n = checks.integer("n", n, 1, limits.MAX_N)
    if bits is None and max_level is None:
        raise ConfigError("give bits, max_level or both")
    if bits is not None:
        bits = checks.integer("bits", bits, 0)
        most = (len(sent) ** n).bit_length() - 1
        if bits > most:
            raise ConfigError(
                f"{n} symbols of {len(sent)} amplitudes carry at most {most} bits, got {checks.quote(bits)}"
            )
    if max_level is not None:
        least = n * offset
        max_level = checks.integer("max_level", max_level, least, least + limits.MAX_LEVEL) - least
    checks.choice("profile", profile, PROFILES)
    for name, value in (("mantissa_bits", mantissa_bits), ("band", band)):
        if value is not None and profile != "rounded":
            raise ConfigError(f"{name}={checks.quote(value)} needs the profile 'rounded', got {profile!r}")
    if mantissa_bits is not None:
        mantissa_bits = checks.integer("mantissa_bits", mantissa_bits, 1, limits.MAX_MANTISSA_BITS)
    return Config(
        weights=tuple(None if weight is None else weight - offset for weight in given),
        n=n,
        bits=bits,
        max_level=max_level,
        amplitudes=_amplitudes(amplitudes, len(given)),
        order=checks.choice("order", order, ORDERS),
        profile=profile,
        mantissa_bits=mantissa_bits,
        band=None if band is None else checks.integer("band", band, 1),
        max_bytes=min(checks.integer("max_bytes", max_bytes, 1), limits.MAX_BLOB_BYTES),
    )
