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

static inline void adess_column_start(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    adess_set(stage->state, shaper->header.payload_words, shaper->payload, shaper->header.payload_words);
    stage->width = shaper->header.words;
}

static inline void adess_column_count(const adess_stage *stage, uint32_t row, adess_number *count)
{
    count->words = stage->state + row * stage->shaper->header.words;
    count->length = stage->width;
}

/* A count is the sum of its children's. Going up from row 0, all are known but those behind the edges of
 * weight 0, which are equal. Rows over the budget are never read again, and are left as they are. */
static inline void adess_column_advance(adess_stage *stage, uint32_t budget)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t words = shaper->header.words, last = adess_row(shaper, budget), row;
    uint32_t width = stage->width = adess_trim(stage->state + last * words, stage->width);
    for (row = 0; row <= last; row++) {
        adess_word *count = stage->state + row * words;
        uint32_t level = adess_get(shaper->levels, row), used = adess_trim(count, width), zeros = 0, edge, weight;
        for (edge = 0; edge < shaper->header.edges && (weight = adess_weight(shaper, edge)) <= level; edge++) {
            if (weight)
                adess_add_product(count, used, stage->state + adess_row(shaper, level - weight) * words, used, 1,
                                  ADESS_MINUS);
            else
                zeros++;
        }
        if (zeros > 1)
            adess_divide_small(count, used, zeros);
    }
}

#endif
