/* Why one double can take a block through a chunk of a rounded trellis, with no error at all.
 *
 * A node's *window* is the WINDOW_BITS bits of an index that end with the top bit of the node's count. Rounded
 * counts have few significant bits. If all that a path meets in a chunk lie within the window of its first node,
 * then every sum and difference of them is exact in a double, and the index's lower bits change no comparison.
 * The node at the path's end says whether that was so. If not, the block is declined. */
#ifndef ADESS_CACHED_ROUNDED_H
#define ADESS_CACHED_ROUNDED_H

#include "layout.h"

#define WINDOW_MASK (((uint64_t)1 << WINDOW_BITS) - 1)

static inline int64_t bits_of(double x)
{
    int64_t bits;
    memcpy(&bits, &x, 8);
    return bits;
}

/* An index is here a plain little-endian number, so the 8 bytes from a window's lowest hold all of it. The index
 * has no bits above the window. */
static inline uint64_t window_word(const uint64_t *index, const start_node *node)
{
    uint64_t word;
    memcpy(&word, (const char *)index + node->byte, 8);
    return word;
}

static inline void window_store(uint64_t *index, const start_node *node, uint64_t word)
{
    memcpy((char *)index + node->byte, &word, 8);
}

/* The last bit of a node's offset is worth that of its window. So offset + x has x's window as its fraction, and
 * neither direction needs a conversion. */
static inline uint64_t window_of(double x, const start_node *node)
{
    return (uint64_t)bits_of(node->offset + x) & WINDOW_MASK;
}

static inline double offset_plus(uint64_t word, const start_node *node)
{
    const uint64_t bits = (word >> node->bit & WINDOW_MASK) | (uint64_t)bits_of(node->offset);
    double sum;
    memcpy(&sum, &bits, 8);
    return sum;
}

#endif
