"""The C runtime's walk over many blocks at once. It serves every profile and every block."""

cimport cython
from libc.stdint cimport int16_t, uint8_t, uint32_t
from libc.string cimport memcpy

from .._blob cimport runtime as c
from .tile cimport INVALID, OPEN, VALID, aligned, poll

import numpy as np

from .._blob.profiles import BY_NAME, PROFILES
from ..errors import BlobError


cdef int refuse_counts() except -1 with gil:
    raise BlobError("the blob is inconsistent: its counts contradict each other")


@cython.final
cdef class InPlace(Walker):
    """Takes a group of blocks through one stage after another, so that they share its counts."""

    def __cinit__(self, ParsedBlob blob not None):
        self.blob, self.shaper = blob, &blob.shaper
        cdef const c.adess_header *h = &blob.shaper.header
        cdef int amplitude
        amplitudes = blob.amplitudes
        self.lowest = min(amplitudes)
        self.symbols = np.full(max(amplitudes) - self.lowest + 1, 255, np.uint8)
        self.nbytes = self.symbols.shape[0]
        for symbol, amplitude in enumerate(amplitudes):
            self.amplitudes[symbol] = amplitude
            self.symbols[amplitude - self.lowest] = symbol
        self.stride = aligned(h.n) | 64  # an odd number of cache lines, so that the rows use every set
        profile = BY_NAME[PROFILES[h.profile]]
        self.stage_work = profile.stage_work(blob.header, blob.shaper.heaviest)
        if profile.random_access:
            self.blocks = 256
        elif profile.whole_stages:  # each group pays for deriving the stages
            self.blocks = min(4096, (16 << 20) // self.stride)
        else:
            self.blocks = 1

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        cdef size_t walk = sizeof(c.adess_walk) + 4 * self.shaper.header.words
        cdef size_t each = self.stride + sizeof(Py_ssize_t) + walk
        return min(count, self.blocks) * each + c.adess_work_size(self.shaper)

    cdef Py_ssize_t gather(self, Tile *tile, Py_ssize_t start, Group *group) noexcept nogil:
        """Makes a group of the open blocks from `start` on, and returns where the next one starts."""
        cdef Py_ssize_t room = min(tile.count, self.blocks), words = self.shaper.header.words
        group.symbols = tile.scratch
        group.blocks = <Py_ssize_t *>(group.symbols + room * self.stride)
        group.walks = <c.adess_walk *>(group.blocks + room)
        cdef c.adess_word *indices = <c.adess_word *>(group.walks + room)
        group.work, group.count = indices + room * words, 0
        while start < tile.count and group.count < room:
            if tile.verdicts[start] == OPEN:
                group.blocks[group.count] = start
                group.walks[group.count].index = indices + group.count * words
                group.count += 1
            start += 1
        return start

    cdef int walk_each(self, Tile *tile, Group *group, bint decoding) except -1 nogil:
        """The walk of the rounded profile, which takes a block at a time."""
        cdef Py_ssize_t i
        cdef uint8_t *bits
        cdef uint8_t *symbols
        for i in range(group.count):
            bits, symbols = tile.packed + group.blocks[i] * tile.stride, group.symbols + i * self.stride
            if not decoding:
                if c.adess_rounded_encode(self.shaper, bits, symbols, group.work):
                    refuse_counts()
            elif c.adess_rounded_decode(self.shaper, symbols, bits, group.work) == c.ADESS_OK:
                tile.verdicts[group.blocks[i]] = VALID
            tile.progress += 1
            poll(tile, 32 * <Py_ssize_t>self.shaper.header.n)
        return 0

    cdef int walk_together(self, Tile *tile, Group *group, bint decoding) except -1 nogil:
        """The walk of the exact profiles. A block that it cannot read leaves the group."""
        cdef const c.adess_shaper *shaper = self.shaper
        cdef Py_ssize_t n = shaper.header.n, kept = 0, i, position
        cdef uint32_t profile = shaper.header.profile, budget = shaper.header.top, symbol
        cdef uint8_t *symbols
        cdef uint8_t *bits
        cdef c.adess_stage stage
        for i in range(group.count):
            bits, symbols = tile.packed + group.blocks[i] * tile.stride, group.symbols + i * self.stride
            if not c.adess_walk_read(shaper, &group.walks[kept], decoding, symbols if decoding else bits):
                if kept < i:
                    memcpy(group.symbols + kept * self.stride, symbols, n)
                group.blocks[kept] = group.blocks[i]
                kept += 1
        if not kept:
            return 0
        c.adess_start(&stage, shaper, group.work)
        for i in range(kept):
            c.adess_walk_start(profile, shaper, &group.walks[i])
        for position in range(n):
            c.adess_seek(&stage, n - 1 - position, budget)
            tile.progress += <double>kept / n
            poll(tile, self.stage_work + kept * (32 + shaper.header.words))
            budget = 0
            for i in range(kept):
                symbol = group.symbols[i * self.stride + position] if decoding else 0
                if not c.adess_walk_step(profile, &stage, &group.walks[i], decoding, &symbol):
                    refuse_counts()
                group.symbols[i * self.stride + position] = symbol
                budget = max(budget, group.walks[i].budget)
        for i in range(kept if decoding else 0):
            bits = tile.packed + group.blocks[i] * tile.stride
            if c.adess_walk_end(shaper, &group.walks[i], True, bits) == c.ADESS_OK:
                tile.verdicts[group.blocks[i]] = VALID
        return 0

    cdef int walk(self, Tile *tile, Group *group, bint decoding) except -1 nogil:
        """Encoding writes the group's symbols. Decoding writes the bits and verdicts of its valid blocks."""
        if self.shaper.header.profile == c.ADESS_ROUNDED:
            return self.walk_each(tile, group, decoding)
        return self.walk_together(tile, group, decoding)

    cdef int encode(self, Tile *tile) except -1 nogil:
        """Shapes the open blocks."""
        cdef Py_ssize_t n = self.shaper.header.n, start = 0, i, position
        cdef int16_t *amplitudes
        cdef Group group
        while start < tile.count:
            start = self.gather(tile, start, &group)
            self.walk(tile, &group, False)
            for i in range(group.count):
                amplitudes = tile.amplitudes + group.blocks[i] * n
                for position in range(n):
                    amplitudes[position] = self.amplitudes[group.symbols[i * self.stride + position]]
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        """Deshapes the open blocks, and gives each its verdict."""
        cdef Py_ssize_t n = self.shaper.header.n, start = 0, i, position
        cdef size_t place
        cdef uint8_t *symbols
        cdef Group group
        while start < tile.count:
            start = self.gather(tile, start, &group)
            for i in range(group.count):
                tile.verdicts[group.blocks[i]], symbols = INVALID, group.symbols + i * self.stride
                for position in range(n):
                    place = tile.amplitudes[group.blocks[i] * n + position] - self.lowest
                    symbols[position] = self.symbols[place] if place < <size_t>self.symbols.shape[0] else 255
            self.walk(tile, &group, True)
        return 0
