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
    return stage->scratch + (1 + row) * stage->shaper->header.words;
}

static inline void adess_column_start(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    adess_copy(adess_column_row(stage, 0), shaper->payload, shaper->header.payload_words);
    stage->width = shaper->header.words;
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
    uint32_t last = adess_row(shaper, budget), zeros = 1, row;
    while (zeros < shaper->header.edges && !adess_weight(shaper, zeros))
        zeros++;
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
