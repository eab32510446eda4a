"""The limits of a shaper. docs/limits.md lists them all."""

from .kernels import view

MAX_N = view.MAX_N
MAX_AMPLITUDES = view.MAX_SYMBOLS
MAX_LEVEL = view.MAX_LEVEL  # of a weight or a threshold, once the offset is removed
MAX_LEVELS = view.MAX_ROWS
MAX_MANTISSA_BITS = view.MAX_MANTISSA_BITS
MAX_WINDOW_WEIGHT = view.MAX_WINDOW
MAX_BLOB_BYTES = 2**32 - 8
DEFAULT_MAX_BYTES = 2**31
MAX_THREADS = 1024
