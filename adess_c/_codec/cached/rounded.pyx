"""The chunks of a rounded trellis, from the counts in its blob. rounded.h has the idea."""

cimport cython
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport INT32_MAX, int32_t, uint32_t

from ..._blob cimport runtime as c
from ..._blob.parser cimport ParsedBlob, split
from ..tile cimport aligned
from .chunks cimport (
    LARGEST_EXPONENT, LEAST_EXPONENT, WINDOW_BITS, ChunkMaker, chunk_table, end_node, power_of_two, start_node
)

import numpy as np

from ..._blob.parser import Stage
from .chunks import most_stages


cdef extern from "_codec/cached/heads.h" nogil:
    enum:
        HEAD_BITS, REGISTER_ROWS

    size_t heads_bytes(const chunk_table *)
    void heads_fill(const chunk_table *)


# A path is declined if its last count is over WINDOW_BITS - mantissa_bits bits shorter than its first. Such a
# path has less than 2**-(that many) of the node's sequences. So with this many bits to spare, all such paths
# together have less than 2**-SPARE_BITS of them, and in practice far less.
SPARE_BITS = 9


@cython.final
cdef class RoundedChunks(ChunkMaker):
    cdef ParsedBlob blob
    cdef int mantissa_bits
    cdef bint has_heads

    def __init__(self, weights, amplitudes, ParsedBlob blob not None):
        self.blob, self.mantissa_bits = blob, blob.shaper.header.mantissa_bits
        stages = most_stages(weights, WINDOW_BITS - self.mantissa_bits - SPARE_BITS)
        super().__init__(weights, amplitudes, stages)
        self.limbs = blob.shaper.header.words // 2 + 2  # a window is read as the 8 bytes from its lowest
        fits_registers = len(weights) <= 4 and max(weights) < REGISTER_ROWS
        self.has_heads = fits_registers and self.mantissa_bits <= HEAD_BITS

    cdef size_t place(self, chunk_table *table, int left, bint roomy, bint shaping, size_t at) except? 0:
        cdef size_t doubles = aligned(8 * <size_t>table.nodes[table.stages] * self.edges.fanout)
        table.bounds, table.excesses = <const double *>at, <const double *>(at + doubles)
        table.starts = <const start_node *>(at + 2 * doubles)
        table.ends = <const end_node *>(table.starts + table.nodes[1])
        at = <size_t>(table.ends + (table.nodes[table.stages + 1] - table.nodes[table.stages]))
        table.heads = <const void *>at if roomy and self.has_heads else NULL
        return at + heads_bytes(table) if table.heads else at

    def root(self, stage, budget, exact):
        """The count of a whole block, which no blob stores, as frexp splits it."""
        weights = [self.edges.weights[edge] for edge in range(self.edges.edges)]
        count = int(sum([stage.count(budget - weight, exact) for weight in weights if weight <= budget]))
        bits = count.bit_length()
        dropped = max(bits - self.mantissa_bits, 0)
        return ldexp(count >> dropped, dropped - bits), bits

    cdef int read(
        self, const chunk_table *table, bint exact, Py_ssize_t left, double *fractions, int *bits
    ) except -1:
        """The count of each node, as frexp splits it."""
        cdef uint32_t[::1] scratch = np.empty(self.blob.shaper.work_words, np.uint32)
        cdef c.adess_stage counts
        cdef c.adess_number count
        cdef uint32_t node
        cdef int stage, whole = left == self.blob.shaper.header.n
        if whole:
            children = Stage(self.blob)
            children.advance(table.high)
            for node in range(table.nodes[1]):
                fractions[node], bits[node] = self.root(children, table.high - node, exact)
        c.adess_start(&counts, &self.blob.shaper, &scratch[0])
        for stage in range(whole, table.stages + 1):
            c.adess_seek(&counts, left - stage, table.high)
            for node in range(table.nodes[stage], table.nodes[stage + 1]):
                c.adess_count(&counts, table.high - (node - table.nodes[stage]), exact, &count)
                fractions[node] = split(&count, &bits[node])
        return 0

    cdef int fill(self, chunk_table *table, bint exact, Py_ssize_t left) except -1:
        cdef uint32_t nodes = table.nodes[table.stages + 1], last = table.nodes[table.stages], node
        cdef double[::1] counts = np.empty(nodes)
        cdef int[::1] bits = np.empty(nodes, np.intc)
        cdef int32_t[::1] lowest = np.empty(nodes, np.int32), shifts = np.full(nodes, INT32_MAX, np.int32)
        cdef start_node *starts = <start_node *>table.starts
        cdef int stage, shift
        self.read(table, exact, left, &counts[0], &bits[0])
        table.exponent = max(np.max(bits), WINDOW_BITS) - LARGEST_EXPONENT
        for node in range(nodes):  # no bit of a count is below `lowest`
            lowest[node] = max(bits[node] - self.mantissa_bits, 0) if counts[node] else INT32_MAX
            if counts[node] and bits[node] - WINDOW_BITS - table.exponent < LEAST_EXPONENT:
                lowest[node], counts[node] = -1, power_of_two(LEAST_EXPONENT)
            elif counts[node]:
                counts[node] *= power_of_two(bits[node] - table.exponent)
        for stage in range(table.stages):
            self.fill_bounds(table, stage, &counts[table.nodes[stage + 1]])
            self.follow_edges(table, stage, &counts[0], &lowest[0], &shifts[0])
        for node in range(table.nodes[1]):
            shift = max(bits[node] - WINDOW_BITS, 0)
            offset = power_of_two(shift + WINDOW_BITS - table.exponent)
            starts[node] = start_node(offset, counts[node], shift, shift // 8, shift % 8)
        for node in range(last, nodes):
            shift = -1 if shifts[node] == INT32_MAX else shifts[node]
            (<end_node *>table.ends)[node - last] = end_node(counts[node], shift)
        if table.heads:
            heads_fill(table)
        return 0

    cdef void follow_edges(
        self, chunk_table *table, int stage, const double *counts, const int32_t *lowest, int32_t *shifts
    ) noexcept:
        """Fills a stage's excesses. Lowers the shift of each child to the lowest bit of any count on the way
        to it: that of its parent, its own, and those behind the parent's earlier edges."""
        cdef double *excesses = <double *>table.excesses
        cdef size_t fanout = self.edges.fanout, place
        cdef uint32_t node, child
        cdef int32_t shift
        cdef int edge
        for node in range(table.nodes[stage], table.nodes[stage + 1]):
            shift = min(shifts[node], lowest[node])
            for edge in range(<int>fanout):
                place = node * fanout + edge
                excesses[place] = INFINITY
                if not counts[node] or table.bounds[place] == INFINITY:
                    continue
                child = node - table.nodes[stage] + table.nodes[stage + 1] + self.edges.weights[edge]
                if counts[child]:
                    shift = min(shift, lowest[child])
                    shifts[child] = min(shifts[child], shift)
                    excesses[place] = table.bounds[place] + counts[child] - counts[node]
