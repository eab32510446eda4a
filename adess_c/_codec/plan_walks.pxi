# The walks of a tile through a plan. They leave open each block that they cannot settle.

cdef extern from *:
    uint64_t __builtin_bswap64(uint64_t) nogil


cdef inline void read_index(const uint8_t *end, int bits, uint64_t *limbs) noexcept nogil:
    """From the packed bits that stop before `end`."""
    cdef int padding = -bits & 7, limb, last = (bits - 1) // LIMB_BITS
    cdef uint64_t word
    for limb in range(last + 1):
        memcpy(&word, end - 8 - 7 * limb, 8)
        limbs[limb] = __builtin_bswap64(word) >> padding & LIMB_MASK
    limbs[last] &= (<uint64_t>1 << bits - last * LIMB_BITS) - 1


cdef inline void write_index(const uint64_t *limbs, int bits, uint8_t *end) noexcept nogil:
    cdef int padding = -bits & 7, limb
    cdef uint64_t word, carried = 0
    for limb in range((bits - 1) // LIMB_BITS + 1):
        word = limbs[limb] << padding | carried
        carried = word >> LIMB_BITS
        word = __builtin_bswap64(word)
        memcpy(end - 8 - 7 * limb, &word, 8)


cdef inline void carry(uint64_t *limbs, int count) noexcept nogil:
    cdef uint64_t total = 0
    cdef int limb
    for limb in range(count - 1):
        total += limbs[limb]
        limbs[limb] = total & LIMB_MASK
        total >>= LIMB_BITS
    limbs[count - 1] += total


@cython.final
cdef class Plan(Walker):
    cdef plan_tables tables
    cdef plan_chunk *chunks
    cdef uint64_t *below  # the limbs of the first index in plane 1
    cdef double boundary  # the same in the first chunk's units; infinite without a plane 1
    cdef int32_t bits, limbs
    cdef object header, memory

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        return aligned(count * self.tables.stride) + count * self.tables.count * CHUNK * 2

    cdef int encode(self, Tile *tile) except -1 nogil:
        cdef const lanes_kernels *lanes = <const lanes_kernels *>tile.lanes
        cdef const plan_tables *tables = &self.tables
        cdef plan_walk *walks = <plan_walk *>tile.scratch
        cdef plan_walk *walk
        cdef Py_ssize_t count = tile.count, stride = tables.stride, i
        cdef int bits = self.bits, high = tables.chunks[0].high, limb, index
        cdef uint64_t rest
        memset(walks, 0, count * stride)
        for i in range(count):
            walk = walk_at(walks, i, stride)
            read_index(tile.packed + i * tile.stride + (bits + 7) // 8, bits, walk.limbs)
            walk.budget, walk.value = tables.top, plan_estimate(walk.limbs, tables.chunks[0].fine, high)
            if walk.value >= self.boundary:
                for limb in range(high):
                    walk.limbs[limb] -= self.below[limb]
                walk.plane, walk.value = 1, plan_estimate(walk.limbs, 0, high)
        for index in range(tables.count):
            lanes.shape(tables, &tables.chunks[index], walks, count, tile.amplitudes)
        for i in range(count):
            walk = walk_at(walks, i, stride)
            rest = walk.declined
            for limb in range(high):
                rest |= walk.limbs[limb]
            tile.verdicts[i] = OPEN if rest else VALID
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        cdef const lanes_kernels *lanes = <const lanes_kernels *>tile.lanes
        cdef const plan_tables *tables = &self.tables
        cdef plan_walk *walks = <plan_walk *>tile.scratch
        cdef plan_walk *walk
        cdef Py_ssize_t count = tile.count, stride = tables.stride, i
        cdef uint16_t *slots = <uint16_t *>(tile.scratch + aligned(count * stride))
        cdef int bits = self.bits, high = tables.chunks[0].high, limb, index
        cdef uint64_t excess
        cdef double guard
        memset(walks, 0, count * stride)
        lanes.locate(tables, tile.amplitudes, count, walks, slots)
        if tables.guarded:  # the empty sequence's index less its count, made strictly negative
            guard = ldexp(-0.5, -LIMB_BITS * (tables.chunks[tables.count - 1].high - 1))
            for i in range(count):
                walk_at(walks, i, stride).value = guard
        for index in range(tables.count - 1, -1, -1):
            lanes.deshape(tables, &tables.chunks[index], walks, count, slots + index * count * CHUNK)
            if index and index % 15 == 0:
                for i in range(count):
                    carry(walk_at(walks, i, stride).limbs, high)
        for i in range(count):
            walk = walk_at(walks, i, stride)
            if walk.plane:
                for limb in range(high):
                    walk.limbs[limb] += self.below[limb]
            carry(walk.limbs, high)
            excess = walk.limbs[bits // LIMB_BITS] >> bits % LIMB_BITS
            for limb in range(bits // LIMB_BITS + 1, high):
                excess |= walk.limbs[limb]
            write_index(walk.limbs, bits, tile.packed + i * tile.stride + (bits + 7) // 8)
            tile.verdicts[i] = OPEN if walk.declined else INVALID if excess else VALID
        return 0
