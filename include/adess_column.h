/* The column profile: the blob holds stage 0, and each later stage overwrites it in scratch. */
#ifndef ADESS_COLUMN_H
#define ADESS_COLUMN_H

#include "adess_types.h"

static inline int adess_column_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    shaper->work_words += h->words + h->payload_words;
    return h->payload_words == h->rows * h->words;
}

static inline adess_word *adess_column_row(const adess_stage *stage, uint32_t row)
{
    return stage->scratch + row * stage->shaper->header.words;
}

/* The column of a shorter block, up to the level `top`. With m symbols and z edges of weight 0,
 * z t c(t) is the sum over the others of (m w + w - t) c(t - w), and c(0) is z**m. As z c(t) is at most the
 * blob's total, one guard word holds the product. That is the first of the next row, which is still free. */
static inline void adess_column_seed(adess_stage *stage, uint32_t top)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t last = adess_row(shaper, top), words = stage->width, zeros = adess_zeros(shaper), row, edge, pass;
    adess_clear(stage->scratch, (last + 1) * words + 1);
    adess_power(stage->scratch, words, zeros, stage->left);
    for (row = 1; row <= last; row++) {
        adess_word *count = adess_column_row(stage, row);
        uint32_t level = adess_get(shaper->levels, row), weight;
        for (pass = 0; pass < 2; pass++) { /* m w may not fit a word, so the sum of w c(t - w) comes first */
            if (pass)
                adess_add_product(count, count, words + 1, stage->left);
            for (edge = zeros; edge < shaper->header.edges && (weight = adess_weight(shaper, edge)) <= level; edge++) {
                uint32_t source = adess_row(shaper, level - weight);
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

static inline void adess_column_start(adess_stage *stage, uint32_t top)
{
    const adess_shaper *shaper = stage->shaper;
    stage->width = shaper->header.words;
    stage->spare += shaper->header.payload_words;
    if (stage->left == shaper->stages)
        adess_copy(stage->scratch, shaper->payload, shaper->header.payload_words);
    else
        adess_column_seed(stage, top);
}

static inline void adess_column_count(const adess_stage *stage, uint32_t row, adess_number *count)
{
    count->words = adess_column_row(stage, row);
    count->length = stage->width;
}

/* A count is the sum of its children's. Going up from row 0, all are known but those behind the edges of
 * weight 0, which are equal. Rows over the budget are never read again, and are left as they are. */
static inline void adess_column_advance(adess_stage *stage, uint32_t budget)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t last = adess_row(shaper, budget), zeros = adess_zeros(shaper), row;
    stage->width = adess_trim(adess_column_row(stage, last), stage->width);
    for (row = 0; row <= last; row++) {
        adess_word *count = adess_column_row(stage, row);
        uint32_t level = adess_get(shaper->levels, row), used = adess_trim(count, stage->width), edge, weight;
        for (edge = zeros; edge < shaper->header.edges && (weight = adess_weight(shaper, edge)) <= level; edge++)
            adess_add_product(count, adess_column_row(stage, adess_row(shaper, level - weight)), used, ADESS_MINUS);
        if (zeros > 1)
            adess_divide(count, used, zeros, 0);
    }
}

#endif
