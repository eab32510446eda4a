"""The signalling schemes by name, each set up for a code and a channel as the paper does."""

import math
from functools import lru_cache
from typing import cast

import numpy as np

from .. import Shaper, ask_weights, build, weights_from_distribution
from .._base.checks import choice, distribution, integer
from ..errors import ConfigError
from .ask import Ask, ask_amplitudes
from .ccdm import Ccdm
from .chain import Link
from .channel import Channel
from .checks import Probabilities
from .layout import require_pas_rate
from .ldpc import LdpcCode
from .matchers import Matcher, Uniform

SCHEMES = ("uniform", "gess", "ess", "oess", "reverse-ess", "ccdm")
DEFAULT_F = 32


def ess(n: int, bits: int, ask: int = 8) -> Shaper:
    """Classical ESS: the sequences of least energy."""
    return build(ask_weights(ask), n, bits=bits)


def oess(n: int, bits: int, ask: int = 8) -> Shaper:
    """ESS in the optimum order, which drops only sequences of the top energy."""
    return build(ask_weights(ask), n, bits=bits, order="optimum")


def reverse_ess(n: int, bits: int, ask: int = 8) -> Shaper:
    """Classical ESS with each amplitude a sent as `ask` - a."""
    return build(ask_weights(ask), n, bits=bits, amplitudes=ask_amplitudes(ask)[::-1])


@lru_cache(maxsize=256)
def target_distribution(channel: Channel, ask: int = 8) -> tuple[float, ...]:
    """The capacity-achieving amplitude distribution, with 0.001 at least for each, so that any rate fits."""
    return tuple(np.maximum(channel.capacity(ask).amplitude_distribution, 1e-3).tolist())


def capacity_weights(channel: Channel, ask: int = 8, f: float | None = None) -> tuple[int, ...]:
    """The paper's weights. By default f is 32, or less where a weight would pass 32."""
    p = target_distribution(channel, ask)
    if f is None:
        spread = math.log2(max(p) / min(p))
        if DEFAULT_F * spread < 0.5:  # as good as uniform, and a larger f is no help
            return (0,) * len(p)
        f = DEFAULT_F / max(1, spread)
    return cast(tuple[int, ...], weights_from_distribution(p, f))  # no probability is 0


def _natural_bits(p: Probabilities, n: int) -> int:
    return math.floor(-n * float(p @ np.log2(p)) + 1e-6)


def scheme_link(
    scheme: str,
    code: LdpcCode | str,
    channel: Channel,
    bits: int | None = None,
    *,
    ask: int = 8,
    f: float | None = None,
) -> Link:
    """The link of one of SCHEMES with `bits` shaped bits a frame.

    "gess" and "ccdm" aim at the channel's capacity-achieving distribution. Without `bits`, CCDM carries
    what that composition can, and the ESS family that distribution's entropy.
    """
    choice("the scheme", scheme, SCHEMES)
    code = code if isinstance(code, LdpcCode) else LdpcCode(code)
    width = Ask(ask_amplitudes(ask)).bits_per_symbol
    n, spare = divmod(code.n, width)
    if spare:
        raise ConfigError(f"{code.n} code bits do not fill {ask}-ASK symbols of {width} bits")
    if f is not None and scheme != "gess":
        raise ConfigError(f"only gess has a factor f, not {scheme}")
    if scheme == "uniform":
        if bits not in (None, code.n - n):
            raise ConfigError(f"uniform signalling shapes nothing, so its bits cannot be set to {bits}")
        return Link(Uniform(n, ask), code, scheme)
    require_pas_rate(code.k, code.n, width)
    if ask == 2:
        raise ConfigError(f"2-ASK has one amplitude, so there is nothing for {scheme} to shape")
    matcher: Matcher
    if scheme == "ccdm":
        return Link(Ccdm.from_distribution(target_distribution(channel, ask), n, bits), code, scheme)
    if bits is None:
        bits = _natural_bits(distribution(target_distribution(channel, ask)), n)
    bits = integer(f"bits for {n} amplitudes of {ask}-ASK", bits, 1, code.n - n)
    if scheme == "gess":
        matcher = build(capacity_weights(channel, ask, f), n, bits=bits)
    else:
        matcher = {"ess": ess, "oess": oess, "reverse-ess": reverse_ess}[scheme](n, bits, ask)
    return Link(matcher, code, scheme)
