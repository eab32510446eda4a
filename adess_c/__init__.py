"""Generalized enumerative sphere shaping (AD-ESS) from frozen trellis blobs."""

from .errors import AdessError, BlobError, ConfigError, InvalidSequenceError

__all__ = ["AdessError", "BlobError", "ConfigError", "InvalidSequenceError"]
