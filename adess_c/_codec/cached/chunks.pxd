# The types of layout.h and paths.h, as Cython sees them.
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from ..._trellis.recurrence cimport MOST_EDGES, ExactCounts


cdef extern from "_codec/cached/paths.h" nogil:
    enum:
        MOST_STAGES, MOST_PREFIX_FANOUT, NO_EDGE, WINDOW_BITS, LARGEST_EXPONENT, LEAST_EXPONENT

    ctypedef struct edge_list:
        int32_t edges, fanout, stages, lowest, span
        uint32_t weights[MOST_EDGES]
        int16_t amplitudes[MOST_EDGES]
        const uint8_t *edge_of

    ctypedef struct start_node:
        double offset, count
        int64_t shift
        int32_t byte, bit

    ctypedef struct end_node:
        double count
        int64_t shift

    ctypedef struct chunk_table:
        int32_t stages, low, high, exponent, limbs, prefix_sums
        uint32_t nodes[MOST_STAGES + 2]
        const double *bounds
        const uint64_t *terms
        const double *excesses
        const start_node *starts
        const end_node *ends
        const void *heads

    uint32_t chunk_plane(const chunk_table *)
    uint32_t chunk_children(const chunk_table *, int)
    double power_of_two(int)
    int edge_bits(int)
    void edge_list_index(edge_list *)


cdef class Chunk:
    cdef chunk_table table
    cdef readonly object memory


cdef class ChunkMaker:
    cdef edge_list edges
    cdef object edge_of
    cdef readonly Py_ssize_t heaviest, stages, limbs
    cdef readonly bint exact
    cdef readonly ExactCounts counts  # None unless exact

    cdef void outline(self, chunk_table *table, Py_ssize_t left, int32_t low, int32_t high) noexcept
    cdef size_t place(self, chunk_table *table, int left, bint roomy, bint shaping, size_t at) except? 0
    cdef int fill(self, chunk_table *table, bint exact, Py_ssize_t left) except -1
    cdef void fill_bounds(self, chunk_table *table, int stage, const double *children) noexcept nogil


cdef class Shelf:
    cdef readonly dict chunks
    cdef readonly Py_ssize_t nbytes
    cdef size_t[:, ::1] tables

    cdef const chunk_table *find(self, int part, Py_ssize_t left) noexcept nogil
