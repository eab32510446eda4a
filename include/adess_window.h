/* The window profile, derived in docs/window.md. With m symbols left and d the largest weight, c(t) counts
 * the sequences of weight t, and S(r) those of weight r or less. The state is S(r) and c(r-d+1 .. r), for
 * r = stage->position, which stays within 0 .. m d. Sums wrap around; only their quotients must fit. */
#ifndef ADESS_WINDOW_H
#define ADESS_WINDOW_H

#include "adess_types.h"

/* Words over S(r): c(r+1) may be 2**20 times larger, and a divisor's factors of 2 go last. */
static inline uint32_t adess_window_guard(const adess_header *h) { return 2 + h->constant_shift / 32; }

static inline uint32_t adess_window_stride(const adess_header *h) { return h->words + adess_window_guard(h); }

static inline int adess_window_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint32_t d = shaper->heaviest;
    shaper->work_words += h->constant_words + (3 * d + 1) * adess_window_stride(h);
    return d <= ADESS_MAX_WINDOW && h->top <= h->n * d && h->constant_words - 1 < ADESS_MAX_CONSTANT_WORDS &&
           h->constant_shift < 32 * ADESS_MAX_CONSTANT_WORDS &&
           h->payload_words == (2 * d + 1) * h->constant_words + (d + 1) * h->words &&
           (adess_get(shaper->payload, 0) & 1);
}

/* Where c(r - back) is kept, for -d-1 <= back < 2d - 1: a ring of 3d slots that follows S(r). */
static inline adess_word *adess_window_slot(const adess_stage *stage, int32_t back)
{
    uint32_t ring = 3 * stage->shaper->heaviest, slot = stage->head + ring + (uint32_t)back;
    while (slot >= ring)
        slot -= ring;
    return stage->state + (1 + slot) * adess_window_stride(&stage->shaper->header);
}

/* Gives the slot of c(r - back) the name c(r). */
static inline void adess_window_turn(adess_stage *stage, int32_t back)
{
    uint32_t ring = 3 * stage->shaper->heaviest;
    for (stage->head += ring + (uint32_t)back; stage->head >= ring;)
        stage->head -= ring;
}

static inline void adess_window_start(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    const adess_header *h = &shaper->header;
    const adess_word *stored = shaper->payload + (2 * shaper->heaviest + 1) * h->constant_words;
    uint32_t i;
    stage->state = stage->spare + h->constant_words;
    stage->width = adess_window_stride(h);
    stage->position = h->top;
    stage->head = 0;
    for (i = 0; i <= shaper->heaviest; i++)
        adess_set(stage->state + i * stage->width, stage->width, stored + i * h->words, h->words);
}

/* The sum over the edges of (t - w - m w) c(t - w) is 0. With t = r - back, this solves it for
 * c(t - unknown), where `unknown` is 0 or d. Its factor is not 0, as t > 0 or t - d < m d. */
static inline void adess_window_solve(adess_stage *stage, int32_t back, uint32_t unknown)
{
    const adess_shaper *shaper = stage->shaper;
    adess_word *target = adess_window_slot(stage, back + (int32_t)unknown);
    uint32_t divisor = 0, edge;
    adess_set(target, stage->width, target, 0);
    for (edge = 0; edge < shaper->header.edges; edge++) {
        uint32_t weight = adess_weight(shaper, edge);
        int32_t factor = (int32_t)stage->position - back - (int32_t)(weight * (stage->left + 1));
        uint32_t size = (uint32_t)(factor < 0 ? -factor : factor);
        if (weight == unknown)
            divisor += size;
        else
            adess_add_product(target, stage->width, adess_window_slot(stage, back + (int32_t)weight), stage->width,
                              size, (factor < 0) == !unknown ? ADESS_PLUS : ADESS_MINUS);
    }
    adess_divide_small(target, stage->width, divisor);
}

static inline void adess_window_slide(adess_stage *stage, uint32_t position)
{
    while (stage->position != position) {
        int up = stage->position < position;
        adess_window_solve(stage, -up, up ? 0 : stage->shaper->heaviest);
        adess_add_product(stage->state, stage->width, adess_window_slot(stage, -up), stage->width, 1,
                          up ? ADESS_PLUS : ADESS_MINUS);
        adess_window_turn(stage, up ? -1 : 1);
        stage->position += up ? 1u : 0xFFFFFFFFu;
    }
}

static inline void adess_window_count(adess_stage *stage, uint32_t budget, uint32_t exact, adess_number *count)
{
    uint32_t most = stage->left * stage->shaper->heaviest;
    adess_window_slide(stage, adess_min(budget, most));
    count->words = exact && stage->position ? adess_window_slot(stage, 0) : stage->state;
    count->length = exact && budget > most ? 0 : stage->width;
}

/* c(r - back) for m - 1 symbols, from m R c'(t) = sum over j of (m A[j-1] + u B[j]) c(u), u = t + 1 - j. */
static inline void adess_window_reduce(adess_stage *stage, uint32_t back, adess_word *target)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t size = shaper->header.constant_words, width = stage->width, j, i;
    adess_word *factor = stage->spare;
    adess_set(target, width, target, 0);
    for (j = 0; j < shaper->heaviest && back + j <= stage->position + 1; j++) {
        const adess_word *pair = shaper->payload + (2 * j + 1) * size;
        const adess_word *source = adess_window_slot(stage, (int32_t)(back + j) - 1);
        uint32_t sign = ADESS_PLUS;
        for (;;) { /* a negative factor is made once more, negated */
            adess_set(factor, size, factor, 0);
            adess_add_product(factor, size, pair, size, stage->left, sign);
            adess_add_product(factor, size, pair + size, size, stage->position + 1 - back - j, sign);
            if (sign || !(adess_get(factor, size - 1) >> 31))
                break;
            sign = ADESS_MINUS;
        }
        for (i = adess_min(adess_trim(factor, size), width); i--;)
            adess_add_product(target + i, width - i, source, width, adess_get(factor, i), sign);
    }
    adess_divide(target, width, shaper->payload, adess_trim(shaper->payload, size), shaper->header.constant_shift);
    adess_divide_small(target, width, stage->left);
}

static inline void adess_window_advance(adess_stage *stage, uint32_t budget)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t d = shaper->heaviest, lighter = 0, i;
    adess_window_slide(stage, adess_min(budget, (stage->left - 1) * d));
    i = adess_trim(stage->state, stage->width) + adess_window_guard(&shaper->header);
    stage->width = adess_min(stage->width, i);
    if (d) {
        for (i = 0; i + 2 < d; i++)
            adess_window_solve(stage, (int32_t)i, d);
        adess_window_solve(stage, -1, 0);
        for (i = 0; i < d; i++)
            adess_window_reduce(stage, i, adess_window_slot(stage, (int32_t)(i - d) - 1));
        adess_window_turn(stage, -(int32_t)d - 1);
    }
    /* S(r) is the sum over the edges of S'(r - w), and each of those is S'(r) less w entries of c'. */
    for (i = 0; i < d; i++) {
        while (adess_weight(shaper, lighter) <= i)
            lighter++;
        adess_add_product(stage->state, stage->width, adess_window_slot(stage, (int32_t)i), stage->width,
                          shaper->header.edges - lighter, ADESS_PLUS);
    }
    adess_divide_small(stage->state, stage->width, shaper->header.edges);
}

#endif
