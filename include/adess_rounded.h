/* The rounded profile: a band of each stage, as small floating-point numbers. See docs/rounded.md. */
#ifndef ADESS_ROUNDED_H
#define ADESS_ROUNDED_H

#include "adess_types.h"

/* The optimum order has a second trellis, for its top level. */
static inline uint32_t adess_rounded_stages(const adess_shaper *shaper) { return shaper->stages << shaper->header.order; }

/* Keeps x - y, or x if y is null. Its set bits lie within a mantissa, and so within two words. */
static inline void adess_shorten(adess_short *kept, const adess_word *x, const adess_word *y, uint32_t length)
{
    uint32_t i, used = 0, borrow = 0;
    kept->words[0] = kept->words[1] = kept->skip = 0;
    for (i = 0; i < length && used < 2; i++) {
        uint64_t word = (uint64_t)adess_get(x, i) - (y ? adess_get(y, i) : 0) - borrow;
        borrow = (uint32_t)(word >> 63);
        if (used || (uint32_t)word)
            adess_put(kept->words, used++, (uint32_t)word);
        else
            kept->skip++;
    }
}

static inline void adess_rounded_root(const adess_shaper *shaper, uint32_t exact, adess_number *count)
{
    count->words = shaper->roots[exact].words;
    count->length = 2;
    count->skip = shaper->roots[exact].skip;
}

static inline int adess_rounded_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint64_t bytes = (uint64_t)adess_rounded_stages(shaper) * (h->band * h->entry_bytes + 4 * ADESS_BAND_WORDS);
    shaper->work_words += 2;
    adess_shorten(&shaper->roots[0], shaper->below, NULL, h->words);
    adess_shorten(&shaper->roots[1], shaper->total, shaper->below, h->words);
    return h->mantissa_bits - 1 < ADESS_MAX_MANTISSA_BITS && h->band - 1 < h->rows && h->entry_bytes - 1 < 7 &&
           (bytes + 3) / 4 == h->payload_words;
}

/* An entry is an exponent over a fraction. Exponent 0 has no hidden bit, so that it can hold 0. */
static inline void adess_rounded_count(const adess_stage *stage, uint32_t budget, uint32_t exact,
                                       adess_number *count)
{
    const adess_shaper *shaper = stage->shaper;
    const adess_header *h = &shaper->header;
    uint32_t which = exact * shaper->stages + stage->left, row = adess_row(shaper, budget), i;
    uint32_t hidden = (uint32_t)1 << (h->mantissa_bits - 1), mantissa, exponent;
    const adess_word *record = shaper->payload + which * ADESS_BAND_WORDS;
    const uint8_t *bytes = (const uint8_t *)(shaper->payload + adess_rounded_stages(shaper) * ADESS_BAND_WORDS);
    uint64_t entry = 0;

    count->words = stage->scratch;
    count->length = 0;
    if (exact && adess_get(shaper->levels, row) != budget)
        return;
    row -= adess_get(record, ADESS_BAND_FIRST);
    if (row >= h->band)
        return;
    bytes += (which * h->band + row) * h->entry_bytes;
    for (i = h->entry_bytes; i--;)
        entry = entry << 8 | bytes[i];
    mantissa = (uint32_t)entry & (hidden - 1);
    exponent = (uint32_t)(entry >> (h->mantissa_bits - 1));
    if (exponent) {
        mantissa |= hidden;
        exponent--;
    }
    exponent = adess_min(exponent + adess_get(record, ADESS_BAND_EXPONENT), 32 * h->words);
    adess_put(stage->scratch, 0, mantissa << exponent % 32);
    adess_put(stage->scratch, 1, mantissa >> 1 >> (31 - exponent % 32));
    count->length = 2;
    count->skip = exponent / 32;
}

#endif
