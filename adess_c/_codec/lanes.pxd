# The inner loops of lanes.h and the types of plan_types.h, as Cython sees them.
from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t, uint64_t


cdef extern from "_codec/lanes.h" nogil:
    enum:
        CHUNK, SLICE, LIMB_BITS, MOST_EDGES, MOST_SLOTS
    const uint64_t LIMB_MASK

    ctypedef struct plan_chunk:
        const double *bounds[2]
        const uint64_t *sums[2]
        int32_t low, rows, unstored, first, slices, fine, high
        double unit

    ctypedef struct plan_tables:
        const plan_chunk *chunks
        int32_t count, n, top, order, ranks, guarded, stride
        uint16_t amplitudes[MOST_EDGES][CHUNK]
        uint16_t codes[MOST_EDGES][CHUNK]
        Py_ssize_t steps[MOST_EDGES]
        Py_ssize_t mask_steps[16]

    ctypedef struct plan_walk:
        int32_t budget
        uint8_t plane, declined
        double value
        uint64_t *limbs

    plan_walk *walk_at(plan_walk *, size_t, size_t)
    double plan_estimate(uint64_t *, int32_t, int32_t)

    ctypedef struct lanes_kernels:
        void (*cast)(const char *, Py_ssize_t, int, int, size_t, int16_t, int16_t *) noexcept nogil
        bint (*pack)(const uint8_t *, size_t, uint8_t *) noexcept nogil
        void (*unpack)(const uint8_t *, size_t, uint8_t *) noexcept nogil
        void (*shape)(const plan_tables *, const plan_chunk *, plan_walk *, size_t, int16_t *) noexcept nogil
        void (*locate)(const plan_tables *, const int16_t *, size_t, plan_walk *, uint16_t *) noexcept nogil
        void (*deshape)(
            const plan_tables *, const plan_chunk *, plan_walk *, size_t, const uint16_t *
        ) noexcept nogil

    const lanes_kernels **LANES
