"""The loops that build a trellis: its levels, its exact counts and its rounded counts."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np


cdef extern from *:
    ctypedef unsigned long long uint128 "unsigned __int128"
    int __builtin_clzll(unsigned long long) nogil

cdef enum:
    MAX_EDGES = 64


def weight_levels(weights, int64_t limit, Py_ssize_t most):
    """The lowest sums of the weights, up to `limit` and at most `most` of them (the paper's Algorithm 3).

    The next level is the least that a known level and one weight add up to, so they come out sorted.
    """
    cdef int64_t[::1] steps = np.array(sorted(set(weights) - {0}), np.int64)
    cdef int64_t[::1] sources = np.zeros(len(steps), np.int64)
    cdef int64_t[::1] levels = np.zeros(min(most, limit + 1), np.int64)
    cdef Py_ssize_t found = 1, k
    cdef int64_t level
    while found < levels.shape[0]:
        level = limit + 1
        for k in range(steps.shape[0]):
            sources[k] += levels[sources[k]] + steps[k] == levels[found - 1]
            level = min(level, levels[sources[k]] + steps[k])
        if level > limit:
            break
        levels[found] = level
        found += 1
    return levels.base[:found].copy()


cdef class Graph:
    """Follows the edges from the rows of a stage, going down from a row to row 0."""

    cdef const int64_t[::1] levels, weights
    cdef Py_ssize_t children[MAX_EDGES]

    def __init__(self, levels, weights):
        self.levels, self.weights = levels, np.array(weights[:MAX_EDGES], np.int64)

    @cython.final
    cdef inline void enter(self, Py_ssize_t highest) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.weights.shape[0]):
            self.children[k] = highest

    @cython.final
    cdef inline Py_ssize_t follow(self, Py_ssize_t row) noexcept nogil:
        """Sets `children` to the rows that the edges lead to, and returns how many fit the budget."""
        cdef Py_ssize_t k
        cdef int64_t budget
        for k in range(self.weights.shape[0]):
            budget = self.levels[row] - self.weights[k]
            if budget < 0:
                return k
            while self.levels[self.children[k]] > budget:
                self.children[k] -= 1
        return self.weights.shape[0]


@cython.final
cdef class ExactColumn(Graph):
    """The counts of one stage, starting from the last, where each row counts the empty sequence."""

    cdef uint64_t[:, ::1] counts
    cdef Py_ssize_t last, limbs
    cdef readonly object words

    def __init__(self, levels, weights, Py_ssize_t bits):
        super().__init__(levels, weights)
        self.counts = np.zeros((len(levels), bits // 64 + 2), np.uint64)
        self.words = self.counts.base.view(np.uint32)
        self.counts[0, 0] = self.limbs = 1
        self.last = 0

    @property
    def width(self):
        """The 32-bit words that the largest count needs."""
        return 2 * self.limbs - (self.counts[self.last, self.limbs - 1] >> 32 == 0)

    def step(self, Py_ssize_t first, Py_ssize_t last):
        """Adds a symbol. Going down, no row is overwritten before its parents have read it."""
        cdef const uint64_t *sources[MAX_EDGES]
        cdef uint64_t *target
        cdef Py_ssize_t row, edges, k, i, limbs = self.limbs
        cdef uint128 total
        self.enter(self.last)
        for row in range(last, first - 1, -1):
            edges = self.follow(row)
            for k in range(edges):
                sources[k] = &self.counts[self.children[k], 0]
            target = &self.counts[row, 0]
            total = 0
            if edges == 4:  # 8-ASK, unrolled
                for i in range(limbs):
                    total += <uint128>sources[0][i] + sources[1][i] + sources[2][i] + sources[3][i]
                    target[i] = <uint64_t>total
                    total >>= 64
            else:
                for i in range(limbs):
                    for k in range(edges):
                        total += sources[k][i]
                    target[i] = <uint64_t>total
                    total >>= 64
            target[limbs] = <uint64_t>total
        self.last = last
        self.limbs += self.counts[last, limbs] != 0


cdef struct Float:
    uint64_t mantissa
    int64_t exponent  # 0, unless the mantissa has all its bits


cdef inline Float rounded_sum(Float *terms, Py_ssize_t count, int mantissa_bits) noexcept nogil:
    """The sum, rounded down. By rising exponent, the bits dropped on the way never reach the result."""
    cdef Py_ssize_t i, j
    cdef int64_t shift
    cdef Float total = Float(0, 0)
    for i in range(1, count):
        j = i
        while j and terms[j - 1].exponent > terms[j].exponent:
            terms[j - 1], terms[j] = terms[j], terms[j - 1]
            j -= 1
    for i in range(count):
        shift = min(terms[i].exponent - total.exponent, 63)
        total = Float((total.mantissa >> shift) + terms[i].mantissa, terms[i].exponent)
    shift = max(64 - __builtin_clzll(total.mantissa | 1) - mantissa_bits, 0)
    return Float(total.mantissa >> shift, total.exponent + shift)


@cython.final
cdef class RoundedBand(Graph):
    """A rounded trellis that keeps `band` rows from firsts[left], for left = 0 .. n symbols."""

    cdef const int64_t[::1] firsts
    cdef Py_ssize_t band
    cdef int mantissa_bits
    cdef bint exact
    cdef readonly object bases
    cdef readonly int64_t spread

    def __init__(self, levels, weights, firsts, band, mantissa_bits, exact):
        super().__init__(levels, weights)
        self.firsts, self.band, self.mantissa_bits, self.exact = firsts, band, mantissa_bits, exact
        self.bases = np.zeros(len(firsts) - 1, np.int32)

    def run(self, Py_ssize_t root, uint8_t[:, :, ::1] entries=None):
        """Returns the count of the row `root`. Notes each stage's least exponent in `bases`, and the
        largest exponent field in `spread`. Fills entries[left, row - first, byte] if given."""
        cdef int64_t[:, :, ::1] store = np.zeros((2, self.band, 2), np.int64)
        cdef Float *counts = <Float *>&store[0, 0, 0]
        cdef Float *children = <Float *>&store[1, 0, 0]
        cdef Py_ssize_t n = self.firsts.shape[0] - 1, left, i
        for i in range(self.band):
            counts[i].mantissa = not (self.exact and self.firsts[0] + i)
        for left in range(n):
            self.note(left, counts, entries)
            counts, children = children, counts
            self.step(left + 1, counts, children)
            PyErr_CheckSignals()
        i = root - self.firsts[n]
        return int(counts[i].mantissa) << int(counts[i].exponent)

    cdef void step(self, Py_ssize_t left, Float *counts, const Float *children) noexcept nogil:
        cdef Float terms[MAX_EDGES]
        cdef Py_ssize_t first = self.firsts[left], i, k, child, used
        self.enter(first + self.band - 1)
        for i in range(self.band - 1, -1, -1):
            used = 0
            for k in range(self.follow(first + i) - 1, -1, -1):
                child = self.children[k]
                if self.exact and self.levels[child] + self.weights[k] != self.levels[first + i]:
                    continue
                child -= self.firsts[left - 1]
                if 0 <= child < self.band:
                    terms[used] = children[child]
                    used += 1
            counts[i] = rounded_sum(terms, used, self.mantissa_bits)

    cdef void note(self, Py_ssize_t left, const Float *counts, uint8_t[:, :, ::1] entries):
        cdef int32_t[::1] bases = self.bases
        cdef int64_t base = -1
        cdef uint64_t entry
        cdef Py_ssize_t i, byte
        for i in range(self.band):
            if counts[i].mantissa and (base < 0 or counts[i].exponent < base):
                base = counts[i].exponent
        bases[left] = max(base, 0)
        for i in range(self.band):
            if not counts[i].mantissa:
                continue
            # Adding lets the mantissa's top bit, the hidden one, raise the exponent field by 1.
            entry = counts[i].mantissa + (<uint64_t>(counts[i].exponent - base) << self.mantissa_bits - 1)
            self.spread = max(self.spread, <int64_t>(entry >> self.mantissa_bits - 1))
            if entries is not None:
                for byte in range(entries.shape[2]):
                    entries[left, i, byte] = <uint8_t>(entry >> 8 * byte)
