# Ranks the subset of positions that one amplitude takes.
#
# With m free positions left and j of them still to take, a block has C(m, j) times the number of ways to
# arrange the later amplitudes: that is completions[j]. All blocks pass each position together, so one such
# list serves the whole batch, and Pascal's rule steps it from one m to the next in place. Numbers are
# little-endian 64-bit limbs, two at least.

from libc.stdint cimport int16_t, int32_t, uint8_t, uint64_t

import numpy as np


cdef extern from "link/_kernels/ccdm.h" nogil:
    void add "ccdm_add"(uint64_t *a, const uint64_t *b, size_t limbs)
    void subtract "ccdm_subtract"(uint64_t *a, const uint64_t *b, size_t limbs)
    bint reaches "ccdm_reaches"(const uint64_t *a, const uint64_t *b, size_t limbs)


cdef inline Py_ssize_t limbs_in_use(const uint64_t[:, ::1] completions, Py_ssize_t free) noexcept nogil:
    """Those of the largest of the completions, which is the one for half the free positions."""
    cdef Py_ssize_t limbs = completions.shape[1], peak = min(free // 2, completions.shape[0] - 1)
    while limbs > 2 and completions[peak, limbs - 1] == 0:
        limbs -= 1
    return limbs


def unrank(uint64_t[:, ::1] completions, uint64_t[:, ::1] indices, uint8_t[:, ::1] taken):
    """Fill taken[position, block], and leave in `indices` what the later amplitudes must carry.

    `completions` start as those of all free positions, and are used up.
    """
    cdef Py_ssize_t free = taken.shape[0], blocks = taken.shape[1], count = completions.shape[0] - 1
    cdef Py_ssize_t stride = completions.shape[1], position, block, j, limbs, takers
    cdef int32_t[:, ::1] scratch = np.full((2, blocks), count, np.int32)
    cdef int32_t *left = &scratch[0, 0]
    cdef int32_t *taker = &scratch[1, 0]
    cdef uint64_t *index = &indices[0, 0]
    cdef uint64_t *counts = &completions[0, 0]
    cdef uint8_t *flags
    cdef bint takes
    with nogil:
        for position in range(free):
            limbs = limbs_in_use(completions, free - position)
            for j in range(1, min(count, free - position) + 1):
                subtract(counts + j * stride, counts + (j - 1) * stride, limbs)
            takers, flags = 0, &taken[position, 0]
            for block in range(blocks):
                takes = reaches(index + block * stride, counts + left[block] * stride, limbs)
                flags[block] = takes
                taker[takers] = block
                takers += takes
            for j in range(takers):
                block = taker[j]
                subtract(index + block * stride, counts + left[block] * stride, limbs)
                left[block] -= 1


def rank(uint64_t[:, ::1] completions, uint64_t[:, ::1] indices, const uint8_t[:, ::1] taken):
    """Add to `indices` what `unrank` took from them. `completions` start as those of no free position."""
    cdef Py_ssize_t free = taken.shape[0], blocks = taken.shape[1], count = completions.shape[0] - 1
    cdef Py_ssize_t stride = completions.shape[1], behind, block, j, limbs, takers
    cdef int32_t[:, ::1] scratch = np.zeros((2, blocks), np.int32)
    cdef int32_t *left = &scratch[0, 0]
    cdef int32_t *taker = &scratch[1, 0]
    cdef uint64_t *index = &indices[0, 0]
    cdef uint64_t *counts = &completions[0, 0]
    cdef const uint8_t *flags
    with nogil:
        for behind in range(free):
            limbs = min(limbs_in_use(completions, behind) + 1, stride)
            takers, flags = 0, &taken[free - 1 - behind, 0]
            for block in range(blocks):
                taker[takers] = block
                takers += flags[block]
            for j in range(takers):
                block = taker[j]
                left[block] = min(left[block] + 1, count)  # a block of the wrong composition has more
                add(index + block * stride, counts + left[block] * stride, limbs)
            for j in range(min(count, behind + 1), 0, -1):
                add(counts + j * stride, counts + (j - 1) * stride, limbs)


def place(const uint8_t[:, ::1] taken, int16_t amplitude, int16_t[:, ::1] sequences):
    """Each of `sequences` ends with the later amplitudes: spread them out around this one."""
    cdef Py_ssize_t free = taken.shape[1], n = sequences.shape[1], block, position, source
    cdef const uint8_t *flags
    cdef int16_t *tail
    cdef int16_t later
    with nogil:
        for block in range(taken.shape[0]):
            flags, tail, source = &taken[block, 0], &sequences[block, n - free], 0
            for position in range(free):
                source += flags[position]
            for position in range(free):
                later = tail[min(source, free - 1)]
                tail[position] = later ^ ((later ^ amplitude) & -flags[position])
                source += 1 - flags[position]


def remove(uint8_t[:, ::1] taken, int16_t amplitude, int16_t[:, ::1] sequences):
    """The inverse of `place`: fill taken[block, position], and move the other amplitudes to the end."""
    cdef Py_ssize_t free = taken.shape[1], n = sequences.shape[1], block, position, target
    cdef uint8_t *flags
    cdef int16_t *tail
    cdef int16_t value
    with nogil:
        for block in range(taken.shape[0]):
            flags, tail, target = &taken[block, 0], &sequences[block, n - free], free - 1
            for position in range(free - 1, -1, -1):
                value = tail[target] = tail[position]
                flags[position] = value == amplitude
                target -= value != amplitude
