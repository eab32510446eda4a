"""The C runtime's walk over many blocks at once. It serves every profile and every block."""

cimport cython
from libc.stdint cimport int16_t, uint8_t, uint32_t

from .._blob cimport runtime as c
from .tile cimport INVALID, OPEN, VALID, aligned, poll

import numpy as np

from ..errors import BlobError


@cython.final
cdef class InPlace(Walker):
    """Takes a convoy of blocks through one stage after another, so that they share its counts."""

    def __cinit__(self, ParsedBlob view not None):
        self.view, self.shaper = view, &view.shaper
        cdef const c.adess_header *h = &view.shaper.header
        cdef int amplitude
        amplitudes = view.amplitudes
        self.lowest = min(amplitudes)
        self.symbols = np.full(max(amplitudes) - self.lowest + 1, 255, np.uint8)
        self.nbytes = self.symbols.shape[0]
        for symbol, amplitude in enumerate(amplitudes):
            self.amplitudes[symbol] = amplitude
            self.symbols[amplitude - self.lowest] = symbol
        self.stride = aligned(h.n) | 64  # an odd number of cache lines, so that the rows use every set
        self.blocks, self.stage_work = 256, 0
        if h.profile == c.ADESS_COLUMN:  # each convoy pays for deriving the stages
            self.blocks = min(4096, (16 << 20) // self.stride)
            self.stage_work = <Py_ssize_t>h.payload_words * h.edges
        elif h.profile == c.ADESS_WINDOW:  # the window follows one block's budget
            self.blocks = 1
            self.stage_work = <Py_ssize_t>h.words * h.constant_words * view.shaper.heaviest ** 2

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        cdef size_t walk = sizeof(c.adess_walk) + 4 * self.shaper.header.words
        cdef size_t each = self.stride + sizeof(Py_ssize_t) + walk
        return min(count, self.blocks) * each + c.adess_work_size(self.shaper)

    cdef Py_ssize_t gather(self, Tile *tile, Py_ssize_t start, Convoy *convoy) noexcept nogil:
        """Makes a convoy of the open blocks from `start` on, and returns where the next one starts."""
        cdef Py_ssize_t room = min(tile.count, self.blocks), words = self.shaper.header.words
        convoy.symbols = tile.scratch
        convoy.blocks = <Py_ssize_t *>(convoy.symbols + room * self.stride)
        convoy.walks = <c.adess_walk *>(convoy.blocks + room)
        cdef c.adess_word *indices = <c.adess_word *>(convoy.walks + room)
        convoy.count = 0
        while start < tile.count and convoy.count < room:
            if tile.verdicts[start] == OPEN:
                convoy.blocks[convoy.count] = start
                convoy.walks[convoy.count].index = indices + convoy.count * words
                convoy.count += 1
            start += 1
        if convoy.count:
            c.adess_start(&convoy.stage, self.shaper, indices + room * words)
        return start

    cdef int seek(self, Tile *tile, Convoy *convoy, Py_ssize_t left) except -1 nogil:
        cdef uint32_t budget = 0
        cdef Py_ssize_t i
        for i in range(convoy.count):
            budget = max(budget, convoy.walks[i].budget)
        c.adess_seek(&convoy.stage, left, budget)
        return poll(tile, self.stage_work + convoy.count * (32 + self.shaper.header.words))

    cdef int encode(self, Tile *tile) except -1 nogil:
        """Shapes the open blocks."""
        cdef const c.adess_shaper *shaper = self.shaper
        cdef Py_ssize_t n = shaper.header.n, start = 0, i, position
        cdef uint32_t edge
        cdef int16_t *amplitudes
        cdef Convoy convoy
        while True:
            start = self.gather(tile, start, &convoy)
            if not convoy.count:
                return 0
            for i in range(convoy.count):
                c.adess_encode_begin(shaper, &convoy.walks[i], tile.packed + convoy.blocks[i] * tile.stride)
            for position in range(n):
                self.seek(tile, &convoy, n - 1 - position)
                for i in range(convoy.count):
                    edge = c.adess_encode_step(&convoy.stage, &convoy.walks[i])
                    if edge == shaper.header.edges:
                        with gil:
                            raise BlobError("the blob is inconsistent: its counts contradict each other")
                    convoy.symbols[i * self.stride + position] = c.adess_symbol(shaper, edge)
            for i in range(convoy.count):
                amplitudes = tile.amplitudes + convoy.blocks[i] * n
                for position in range(n):
                    amplitudes[position] = self.amplitudes[convoy.symbols[i * self.stride + position]]

    cdef int decode(self, Tile *tile) except -1 nogil:
        """Deshapes the open blocks, and gives each its verdict."""
        cdef const c.adess_shaper *shaper = self.shaper
        cdef Py_ssize_t n = shaper.header.n, start = 0, i, kept, block, step, position
        cdef size_t place
        cdef uint8_t *symbols
        cdef Convoy convoy
        while True:
            start = self.gather(tile, start, &convoy)
            if not convoy.count:
                return 0
            kept = 0
            for i in range(convoy.count):
                block, symbols = convoy.blocks[i], convoy.symbols + kept * self.stride
                for position in range(n):
                    place = tile.amplitudes[block * n + position] - self.lowest
                    symbols[position] = self.symbols[place] if place < <size_t>self.symbols.shape[0] else 255
                tile.verdicts[block] = INVALID
                if c.adess_decode_begin(shaper, &convoy.walks[kept], symbols) == c.ADESS_OK:
                    tile.verdicts[block] = VALID
                    convoy.blocks[kept] = block
                    kept += 1
            convoy.count = kept
            for step in range(n if kept else 0):
                position = n - 1 - step if c.adess_decodes_backward(shaper) else step
                self.seek(tile, &convoy, n - 1 - position)
                for i in range(kept):
                    block = convoy.blocks[i]
                    if tile.verdicts[block] == VALID and c.adess_decode_step(
                        &convoy.stage, &convoy.walks[i], convoy.symbols[i * self.stride + position]
                    ):
                        tile.verdicts[block] = INVALID
            for i in range(kept):
                block = convoy.blocks[i]
                if c.adess_decode_end(shaper, &convoy.walks[i], tile.packed + block * tile.stride):
                    tile.verdicts[block] = INVALID
