"""Checking the arguments of `build`."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from .._base import checks, limits
from .._trellis.config import ORDERS, Config
from ..errors import ConfigError
from .profiles import BY_NAME, PROFILES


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


def _level_of_energy(weights: list[int | None], amplitudes: tuple[int, ...], n: int, energy: Any) -> int:
    """The threshold that admits just the blocks whose squared amplitudes add up to `energy` or less."""
    most = Fraction(checks.real("max_energy", energy))
    sent = sorted((w, a * a) for w, a in zip(weights, amplitudes, strict=True) if w is not None)
    (_, least), (heaviest, largest) = sent[0], sent[-1]
    step = Fraction(largest - least, heaviest) if heaviest else Fraction(1)  # the energy of a unit of weight
    if step <= 0 or any(square != least + step * weight for weight, square in sent):
        raise ConfigError(
            f"max_energy needs the weights of classical ESS, which rise in proportion to the squares of the "
            f"amplitudes {amplitudes}, got {tuple(weights)}; give max_level"
        )
    if most < n * least:
        raise ConfigError(
            f"max_energy must be at least {n * least}, the energy of the lightest block, "
            f"got {checks.quote(energy)}"
        )
    return min(math.floor((most - n * least) / step), limits.MAX_LEVEL)


def check_bits(bits: Any, n: int, edges: int) -> int:
    number, most = checks.integer("bits", bits, 0), (edges**n).bit_length() - 1
    if number > most:
        raise ConfigError(
            f"{n} symbols of {edges} amplitudes carry at most {most} bits, got {checks.quote(number)}"
        )
    return number


def _check_options(profile: str, **options: Any) -> None:
    """Refuses the options of other profiles."""
    for name, value in options.items():
        if value is not None and name not in BY_NAME[profile].options:
            owners = " or ".join(repr(other.name) for other in BY_NAME.values() if name in other.options)
            raise ConfigError(f"{name}={checks.quote(value)} needs the profile {owners}, got {profile!r}")


def configure(
    weights: Any,
    n: int,
    *,
    bits: int | None = None,
    max_level: int | None = None,
    max_energy: float | None = None,
    amplitudes: Any = None,
    order: str = "lexicographic",
    profile: str = "table",
    adaptive: bool = False,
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
    if bits is None and max_level is None and max_energy is None:
        raise ConfigError("give bits, max_level or both")
    if max_level is not None and max_energy is not None:
        both = f"{checks.quote(max_level)} and {checks.quote(max_energy)}"
        raise ConfigError(f"give max_level or max_energy, not both; got {both}")
    if bits is not None:
        bits = check_bits(bits, n, len(sent))
    if max_level is not None:
        least = n * offset
        max_level = checks.integer("max_level", max_level, least, least + limits.MAX_LEVEL) - least
    checks.choice("profile", profile, PROFILES)
    _check_options(profile, mantissa_bits=mantissa_bits, band=band)
    if not isinstance(adaptive, bool | np.bool_):
        raise ConfigError(f"adaptive must be True or False, got {checks.quote(adaptive)}")
    if adaptive and band is not None:
        raise ConfigError(f"an adaptive blob keeps every row, so it takes no band, got {checks.quote(band)}")
    if mantissa_bits is not None:
        mantissa_bits = checks.integer("mantissa_bits", mantissa_bits, 1, limits.MAX_MANTISSA_BITS)
    given = [None if weight is None else weight - offset for weight in given]
    amplitudes = _amplitudes(amplitudes, len(given))
    return Config(
        weights=tuple(given),
        n=n,
        bits=bits,
        max_level=max_level if max_energy is None else _level_of_energy(given, amplitudes, n, max_energy),
        amplitudes=amplitudes,
        order=checks.choice("order", order, ORDERS),
        profile=profile,
        mantissa_bits=mantissa_bits,
        band=None if band is None else checks.integer("band", band, 1),
        max_bytes=min(checks.integer("max_bytes", max_bytes, 1), limits.MAX_BLOB_BYTES),
        adaptive=bool(adaptive),
    )
