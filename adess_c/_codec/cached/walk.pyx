"""Takes a tile across the trellis, a chunk at a time. kernels.h has the inner loops."""

cimport cython
from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..._blob.parser cimport ParsedBlob
from ..._trellis.recurrence cimport LIMB_BITS
from ..tile cimport INVALID, OPEN, VALID, Tile, Walker, aligned, poll
from .chunks cimport MOST_STAGES, Chunk, ChunkMaker, Shelf, chunk_table, edge_list

from math import isqrt

import numpy as np
from gmpy2 import mpz

from ..._simd import cpu


cdef extern from "_codec/cached/kernels.h" nogil:
    enum:
        GROUP

    ctypedef struct block_state:
        double lead
        int32_t top, declined

    ctypedef struct crossing:
        const edge_list *edges
        uint32_t *blocks
        uint32_t *strays
        size_t count, stray_count, limbs, corrected, by_heads
        int32_t budget, drift
        int32_t *spent
        uint64_t *indices
        block_state *states
        uint32_t *paths
        const int32_t *spent_after

    ctypedef struct tile_paths:
        uint32_t *paths
        int32_t *spent
        size_t pitch

    ctypedef void (*crossing_kernel)(const chunk_table *, crossing *) noexcept nogil

    ctypedef struct cached_kernels:
        void (*trace)(const edge_list *, const int16_t *, size_t, int, const tile_paths *) noexcept nogil
        void (*send)(const edge_list *, int16_t *, size_t, int, const tile_paths *) noexcept nogil
        crossing_kernel shape_exact, deshape_exact, shape_rounded, deshape_rounded

    const cached_kernels **CACHED_KERNELS
    void tile_read(crossing *, const uint8_t *, size_t, size_t, size_t, const uint64_t *, size_t)
    void tile_write(
        const crossing *, uint8_t *, size_t, size_t, const uint64_t *, uint8_t *, uint8_t, uint8_t, size_t
    )


cdef extern from * nogil:
    int __ATOMIC_RELAXED
    void __atomic_fetch_add(Py_ssize_t *, Py_ssize_t, int)


# A tile reads a node from memory once, and then from the processor's cache. So it has many blocks for each
# row that blocks pass through, of which there are about sqrt(n) times the heaviest weight.
BLOCKS_A_ROW = 16
LEAST_BLOCKS, MOST_BLOCKS = 1 << 11, 1 << 15
MOST_TILE_BYTES = 1 << 25


@cython.final
cdef class Share:
    """One thread's share of a call. It holds the shelf that the call began with, whatever the cache does."""

    cdef Shelf shelf
    cdef object memory  # of the last passing chunk, for the next


@cython.final
cdef class CachedWalk(Walker):
    """The cached walk of a blob or of a mode. It counts the blocks that crossed a chunk that is not kept,
    those whose edges had to be corrected, and those that crossed one by its heads."""

    cdef object cache
    cdef ChunkMaker maker
    cdef const cached_kernels *kernels
    cdef Py_ssize_t n, bits, chunks, parts
    cdef int32_t top, drift
    cdef int32_t budgets[2]
    cdef const uint64_t[::1] below  # the first index of part 1
    cdef readonly Py_ssize_t blocks, passed, corrected, by_heads

    def __cinit__(self, ParsedBlob blob not None, cache, str backend):
        self.cache, self.maker = cache, cache.maker
        self.kernels = CACHED_KERNELS[<int>cpu.backends().index(backend)]
        self.n, self.bits, self.top = blob.shaper.header.n, blob.shaper.header.bits, blob.shaper.header.top
        self.chunks, self.parts = (self.n - 1) // self.maker.stages + 1, len(blob.parts)
        for part, (_, budget, _) in enumerate(blob.parts):
            self.budgets[part] = budget
        weights = [weight for weight, _ in blob.edges]  # blocks spend their budget evenly, unless it is slack
        self.drift = int(MOST_STAGES * min(self.top / <double>self.n, sum(weights) / len(weights)))
        below, radix = blob.parts[0][0], mpz(2) ** (LIMB_BITS if self.maker.exact else 64)
        words = []
        for _ in range(self.maker.limbs):
            below, word = divmod(below, radix)
            words.append(int(word))
        self.below = np.array(words, np.uint64)
        blocks = max(BLOCKS_A_ROW * isqrt(self.n) * self.maker.heaviest, LEAST_BLOCKS)
        blocks = min(blocks, MOST_BLOCKS) // GROUP * GROUP
        self.blocks = min(blocks, MOST_TILE_BYTES * blocks // self.scratch_bytes(blocks))

    cdef object open(self):
        cdef Share share = Share.__new__(Share)
        share.shelf = self.cache.shelf
        return share

    cdef size_t lay_out(self, Py_ssize_t count, size_t at, crossing *parts, tile_paths *paths) noexcept nogil:
        """Starts an empty crossing for each part, in scratch from `at` on. Returns where that ends."""
        cdef size_t numbers = aligned(4 * count)
        memset(parts, 0, sizeof(crossing))
        parts.edges, parts.limbs, parts.drift = &self.maker.edges, self.maker.limbs, self.drift
        parts.indices = <uint64_t *>at
        parts.states = <block_state *>(at + 8 * parts.limbs * count)
        at = aligned(<size_t>(parts.states + count))
        parts.strays, parts.blocks, parts.budget = <uint32_t *>at, <uint32_t *>(at + numbers), self.budgets[0]
        parts[1] = parts[0]
        parts[1].blocks, parts[1].budget = <uint32_t *>(at + 2 * numbers), self.budgets[1]
        # `numbers` fills whole cache lines of 64 bytes. An odd count of them spreads chunks over every set.
        paths.pitch = (numbers | 64) // sizeof(uint32_t)
        paths.spent = <int32_t *>(at + 3 * numbers)
        paths.paths = <uint32_t *>(paths.spent + (self.chunks + 1) * paths.pitch)
        return <size_t>(paths.paths + self.chunks * paths.pitch)

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        cdef crossing parts[2]
        cdef tile_paths paths
        return self.lay_out(count, 64, parts, &paths)

    cdef void start(self, Tile *tile, crossing *parts, tile_paths *paths) noexcept nogil:
        self.lay_out(tile.count, <size_t>tile.scratch, parts, paths)
        memset(parts.indices, 0, tile.count * (8 * parts.limbs + sizeof(block_state)))  # the states follow

    cdef const uint64_t *first_index(self, Py_ssize_t part) noexcept nogil:
        """NULL stands for 0."""
        return &self.below[0] if part else NULL

    cdef Py_ssize_t left_at(self, Py_ssize_t chunk) noexcept nogil:
        return min((self.chunks - chunk) * self.maker.stages, self.n)

    cdef int cross(self, Tile *tile, int part, Py_ssize_t left, crossing *c, bint shaping) except -1 nogil:
        """Takes a part's blocks through the kept chunk, and those that it lacks through passing ones."""
        cdef const chunk_table *table = (<Share>tile.context).shelf.find(part, left)
        c.stray_count = 0 if table else c.count
        if table:
            self.kernel(shaping)(table, c)
        else:
            memcpy(c.strays, c.blocks, 4 * c.count)
        if c.stray_count:
            with gil:
                self.detour(<Share>tile.context, part, left, c, shaping)
        tile.progress += <double>c.count / self.chunks
        return poll(tile, (c.count + 1000 * (c.stray_count > 0)) * self.maker.stages * c.limbs // 4)

    cdef crossing_kernel kernel(self, bint shaping) noexcept nogil:
        if self.maker.exact:
            return self.kernels.shape_exact if shaping else self.kernels.deshape_exact
        return self.kernels.shape_rounded if shaping else self.kernels.deshape_rounded

    cdef int detour(self, Share share, int part, Py_ssize_t left, crossing *c, bint shaping) except -1:
        """Takes the strays through passing chunks. Those that get none leave the crossing, declined."""
        cdef size_t count = c.stray_count, i, start, stop, staying = 0
        cdef int32_t[::1] budgets = np.empty(count, np.int32)
        cdef crossing some = c[0]
        cdef Chunk chunk
        for i in range(count):
            budgets[i] = c.budget - c.spent[c.strays[i]]
        order = budgets.base.argsort()
        strays = np.asarray(<uint32_t[:count]>c.strays)
        strays[:] = strays[order]
        for start, stop, band in self.cache.passing_bands(left, budgets.base[order]):
            if band is None:
                for i in range(start, stop):
                    c.states[c.strays[i]].declined = True
                continue
            chunk = self.maker.make(part, left, *band, False, shaping, share.memory)
            share.memory, some.blocks, some.count = chunk.memory, c.strays + start, stop - start
            some.stray_count = 0
            with nogil:
                self.kernel(shaping)(&chunk.table, &some)
            if some.stray_count:
                raise AssertionError("a passing chunk lacks a block that it was made for")
            self.passed += some.count
        for i in range(c.count):
            c.blocks[staying] = c.blocks[i]
            staying += not c.states[c.blocks[i]].declined
        c.count, c.corrected = staying, some.corrected
        return 0

    cdef void tally(self, const crossing *c) noexcept nogil:
        if c.corrected or c.by_heads:
            __atomic_fetch_add(&self.corrected, c.corrected, __ATOMIC_RELAXED)
            __atomic_fetch_add(&self.by_heads, c.by_heads, __ATOMIC_RELAXED)

    cdef int encode(self, Tile *tile) except -1 nogil:
        cdef crossing parts[2]
        cdef tile_paths paths
        cdef crossing *c
        cdef const block_state *state
        cdef const uint8_t *end = tile.packed + (self.bits + 7) // 8
        cdef const uint64_t *below = self.first_index(self.parts - 1)
        cdef uint8_t *verdicts = tile.verdicts
        cdef Py_ssize_t count = tile.count, block, chunk, part
        self.start(tile, parts, &paths)
        memset(paths.spent, 0, 4 * count)
        if self.maker.exact:
            tile_read(parts, end, tile.stride, count, self.bits, below, LIMB_BITS)
        else:
            tile_read(parts, end, tile.stride, count, self.bits, below, 64)
        for part in range(self.parts):
            c = &parts[part]
            c.spent = paths.spent
            for chunk in range(self.chunks if c.count else 0):
                c.paths = paths.paths + chunk * paths.pitch
                self.cross(tile, part, self.left_at(chunk), c, True)
            self.tally(c)
        self.kernels.send(&self.maker.edges, tile.amplitudes, count, self.n, &paths)
        state = parts.states
        for block in range(count):
            # An exact path whose terms add up to the index is the index's own, whatever chose its edges.
            assert state[block].declined or not state[block].lead
            verdicts[block] = OPEN if state[block].declined or state[block].lead else VALID
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        cdef crossing parts[2]
        cdef tile_paths paths
        cdef crossing *c
        cdef uint8_t *end = tile.packed + (self.bits + 7) // 8
        cdef const uint64_t *below
        cdef Py_ssize_t chunk, part
        self.start(tile, parts, &paths)
        self.kernels.trace(&self.maker.edges, tile.amplitudes, tile.count, self.n, &paths)
        self.sort_by_weight(tile, parts, paths.spent + self.chunks * paths.pitch)
        for part in range(self.parts):
            c, below = &parts[part], self.first_index(part)
            for chunk in range(self.chunks - 1 if c.count else -1, -1, -1):
                c.paths = paths.paths + chunk * paths.pitch
                c.spent = paths.spent + chunk * paths.pitch
                c.spent_after = c.spent + paths.pitch
                self.cross(tile, part, self.left_at(chunk), c, False)
            self.tally(c)
            if self.maker.exact:
                tile_write(c, end, tile.stride, self.bits, below, tile.verdicts, VALID, INVALID, LIMB_BITS)
            else:
                tile_write(c, end, tile.stride, self.bits, below, tile.verdicts, VALID, INVALID, 64)
        return 0

    cdef void sort_by_weight(self, Tile *tile, crossing *parts, const int32_t *weights) noexcept nogil:
        """Lists each block in the crossing of its part, or refuses it."""
        cdef int32_t top = self.top, budget = self.top + 1 - self.parts
        cdef uint32_t *blocks = parts[0].blocks
        cdef uint32_t count = 0, block
        for block in range(<uint32_t>tile.count):
            if weights[block] <= budget:
                blocks[count] = block
                count += 1
            elif weights[block] == top:
                parts[1].blocks[parts[1].count] = block
                parts[1].count += 1
            else:
                tile.verdicts[block] = INVALID
        parts[0].count = count
