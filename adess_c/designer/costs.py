"""What a shaper would cost, before it is built. Only a built blob gives the exact sizes."""

import math

from .._base.limits import MAX_LEVELS
from .._blob.profiles import profile_of
from .._trellis.bounds import least_level, most_level
from .._trellis.config import Config
from .._trellis.counting import weight_levels
from .._trellis.levels import Levels
from ..errors import ConfigError


def _levels(config: Config, top: int) -> Levels:
    return weight_levels(config.edge_weights, top, MAX_LEVELS + 1)


def least_bytes(config: Config) -> tuple[float, float]:
    """Lower bounds on the blob and on the C runtime's scratch. Infinite if the profile has no such blob."""
    profile, request = profile_of(config), (config.edge_weights, config.n, config.bits or 0)
    try:
        payload = profile.least_bytes(config, _levels(config, least_level(*request)), most_level(*request))
    except ConfigError:
        return math.inf, math.inf
    index = (config.bits or 0) // 8
    return payload, index + profile.least_work_bytes(config, payload)


def work_per_symbol(config: Config, top: int) -> int:
    """About the instructions a symbol of the C encoder; 0 if the profile does not take the weights."""
    try:
        return profile_of(config).instructions(config, _levels(config, top))[0]
    except ConfigError:
        return 0
