/* A block's packed bits to and from its index. The packed bits stop before `end`, most significant first, and have
 * 8 bytes to spare before them.
 *
 * An index has `width` bits in each of its 64-bit words: LIMB_BITS in an exact trellis, all 64 in a rounded one. */
#ifndef ADESS_CACHED_INDICES_H
#define ADESS_CACHED_INDICES_H

#include "layout.h"

static inline uint64_t low_bits(uint64_t word, size_t count) { return word & ~(uint64_t)0 >> (64 - count); }

/* The index must be zeroed. */
static inline void index_read(uint64_t *index, const uint8_t *end, size_t bits, const size_t width)
{
    const size_t padding = -bits & 7;
    for (size_t left = bits; left; end -= width / 8) {
        const size_t count = left < width ? left : width;
        uint64_t word;
        memcpy(&word, end - 8, 8);
        word = __builtin_bswap64(word) >> padding;
        if (width == 64 && count + padding > 64)
            word |= (uint64_t)end[-9] << (64 - padding);
        *index++ = low_bits(word, count);
        left -= count;
    }
}

/* The index must be carried. Returns whether it fits the bits. */
static inline int index_write(const uint64_t *index, size_t words, uint8_t *end, size_t bits, const size_t width)
{
    const size_t padding = -bits & 7;
    uint64_t excess = index[bits / width] >> bits % width, below = 0;
    for (size_t i = bits / width + 1; i < words; i++)
        excess |= index[i];
    for (size_t i = 0; i * width < bits + padding; i++, end -= width / 8) {
        const uint64_t word = __builtin_bswap64(index[i] << padding | below >> 1 >> (width - 1 - padding));
        memcpy(end - 8, &word, 8); /* the next word overwrites an eighth byte that is not this one's */
        below = index[i];
    }
    return !excess;
}

/* x += sign * y, for carried indices. Returns whether that went below 0. */
static inline int index_add(uint64_t *x, const uint64_t *y, size_t words, int sign, const size_t width)
{
    __int128 carry = 0;
    for (size_t i = 0; i < words; i++) {
        carry += x[i] + (__int128)sign * y[i];
        x[i] = low_bits((uint64_t)carry, width);
        carry >>= width;
    }
    return carry < 0;
}

/* Reads the indices of a tile, and lists each block in the crossing of its part. `below` is the first index of
 * part 1, or NULL if the order has no such part. */
static inline void tile_read(crossing *parts, const uint8_t *end, size_t stride, size_t count, size_t bits,
                             const uint64_t *below, const size_t width)
{
    const size_t words = parts->limbs;
    size_t counts[2] = {0, 0};
    for (size_t block = 0; block < count; block++, end += stride) {
        uint64_t *index = parts->indices + block * words;
        index_read(index, end, bits, width);
        const int part = below && !index_add(index, below, words, -1, width);
        if (below && !part)
            index_add(index, below, words, 1, width);
        if (width == LIMB_BITS)
            index_settle(index, (int)words, parts->states + block);
        if (part)
            parts[1].blocks[counts[1]++] = (uint32_t)block;
        else
            parts[0].blocks[counts[0]++] = (uint32_t)block;
    }
    parts[0].count = counts[0], parts[1].count = counts[1];
}

/* Writes the bits of a part's blocks, which are `valid` if their index fits and else `invalid`. Those that were
 * declined keep their verdict. `below` is the part's first index, or NULL for 0. */
static inline void tile_write(const crossing *part, uint8_t *end, size_t stride, size_t bits, const uint64_t *below,
                              uint8_t *verdicts, uint8_t valid, uint8_t invalid, const size_t width)
{
    const crossing c = *part;
    for (size_t i = 0; i < c.count; i++) {
        const size_t block = c.blocks[i];
        uint64_t *index = c.indices + block * c.limbs;
        if (c.states[block].declined)
            continue;
        if (width == LIMB_BITS)
            limbs_carry(index, (int)c.limbs);
        if (below)
            index_add(index, below, c.limbs, 1, width);
        verdicts[block] = index_write(index, c.limbs, end + block * stride, bits, width) ? valid : invalid;
    }
}

#endif
