"""Any band of exact counts, from the weights alone. recurrence.h has the arithmetic."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from collections import Counter, deque

import numpy as np
from gmpy2 import mpz

from .._simd import cpu
from .bounds import most_bits

PIECE_BYTES = 1 << 20  # of a band that is only passed through
FAR = 16  # from an anchor, in the rows that a chunk reaches down: several times the spread of typical walks
TRAIL, TRAILS = 32, 8  # anchors that are made at one time for a walk that is far away, and the sets kept
LEAST_BAND_BYTES = 1 << 23  # a limit on the counts that the walks from one node reach in a few stages


def to_limbs(number, Py_ssize_t limbs):
    words = np.zeros((limbs, 8), np.uint8)
    data = np.frombuffer(number.to_bytes(LIMB_BYTES * limbs, "little"), np.uint8)
    words[:, :LIMB_BYTES] = data.reshape(limbs, LIMB_BYTES)
    return words.view(np.uint64).reshape(limbs)


def from_limbs(const uint64_t[::1] limbs):
    """The mpz of a nearly carried number."""
    cdef bytearray data = bytearray(LIMB_BYTES * limbs.shape[0] + 1)
    cdef char *target = data
    cdef uint64_t carry = 0
    cdef Py_ssize_t i
    for i in range(limbs.shape[0]):
        carry += limbs[i]
        memcpy(target + LIMB_BYTES * i, &carry, 8)  # the next limb overwrites the eighth byte
        carry >>= LIMB_BITS
    return mpz.from_bytes(data, "little")


def limbs_of_bits(bits):
    """The limbs of numbers up to 2**bits, in whole groups."""
    return (int(bits) // (LIMB_BITS * LIMB_UNIT) + 1) * LIMB_UNIT


def _reached_bytes(weights, n, top, stages):
    """A bound on the counts that one node reaches in so many stages, with a double for each edge."""
    limbs = limbs_of_bits(most_bits(tuple(weights), np.array([n]), top)[0])
    nodes = sum([min(stage * max(weights), top) + 1 for stage in range(stages + 1)])
    return 8 * nodes * (limbs + len(weights))


def suits(weights, n, top):
    """Whether a band can have a row for every budget. Very heavy weights leave most of them unused."""
    return top <= MOST_BUDGET and _reached_bytes(weights, n, top, 1) <= LEAST_BAND_BYTES


def short_stages(weights, n, top, stages):
    """Halves a number of stages until what one node reaches in them is within LEAST_BAND_BYTES."""
    while stages > 1 and _reached_bytes(weights, n, top, stages) > LEAST_BAND_BYTES:
        stages //= 2
    return stages


@cython.final
cdef class ExactCounts:
    """S(m, r) for up to `n` symbols and budgets up to `top`. Threads may share it.

    A band is an array of limbs by row, with the highest budget in row 0. Any band follows from an anchor: the
    d + 1 counts of the same stage at some other budget. Budget 0 is always one. For long blocks it is far
    from where walks go, so anchors on their way are kept for every `stages` stages, if they fit `room` bytes.
    """

    def __init__(self, weights, Py_ssize_t n, Py_ssize_t top, Py_ssize_t stages, Py_ssize_t room):
        if top > MOST_BUDGET:
            raise ValueError("the budgets are too large for the recurrence")
        self.weights = tuple([weight for weight in weights if weight <= top])
        self.heaviest, self.stages, self.anchors = max(self.weights), stages, {}
        self.strays = deque(maxlen=TRAIL * TRAILS)
        self.backend = cpu.NAMES.index(cpu.backend())
        ties = sorted(Counter(self.weights).items())
        self.polynomial.edges, self.polynomial.distinct = len(self.weights), len(ties)
        for k, weight in enumerate(self.weights):
            self.polynomial.weights[k] = weight
        for k, (weight, edges) in enumerate(ties):
            self.polynomial.steps[k], self.polynomial.ties[k] = weight, edges
        self.most_limbs = limbs_of_bits(most_bits(self.weights, np.array([n]), top)[0])
        if not self.near(top):
            bits = most_bits(self.weights, np.arange(stages, n + 1, stages), top)
            limbs = sum([self.limbs_of(x) for x in bits])
            if top > FAR * stages * self.heaviest:
                limbs += TRAIL * TRAILS * self.most_limbs
            size = 8 * (self.heaviest + 1) * limbs
            self.most_bytes = size if size <= room else 0

    def near(self, budget):
        """Whether a budget is reached from 0 in about the time that the next anchor takes from the last."""
        return budget <= 4 * self.stages * self.heaviest

    @property
    def nbytes(self):
        """What the anchors take, which is `most_bytes` at most."""
        return sum([band.nbytes for _, (_, band) in list(self.anchors.items()) + list(self.strays)])

    def limbs_of(self, bits):
        return min(limbs_of_bits(bits), self.most_limbs)

    def limbs(self, left, budget):
        """Enough limbs for S(left, budget)."""
        return self.limbs_of(most_bits(self.weights, np.array([left]), budget)[0])

    def band(self, left, low, high, limbs):
        """S(left, r) for r from `high` down to `low`. Negative budgets count 0."""
        return self.slide(self.anchor(left, high), left, low, high, limbs)

    def lengthen(self, const uint64_t[:, ::1] band, Py_ssize_t rows):
        """The first rows of a band with one more symbol. It must have d more rows, or reach budget 0."""
        if not 0 < rows <= band.shape[0] or band.shape[1] % LIMB_UNIT:
            raise ValueError("not a band with these rows")
        cdef uint64_t[:, ::1] longer = np.empty((rows, band.shape[1]), np.uint64)
        band_lengthen(
            self.backend, &self.polynomial, &longer[0, 0], rows, &band[0, 0], band.shape[0], band.shape[1]
        )
        return longer.base

    def origin(self, left):
        """The anchor at budget 0, where only the edges of weight 0 fit."""
        count = mpz(self.polynomial.ties[0]) ** left
        band = np.zeros((self.heaviest + 1, limbs_of_bits(count.bit_length())), np.uint64)
        band[0] = to_limbs(count, band.shape[1])
        return 0, band

    def anchor(self, left, high):
        """The highest budget and the band of an anchor that is near a node."""
        if not self.most_bytes or self.near(high) or left % self.stages or not left:
            return self.origin(left)
        if left not in self.anchors:  # typical walks follow the line from the trellis's end to their start
            known = max([0] + [stage for stage in list(self.anchors) if stage < left])
            for stage, anchor in self.climb(known, left, high * known // left, high):
                self.anchors[stage] = anchor
        if self.distance(self.nearest(left, high), left, high) > FAR * self.stages * self.heaviest:
            self.follow_stray(left, high)
        return self.nearest(left, high)

    def follow_stray(self, left, high):
        """Adds anchors for a walk that is far from the typical ones, and forgets the oldest of their kind.

        One that comes from the block's end has left an anchor in the chunk before. One that goes there gets
        anchors for its next TRAIL chunks, so that it needs only one long slide for them all.
        """
        known = left - self.stages
        if self.distance(self.nearest(known, high), known, high) > FAR * self.stages * self.heaviest:
            known = max(left - TRAIL * self.stages, 0)
        self.strays.extend(list(self.climb(known, left, high, high)))

    def distance(self, anchor, left, high):
        return abs(anchor[0] - min(high, left * self.heaviest))

    def nearest(self, left, high):
        known = [anchor for stage, anchor in list(self.strays) if stage == left]
        known += [self.anchors[left]] if left in self.anchors else []
        best = min(known, key=lambda anchor: self.distance(anchor, left, high), default=None)
        return best if best and best[0] < 2 * high else self.origin(left)

    def climb(self, first, last, first_budget, last_budget):
        """The anchors after the stage `first`, on the line between two nodes, each from the one before."""
        d, anchor = self.heaviest, self.nearest(first, first_budget)
        for stage in range(first + self.stages, last + 1, self.stages):
            budget = first_budget + (last_budget - first_budget) * (stage - first) // (last - first)
            budget = min(budget, stage * d)  # as band_widen needs
            low = budget - (self.stages + 1) * d
            band = self.slide(anchor, stage - self.stages, low, budget, self.limbs(stage, budget))
            for _ in range(self.stages):
                band = self.lengthen(band, len(band) - d)
            anchor = budget, band
            yield stage, anchor

    def slide(self, anchor, left, low, high, limbs):
        """A band from an anchor of its stage. The rows between them are passed a piece at a time."""
        d, work = self.heaviest, max(limbs, anchor[1].shape[1])
        piece = max(PIECE_BYTES // (8 * work), d + 1)
        while anchor[0] + piece < low or anchor[0] - d - piece > high:
            budget = anchor[0] + (piece if anchor[0] < low else -piece)
            anchor = budget, self.widen(anchor, left, budget - d, budget, work)
        return np.ascontiguousarray(self.widen(anchor, left, low, high, work)[:, :limbs])

    def widen(self, anchor, int64_t left, low, high, int limbs):
        budget, counts = anchor
        cdef int64_t highest = max(high, budget), known = highest - budget
        band = np.zeros((highest - min(low, budget - self.heaviest) + 1, limbs), np.uint64)
        band[known:known + len(counts), :counts.shape[1]] = counts
        cdef uint64_t[:, ::1] rows = band
        with nogil:
            band_widen(&self.polynomial, left, &rows[0, 0], highest, rows.shape[0], known, limbs)
        PyErr_CheckSignals()
        return band[highest - high:highest - low + 1]
