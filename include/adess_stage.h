/* The one question that the walks ask of a profile: what are this stage's counts? */
#ifndef ADESS_STAGE_H
#define ADESS_STAGE_H

#include "adess_open.h"

/* Stands before the first of n symbols, with no budget over `top`. `scratch` is the work area less the index. */
static inline void adess_start_at(adess_stage *stage, const adess_shaper *shaper, uint32_t n, uint32_t top,
                                  adess_word *scratch)
{
    stage->shaper = shaper;
    stage->scratch = stage->spare = scratch;
    stage->left = n;
    stage->width = stage->position = stage->head = 0;
    if (ADESS_IS(shaper, ADESS_COLUMN))
        adess_column_start(stage, top);
    else if (ADESS_IS(shaper, ADESS_WINDOW))
        adess_window_start(stage);
}

static inline void adess_start(adess_stage *stage, const adess_shaper *shaper, adess_word *scratch)
{
    adess_start_at(stage, shaper, shaper->header.n, shaper->header.top, scratch);
}

/* Goes to the counts of `left` symbols. From here on, no budget may exceed `budget`.
 * The column and window profiles only go from each stage to the next. */
static inline void adess_seek(adess_stage *stage, uint32_t left, uint32_t budget)
{
    if (ADESS_IS(stage->shaper, ADESS_COLUMN))
        adess_column_advance(stage, budget);
    else if (ADESS_IS(stage->shaper, ADESS_WINDOW)) {
        adess_window_slide(stage, left, budget);
        adess_window_advance(stage);
    }
    stage->left = left;
}

static inline void adess_row_count(const adess_stage *stage, uint32_t budget, adess_number *count)
{
    uint32_t row = adess_row(stage->shaper, budget);
    if (ADESS_IS(stage->shaper, ADESS_COLUMN))
        adess_column_count(stage, row, count);
    else
        adess_table_count(stage, row, count);
}

/* How many sequences weigh `budget` or less, or exactly that. The answer lasts until the next call. */
static inline void adess_count(adess_stage *stage, uint32_t budget, uint32_t exact, adess_number *count)
{
    count->skip = 0;
    if (ADESS_IS(stage->shaper, ADESS_ROUNDED))
        adess_rounded_count(stage, budget, exact, count);
    else if (ADESS_IS(stage->shaper, ADESS_WINDOW))
        adess_window_count(stage, budget, exact, count);
    else {
        adess_row_count(stage, budget, count);
        if (exact && budget) {
            adess_copy(stage->spare, count->words, count->length);
            adess_row_count(stage, budget - 1, count);
            adess_add(stage->spare, count->length, count, ADESS_MINUS);
            count->words = stage->spare;
        }
    }
}

/* Adds to x the sequences that leave a node with this budget by its first `edges` edges. */
static inline void adess_add_children(adess_stage *stage, uint32_t budget, uint32_t exact, uint32_t edges,
                                      adess_word *x)
{
    adess_number count;
    uint32_t edge, weight;
    for (edge = 0; edge < edges && (weight = adess_weight(stage->shaper, edge)) <= budget; edge++) {
        adess_count(stage, budget - weight, exact, &count);
        adess_add(x, stage->shaper->header.words, &count, ADESS_PLUS);
    }
}

#endif
