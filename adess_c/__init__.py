"""Generalized enumerative sphere shaping (AD-ESS) from frozen trellis blobs."""

from .config import ORDERS, PROFILES
from .designer.resolution import choose_f
from .designer.search import Candidate, Designer, design
from .designer.threshold import optimal_threshold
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
    "Candidate",
    "ConfigError",
    "Designer",
    "Footprint",
    "InvalidSequenceError",
    "Shaper",
    "ask_weights",
    "backends",
    "build",
    "choose_f",
    "design",
    "get_include",
    "load",
    "optimal_threshold",
    "weights_from_distribution",
]
