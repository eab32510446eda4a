/* The column profile: the blob holds the first stage, and each later stage overwrites it in scratch. */
#ifndef ADESS_COLUMN_H
#define ADESS_COLUMN_H

#include "adess_trellis.h"

static inline int adess_column_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    shaper->work_words += h->words + h->payload_words;
    return h->payload_words == h->rows * h->words;
}

ADESS_INLINE adess_word *adess_column_row(const adess_stage *stage, uint32_t row)
{
    return stage->scratch + row * stage->shaper->header.words;
}

/* The column of a shorter block, up to the level `top`. With m symbols and z edges of weight 0,
 * z t c(t) is the sum over the others of (m w + w - t) c(t - w), and c(0) is z**m. As z c(t) is at most the
 * blob's total, one guard word holds the product. That is the first of the next row, which is still free. */
static inline void adess_column_seed(adess_stage *stage, uint32_t top)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t last = adess_row(shaper, top, 0), words = stage->width, zeros = adess_zeros(shaper), row, edge, pass;
    adess_clear(stage->scratch, (last + 1) * words + 1);
    adess_put(stage->scratch, 0, 1);
    for (pass = 0; pass < stage->left && zeros > 1; pass++)
        adess_add_product(stage->scratch, stage->scratch, words, zeros - 1);
    for (row = 1; row <= last; row++) {
        adess_word *count = adess_column_row(stage, row);
        uint32_t level = adess_get(shaper->levels, row), weight;
        for (pass = 0; pass < 2; pass++) { /* m w may not fit a word, so the sum of w c(t - w) comes first */
            if (pass)
                adess_add_product(count, count, words + 1, stage->left);
            for (edge = zeros; edge < shaper->header.edges && (weight = adess_weight(shaper, edge)) <= level; edge++) {
                uint32_t source = adess_row(shaper, level - weight, 0);
                if (adess_get(shaper->levels, source) == level - weight) {
                    uint32_t carry = adess_add_product(count, adess_column_row(stage, source), words,
                                                       pass ? 0 - level : weight);
                    adess_put(count, words, adess_get(count, words) + carry);
                }
            }
        }
        adess_divide(count, words + 1, level, 0);
        adess_divide(count, words, zeros, 0);
        adess_put(count, words, 0);
    }
    for (row = 1; row <= last; row++)
        adess_add_product(adess_column_row(stage, row), adess_column_row(stage, row - 1), words, ADESS_PLUS);
}

/* Stands at the blob's own stage, or with `seed` at stage->left, up to the level `top`. */
ADESS_INLINE void adess_column_start(adess_stage *stage, int seed, uint32_t top)
{
    const adess_shaper *shaper = stage->shaper;
    stage->spare += shaper->header.payload_words;
    if (seed)
        adess_column_seed(stage, top);
    else
        adess_copy(stage->scratch, shaper->payload, shaper->header.payload_words);
}

/* Takes from a count those of its children behind the edges from `edge` on, which weigh more than 0. */
ADESS_APART void adess_column_take(const adess_stage *stage, uint32_t row, const adess_word *edge, uint32_t used)
{
    const adess_shaper *shaper = stage->shaper;
    adess_word *count = adess_column_row(stage, row);
    uint32_t level = adess_get(shaper->levels, row);
    for (; edge != shaper->total && adess_get(edge, ADESS_EDGE_WEIGHT) <= level; edge += ADESS_EDGE_WORDS) {
        row = adess_row(shaper, level - adess_get(edge, ADESS_EDGE_WEIGHT), 0);
        adess_difference(count, count, adess_column_row(stage, row), used);
    }
}

/* The same for three edges, where every number down to their children's levels is a level. */
ADESS_APART void adess_column_take_three(adess_word *count, size_t words, const adess_word *edge, uint32_t used)
{
    adess_subtract_three(count, count - words * adess_get(edge, ADESS_EDGE_WEIGHT),
                         count - words * adess_get(edge + ADESS_EDGE_WORDS, ADESS_EDGE_WEIGHT),
                         count - words * adess_get(edge + 2 * ADESS_EDGE_WORDS, ADESS_EDGE_WEIGHT), used);
}

/* A count is the sum of its children's. Going up from row 0, all are known but those behind the edges of
 * weight 0, which are equal. Rows over the budget are never read again, and are left as they are. */
static inline void adess_column_advance(adess_stage *stage, uint32_t budget)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t last = adess_row(shaper, budget, 0), zeros = adess_zeros(shaper), used, row;
    uint32_t regular = shaper->dense - shaper->gaps + shaper->heaviest; /* from this row on, a child is w rows down */
    adess_word *count = stage->scratch;
    stage->width = adess_top(adess_column_row(stage, last), stage->width - 1) + 1;
    used = adess_top(count, stage->width - 1) + 1;
    for (row = 0; row <= last; row++, count += shaper->header.words) {
        const adess_word *edge = shaper->edges + zeros * ADESS_EDGE_WORDS;
        /* A sequence of this level is a lighter one with one symbol changed. So a count is at most
         * 64 n <= 2**20 times the one before, and at most one word longer. */
        if (used < stage->width && count[used])
            used++;
        if (row >= regular)
            for (; shaper->total - edge >= 3 * ADESS_EDGE_WORDS; edge += 3 * ADESS_EDGE_WORDS)
                adess_column_take_three(count, shaper->header.words, edge, used);
        if (edge != shaper->total)
            adess_column_take(stage, row, edge, used);
        if (zeros > 1)
            adess_divide(count, used, zeros, 0);
    }
}

#endif
