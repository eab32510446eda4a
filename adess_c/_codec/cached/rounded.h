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

/* An index is here a plain little-endian number, so that the 8 bytes from a window's lowest hold all of it.
 * The last bit of a node's `offset` is worth that of its window. So the double with the offset's exponent, and
 * the window as its fraction, is the sum of the two. */
static inline double window_read(const uint64_t *index, const border_node *node)
{
    uint64_t window, offset;
    double sum;
    memcpy(&window, (const char *)index + (node->shift >> 3), 8);
    memcpy(&offset, &node->offset, 8);
    window = (window >> (node->shift & 7) & WINDOW_MASK) | offset;
    memcpy(&sum, &window, 8);
    return sum - node->offset;
}

/* The index must have no bits above the window. */
static inline void window_write(uint64_t *index, const border_node *node, double value)
{
    char *const bytes = (char *)index + (node->shift >> 3);
    const int low_bits = node->shift & 7;
    const double sum = value + node->offset;
    uint64_t window, word;
    assert(value >= 0 && value < node->offset && sum - node->offset == value);
    memcpy(&window, &sum, 8);
    memcpy(&word, bytes, 8);
    word = (word & (((uint64_t)1 << low_bits) - 1)) | (window & WINDOW_MASK) << low_bits;
    memcpy(bytes, &word, 8);
}

#endif
