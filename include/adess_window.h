/* The window profile, derived in docs/window.md. With m symbols left and d the largest weight, c(t) counts
 * the sequences of weight t, and S(r) those of weight r or less. The state is S(r) and c(r-d+1 .. r), for
 * r = stage->position, which stays within 0 .. m d. Sums wrap around; only their quotients must fit. */
#ifndef ADESS_WINDOW_H
#define ADESS_WINDOW_H

#include "adess_types.h"

static inline int adess_window_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint32_t d = shaper->heaviest;
    /* Guard words over S(r): c(r+1) may be 2**20 times larger, and a divisor's factors of 2 go last. */
    shaper->stride = h->words + 2 + h->constant_shift / 32;
    shaper->work_words += (3 * d + 1) * shaper->stride;
    return d <= ADESS_MAX_WINDOW && h->top <= h->n * d && h->constant_words - 1 < ADESS_MAX_CONSTANT_WORDS &&
           h->constant_shift < 32 * ADESS_MAX_CONSTANT_WORDS &&
           h->payload_words == (2 * d + 1) * h->constant_words + (d + 1) * h->words &&
           (adess_get(shaper->payload, 0) & 1);
}

/* The place of c(r - back), for -d-1 <= back < 2d - 1, in a ring of 3d counts that follows S(r). */
static inline uint32_t adess_window_place(const adess_stage *stage, int32_t back)
{
    uint32_t ring = 3 * stage->shaper->heaviest, place = stage->head + (uint32_t)back;
    return place < ring ? place : back < 0 ? place + ring : place - ring;
}

static inline adess_word *adess_window_slot(const adess_stage *stage, int32_t back)
{
    return stage->scratch + (1 + adess_window_place(stage, back)) * stage->shaper->stride;
}

static inline void adess_window_start(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    const adess_header *h = &shaper->header;
    const adess_word *stored = shaper->payload + (2 * shaper->heaviest + 1) * h->constant_words;
    uint32_t i;
    stage->width = shaper->stride;
    adess_clear(stage->scratch, (shaper->heaviest + 1) * stage->width);
    if (stage->left == shaper->stages) {
        stage->position = ADESS_OWN(shaper, top);
        for (i = 0; i <= shaper->heaviest; i++)
            adess_copy(stage->scratch + i * stage->width, stored + i * h->words, h->words);
    } else /* a shorter block starts at r = 0, with S(0) = c(0), and the first seek slides up from there */
        for (i = 0; i <= adess_min(shaper->heaviest, 1); i++)
            adess_power(stage->scratch + i * stage->width, stage->width, adess_zeros(shaper), stage->left);
}

/* The sum over the edges of (t - w - m w) c(t - w) is 0. With t = r - back, this solves it for c(t) if `back`
 * is -1, and else for c(t - d). The factor of that count is not 0, as t > 0 or t - d < m d. */
static inline void adess_window_solve(adess_stage *stage, int32_t back)
{
    uint32_t unknown = back < 0 ? 0 : stage->shaper->heaviest, divisor = 0, edge;
    adess_word *target = adess_window_slot(stage, back + (int32_t)unknown);
    adess_clear(target, stage->width);
    for (edge = stage->shaper->header.edges; edge--;) {
        uint32_t weight = adess_weight(stage->shaper, edge);
        uint32_t factor = stage->position - (uint32_t)back - weight * (stage->left + 1);
        if (back < 0) /* the unknown's factor is to be negative */
            factor = 0 - factor;
        if (weight == unknown)
            divisor -= factor;
        else
            adess_add_product(target, adess_window_slot(stage, back + (int32_t)weight), stage->width, factor);
    }
    adess_divide(target, stage->width, divisor, 0);
}

/* Brings r to the budget, or to the most that `left` symbols weigh. */
static inline void adess_window_slide(adess_stage *stage, uint32_t left, uint32_t budget)
{
    budget = adess_min(budget, left * stage->shaper->heaviest);
    while (stage->position != budget) {
        int32_t back = stage->position < budget ? -1 : 0, step = -2 * back - 1;
        adess_window_solve(stage, back);
        adess_add_product(stage->scratch, adess_window_slot(stage, back), stage->width, (uint32_t)step);
        stage->head = adess_window_place(stage, -step);
        stage->position += (uint32_t)step;
    }
}

static inline void adess_window_count(adess_stage *stage, uint32_t budget, uint32_t exact, adess_number *count)
{
    adess_window_slide(stage, stage->left, budget);
    count->words = exact && stage->position ? adess_window_slot(stage, 0) : stage->scratch;
    count->length = exact && budget != stage->position ? 0 : stage->width;
}

/* c'(r - back), for m - 1 symbols, from m R c'(t) = sum over j of (m A[j-1] + u B[j]) c(u), u = t + 1 - j.
 * It goes where the ring has room: d + 1 places ahead of c(r - back). */
static inline void adess_window_reduce(adess_stage *stage, uint32_t back)
{
    const adess_shaper *shaper = stage->shaper;
    adess_word *target = adess_window_slot(stage, (int32_t)back - (int32_t)shaper->heaviest - 1);
    uint32_t size = shaper->header.constant_words, divisor = stage->left, j, i;
    adess_clear(target, stage->width);
    for (j = 0; j < shaper->heaviest && back + j <= stage->position + 1; j++) {
        const adess_word *a = shaper->payload + (2 * j + 1) * size;
        uint32_t carry = 0;
        for (i = 0; i < size && i < stage->width; i++) { /* the factor, in signed digits */
            uint64_t sum = (uint64_t)adess_get(a, i) * stage->left + carry +
                           (uint64_t)adess_get(a, size + i) * (stage->position + 1 - back - j);
            carry = (uint32_t)(sum >> 32) + ((uint32_t)sum >> 31);
            if ((uint32_t)sum)
                adess_add_product(target + i, adess_window_slot(stage, (int32_t)(back + j) - 1), stage->width - i,
                                  (uint32_t)sum);
        }
    }
    size = adess_trim(shaper->payload, size);
    if (size == 1 && adess_get(shaper->payload, 0) <= 0xFFFFFFFFu / ADESS_MAX_N)
        divisor *= adess_get(shaper->payload, 0);
    else
        adess_divide_long(target, stage->width, shaper->payload, size);
    adess_divide(target, stage->width, divisor, shaper->header.constant_shift);
}

/* From m symbols to m - 1, once r is at most (m - 1) d. */
static inline void adess_window_advance(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    int32_t d = (int32_t)shaper->heaviest, back;
    uint32_t lighter = 0, guard = shaper->stride - shaper->header.words;
    stage->width = adess_min(stage->width, adess_trim(stage->scratch, stage->width) + guard);
    for (back = -1; d && (back < 0 || back < d - 2); back++)
        adess_window_solve(stage, back);
    for (back = 0; back < d; back++)
        adess_window_reduce(stage, (uint32_t)back);
    stage->head = adess_window_place(stage, -d - 1);
    /* S(r) is the sum over the edges of S'(r - w), and each of those is S'(r) less w entries of c'. */
    for (back = 0; back < d; back++) {
        while (adess_weight(shaper, lighter) <= (uint32_t)back)
            lighter++;
        adess_add_product(stage->scratch, adess_window_slot(stage, back), stage->width, shaper->header.edges - lighter);
    }
    adess_divide(stage->scratch, stage->width, shaper->header.edges, 0);
}

#endif
