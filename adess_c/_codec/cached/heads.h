/* A chunk of a rounded trellis with a fanout of 4, laid out for heads_avx512.h.
 *
 * The *head* of a double is its upper half. Rounded counts have so few significant bits that the lower half of a bound
 * or an excess is nearly always 0. Where it is not, the table has the head of a NaN, which stays in every sum. */
#ifndef ADESS_CACHED_HEADS_H
#define ADESS_CACHED_HEADS_H

#include "layout.h"

enum {
    HEAD_BITS = 21,    /* the significant bits in a head */
    REGISTER_ROWS = 64 /* the heads that fill four registers */
};

/* What a table has for the rows at its two borders. */
enum { START_OFFSET, START_COUNT, START_SHIFT, END_COUNT, END_SHIFT, BORDER_PLANES };

/* Each plane is padded with REGISTER_ROWS zeros, so that registers can be filled from any of its rows. */
typedef struct {
    uint32_t *bounds;   /* [edge - 1][pitch], by node */
    uint16_t *excesses; /* [edge][the lower half of a head, and its upper][pitch], by node */
    uint32_t *borders;  /* [BORDER_PLANES][border_pitch], by row */
    size_t pitch, border_pitch;
} head_planes;

static inline head_planes heads_of_table(const chunk_table *t)
{
    const size_t pitch = t->nodes[t->stages] + REGISTER_ROWS;
    const size_t border_pitch = t->nodes[t->stages + 1] - t->nodes[t->stages] + REGISTER_ROWS;
    const uintptr_t at = (uintptr_t)t->heads, plane = 4 * pitch;
    return (head_planes){(uint32_t *)at, (uint16_t *)(at + 3 * plane), (uint32_t *)(at + 7 * plane),
                         pitch, border_pitch};
}

static inline size_t heads_bytes(const chunk_table *t)
{
    const head_planes h = heads_of_table(t);
    return 4 * (7 * h.pitch + BORDER_PLANES * h.border_pitch);
}

/* The NaN is negative as an integer, so every value reaches it. */
static inline uint32_t head_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, 8);
    return (uint32_t)bits ? 0xFFF80000 : (uint32_t)(bits >> 32);
}

/* From the rest of the table. */
static inline void heads_fill(const chunk_table *t)
{
    const head_planes h = heads_of_table(t);
    memset(h.bounds, 0, heads_bytes(t));
    for (size_t node = 0; node < t->nodes[t->stages]; node++)
        for (size_t edge = 0; edge < 4; edge++) {
            const uint32_t excess = head_of(t->excesses[4 * node + edge]);
            h.excesses[2 * edge * h.pitch + node] = (uint16_t)excess;
            h.excesses[(2 * edge + 1) * h.pitch + node] = (uint16_t)(excess >> 16);
            if (edge)
                h.bounds[(edge - 1) * h.pitch + node] = head_of(t->bounds[4 * node + edge]);
        }
    for (size_t row = 0; row < t->nodes[1]; row++) {
        h.borders[START_OFFSET * h.border_pitch + row] = head_of(t->starts[row].offset);
        h.borders[START_COUNT * h.border_pitch + row] = head_of(t->starts[row].count);
        h.borders[START_SHIFT * h.border_pitch + row] = (uint32_t)t->starts[row].shift;
    }
    for (size_t row = 0; row + REGISTER_ROWS < h.border_pitch; row++) {
        h.borders[END_COUNT * h.border_pitch + row] = head_of(t->ends[row].count);
        h.borders[END_SHIFT * h.border_pitch + row] = (uint32_t)t->ends[row].shift;
    }
}

#endif
