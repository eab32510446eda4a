"""The run-time choice of a back end."""

import os

from ..errors import ConfigError


cdef extern from "_simd/cpu.h":
    bint cpu_runs(int backend)

NAMES = ("portable", "avx2", "avx512")  # in the order of cpu.h


def backends():
    """The back ends that this machine runs, slowest first."""
    return tuple([name for row, name in enumerate(NAMES) if cpu_runs(row)])


def backend():
    """The back end that new shapers and decoders get: ADESS_BACKEND if set, else the fastest."""
    available = backends()
    name = os.environ.get("ADESS_BACKEND") or available[len(available) - 1]
    if name not in available:
        raise ConfigError(f"ADESS_BACKEND is {name!r}, but this machine runs only {', '.join(available)}")
    return name
