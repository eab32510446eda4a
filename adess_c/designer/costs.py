"""What a shaper would cost, before it is built. Only a built blob gives the exact sizes."""

import math

from .._base.limits import MAX_LEVELS, MAX_WINDOW_WEIGHT
from .._blob.profiles import profile_of, window
from .._trellis.bounds import least_level, most_level
from .._trellis.config import ORDERS, Config
from .._trellis.counting import weight_levels
from .._trellis.levels import Levels
from ..errors import ConfigError

CALL = 4  # what an operation on a long number costs beside its words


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
    """About how many operations on 32-bit words the C encoder takes for a symbol, at mid-block."""
    edges, heaviest, rows = len(config.edges), config.edge_weights[-1], len(_levels(config, top))
    add = CALL + (config.bits or 0) / 64
    # A level is found at once unless a higher one is missing. The gaps are among the lowest levels.
    find = 1 + math.log2(rows) * min(2 * (top + 1 - rows) / (top + 1), 1)
    tried, optimum = (edges + 1) / 2, ORDERS.index(config.order)
    if config.profile == "rounded":
        return round(tried * (find + 4 * CALL) + optimum * edges)
    work = tried * (find + add) * (2 + optimum)
    if config.profile == "column":
        work += rows / 2 * ((edges - config.edge_weights.count(0)) * (find + add) + add)
    elif config.profile == "window":
        solution = window.bezout(config.edge_weights) if heaviest <= MAX_WINDOW_WEIGHT else None
        constant = 1 + (solution[2].bit_length() // 32 if solution else 0)
        solves = heaviest + top / config.n * 2
        work += solves * (edges + 4) * add + heaviest * (heaviest + 3) * (constant * (add + 3) + 3 * CALL)
    return round(work)
