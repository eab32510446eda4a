/* Why one double can take a block through a chunk of a rounded trellis, with no error at all.
 *
 * A node's *window* is the WINDOW_BITS bits of an index that end with the top bit of the node's count. Rounded
 * counts have few significant bits. If all that a path meets in a chunk lie within the window of its first node,
 * then every sum and difference of them is exact in a double, and the index's lower bits change no comparison.
 * The node at the path's end says whether that was so. If not, the block is declined. */
#ifndef ADESS_CACHED_ROUNDED_H
#define ADESS_CACHED_ROUNDED_H

#include "layout.h"

/* The bits of a carried index from bit `shift` up. They must fit a limb. */
static inline int64_t window_read(const uint64_t *index, uint32_t shift)
{
    const uint32_t limb = shift / LIMB_BITS, bit = shift % LIMB_BITS;
    return (int64_t)((index[limb] >> bit | index[limb + 1] << (LIMB_BITS - bit)) & LIMB_MASK);
}

static inline void window_write(uint64_t *index, uint32_t shift, int64_t window)
{
    const uint32_t limb = shift / LIMB_BITS, bit = shift % LIMB_BITS;
    assert(window >= 0 && window >> WINDOW_BITS == 0);
    index[limb] = ((index[limb] & (((uint64_t)1 << bit) - 1)) | (uint64_t)window << bit) & LIMB_MASK;
    index[limb + 1] = (uint64_t)window >> (LIMB_BITS - bit);
}

#endif
