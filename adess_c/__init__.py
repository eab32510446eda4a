"""Generalized enumerative sphere shaping (AD-ESS) from frozen trellis blobs."""

from .config import ORDERS, PROFILES
from .designer.resolution import choose_f
from .errors import AdessError, BlobError, ConfigError, InvalidSequenceError
from .factory import build, load
from .footprint import Footprint
from .headers import get_include
from .kernels.cpu import backends
from .shaper import Shaper
from .weights import ask_weights, weights_from_distribution

__version__ = "0.1.0"

__all__ = [
    "ORDERS",
    "PROFILES",
    "AdessError",
    "BlobError",
    "ConfigError",
    "Footprint",
    "InvalidSequenceError",
    "Shaper",
    "ask_weights",
    "backends",
    "build",
    "choose_f",
    "get_include",
    "load",
    "weights_from_distribution",
]
