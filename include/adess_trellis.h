/* What all profiles share: the edges, the level LUT, and the state of a stage. */
#ifndef ADESS_TRELLIS_H
#define ADESS_TRELLIS_H

#include "adess_types.h"

/* Whether a profile is `id`. This is a constant if the build has only that one, or lacks it. */
#define ADESS_EQUAL(profile, id) \
    ((ADESS_PROFILES) == 1u << (id) || (((ADESS_PROFILES) >> (id) & 1) && (profile) == (id)))
#define ADESS_IS(shaper, id) ADESS_EQUAL((shaper)->header.profile, id)

/* A header field as the blob has it, whatever the mode. */
#define ADESS_OWN(shaper, field) \
    adess_get((shaper)->amplitudes - ADESS_HEADER_WORDS, (uint32_t)offsetof(adess_header, field) / 4)

/* The counts of one stage. */
typedef struct {
    const adess_shaper *shaper; /* whose counts */
    adess_word *scratch;        /* rounded: a count; column, window: what they carry from stage to stage */
    adess_word *spare;          /* table, column: a count that is stored nowhere; window: its ring */
    uint32_t left;              /* symbols that the counted sequences have */
    uint32_t width;             /* words of each count: from 1 to header.words */
    const adess_word *record;   /* table: the stage's record */
    uint32_t span;              /* window: words of each count in its arithmetic, with the guard words */
    uint32_t position;          /* window: the weight of its top count */
    uint32_t head;              /* window: the word of the ring where that count starts */
} adess_stage;

ADESS_INLINE uint32_t adess_weight(const adess_shaper *shaper, uint32_t edge)
{
    return adess_get(shaper->edges, edge * ADESS_EDGE_WORDS + ADESS_EDGE_WEIGHT);
}

ADESS_INLINE uint32_t adess_symbol(const adess_shaper *shaper, uint32_t edge)
{
    return adess_get(shaper->edges, edge * ADESS_EDGE_WORDS + ADESS_EDGE_SYMBOL);
}

/* The number of edges of weight 0. */
static inline uint32_t adess_zeros(const adess_shaper *shaper)
{
    uint32_t zeros = 1;
    while (zeros < shaper->header.edges && !adess_weight(shaper, zeros))
        zeros++;
    return zeros;
}

/* The row of the highest level within a budget below shaper->dense, by binary search. If the level is to be
 * exactly the budget, and there is none, this gives ADESS_MAX_ROWS, which no LUT has. */
ADESS_APART uint32_t adess_search(const adess_shaper *shaper, uint32_t budget, uint32_t exact)
{
    const adess_word *level = shaper->levels;
    uint32_t span = shaper->dense - shaper->gaps, half; /* the row is among the `span` from `level` on */
    for (; (half = span / 2) != 0; span -= half)
        if (adess_get(level, half) <= budget)
            level += half;
    return exact && adess_get(level, 0) != budget ? ADESS_MAX_ROWS : (uint32_t)(level - shaper->levels);
}

/* The same for any budget up to the blob's top. A higher one gets a row past the LUT's last. */
ADESS_INLINE uint32_t adess_row(const adess_shaper *shaper, uint32_t budget, uint32_t exact)
{
    uint32_t dense = shaper->dense, gaps = shaper->gaps;
    return budget >= dense ? budget - gaps : adess_search(shaper, budget, exact);
}

#endif
