"""From a target distribution to integer weights."""

import warnings

import gmpy2
from numpy.typing import ArrayLike

from .._base import checks
from .._base.limits import MAX_AMPLITUDES, MAX_LEVEL
from ..errors import ConfigError

RULES = ("reference", "paper")


def weights_from_distribution(p: ArrayLike, f: float, *, rule: str = "reference") -> tuple[int | None, ...]:
    """The weight of each amplitude: its self-information, times `f`, rounded.

    A larger `f` follows `p` more closely and makes a larger trellis. `p` need not sum to 1. A probability
    of 0 gives None, and that amplitude is never sent.

    The rule "reference" is that of the authors' software: base 2, subtract the least, then round.
    The rule "paper" is the paper's equation: base e, round, then subtract the least.

    >>> weights_from_distribution([0.1, 0.2, 0.3, 0.4], f=5)
    (10, 5, 2, 0)
    >>> weights_from_distribution([0.4, 0.3, 0.2, 0.1], f=10, rule="paper")
    (0, 3, 7, 14)
    """
    masses = checks.masses(p)
    checks.choice("rule", rule, RULES)
    f = checks.real("f", f)
    if f <= 0:
        raise ConfigError(f"f must be positive, got {f}")
    sent = {mass for mass in masses if mass}
    # MPFR rounds correctly where C libraries differ, so every machine gets the same weights.
    with gmpy2.context():
        log, scale = (
            (gmpy2.log, gmpy2.fsum(masses)) if rule == "paper" else (gmpy2.log2, gmpy2.mpfr(max(sent)))
        )
        rounded = {mass: int(gmpy2.floor(f * log(scale / mass) + 0.5)) for mass in sent}
    least, most = min(rounded.values()), max(rounded.values())
    if most - least > MAX_LEVEL:
        raise ConfigError(f"f={f} gives a weight over the limit of {MAX_LEVEL}")
    if most == least and max(sent) > min(sent) * (1 + 1e-9):
        warnings.warn(
            f"every weight rounds to 0 at f={f:g}, so the amplitudes will be uniform; use a larger f",
            stacklevel=2,
        )
    return tuple(rounded[mass] - least if mass else None for mass in masses)


def ask_weights(m: int) -> tuple[int, ...]:
    """The weights of classical ESS for M-ASK: (a**2 - 1) / 8 for a = 1, 3, ..., M - 1.

    >>> ask_weights(8)
    (0, 1, 3, 6)
    """
    m = checks.integer("M", m, 2, 2 * MAX_AMPLITUDES)
    if m % 2:
        raise ConfigError(f"M must be even, got {m}")
    return tuple(j * (j + 1) // 2 for j in range(m // 2))
