/* The one question that a walk asks of a profile: what are this stage's counts?
 *
 * `profile` is always the shaper's. A walk that passes a constant loses the code of the others. */
#ifndef ADESS_STAGE_H
#define ADESS_STAGE_H

#include "adess_column.h"
#include "adess_rounded.h"
#include "adess_table.h"
#include "adess_window.h"

/* Goes to the counts of `left` symbols. From here on, no budget may exceed `budget`.
 * The column and window profiles only go from each stage to the next. */
ADESS_INLINE void adess_seek_in(uint32_t profile, adess_stage *stage, uint32_t left, uint32_t budget)
{
    if (ADESS_EQUAL(profile, ADESS_TABLE))
        adess_table_seek(stage, left);
    else if (ADESS_EQUAL(profile, ADESS_COLUMN))
        adess_column_advance(stage, budget);
    else if (ADESS_EQUAL(profile, ADESS_WINDOW)) {
        adess_window_slide(stage, left, budget);
        adess_window_advance(stage);
    }
    stage->left = left;
}

/* Stands before the first of n symbols, with no budget over `top`. `scratch` is the work area less the index. */
ADESS_INLINE void adess_start_in(uint32_t profile, adess_stage *stage, const adess_shaper *shaper, uint32_t n,
                                 uint32_t top, adess_word *scratch)
{
    int derived = ADESS_EQUAL(profile, ADESS_COLUMN) || ADESS_EQUAL(profile, ADESS_WINDOW);
    int seed = ADESS_SEEDING && n != shaper->stages;
    stage->shaper = shaper;
    stage->scratch = stage->spare = scratch;
    stage->left = derived && !seed ? shaper->stages : n;
    stage->width = shaper->header.words;
    stage->record = ADESS_EQUAL(profile, ADESS_TABLE) ? adess_table_record(shaper, n) : NULL;
    if (ADESS_EQUAL(profile, ADESS_COLUMN))
        adess_column_start(stage, seed, top);
    else if (ADESS_EQUAL(profile, ADESS_WINDOW))
        adess_window_start(stage, seed);
    while (derived && stage->left != n)
        adess_seek_in(profile, stage, stage->left - 1, top);
}

/* Where an exact profile has the count of a budget, at any stage. */
ADESS_INLINE uint32_t adess_place(uint32_t profile, const adess_shaper *shaper, uint32_t budget)
{
    return ADESS_EQUAL(profile, ADESS_WINDOW) ? budget : adess_row(shaper, budget, 0);
}

ADESS_INLINE const adess_word *adess_count_within(uint32_t profile, adess_stage *stage, uint32_t place)
{
    if (ADESS_EQUAL(profile, ADESS_TABLE))
        return adess_table_count(stage, place);
    if (ADESS_EQUAL(profile, ADESS_COLUMN))
        return adess_column_row(stage, place);
    adess_window_slide(stage, stage->left, place);
    return stage->scratch;
}

/* How many sequences weigh `budget` or less, or exactly that, in an exact profile. `place` is the budget's.
 * The answer has stage->width words, and lasts until the next call. */
ADESS_INLINE const adess_word *adess_exact_count(uint32_t profile, adess_stage *stage, uint32_t place, uint32_t budget,
                                                 uint32_t exact)
{
    const adess_word *count = adess_count_within(profile, stage, place);
    if (!exact || !budget)
        return count;
    if (ADESS_EQUAL(profile, ADESS_WINDOW))
        return adess_window_exactly(stage, budget);
    place -= adess_get(stage->shaper->levels, place) == budget;
    return adess_difference(stage->spare, count, adess_count_within(profile, stage, place), stage->width);
}

/* These three serve whatever reads counts and is no walk, in any profile. */

static inline void adess_start(adess_stage *stage, const adess_shaper *shaper, adess_word *scratch)
{
    adess_start_in(shaper->header.profile, stage, shaper, shaper->header.n, shaper->header.top, scratch);
}

static inline void adess_seek(adess_stage *stage, uint32_t left, uint32_t budget)
{
    adess_seek_in(stage->shaper->header.profile, stage, left, budget);
}

/* A budget over the blob's top counts as the top, and no sequence has exactly it. */
static inline void adess_count(adess_stage *stage, uint32_t budget, uint32_t exact, adess_number *count)
{
    uint32_t profile = stage->shaper->header.profile, within = adess_min(budget, ADESS_OWN(stage->shaper, top));
    if (ADESS_EQUAL(profile, ADESS_ROUNDED))
        adess_rounded_count(stage, within, exact, count);
    else {
        count->words = adess_exact_count(profile, stage, adess_place(profile, stage->shaper, within), within, exact);
        count->length = stage->width;
        count->skip = 0;
    }
    if (exact && within != budget)
        count->length = 0;
}

#endif
