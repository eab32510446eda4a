"""Takes a tile across the trellis, a chunk at a time. kernels.h has the inner loops."""

cimport cython
from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..._blob.parser cimport ParsedBlob
from ..._trellis.recurrence cimport LIMB_BITS, LIMB_BYTES, LIMB_MASK, limbs_add, limbs_carry
from ..tile cimport INVALID, OPEN, VALID, Tile, Walker, aligned, poll
from .chunks cimport Chunk, ChunkMaker, Shelf, chunk_table, edge_list

from math import isqrt

import numpy as np

from ..._simd import cpu
from ..._trellis.recurrence import to_limbs


cdef extern from "_codec/cached/kernels.h" nogil:
    ctypedef struct block_state:
        double lead
        int32_t top, declined

    ctypedef struct crossing:
        const edge_list *edges
        uint32_t *blocks
        uint32_t *strays
        size_t count, stray_count, limbs, n, corrected
        int32_t budget
        int32_t *spent
        uint64_t *indices
        block_state *states
        int16_t *amplitudes
        const uint16_t *steps
        const int32_t *spent_after

    ctypedef struct tile_paths:
        uint16_t *steps
        int32_t *spent
        size_t pitch

    ctypedef void (*crossing_kernel)(const chunk_table *, crossing *) noexcept nogil

    ctypedef struct cached_kernels:
        void (*trace)(const edge_list *, const int16_t *, size_t, int, const tile_paths *) noexcept nogil
        crossing_kernel shape_exact, deshape_exact, shape_rounded, deshape_rounded

    const cached_kernels **CACHED_KERNELS
    bint index_settle(uint64_t *, int, block_state *)
    uint64_t __builtin_bswap64(uint64_t)
    int __ATOMIC_RELAXED
    void __atomic_fetch_add(Py_ssize_t *, Py_ssize_t, int)

# A tile reads a node from memory once, and then from the processor's cache. So it has many blocks for each row
# that blocks pass through, of which there are about sqrt(n) times the heaviest weight.
BLOCKS_A_ROW = 16
LEAST_BLOCKS, MOST_BLOCKS = 1 << 11, 1 << 15
MOST_TILE_BYTES = 1 << 25


cdef inline void read_index(const uint8_t *end, int bits, uint64_t *index) noexcept nogil:
    """From the packed bits that stop before `end`, into a zeroed index. It reads up to 8 bytes before them."""
    cdef int padding = -bits & 7, limbs = (bits + LIMB_BITS - 1) // LIMB_BITS, limb
    cdef uint64_t word
    for limb in range(limbs):
        memcpy(&word, end - 8 - LIMB_BYTES * limb, 8)
        index[limb] = __builtin_bswap64(word) >> padding & LIMB_MASK
    if limbs:
        index[limbs - 1] &= LIMB_MASK >> limbs * LIMB_BITS - bits


cdef inline bint write_index(const uint64_t *index, int limbs, int bits, uint8_t *end) noexcept nogil:
    """The reverse, which writes up to 8 bytes before them. Returns whether the carried index fits the bits."""
    cdef int padding = -bits & 7, limb
    cdef uint64_t word, spilt = 0, excess = index[bits // LIMB_BITS] >> bits % LIMB_BITS
    for limb in range((bits + LIMB_BITS - 1) // LIMB_BITS):
        word = index[limb] << padding | spilt
        spilt = word >> LIMB_BITS
        word = __builtin_bswap64(word)
        memcpy(end - 8 - LIMB_BYTES * limb, &word, 8)
    for limb in range(bits // LIMB_BITS + 1, limbs):
        excess |= index[limb]
    return not excess


cdef inline void to_bytes_in_place(uint64_t *index, Py_ssize_t limbs) noexcept nogil:
    """A carried index becomes a plain little-endian number, as rounded.h takes it."""
    cdef Py_ssize_t limb
    cdef uint64_t word
    for limb in range(1, limbs):
        word, index[limb] = index[limb], 0
        memcpy(<uint8_t *>index + LIMB_BYTES * limb, &word, 8)


cdef inline void to_limbs_in_place(uint64_t *index, Py_ssize_t limbs) noexcept nogil:
    cdef Py_ssize_t limb
    cdef uint64_t word
    for limb in range(limbs - 1, -1, -1):
        memcpy(&word, <uint8_t *>index + LIMB_BYTES * limb, 8)
        index[limb] = word & LIMB_MASK


@cython.final
cdef class Share:
    """One thread's share of a call. It holds the shelf that the call began with, whatever the cache does."""

    cdef Shelf shelf
    cdef object memory  # of the last passing chunk, for the next


@cython.final
cdef class CachedWalk(Walker):
    """The cached walk of a blob or of a mode. It counts the blocks that crossed a chunk that is not kept, and
    those whose edges had to be corrected."""

    cdef object cache
    cdef ChunkMaker maker
    cdef const cached_kernels *kernels
    cdef Py_ssize_t n, bits, chunks, parts
    cdef int32_t top
    cdef int32_t budgets[2]
    cdef const uint64_t[::1] below  # the first index of part 1
    cdef readonly Py_ssize_t blocks, passed, corrected

    def __cinit__(self, ParsedBlob blob not None, cache, str backend):
        self.cache, self.maker = cache, cache.maker
        self.kernels = CACHED_KERNELS[<int>cpu.backends().index(backend)]
        self.n, self.bits, self.top = blob.shaper.header.n, blob.shaper.header.bits, blob.shaper.header.top
        self.chunks, self.parts = (self.n - 1) // self.maker.stages + 1, len(blob.parts)
        for part, (_, budget, _) in enumerate(blob.parts):
            self.budgets[part] = budget
        self.below = to_limbs(blob.parts[0][0], self.maker.limbs)
        blocks = min(max(BLOCKS_A_ROW * isqrt(self.n) * self.maker.heaviest, LEAST_BLOCKS), MOST_BLOCKS)
        self.blocks = min(blocks, MOST_TILE_BYTES * blocks // self.scratch_bytes(blocks))

    cdef object open(self):
        cdef Share share = Share.__new__(Share)
        share.shelf = self.cache.shelf
        return share

    cdef size_t lay_out(self, Py_ssize_t count, size_t at, crossing *parts, tile_paths *paths) noexcept nogil:
        """Starts a crossing with no blocks for each part, in scratch from `at` on. Returns where that ends."""
        cdef size_t numbers = aligned(4 * count)
        memset(parts, 0, sizeof(crossing))
        parts.edges, parts.limbs, parts.n = &self.maker.edges, self.maker.limbs, self.n
        parts.indices = <uint64_t *>at
        parts.states = <block_state *>(at + 8 * parts.limbs * count)
        at = aligned(<size_t>(parts.states + count))
        parts.strays, parts.blocks, parts.budget = <uint32_t *>at, <uint32_t *>(at + numbers), self.budgets[0]
        parts[1] = parts[0]
        parts[1].blocks, parts[1].budget = <uint32_t *>(at + 2 * numbers), self.budgets[1]
        paths.pitch = count | 1  # odd, so that the chunks of a block do not all fall into one cache set
        paths.spent = <int32_t *>(at + 3 * numbers)
        paths.steps = <uint16_t *>aligned(<size_t>(paths.spent + (self.chunks + 1) * paths.pitch))
        return <size_t>(paths.steps + self.chunks * paths.pitch * self.maker.stages)

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        cdef crossing parts[2]
        cdef tile_paths paths
        return self.lay_out(count, 64, parts, &paths)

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
        """Takes the strays through passing chunks. Those that none is made for leave the crossing, declined."""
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

    cdef int encode(self, Tile *tile) except -1 nogil:
        cdef crossing parts[2]
        cdef tile_paths paths
        cdef crossing *c
        cdef Py_ssize_t limbs = self.maker.limbs, bits = self.bits, block, chunk, left, part
        cdef bint exact = self.maker.exact
        cdef uint64_t *index
        cdef block_state *state
        self.lay_out(tile.count, <size_t>tile.scratch, parts, &paths)
        memset(parts.indices, 0, tile.count * (8 * limbs + sizeof(block_state)))
        memset(paths.spent, 0, 4 * tile.count)
        for block in range(tile.count):
            index, part = parts.indices + block * limbs, 0
            read_index(tile.packed + block * tile.stride + (bits + 7) // 8, bits, index)
            if self.parts > 1:
                part = limbs_add(index, &self.below[0], limbs, -1) == 0
                if not part:
                    limbs_add(index, &self.below[0], limbs, 1)
            if exact:
                index_settle(index, limbs, parts.states + block)
            else:
                to_bytes_in_place(index, limbs)
            join(&parts[part], block)
        for part in range(self.parts):
            c = &parts[part]
            c.spent = paths.spent
            for chunk in range(self.chunks if c.count else 0):
                left = self.left_at(chunk)
                c.amplitudes = tile.amplitudes + (self.n - left)
                self.cross(tile, part, left, c, True)
        for block in range(tile.count):
            state = parts.states + block
            # An exact path whose terms add up to the index is the index's own, whatever chose its edges.
            assert state.declined or not state.lead
            tile.verdicts[block] = OPEN if state.declined or state.lead else VALID
        if parts[0].corrected + parts[1].corrected:
            __atomic_fetch_add(&self.corrected, parts[0].corrected + parts[1].corrected, __ATOMIC_RELAXED)
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        cdef crossing parts[2]
        cdef tile_paths paths
        cdef crossing *c
        cdef Py_ssize_t limbs = self.maker.limbs, bits = self.bits, stages = self.maker.stages
        cdef Py_ssize_t block, chunk, part, weight
        cdef bint exact = self.maker.exact
        cdef uint64_t *index
        cdef size_t i
        self.lay_out(tile.count, <size_t>tile.scratch, parts, &paths)
        memset(parts.indices, 0, tile.count * (8 * limbs + sizeof(block_state)))
        self.kernels.trace(&self.maker.edges, tile.amplitudes, tile.count, self.n, &paths)
        for block in range(tile.count):
            weight = paths.spent[self.chunks * paths.pitch + block]
            if weight > self.top:
                tile.verdicts[block] = INVALID
            else:
                join(&parts[self.parts > 1 and weight == self.top], block)
        for part in range(self.parts):
            c = &parts[part]
            for chunk in range(self.chunks - 1 if c.count else -1, -1, -1):
                c.steps, c.spent = paths.steps + chunk * paths.pitch * stages, paths.spent + chunk * paths.pitch
                c.spent_after = c.spent + paths.pitch
                self.cross(tile, part, self.left_at(chunk), c, False)
            for i in range(c.count):
                block = c.blocks[i]
                if c.states[block].declined:
                    continue
                index = c.indices + block * limbs
                if exact:
                    limbs_carry(index, limbs)
                else:
                    to_limbs_in_place(index, limbs)
                if part:
                    limbs_add(index, &self.below[0], limbs, 1)
                tile.verdicts[block] = (
                    VALID if write_index(index, limbs, bits, tile.packed + block * tile.stride + (bits + 7) // 8)
                    else INVALID
                )
        return 0


cdef inline void join(crossing *c, uint32_t block) noexcept nogil:
    c.blocks[c.count] = block
    c.count += 1
