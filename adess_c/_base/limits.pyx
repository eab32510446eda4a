"""The limits of a shaper. Those of the format come from its header. docs/limits.md lists them all."""

from libc.stdint cimport uint32_t


cdef extern from "adess_format.h":
    const uint32_t ADESS_MAX_N, ADESS_MAX_SYMBOLS, ADESS_MAX_LEVEL, ADESS_MAX_ROWS
    const uint32_t ADESS_MAX_MANTISSA_BITS, ADESS_MAX_WINDOW

MAX_N = ADESS_MAX_N
MAX_AMPLITUDES = ADESS_MAX_SYMBOLS
MAX_LEVEL = ADESS_MAX_LEVEL  # of a weight or a threshold, once the offset is removed
MAX_LEVELS = ADESS_MAX_ROWS
MAX_MANTISSA_BITS = ADESS_MAX_MANTISSA_BITS
MAX_WINDOW_WEIGHT = ADESS_MAX_WINDOW
MAX_BLOB_BYTES = 2**32 - 8
DEFAULT_MAX_BYTES = 2**31
MAX_FRAME = 2**24  # amplitudes
MAX_THREADS = 1024
