"""Generalized enumerative sphere shaping (AD-ESS) from frozen trellis blobs."""

from functools import partial as _partial

from . import _moved
from ._base.shipped import get_include
from ._blob.profiles import PROFILES
from ._simd.cpu import backends
from ._trellis.config import ORDERS
from ._trellis.weights import ask_weights, weights_from_distribution
from .designer.resolution import choose_f
from .designer.search import Candidate, Designer, design
from .designer.threshold import optimal_threshold
from .errors import AdessError, BlobError, ConfigError, InvalidSequenceError
from .factory import build, load
from .footprint import Footprint
from .frame import Frame
from .shaper import Shaper

__version__ = "0.2.0"

_moved.install()
__getattr__ = _partial(_moved.moved_module, __name__)

__all__ = [
    "ORDERS",
    "PROFILES",
    "AdessError",
    "BlobError",
    "Candidate",
    "ConfigError",
    "Designer",
    "Footprint",
    "Frame",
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
