"""What the tables of both kinds of trellis share. layout.h describes a chunk."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint32_t

from ..tile cimport aligned

import numpy as np

# About what Python's own objects take: those of a chunk, and those of a shelf, its maker and its walk.
OBJECT_BYTES, SHELF_BYTES = 512, 3072 + sizeof(edge_list)


def fanout_of(edges):
    return max(1 << (edges - 1).bit_length(), 4)


def shelf_bytes(n):
    """What a shelf takes beside its chunks. It has an address for each part, and each length up to n."""
    return SHELF_BYTES + 2 * sizeof(size_t) * (n + 1)


def most_stages(weights, path_bits):
    """The longest chunk whose paths fit 32 bits, and which has at most 2**path_bits of them from a node.
    Its last stage has fewer than 2**16 bounds more than its first."""
    fanout = fanout_of(len(weights))
    stages = 32 // edge_bits(fanout)
    while stages > 1 and (len(weights) ** stages > 2 ** path_bits or stages * fanout * max(weights) >> 16):
        stages //= 2
    return stages


@cython.final
cdef class Chunk:
    """A table, which never changes once it is made."""

    @property
    def band(self):
        """The lowest and the highest budget that a walk may start with."""
        return self.table.low, self.table.high

    @property
    def nbytes(self):
        return self.memory.nbytes + OBJECT_BYTES


cdef class ChunkMaker:
    """Makes the chunks of a blob and of all its modes.

    A chunk is named by the symbols that are `left` at its start. It ends at the next multiple of `stages`, so
    blocks of any length share all but their first. An index needs `limbs` limbs.
    """

    def __init__(self, weights, amplitudes, Py_ssize_t stages):
        cdef edge_list *e = &self.edges
        cdef int place, edge
        self.stages, self.heaviest = stages, max(weights)
        e.edges, e.fanout, e.stages = len(weights), fanout_of(len(weights)), stages
        e.lowest, e.span = min(amplitudes), max(amplitudes) - min(amplitudes) + 1
        cdef uint8_t[::1] edge_of = np.full(e.span, NO_EDGE, np.uint8)
        self.edge_of, e.edge_of = edge_of.base, &edge_of[0]
        for place in range(e.fanout):
            edge = place if place < e.edges else 0
            e.weights[place], e.amplitudes[place] = weights[edge], amplitudes[edge]
            edge_of[e.amplitudes[place] - e.lowest] = edge
        edge_list_index(e)

    @property
    def nbytes(self):
        """What it holds of counts."""
        return 0 if self.counts is None else self.counts.nbytes

    @property
    def most_bytes(self):
        """The most that `nbytes` can become."""
        return 0 if self.counts is None else self.counts.most_bytes

    cdef void outline(self, chunk_table *table, Py_ssize_t left, int32_t low, int32_t high) noexcept:
        cdef int stage
        table.stages, table.low, table.high, table.nodes[0] = (left - 1) % self.stages + 1, low, high, 0
        for stage in range(table.stages + 1):
            table.nodes[stage + 1] = table.nodes[stage] + high + 1 - max(low - stage * self.heaviest, 0)

    cdef size_t place(self, chunk_table *table, int left, bint roomy, bint shaping, size_t at) except? 0:
        """Gives a table's arrays their addresses, from `at` on, and returns where they end."""
        raise NotImplementedError

    cdef int fill(self, chunk_table *table, bint exact, Py_ssize_t left) except -1:
        raise NotImplementedError

    cdef void fill_bounds(self, chunk_table *table, int stage, const double *children) noexcept nogil:
        """From the scaled counts of the next stage."""
        cdef double *bounds = <double *>table.bounds + <size_t>table.nodes[stage] * self.edges.fanout
        cdef const uint32_t *weights = self.edges.weights
        cdef int edges = self.edges.edges, fanout = self.edges.fanout, edge
        cdef uint32_t row
        cdef double total
        for row in range(table.nodes[stage + 1] - table.nodes[stage]):
            while row + weights[edges - 1] > <uint32_t>table.high:
                edges -= 1
            total = 0
            for edge in range(edges):
                bounds[edge] = total
                total += children[row + weights[edge]]
            for edge in range(edges, fanout):
                bounds[edge] = INFINITY
            bounds += fanout

    def nodes(self, Py_ssize_t left, int32_t low, int32_t high):
        cdef chunk_table table
        self.outline(&table, left, low, high)
        return table.nodes[table.stages + 1]

    def size(self, Py_ssize_t left, int32_t low, int32_t high, bint roomy):
        """The `nbytes` of the chunk that `make` gives."""
        cdef chunk_table table
        self.outline(&table, left, low, high)
        return self.place(&table, left, roomy, True, 0) + 64 + OBJECT_BYTES

    def make(self, int part, int left, int32_t low, int32_t high, bint roomy, bint shaping=True, memory=None):
        """A chunk of a part of the order. A `roomy` one may take more memory to be walked sooner.

        Unless it is for `shaping`, it may serve only deshaping. It is made in `memory` if that is enough.
        """
        if not (0 <= low <= high and left > 0):
            raise ValueError("no such chunk")
        cdef Chunk chunk = Chunk.__new__(Chunk)
        self.outline(&chunk.table, left, low, high)
        cdef Py_ssize_t size = self.place(&chunk.table, left, roomy, shaping, 0) + 64
        chunk.memory = memory if memory is not None and len(memory) >= size else np.empty(size, np.uint8)
        cdef uint8_t[::1] data = chunk.memory
        self.place(&chunk.table, left, roomy, shaping, aligned(<size_t>&data[0]))
        self.fill(&chunk.table, part, left)
        return chunk


@cython.final
cdef class Shelf:
    """Chunks by (part, left), for walks to find without the GIL. It never changes."""

    def __cinit__(self, dict chunks not None):
        cdef Chunk chunk
        cdef Py_ssize_t part, left
        self.chunks = chunks
        self.tables = np.zeros((max([key[1] + 1 for key in chunks], default=0), 2), np.uintp)
        for (part, left), chunk in chunks.items():
            self.tables[left, part] = <size_t>&chunk.table
        self.nbytes = sum([chunk.nbytes for chunk in chunks.values()])
        self.nbytes += shelf_bytes(self.tables.shape[0] - 1) if chunks else 0

    cdef const chunk_table *find(self, int part, Py_ssize_t left) noexcept nogil:
        return <const chunk_table *>self.tables[left, part] if left < self.tables.shape[0] else NULL
