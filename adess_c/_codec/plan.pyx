"""Making a plan from a blob. plan_types.h has its layout."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memcpy, memset

from .._blob cimport runtime as c
from .lanes cimport (
    CHUNK, LIMB_BITS, LIMB_MASK, MOST_EDGES, MOST_SLOTS, SLICE,
    lanes_kernels, plan_chunk, plan_estimate, plan_tables, plan_walk, walk_at,
)
from .tile cimport INVALID, OPEN, VALID, Tile, Walker, aligned
from .._blob.parser cimport ParsedBlob, split

import numpy as np

STAGES = CHUNK

cdef enum:
    MOST_SPREAD = 15  # limbs from a chunk's least count to its largest, within the range of a double


include "plan_walks.pxi"


cdef uint64_t limb_of(const c.adess_word *words, int64_t limb) noexcept nogil:
    """The words must go on for a limb past their number."""
    cdef uint64_t value
    memcpy(&value, <const uint8_t *>words + limb * (LIMB_BITS // 8), 8)
    return value & LIMB_MASK


cdef double scaled(const c.adess_word *words, uint32_t length, int32_t high) noexcept nogil:
    cdef c.adess_number number = c.adess_number(words, length, 0)
    cdef int exponent
    cdef double fraction = split(&number, &exponent)
    return ldexp(fraction, exponent - LIMB_BITS * (high - 1))


@cython.final
cdef class Planner:
    """Reads the counts of a band of each chunk, first for their sizes and then into the tables."""

    cdef Plan plan
    cdef const c.adess_shaper *shaper
    cdef c.adess_stage stage
    cdef uint32_t[:, ::1] work  # the stage's scratch, a running sum, a difference
    cdef uint32_t length

    def __cinit__(self, ParsedBlob view, Plan plan):
        self.plan, self.shaper = plan, &view.shaper
        self.length = view.shaper.header.words + 1
        self.work = np.zeros((3, view.shaper.work_words + 16), np.uint32)
        c.adess_start(&self.stage, self.shaper, &self.work[0, 0])

    cdef void count(self, int32_t left, int64_t budget, int plane, c.adess_number *number) noexcept:
        """The count of a node. Budgets are those of the top level in both planes."""
        budget += plane - <int>self.shaper.header.order
        number.words, number.length, number.skip = NULL, 0, 0
        if budget >= 0 and left == <int32_t>self.shaper.header.n:
            self.stage_root(plane, number)
        elif budget >= 0:
            c.adess_seek(&self.stage, left, 0)
            c.adess_count(&self.stage, budget, plane, number)
        number.length = c.adess_trim(number.words, number.length)

    cdef void stage_root(self, int plane, c.adess_number *number) noexcept:
        cdef c.adess_word *size = &self.work[0, 0]
        c.adess_stored(self.shaper, self.shaper.below, number)
        if plane:
            memcpy(size, self.shaper.total, 4 * number.length)
            c.adess_add(size, number.length, number, c.ADESS_MINUS)
            number.words = size

    cdef bint measure(self, int32_t index) noexcept:
        """Sets the limbs that a chunk spans. Returns whether doubles can span them too."""
        cdef plan_chunk *chunk = &self.plan.chunks[index]
        cdef int32_t n = self.shaper.header.n, left, row, plane
        cdef int bits, least = 1 << 30, most = 1
        cdef c.adess_number number
        for plane in range(1 + <int>self.shaper.header.order):
            for left in range(max(n - (index + 1) * CHUNK, 0), n - index * CHUNK + 1):
                for row in range(chunk.rows):
                    self.count(left, chunk.low + row, plane, &number)
                    if split(&number, &bits):
                        least, most = min(least, bits), max(most, bits)
        if not index:
            most = max(most, self.plan.bits)
        least = min(least, most)
        chunk.high = most // LIMB_BITS + 1  # a node's edges lead to less than twice its count
        if index + 1 < self.plan.tables.count:
            chunk.high = max(chunk.high, chunk[1].high)
        chunk.first = 0
        if self.plan.tables.guarded:
            chunk.first = max(least - <int>self.shaper.header.mantissa_bits - 1, 0) // LIMB_BITS
        chunk.fine = min(chunk.first, max(least - 40, 0) // LIMB_BITS)
        chunk.first -= self.plan.tables.guarded
        chunk.slices = (chunk.high - chunk.first + SLICE - 1) // SLICE
        chunk.unit = 1
        if index + 1 < self.plan.tables.count:
            chunk.unit = ldexp(1, LIMB_BITS * (chunk.high - chunk[1].high))
            least = min(least, LIMB_BITS * chunk[1].high)
        return chunk.high - least // LIMB_BITS <= MOST_SPREAD

    cdef double guard(self, int32_t left, int64_t budget, int plane, int32_t high) noexcept:
        """The running sum less a node's count, raised by more than any sum of such guards rounds off."""
        cdef c.adess_word *difference = &self.work[2, 0]
        cdef c.adess_number number
        cdef uint32_t i
        cdef double size
        memcpy(difference, &self.work[1, 0], 4 * self.length)
        self.count(left, budget, plane, &number)
        c.adess_add(difference, self.length, &number, c.ADESS_MINUS)
        cdef bint negative = difference[self.length - 1] >> 31
        if negative:
            for i in range(self.length):
                difference[i] = ~difference[i]
            i = 1
            number = c.adess_number(&i, 1, 0)
            c.adess_add(difference, self.length, &number, c.ADESS_PLUS)
        size = scaled(difference, self.length, high)
        cdef bint inexact = size >= ldexp(1, 37 - LIMB_BITS * (high - 1))
        return (-size if negative else size) + inexact * ldexp(size, -36)

    cdef void fill_node(self, const plan_chunk *chunk, int plane, int row, int stage, int left) noexcept:
        cdef int32_t ranks = self.plan.tables.ranks, guarded = self.plan.tables.guarded, edge, limb, slot
        cdef double *bounds = <double *>chunk.bounds[plane] + (row * (CHUNK + 1) + stage) * ranks
        cdef c.adess_word *total = &self.work[1, 0]
        cdef int64_t budget = chunk.low + row
        cdef uint64_t *sums
        cdef c.adess_number child
        cdef double guard
        for edge in range(1, ranks):
            bounds[edge] = INFINITY
        if left <= 0 or row < 0:
            return
        memset(total, 0, 4 * self.length)
        for edge in range(<int32_t>self.shaper.header.edges):
            slot = (edge * chunk.rows + row) * CHUNK + stage - chunk.unstored
            sums = <uint64_t *>chunk.sums[plane] + max(slot, 0) * chunk.slices * SLICE
            if edge:
                bounds[edge] = scaled(total, self.length, chunk.high)
                for limb in range(chunk.first + guarded, chunk.high):
                    sums[limb - chunk.first] = limb_of(total, limb)
            self.count(left - 1, budget - c.adess_weight(self.shaper, edge), plane, &child)
            c.adess_add(total, self.length, &child, c.ADESS_PLUS)
            if guarded:
                guard = self.guard(left, budget, plane, chunk.high) if child.length else INFINITY
                memcpy(sums, &guard, 8)

    cdef int fill(self, int32_t index) except -1:
        cdef const plan_chunk *chunk = &self.plan.chunks[index]
        cdef int32_t left = self.shaper.header.n - index * CHUNK, plane, row, stage
        for plane in range(1 + <int>self.shaper.header.order):
            for stage in range(CHUNK):
                for row in range(-<int32_t>self.shaper.heaviest, chunk.rows):
                    self.fill_node(chunk, plane, row, stage, left - stage)
        return PyErr_CheckSignals()


cdef int32_t ranks_for(uint32_t edges) noexcept:
    return 4 if edges <= 4 else 8 if edges <= 8 else 16


def suits(ParsedBlob view not None):
    """Whether the blob is of a kind that can have a plan."""
    cdef const c.adess_header *h = &view.shaper.header
    return (
        h.profile in (c.ADESS_TABLE, c.ADESS_ROUNDED) and h.edges <= MOST_EDGES and h.bits > 0
        and view.shaper.heaviest < <uint32_t>(MOST_SLOTS // CHUNK // ranks_for(h.edges) // 2)
    )


cdef void describe(plan_tables *tables, const c.adess_shaper *shaper) noexcept:
    cdef int32_t rank, edge, weight, lane
    tables.n, tables.top, tables.order = shaper.header.n, shaper.header.top, shaper.header.order
    tables.count, tables.ranks = (tables.n + CHUNK - 1) // CHUNK, ranks_for(shaper.header.edges)
    tables.guarded = shaper.header.profile == c.ADESS_ROUNDED
    for rank in range(tables.ranks):
        edge = rank if rank < <int32_t>shaper.header.edges else 0
        weight = c.adess_weight(shaper, edge)
        for lane in range(CHUNK):
            tables.amplitudes[rank][lane] = c.adess_amplitude(shaper, c.adess_symbol(shaper, edge))
            tables.codes[rank][lane] = 0x8000 + 16 * weight + edge
        tables.steps[rank] = 8 * (1 - weight * (CHUNK + 1)) * tables.ranks
    for rank in range(4):
        tables.mask_steps[(2 << rank) - 1] = tables.steps[rank]


cdef size_t place(plan_chunk *chunk, const c.adess_shaper *shaper, uintptr_t at) noexcept:
    """Gives a chunk's tables their addresses, and returns where they end."""
    cdef size_t row = 8 * (CHUNK + 1) * ranks_for(shaper.header.edges)
    cdef size_t slots = shaper.header.edges * chunk.rows * CHUNK - chunk.unstored
    cdef uint32_t plane
    for plane in range(1 + shaper.header.order):
        chunk.bounds[plane] = <double *>(at + shaper.heaviest * row)
        at = aligned(at + (shaper.heaviest + chunk.rows) * row)
        chunk.sums[plane] = <uint64_t *>at
        at = aligned(at + 8 * slots * chunk.slices * SLICE)
    return at


def make_plan(ParsedBlob view not None, const int32_t[::1] lows, const int32_t[::1] highs, Py_ssize_t most_bytes):
    """The plan for a sound blob and each chunk's least and largest budget; None if it is too large."""
    cdef Plan plan = Plan()
    cdef plan_tables *tables = &plan.tables
    cdef plan_chunk *chunk
    cdef int32_t index, limb
    describe(tables, &view.shaper)
    if not suits(view) or not lows.shape[0] == highs.shape[0] == tables.count:
        raise ValueError("the bands are not this blob's")
    plan.bits = view.shaper.header.bits
    cdef size_t chunk_limbs = tables.count * sizeof(plan_chunk) // 8
    cdef uint64_t[::1] header = np.zeros(chunk_limbs + view.shaper.header.words + 1, np.uint64)
    plan.header, plan.below = header, &header[chunk_limbs]
    tables.chunks = plan.chunks = <plan_chunk *>&header[0]

    cdef Planner planner = Planner(view, plan)
    cdef Py_ssize_t size = 0
    for index in range(tables.count - 1, -1, -1):
        chunk = &plan.chunks[index]
        chunk.low, chunk.rows = lows[index], highs[index] - lows[index] + 1
        chunk.unstored = 0 if tables.guarded else chunk.rows * CHUNK - 1
        if chunk.rows > MOST_SLOTS // CHUNK // tables.ranks or not planner.measure(index):
            return None
        plan.limbs = max(plan.limbs, chunk.first + chunk.slices * SLICE)
        size = place(chunk, &view.shaper, size)
        if size > most_bytes:
            return None
        PyErr_CheckSignals()
    tables.stride = sizeof(plan_walk) + 8 * plan.limbs

    cdef uint8_t[::1] memory = np.zeros(size + 64, np.uint8)
    plan.memory, plan.nbytes = memory, memory.shape[0] + 8 * header.shape[0] + sizeof(plan_tables)
    cdef uintptr_t address = aligned(<uintptr_t>&memory[0])
    for index in range(tables.count):
        address = place(&plan.chunks[index], &view.shaper, address)
        planner.fill(index)
    plan.boundary = INFINITY
    if tables.order:
        memset(&planner.work[1, 0], 0, 4 * planner.length)
        memcpy(&planner.work[1, 0], view.shaper.below, 4 * view.shaper.header.words)
        plan.boundary = scaled(&planner.work[1, 0], planner.length, plan.chunks[0].high)
        for limb in range(plan.chunks[0].high):
            plan.below[limb] = limb_of(&planner.work[1, 0], limb)
    return plan
