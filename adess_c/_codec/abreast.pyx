"""The tables of abreast.h, and the walker that uses them."""

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uintptr_t

from .._blob cimport runtime as c
from .tile cimport OPEN, VALID, Tile, Walker, aligned
from .._blob.parser cimport ParsedBlob, split

import numpy as np

from .._simd import cpu


cdef extern from "_codec/abreast.h" nogil:
    enum:
        ABREAST_ROWS, ABREAST_EDGES, ABREAST_BLOCKS, LINE_FAULT

    ctypedef struct abreast_stage:
        uint32_t bounds[ABREAST_EDGES - 1][ABREAST_ROWS]
        uint32_t counts[ABREAST_ROWS]
        uint32_t shifts[ABREAST_ROWS]
        int32_t low, first, last

    ctypedef struct abreast_tables:
        const abreast_stage *stages
        int32_t n, bits, top, words, edges
        int32_t weights[ABREAST_EDGES]
        int16_t amplitudes[ABREAST_EDGES]

    ctypedef uint32_t abreast_line[ABREAST_BLOCKS + 16]
    size_t abreast_scratch(const abreast_tables *)
    void abreast_encode(const abreast_tables *, const uint8_t *, size_t, int, int16_t *, abreast_line *)
    void abreast_decode(const abreast_tables *, uint8_t *, size_t, int, const int16_t *, abreast_line *)

cdef enum:
    WINDOW_BITS = 30  # of a node's count; its edges lead to less than twice that


@cython.final
cdef class Abreast(Walker):
    cdef abreast_tables tables
    cdef object memory

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        return abreast_scratch(&self.tables)

    cdef void walk(self, Tile *tile, bint decode) noexcept nogil:
        cdef abreast_line *lines = <abreast_line *>tile.scratch
        cdef Py_ssize_t start = 0, count, i
        cdef uint8_t *end
        cdef int16_t *amplitudes
        while start < tile.count:
            count = min(tile.count - start, <Py_ssize_t>ABREAST_BLOCKS)
            end = tile.packed + start * tile.stride + (self.tables.bits + 7) // 8
            amplitudes = tile.amplitudes + start * self.tables.n
            if decode:
                abreast_decode(&self.tables, end, tile.stride, count, amplitudes, lines)
            else:
                abreast_encode(&self.tables, end, tile.stride, count, amplitudes, lines)
            for i in range(count):
                tile.verdicts[start + i] = OPEN if lines[<int>LINE_FAULT][i] else VALID
            start += count

    cdef int encode(self, Tile *tile) except -1 nogil:
        self.walk(tile, False)
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        self.walk(tile, True)
        return 0


cdef double count_of(c.adess_stage *stage, int32_t left, int64_t budget, int *bits) noexcept:
    """A node's count, as frexp splits it. A double holds a rounded count exactly."""
    cdef const c.adess_shaper *shaper = stage.shaper
    cdef c.adess_number number = c.adess_number(NULL, 0, 0)
    if left == <int32_t>shaper.header.n and budget == shaper.header.top:
        c.adess_stored(shaper, shaper.total, &number)
    elif left < <int32_t>shaper.header.n and 0 <= budget <= shaper.header.top:
        c.adess_seek(stage, left, 0)
        c.adess_count(stage, budget, 0, &number)
    return split(&number, bits)


cdef bint fill(abreast_stage *target, c.adess_stage *stage, int32_t left, int32_t highest) noexcept:
    """Fills the nodes that the budget `highest` and those just below it reach. Returns whether all fit."""
    cdef const c.adess_shaper *shaper = stage.shaper
    cdef int32_t row, edge, shift
    cdef int bits
    cdef int64_t budget
    cdef double count, total
    target.first, target.last = 1 << 20, 0
    for row in range(ABREAST_ROWS):
        count = count_of(stage, left, <int64_t>target.low + row, &bits)
        if not count or target.low + row > highest:
            continue
        target.shifts[row] = shift = max(bits - WINDOW_BITS, 0)
        target.first, target.last = min(target.first, shift // 32), max(target.last, shift // 32)
        target.counts[row] = <uint32_t>ldexp(count, bits - shift)
        if target.counts[row] != ldexp(count, bits - shift):
            return False
        total = 0
        for edge in range(ABREAST_EDGES - 1 if left else 0):
            target.bounds[edge][row] = 0xFFFFFFFF
            if edge + 1 < <int32_t>shaper.header.edges:
                budget = <int64_t>target.low + row - c.adess_weight(shaper, edge)
                count = count_of(stage, left - 1, budget, &bits)
                total += ldexp(count, bits - shift)
                target.bounds[edge][row] = <uint32_t>total
                if target.bounds[edge][row] != total or (count and bits < shift):
                    return False
    return True


def make_abreast(ParsedBlob view not None):
    """The walker for a sound blob, or None unless it is a rounded one that fits the registers."""
    cdef const c.adess_shaper *shaper = &view.shaper
    cdef const c.adess_header *h = &shaper.header
    if "avx512" not in cpu.backends() or h.profile != c.ADESS_ROUNDED or h.order or not h.bits:
        return None
    if h.edges > ABREAST_EDGES or h.band > ABREAST_ROWS or shaper.heaviest >= ABREAST_ROWS:
        return None
    cdef Abreast walker = Abreast()
    cdef abreast_tables *tables = &walker.tables
    cdef uint8_t[::1] memory = np.zeros((h.n + 1) * sizeof(abreast_stage) + 64, np.uint8)
    cdef abreast_stage *stages = <abreast_stage *>aligned(<uintptr_t>&memory[0])
    cdef c.adess_word spare[2]
    cdef c.adess_stage stage
    cdef int32_t rank, edge, position, left, budget, lowest, highest, low = h.top, high = h.top
    cdef int bits
    walker.memory, walker.nbytes = memory, memory.shape[0]
    tables.stages, tables.n, tables.bits, tables.top = stages, h.n, h.bits, h.top
    tables.words, tables.edges = h.words + 3, h.edges
    for rank in range(ABREAST_EDGES):
        edge = min(rank, tables.edges - 1)
        tables.weights[rank] = c.adess_weight(shaper, edge)
        tables.amplitudes[rank] = c.adess_amplitude(shaper, c.adess_symbol(shaper, edge))
    c.adess_start(&stage, shaper, spare)
    for position in range(tables.n + 1):
        left, lowest, highest = tables.n - position, high, 0
        for budget in range(low, high + 1):
            if count_of(&stage, left, budget, &bits):
                lowest, highest = min(lowest, budget), budget
        stages[position].low = lowest
        if highest - lowest >= ABREAST_ROWS or not fill(&stages[position], &stage, left, highest):
            return None
        low, high = max(lowest - <int32_t>shaper.heaviest, 0), highest
    return walker
