from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "_trellis/recurrence.h" nogil:
    enum:
        LIMB_BITS, LIMB_BYTES, LIMB_UNIT, MOST_TERMS, MOST_EDGES, MOST_BUDGET
    const uint64_t LIMB_MASK

    ctypedef struct polynomial:
        int32_t edges, distinct
        int32_t weights[MOST_EDGES]
        int32_t steps[MOST_EDGES]
        int32_t ties[MOST_EDGES]

    int64_t limbs_carry(uint64_t *, int)
    int64_t limbs_add(uint64_t *, const uint64_t *, int, int)
    void band_lengthen(int, const polynomial *, uint64_t *, size_t, const uint64_t *, size_t, int)
    void band_widen(const polynomial *, int64_t, uint64_t *, int64_t, int64_t, int64_t, int)


cdef class ExactCounts:
    cdef polynomial polynomial
    cdef int backend
    cdef dict anchors   # by stage
    cdef object strays  # (stage, anchor), the latest last
    cdef readonly tuple weights
    cdef readonly Py_ssize_t heaviest, stages, most_limbs, most_bytes
