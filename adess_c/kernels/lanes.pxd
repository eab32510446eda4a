# The inner loops of lanes.h, as Cython sees them.
from libc.stdint cimport uint8_t


cdef extern from "lanes.h" nogil:
    ctypedef struct lanes_kernels:
        bint (*pack)(const uint8_t *, size_t, uint8_t *) noexcept nogil
        void (*unpack)(const uint8_t *, size_t, uint8_t *) noexcept nogil

    const lanes_kernels **LANES
