"""The loops that build a trellis: its levels, its exact counts and its rounded counts."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memmove, memset

from collections import Counter

import numpy as np
from gmpy2 import divexact, mpz


cdef extern from *:
    int __builtin_clzll(unsigned long long) nogil

cdef enum:
    MAX_EDGES = 64
    PIECE_WORDS = 1 << 14


def weight_levels(weights, int64_t limit, Py_ssize_t most, int64_t n=INT64_MAX):
    """The lowest sums of the weights, up to `limit` and at most `most` of them (the paper's Algorithm 3).

    The next level is the least that a known level and one weight add up to, so they come out sorted.
    Unless there are `most`, they end at the highest that `n` symbols reach.
    """
    cdef int64_t[::1] steps = np.array(sorted(set(weights) - {0}), np.int64)
    cdef int64_t[::1] sources = np.zeros(len(steps), np.int64)
    cdef int64_t[::1] levels = np.zeros(min(most, limit + 1), np.int64)
    cdef int64_t[::1] fewest = np.zeros(len(levels), np.int64)  # symbols that add up to each level
    cdef Py_ssize_t found = 1, k
    cdef int64_t level, candidate, symbols
    while found < levels.shape[0]:
        level, symbols = limit + 1, 0
        for k in range(steps.shape[0]):
            sources[k] += levels[sources[k]] + steps[k] == levels[found - 1]
            candidate = levels[sources[k]] + steps[k]
            if candidate < level or (candidate == level and fewest[sources[k]] < symbols):
                level, symbols = candidate, fewest[sources[k]] + 1
        if level > limit:
            break
        levels[found], fewest[found] = level, symbols
        found += 1
    while found < most and fewest[found - 1] > n:
        found -= 1
    return levels.base[:found].copy()


def level_counts(weights, int64_t n, const int64_t[::1] levels):
    """Each level t, with the number c(t) of sequences that weigh exactly t.

    These are the coefficients of P**n, for P the sum of x**weight. As P (P**n)' = n P' P**n, each follows
    from the few before it, and no other stage is needed.
    """
    cdef list steps = sorted(Counter(weights).items())
    cdef int64_t zeros = steps.pop(0)[1], heaviest = max(weights), level, weight, ties
    cdef Py_ssize_t row, oldest = 0
    cdef dict recent = {0: mpz(zeros) ** n}
    zero = mpz(0)
    yield 0, recent[0]
    for row in range(1, levels.shape[0]):
        level, total = levels[row], zero
        for weight, ties in steps:
            earlier = recent.get(level - weight)
            if earlier is not None:
                total += earlier * (ties * (n * weight + weight - level))
        recent[level] = count = divexact(total, zeros * level)
        while levels[oldest] <= level - heaviest:
            del recent[levels[oldest]]
            oldest += 1
        PyErr_CheckSignals()
        yield level, count


cdef class Graph:
    """Follows the edges from the rows of a stage, going down from a row to row 0."""

    cdef const int64_t[::1] levels, weights

    def __init__(self, levels, weights):
        self.levels, self.weights = levels, np.array(weights[:MAX_EDGES], np.int64)

    @cython.final
    cdef inline Py_ssize_t row_of(self, int64_t budget) noexcept nogil:
        """The row of the highest level within a budget, by binary search; row 0 for a negative one."""
        cdef Py_ssize_t row = 0, span = self.levels.shape[0]
        while span > 1:
            if self.levels[row + span // 2] <= budget:
                row += span // 2
            span -= span // 2
        return row

    @cython.final
    cdef inline Py_ssize_t follow(self, Py_ssize_t row, Py_ssize_t *children) noexcept nogil:
        """Lowers `children` to the rows that the edges lead to, and returns how many fit the budget."""
        cdef const int64_t *levels = &self.levels[0]
        cdef const int64_t *weights = &self.weights[0]
        cdef Py_ssize_t edges = self.weights.shape[0], k, child
        cdef int64_t level = levels[row]
        for k in range(edges):
            if level < weights[k]:
                return k
            child = children[k]
            while levels[child] > level - weights[k]:
                child -= 1
            children[k] = child
        return edges


cdef inline uint64_t add_rows(
    uint32_t *target, const uint32_t **sources, int edges, Py_ssize_t words
) noexcept nogil:
    """Adds counts of so many words, two words a step, and returns the carry."""
    cdef uint64_t carry = 0, total, overflows, term
    cdef Py_ssize_t i
    cdef int k
    for i in range(0, words - 1, 2):
        total = overflows = 0
        for k in range(edges):
            memcpy(&term, sources[k] + i, 8)
            total += term
            overflows += total < term
        total += carry  # last, so that little waits for the step before
        carry = overflows + (total < carry)
        memcpy(target + i, &total, 8)
    if words % 2:
        for k in range(edges):
            carry += sources[k][words - 1]
        target[words - 1] = <uint32_t>carry
        carry >>= 32
    return carry


@cython.final
cdef class ExactStages(Graph):
    """Counts each stage from the one before, in the layout of the table profile."""

    cdef uint32_t *counts  # the latest stage, as rows `first` to `last` of `width` words
    cdef Py_ssize_t first, last, width

    cdef void step(self, uint32_t *target, Py_ssize_t first, Py_ssize_t last) noexcept nogil:
        """Adds a symbol. `target` is zeroed, and has room for rows one word wider than the latest."""
        cdef const uint32_t *sources[MAX_EDGES]
        cdef Py_ssize_t children[MAX_EDGES]
        cdef const uint32_t *counts = self.counts
        cdef Py_ssize_t row, edges, k, base = self.first, stride = self.width, width = stride, words = stride
        cdef uint32_t *result = target + (last - first) * (stride + 1)
        cdef uint64_t carry
        for k in range(self.weights.shape[0]):
            children[k] = self.last
        for row in range(last, first - 1, -1):
            edges = self.follow(row, children)
            for k in range(edges):
                sources[k] = counts + (children[k] - base) * stride
            while not sources[0][words - 1]:  # counts fall with the row and with the edge, but never to 0
                words -= 1
            if edges == 4:  # constants unroll the sum for 8-ASK and 16-ASK
                carry = add_rows(result, sources, 4, words)
            elif edges == 8:
                carry = add_rows(result, sources, 8, words)
            else:
                carry = add_rows(result, sources, edges, words)
            if row == last:  # the largest count shows the stage's width, and so its own place
                width += carry != 0
                result = <uint32_t *>memmove(target + (last - first) * width, result, 4 * stride)
            if words < width:
                result[words] = <uint32_t>carry
            result -= width
        self.counts, self.first, self.last, self.width = target, first, last, width

    def run(self, const int64_t[::1] firsts, const int64_t[::1] lasts, int words, uint32_t[::1] widths):
        """Yields the rows from firsts[left] to lasts[left], for left = 0, 1, ..., some stages at a time.

        No count has more than `words`. Notes those of each stage in `widths`. A piece is good until the
        next is drawn.
        """
        cdef Py_ssize_t room = PIECE_WORDS + self.levels.shape[0] * (words + 1)
        cdef Py_ssize_t side = 0, used = 1, left, rows
        cdef uint32_t[:, ::1] pieces = np.empty((2, room), np.uint32)
        self.counts, self.first, self.last = &pieces[0, 0], 0, 0
        self.counts[0] = self.width = widths[0] = 1  # the empty sequence
        for left in range(1, firsts.shape[0]):
            if used >= PIECE_WORDS:
                yield pieces.base[side, :used]
                side, used = 1 - side, 0
            rows = lasts[left] - firsts[left] + 1
            memset(&pieces[side, used], 0, 4 * rows * (self.width + 1))
            self.step(&pieces[side, used], firsts[left], lasts[left])
            widths[left] = self.width
            used += rows * self.width
        yield pieces.base[side, :used]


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
        cdef Py_ssize_t rows[MAX_EDGES]
        for k in range(self.weights.shape[0]):
            rows[k] = self.row_of(self.levels[first + self.band - 1] - self.weights[k])
        for i in range(self.band - 1, -1, -1):
            used = 0
            for k in range(self.follow(first + i, rows) - 1, -1, -1):
                child = rows[k]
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
