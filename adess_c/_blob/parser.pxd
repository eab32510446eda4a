from libc.stdint cimport uint32_t

from .runtime cimport adess_number, adess_shaper, adess_stage


cdef class ParsedBlob:
    cdef adess_shaper shaper
    cdef readonly object data
    cdef readonly bint is_mode
    cdef tuple known_parts

    cdef object part_size(self, uint32_t part)


cdef class Stage:
    cdef ParsedBlob blob
    cdef adess_stage stage
    cdef object scratch
    cpdef void advance(self, uint32_t budget)
    cpdef object count(self, uint32_t budget, bint exact)


cdef double split(const adess_number *number, int *exponent) noexcept nogil
