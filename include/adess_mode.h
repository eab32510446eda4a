/* Modes: a shorter block or a lower threshold, on the counts of the same blob. */
#ifndef ADESS_MODE_H
#define ADESS_MODE_H

#include "adess_calls.h"

/* Whether the blob serves every mode. Of a table's stages, the last one stored starts at the highest row. */
static inline int adess_is_adaptive(const adess_shaper *shaper)
{
    if (ADESS_IS(shaper, ADESS_TABLE))
        return !adess_get(adess_table_record(shaper, shaper->stages - 1), ADESS_STAGE_FIRST);
    return !ADESS_IS(shaper, ADESS_ROUNDED) || shaper->header.band == shaper->header.rows;
}

/* a / b by long division, as some targets have no instruction for it. A forged b of 0 does no harm. */
static inline uint32_t adess_quotient(uint32_t a, uint32_t b)
{
    uint32_t quotient = 0, bit = 32;
    while (bit--)
        if (a >> bit >= b) {
            a -= b << bit;
            quotient |= (uint32_t)1 << bit;
        }
    return quotient;
}

/* The number of bits in x, up to its highest set one. */
static inline uint32_t adess_bit_length(const adess_word *x, uint32_t length)
{
    uint32_t bits = 0, word;
    if ((length = adess_trim(x, length)) != 0)
        for (bits = 32 * (length - 1), word = adess_get(x, length - 1); word; word >>= 1)
            bits++;
    return bits;
}

/* Adds to x the sequences that leave a node with this budget. */
static inline void adess_add_children(adess_stage *stage, uint32_t budget, uint32_t exact, adess_word *x)
{
    const adess_shaper *shaper = stage->shaper;
    adess_number count;
    uint32_t edge;
    for (edge = 0; edge < shaper->header.edges && adess_weight(shaper, edge) <= budget; edge++) {
        adess_count(stage, budget - adess_weight(shaper, edge), exact, &count);
        adess_add(x, shaper->header.words, &count, ADESS_PLUS);
    }
}

/* Writes the size of a part, with `stage` just past the first symbol. A rounded root is rounded as any node. */
static inline void adess_sum_part(adess_stage *stage, uint32_t top, uint32_t exact, adess_word *size)
{
    const adess_header *h = &stage->shaper->header;
    adess_clear(size, h->words);
    if (exact <= h->order && top + exact >= h->order)
        adess_add_children(stage, top + exact - h->order, exact, size);
    if (ADESS_IS(stage->shaper, ADESS_ROUNDED)) {
        uint32_t dropped = adess_bit_length(size, h->words);
        dropped -= adess_min(dropped, h->mantissa_bits);
        adess_clear(size, dropped / 32);
        adess_put(size, dropped / 32, adess_get(size, dropped / 32) >> dropped % 32 << dropped % 32);
    }
}

/* Writes to the header.words words of `size` how many sequences a shaper or mode has in a part: 0 for those
 * that come first, 1 for the optimum order's top level. `scratch` is as for adess_start. */
static inline void adess_part_size(const adess_shaper *shaper, uint32_t part, adess_word *size, adess_word *scratch)
{
    const adess_header *h = &shaper->header;
    if (h->n == shaper->stages && h->top == ADESS_OWN(shaper, top)) {
        adess_copy(size, part ? shaper->total : shaper->below, h->words);
        if (part)
            adess_add_product(size, shaper->below, h->words, ADESS_MINUS);
    } else {
        adess_stage stage;
        adess_start(&stage, shaper, scratch);
        adess_seek(&stage, h->n - 1, h->top);
        adess_sum_part(&stage, h->top, part, size);
    }
}

/* The highest level within `limit` that a sequence reaches, with `stage` just past the first symbol. It is less
 * than the heaviest weight below the limit, which bounds the search. A rounded blob in the lexicographic order
 * has no counts that tell, and gets the highest level of its LUT: that gives the same blocks and verdicts. */
static inline uint32_t adess_find_top(adess_stage *stage, uint32_t limit, adess_word *size)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t top = limit;
    for (;; top--) {
        if (!ADESS_IS(shaper, ADESS_WINDOW))
            top = adess_get(shaper->levels, adess_row(shaper, top, 0));
        if (!top || limit - top >= shaper->heaviest || (ADESS_IS(shaper, ADESS_ROUNDED) && !shaper->header.order))
            return top;
        adess_clear(size, shaper->header.words);
        adess_add_children(stage, top, 1, size);
        if (adess_trim(size, shaper->header.words))
            return top;
    }
}

static inline adess_status adess_select(adess_shaper *mode, const adess_shaper *shaper, uint32_t n, uint32_t max_level,
                                        uint32_t bits, void *work, size_t work_size)
{
    const adess_header *h = &shaper->header;
    adess_word *size = (adess_word *)work;
    uint32_t top = adess_min(adess_quotient(max_level, h->scale), ADESS_OWN(shaper, top)), i;
    int own = n == shaper->stages && top == ADESS_OWN(shaper, top);
    adess_float roots[2];
    adess_status status = adess_check_work(shaper, work, work_size);
    if (status != ADESS_OK)
        return status;
    if (n - 1 >= shaper->stages || max_level > ADESS_OWN(shaper, max_level) || !(own || adess_is_adaptive(shaper)))
        return ADESS_ERROR_MODE;
    if (own) {
        adess_copy(size, shaper->total, h->words);
        if (ADESS_IS(shaper, ADESS_ROUNDED))
            adess_own_roots(shaper, roots);
    } else {
        adess_stage stage;
        if (adess_quotient(top, n) >= shaper->heaviest)
            top = n * shaper->heaviest;
        adess_start_in(h->profile, &stage, shaper, n, top, size + h->words);
        adess_seek(&stage, n - 1, top);
        top = adess_find_top(&stage, top, size);
        if (ADESS_IS(shaper, ADESS_ROUNDED)) {
            adess_number below;
            for (i = 0; i < 2; i++) {
                adess_sum_part(&stage, top, i, size);
                adess_shorten(shaper, &roots[i], size, NULL);
            }
            adess_widen(&stage, roots[0], &below);
            adess_add(size, h->words, &below, ADESS_PLUS);
        } else {
            adess_clear(size, h->words);
            adess_add_children(&stage, top, 0, size);
        }
    }
    if (adess_bit_length(size, h->words) <= bits)
        return ADESS_ERROR_MODE;
    for (i = 0; i < sizeof *mode && mode != shaper; i++) /* volatile, or it may become a call of memcpy */
        ((volatile unsigned char *)mode)[i] = ((const unsigned char *)shaper)[i];
    mode->header.n = n;
    mode->header.bits = bits;
    mode->header.max_level = max_level;
    mode->header.top = top;
    for (i = 0; i < 2 && ADESS_IS(shaper, ADESS_ROUNDED); i++)
        mode->roots[i].mantissa = roots[i].mantissa, mode->roots[i].exponent = roots[i].exponent;
    return ADESS_OK;
}

#endif
