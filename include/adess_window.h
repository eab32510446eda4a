/* The window profile. docs/window.md derives it, and numbers its relations.
 *
 * With m symbols left and d the largest weight, c(t) counts the sequences of weight t, and S(r) those of weight r
 * or less. The scratch holds S(r) for r = stage->position, then a ring of 3d slots. The slot `back` places after
 * the ring's head has c(r - back), for back < d + shaper->extra. Sums wrap around; only their quotients must fit. */
#ifndef ADESS_WINDOW_H
#define ADESS_WINDOW_H

#include "adess_trellis.h"

/* Not 0 unless a signed word holds R m and each m A + u B. It does if it holds each constant times n (d + 1),
 * as m + u is no more than that. */
static inline uint32_t adess_window_is_wide(const adess_shaper *shaper)
{
    uint32_t size = shaper->header.constant_words, twice = 2 * shaper->header.n * (shaper->heaviest + 1), wide = 0, i;
    const adess_word *constant = shaper->payload + (2 * shaper->heaviest + 1) * size;
    while (constant != shaper->payload) {
        uint32_t low = adess_get(constant -= size, 0), sign = 0 - (low >> 31);
        wide |= (uint32_t)((uint64_t)((low ^ sign) + 1) * twice >> 32);
        for (i = size; --i;)
            wide |= constant[i] ^ sign;
    }
    return wide;
}

static inline int adess_window_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint32_t d = shaper->heaviest;
    shaper->extra = shaper->second - (shaper->second != 0);
    shaper->stride = h->words + 2 + h->constant_shift / 32; /* holds the most that adess_window_trim keeps */
    shaper->ring = 3 * d * shaper->stride;
    shaper->work_words += shaper->stride + shaper->ring;
    if (d > ADESS_MAX_WINDOW || h->top > h->n * d || h->constant_words - 1 >= ADESS_MAX_CONSTANT_WORDS ||
        h->constant_shift >= 32 * ADESS_MAX_CONSTANT_WORDS ||
        h->payload_words != (2 * d + 1) * h->constant_words + (d + 1) * h->words)
        return 0;
    shaper->wide = adess_window_is_wide(shaper);
    return adess_get(shaper->payload, 0) & 1;
}

/* The slot `back` places after the head, for back < 3d. The one before the head is at 3d - 1, and is free. */
ADESS_INLINE adess_word *adess_window_slot_inline(const adess_stage *stage, uint32_t back)
{
    uint32_t stride = stage->shaper->stride, ring = stage->shaper->ring, place = stage->head + back * stride;
    return stage->spare + (place < ring ? place : place - ring);
}

static inline adess_word *adess_window_slot(const adess_stage *stage, uint32_t back)
{
    return adess_window_slot_inline(stage, back);
}

/* Makes a slot the head. */
static inline void adess_window_turn(adess_stage *stage, uint32_t back)
{
    stage->head = (uint32_t)(adess_window_slot(stage, back) - stage->spare);
}

static inline adess_word *adess_window_clear(const adess_stage *stage, uint32_t back)
{
    adess_word *slot = adess_window_slot(stage, back);
    adess_clear(slot, stage->span);
    return slot;
}

/* x += factor * the count in a slot. Over half of a symbol's time goes here. */
ADESS_APART void adess_window_add(const adess_stage *stage, uint32_t back, adess_word *x, uint32_t factor)
{
    adess_add_product_inline(x, adess_window_slot_inline(stage, back), stage->span, factor);
}

/* Stands at the blob's own stage, or with `seed` at stage->left. */
ADESS_INLINE void adess_window_start(adess_stage *stage, int seed)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t words = shaper->header.words, stride = shaper->stride, i;
    adess_word *count = stage->scratch;
    stage->span = stride;
    stage->spare += stride;
    adess_clear(count, stride + shaper->ring);
    if (seed) { /* S(0) = c(0) = z**m, for z edges of weight 0; the first slide goes up from there */
        stage->head = stage->position = 0;
        adess_put(count, 0, 1);
        for (i = 0; i < stage->left && adess_zeros(shaper) > 1; i++)
            adess_add_product(count, count, words, adess_zeros(shaper) - 1);
        adess_copy(stage->spare, count, shaper->heaviest ? words : 0);
    } else { /* the blob has d counts, which go to the bottom; the first slide passes the zeros above them */
        const adess_word *end = shaper->payload + shaper->header.payload_words, *stored;
        for (stored = end - (shaper->heaviest + 1) * words; stored != end; stored += words, count += stride)
            adess_copy(count, stored, words);
        stage->position = ADESS_OWN(shaper, top) + shaper->extra;
        stage->head = shaper->ring - shaper->extra * stride;
    }
}

/* Solves a relation in which each edge, of weight w, has the count of the slot back + w with the factor a + b w.
 * The slot of the weight `unknown` holds the sum of any further terms, and gets its count. Its factor is negative. */
ADESS_APART void adess_window_solve(const adess_stage *stage, uint32_t back, uint32_t unknown, uint32_t a, uint32_t b)
{
    const adess_word *edge = stage->shaper->edges;
    adess_word *count = adess_window_slot(stage, back + unknown);
    uint32_t divisor = 0;
    do {
        uint32_t weight = adess_get(edge, ADESS_EDGE_WEIGHT), factor = a + b * weight;
        if (weight == unknown)
            divisor -= factor;
        else if (factor)
            adess_window_add(stage, back + weight, count, factor);
    } while ((edge += ADESS_EDGE_WORDS) != stage->shaper->total);
    adess_divide(count, stage->span, divisor, 0);
}

/* Brings r to the budget, or to the most that `left` symbols weigh, by (1). Going up, t is r + 1 and so over 0.
 * Going down, t is r - extra and so at most m d. Either way the unknown's factor is not 0. */
ADESS_APART void adess_window_slide(adess_stage *stage, uint32_t left, uint32_t budget)
{
    const adess_shaper *shaper = stage->shaper;
    budget = adess_min(budget, left * shaper->heaviest);
    while (stage->position < budget) {
        adess_window_turn(stage, 3 * shaper->heaviest - 1);
        adess_window_clear(stage, 0);
        adess_window_solve(stage, 0, 0, 0 - ++stage->position, stage->left + 1);
        adess_window_add(stage, 0, stage->scratch, ADESS_PLUS);
    }
    while (stage->position > budget) {
        uint32_t extra = shaper->extra;
        adess_window_clear(stage, extra + shaper->heaviest);
        adess_window_solve(stage, extra, shaper->heaviest, stage->position-- - extra, 0 - (stage->left + 1));
        adess_window_add(stage, 0, stage->scratch, ADESS_MINUS);
        adess_window_turn(stage, 1);
    }
}

/* c(budget), after a slide to a budget over 0. If that stopped short of it, no sequence weighs so much. */
ADESS_INLINE const adess_word *adess_window_exactly(const adess_stage *stage, uint32_t budget)
{
    if (budget == stage->position)
        return adess_window_slot(stage, 0);
    return adess_window_clear(stage, 3 * stage->shaper->heaviest - 1);
}

/* Adds to x the right side of (2) for t = r - back, where the counts of m symbols start d slots after the head.
 * A wide factor goes in as signed digits, each to the words of x from its own on. */
ADESS_APART void adess_window_reduce(adess_stage *stage, uint32_t back, adess_word *x)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t size = shaper->header.constant_words;
    const adess_word *a = shaper->payload + size, *end = a + 2 * size * shaper->heaviest; /* B follows each A */
    for (back--; a != end; back++, a += 2 * size) /* u = r - back */
        if (shaper->wide) {
            uint32_t carry = 0, i = 0;
            do {
                uint64_t sum = (uint64_t)adess_get(a, i) * stage->left + carry +
                               (uint64_t)adess_get(a, size + i) * (stage->position - back);
                carry = (uint32_t)(sum >> 32) + ((uint32_t)sum >> 31);
                if ((uint32_t)sum && i < stage->span) {
                    stage->span -= i;
                    adess_window_add(stage, shaper->heaviest + back, x + i, (uint32_t)sum);
                    stage->span += i;
                }
            } while (++i < size);
        } else
            adess_window_add(stage, shaper->heaviest + back, x,
                             adess_get(a, 0) * stage->left + adess_get(a, size) * (stage->position - back));
}

/* Drops the words that no later count needs. None exceeds S(r), but a divisor's factors of 2 go last, and need
 * room above it. Apart from R, a divisor is at most (m + 1) d times the edges, which is below 2**26; so with up to
 * 5 factors of 2 in R, the test below fits a word. Its last factor of 2 covers the lower words of S(r). */
static inline void adess_window_trim(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t top = adess_top(stage->scratch, stage->span - 1), shift = shaper->header.constant_shift;
    uint32_t most = (stage->left + 1) * shaper->heaviest * shaper->header.edges;
    if (shift > 5 || (uint64_t)adess_get(stage->scratch, top) * (most << (shift + 1)) >> 32)
        top += 1 + (shift + 13) / 32; /* R m has up to shift + 14 factors of 2 */
    stage->span = adess_min(stage->span, top + 1);
    stage->width = adess_min(stage->span, shaper->header.words);
}

/* From m symbols to m - 1, once r is at most (m - 1) d. The head moves back by d slots for the new counts. */
ADESS_APART void adess_window_advance(adess_stage *stage)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t d = shaper->heaviest, e = shaper->second, m = stage->left, back, edge;
    adess_window_trim(stage);
    adess_window_turn(stage, 2 * d);
    for (back = 1; back <= e; back++) { /* (2) gives e counts */
        adess_word *count = adess_window_clear(stage, back);
        adess_window_reduce(stage, back, count);
        if (shaper->wide)
            adess_divide_long(count, stage->span, shaper->payload, shaper->header.constant_words);
        adess_divide(count, stage->span, shaper->wide ? m : m * adess_get(shaper->payload, 0),
                     shaper->header.constant_shift);
    }
    for (back = 0; back < d - e; back++) { /* (3) gives the one above them, then those below */
        uint32_t unknown = back ? e : 0;
        adess_window_add(stage, back + d, adess_window_clear(stage, back + unknown), m * d - stage->position + back);
        adess_window_solve(stage, back, unknown, 0 - m * d, m);
    }
    for (back = 0; back < shaper->extra; back++) /* (4) turns old counts into the extra ones, in their own slots */
        adess_window_solve(stage, back, d, ADESS_MINUS, 0);
    for (back = edge = 0; back < d; back++) { /* (5) gives S */
        while (adess_weight(shaper, edge) <= back)
            edge++;
        adess_window_add(stage, back, stage->scratch, shaper->header.edges - edge);
    }
    adess_divide(stage->scratch, stage->span, shaper->header.edges, 0);
}

#endif
