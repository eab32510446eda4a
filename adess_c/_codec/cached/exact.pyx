"""The chunks of an exact trellis. They follow from the weights, so all exact profiles have the same."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..._trellis.recurrence cimport LIMB_BITS, MOST_TERMS, ExactCounts, band_lengthen, limbs_add
from ..tile cimport aligned
from .chunks cimport (
    LARGEST_EXPONENT, LEAST_EXPONENT, MOST_PREFIX_FANOUT,
    ChunkMaker, chunk_children, chunk_plane, chunk_table, power_of_two,
)

import numpy as np

from ..._trellis.recurrence import short_stages
from .chunks import most_stages

# An estimate errs by about 2**-47 of an index. With 2**32 paths from a node, fewer than one chunk in 2**15
# starts that close to the end of its path's indices, and must be corrected.
PATH_BITS = 32
# A sum for each edge gives every path one term a stage. Past these sizes, that saves no time.
PREFIX_SUM_BYTES, PREFIX_SUM_LIMBS = 1 << 22, 16


cdef double scaled(const uint64_t *count, int limbs, int exponent) noexcept nogil:
    """A nearly carried count, from its two leading limbs; 0 if it is too small to rely on."""
    cdef int top = limbs - 1
    while top > 1 and not count[top]:
        top -= 1
    exponent = LIMB_BITS * (top - 1) - exponent
    if exponent < LEAST_EXPONENT:
        return 0
    cdef double lead = <int64_t>count[top] * <double>(<uint64_t>1 << LIMB_BITS) + <int64_t>count[top - 1]
    return lead * power_of_two(exponent)


@cython.final
cdef class ExactChunks(ChunkMaker):
    """For blocks of up to `n` symbols and `top` weight. It may hold `room` bytes to find counts faster."""

    def __init__(self, weights, amplitudes, n, top, room):
        stages = short_stages(weights, n, top, most_stages(weights, PATH_BITS))
        while stages * (len(weights) - 1) > MOST_TERMS:
            stages //= 2
        super().__init__(weights, amplitudes, stages)
        self.counts = ExactCounts(weights, n, top, stages, room)
        self.exact, self.limbs = True, self.counts.most_limbs

    cdef size_t place(self, chunk_table *table, int left, bint roomy, bint shaping, size_t at) except? 0:
        table.limbs = self.counts.limbs(left, table.high)
        table.exponent = LIMB_BITS * table.limbs - LARGEST_EXPONENT
        cdef size_t plane = 8 * <size_t>table.limbs * chunk_plane(table)
        cdef size_t planes = max(self.edges.edges - 1, 1)
        table.prefix_sums = planes == 1 or (
            roomy and self.edges.fanout <= MOST_PREFIX_FANOUT
            and planes * plane <= PREFIX_SUM_BYTES and table.limbs <= PREFIX_SUM_LIMBS
        )
        table.terms = <const uint64_t *>at
        at = aligned(at + 8 * table.limbs + plane * (planes if table.prefix_sums else 1))
        table.bounds = <const double *>at if shaping else NULL
        return at + 8 * <size_t>table.nodes[table.stages] * self.edges.fanout * shaping

    cdef int fill(self, chunk_table *table, bint exact, Py_ssize_t left) except -1:
        cdef int stages = table.stages, limbs = table.limbs, stage
        cdef size_t rows = table.nodes[stages + 1] - table.nodes[stages], row
        cdef uint64_t *terms = <uint64_t *>table.terms
        cdef uint64_t *counts = terms + <size_t>chunk_children(table, stages - 1) * limbs
        cdef uint64_t *children
        cdef const uint64_t[:, ::1] last = self.counts.band(
            left - stages, table.high - <int64_t>rows + 1 - exact, table.high, limbs
        )
        cdef double[::1] estimates = np.empty(rows)
        with nogil:
            memset(terms, 0, 8 * limbs)
            memcpy(counts, &last[0, 0], 8 * rows * limbs)
            for row in range(rows * exact):  # those of exactly a weight are those within it less those below
                limbs_add(counts + row * limbs, &last[row + 1, 0], limbs, -1)
            for stage in range(stages - 1, -1, -1):
                if table.bounds:
                    for row in range(rows):
                        estimates[row] = scaled(counts + row * limbs, limbs, table.exponent)
                    self.fill_bounds(table, stage, &estimates[0])
                if table.prefix_sums:
                    self.fill_sums(table, stage, counts)
                if stage:
                    children, counts = counts, terms + <size_t>chunk_children(table, stage - 1) * limbs
                    row, rows = rows, table.nodes[stage + 1] - table.nodes[stage]
                    band_lengthen(
                        self.counts.backend, &self.counts.polynomial, counts, rows, children, row, limbs
                    )
        return 0

    cdef void fill_sums(self, const chunk_table *table, int stage, uint64_t *children) noexcept nogil:
        """The planes of edge 2 and on, for the nodes that have that edge."""
        cdef size_t limbs = table.limbs, plane = chunk_plane(table) * limbs, i
        cdef int64_t rows = table.nodes[stage + 1] - table.nodes[stage]
        cdef const uint32_t *weights = self.edges.weights
        cdef const uint64_t *child
        cdef uint64_t *sums = children
        cdef int edge
        for edge in range(2, self.edges.edges):
            child = children + weights[edge - 1] * limbs
            for i in range(max(min(rows, <int64_t>table.high + 1 - weights[edge]), 0) * limbs):
                sums[plane + i] = sums[i] + child[i]
            sums += plane
