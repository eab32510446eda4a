from libc.stdint cimport int32_t, uint64_t

from .lanes cimport plan_chunk, plan_tables


cdef class Plan:
    cdef plan_tables tables
    cdef plan_chunk *chunks
    cdef uint64_t *below    # the limbs of the first index in plane 1
    cdef double boundary    # the same in the first chunk's units; infinite without a plane 1
    cdef int32_t bits, limbs
    cdef object header, memory
    cdef readonly Py_ssize_t nbytes
