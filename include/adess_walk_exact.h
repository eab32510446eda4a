/* The walk of the table, column and window profiles.
 *
 * Both directions take the same way: at each stage, past the sequences of the edges before the block's own.
 * Encoding takes their counts from the index, and decoding adds them to it. Many blocks can share a stage. */
#ifndef ADESS_WALK_EXACT_H
#define ADESS_WALK_EXACT_H

#include "adess_block.h"
#include "adess_stage.h"

/* One block on its way through the trellis. */
typedef struct {
    adess_word *index; /* in header.words words */
    uint32_t top;      /* encoding: the index's highest word that is not 0, or 0 */
    uint32_t part;     /* decoding: the `exact` of the block's own part */
    uint32_t exact;    /* 1 on the top level of the optimum order, where the symbols must spend the whole budget */
    uint32_t budget;   /* weight that the remaining symbols may have */
    uint32_t place;    /* where the stages have the count of that budget */
} adess_walk;

/* Reads a block's bits or symbols. walk->index must be set. */
ADESS_INLINE adess_status adess_walk_read(const adess_shaper *shaper, adess_walk *walk, int decoding, const uint8_t *in)
{
    uint32_t slack = 0;
    if (decoding) {
        adess_status status = adess_weigh(shaper, in, &slack);
        if (status != ADESS_OK)
            return status;
        adess_clear(walk->index, shaper->header.words);
    } else
        adess_read_index(shaper, in, walk->index);
    walk->part = shaper->header.order && !slack;
    walk->top = adess_top(walk->index, shaper->header.words - 1);
    return ADESS_OK;
}

/* Stands at the root of the first part. In the optimum order that is below the top level, unless the top is 0. */
ADESS_INLINE void adess_walk_start(uint32_t profile, const adess_shaper *shaper, adess_walk *walk)
{
    const adess_header *h = &shaper->header;
    walk->exact = h->order > h->top;
    walk->budget = h->top + walk->exact - h->order;
    walk->place = adess_place(profile, shaper, walk->budget);
}

/* Goes on by one symbol. Decoding reads it, and encoding writes the one whose sequences hold the index. Fails if
 * there is none: the counts are wrong. The first stage must allow a budget of header.top. */
ADESS_INLINE int adess_walk_step(uint32_t profile, adess_stage *stage, adess_walk *walk, int decoding, uint32_t *symbol)
{
    const adess_shaper *shaper = stage->shaper;
    const adess_word *edge = shaper->edges;
    while (!decoding || adess_get(edge, ADESS_EDGE_SYMBOL) != *symbol || walk->exact != walk->part) {
        const adess_word *count = adess_exact_count(profile, stage, walk->place, walk->budget, walk->exact);
        uint32_t width = stage->width, carry;
        if (!decoding && walk->top < width) {
            if (adess_less(walk->index, count, width))
                break;
            width = walk->top + 1; /* the count is no longer than the index */
        }
        if ((carry = adess_sum(walk->index, walk->index, count, width, !decoding)) != 0)
            adess_carry(walk->index, width, shaper->header.words, carry);
        if (!decoding)
            walk->top = adess_top(walk->index, walk->top);
        walk->budget += adess_get(edge, ADESS_EDGE_WEIGHT);
        edge += ADESS_EDGE_WORDS;
        if (edge == shaper->total || (walk->budget -= adess_get(edge, ADESS_EDGE_WEIGHT)) > ADESS_MAX_LEVEL) {
            /* No more edges fit the budget. At the root of the first part, the block is then of the second. */
            if (walk->exact == shaper->header.order || stage->left + 1 != shaper->header.n)
                return 0;
            walk->exact = 1, walk->budget = shaper->header.top, edge = shaper->edges;
        }
        walk->place = adess_place(profile, shaper, walk->budget);
    }
    *symbol = adess_get(edge, ADESS_EDGE_SYMBOL);
    return 1;
}

/* After the last symbol. Decoding writes `bits` if the block is valid. With right counts, its index is below
 * their total; and encoding leaves no index, and on the top level no budget. */
ADESS_INLINE adess_status adess_walk_end(const adess_shaper *shaper, const adess_walk *walk, int decoding,
                                         uint8_t *bits)
{
    if (!decoding)
        return walk->top || *walk->index || (walk->exact && walk->budget) ? ADESS_ERROR_COUNTS : ADESS_OK;
    if (!adess_less(walk->index, shaper->total, shaper->header.words))
        return ADESS_ERROR_COUNTS;
    return adess_write_bits(shaper, walk->index, bits);
}

ADESS_INLINE adess_status adess_walk_block(uint32_t profile, const adess_shaper *shaper, const uint8_t *in,
                                           uint8_t *out, adess_word *work, int decoding)
{
    const adess_header *h = &shaper->header;
    uint32_t budget = h->top;
    adess_stage stage;
    adess_walk walk;
    adess_status status;
    walk.index = work;
    if ((status = adess_walk_read(shaper, &walk, decoding, in)) != ADESS_OK)
        return status;
    adess_start_in(profile, &stage, shaper, h->n, budget, work + h->words);
    adess_walk_start(profile, shaper, &walk);
    do {
        uint32_t symbol;
        adess_seek_in(profile, &stage, stage.left - 1, budget);
        symbol = decoding ? *in++ : 0;
        if (!adess_walk_step(profile, &stage, &walk, decoding, &symbol))
            return ADESS_ERROR_COUNTS;
        if (!decoding)
            *out++ = (uint8_t)symbol;
        budget = walk.budget;
    } while (stage.left);
    return adess_walk_end(shaper, &walk, decoding, out);
}

/* With a table the walk is all the work, so it is compiled for each direction. */
ADESS_APART adess_status adess_table_encode(const adess_shaper *shaper, const uint8_t *bits, uint8_t *symbols,
                                            adess_word *work)
{
    return adess_walk_block(ADESS_TABLE, shaper, bits, symbols, work, 0);
}

ADESS_APART adess_status adess_table_decode(const adess_shaper *shaper, const uint8_t *symbols, uint8_t *bits,
                                            adess_word *work)
{
    return adess_walk_block(ADESS_TABLE, shaper, symbols, bits, work, 1);
}

/* A column and a window spend their time on deriving counts, so one copy serves both directions. */
ADESS_APART adess_status adess_derived_walk(const adess_shaper *shaper, const uint8_t *in, uint8_t *out,
                                            adess_word *work, int decoding)
{
    uint32_t profile = ADESS_IS(shaper, ADESS_COLUMN) ? ADESS_COLUMN : ADESS_WINDOW;
    return adess_walk_block(profile, shaper, in, out, work, decoding);
}

#endif
