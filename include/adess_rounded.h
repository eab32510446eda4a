/* The rounded profile: a band of each stage, as small floating-point numbers. See docs/profiles.md. */
#ifndef ADESS_ROUNDED_H
#define ADESS_ROUNDED_H

#include "adess_trellis.h"

/* The optimum order has a second trellis, for its top level. */
static inline uint32_t adess_rounded_stages(const adess_shaper *shaper)
{
    return shaper->stages << shaper->header.order;
}

/* Writes x - y, or x if y is null, as a rounded count. Its set bits lie within a mantissa, and so within two words. */
static inline void adess_shorten(const adess_shaper *shaper, adess_float *count, const adess_word *x,
                                 const adess_word *y)
{
    uint32_t i, low = 0, high = 0, borrow = 0;
    for (i = 0; i < shaper->header.words; i++) {
        uint64_t word = (uint64_t)adess_get(x, i) - (y ? adess_get(y, i) : 0) - borrow;
        borrow = (uint32_t)(word >> 63);
        if (low) {
            high = (uint32_t)word;
            break;
        }
        low = (uint32_t)word;
    }
    for (count->exponent = 32 * (i - 1); low && !(low & 1); count->exponent++, high >>= 1)
        low = low >> 1 | high << 31;
    count->mantissa = low & 0xFFFFFFFFu >> (31 - shaper->fraction_bits);
}

/* The sizes of the two parts, at the blob's own length and threshold. */
static inline void adess_own_roots(const adess_shaper *shaper, adess_float roots[2])
{
    adess_shorten(shaper, &roots[0], shaper->below, NULL);
    adess_shorten(shaper, &roots[1], shaper->total, shaper->below);
}

static inline int adess_rounded_open(adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint32_t stage = adess_rounded_stages(shaper);
    uint64_t bytes;
    if (h->mantissa_bits - 1 >= ADESS_MAX_MANTISSA_BITS || h->band - 1 >= h->rows || h->entry_bytes - 1 >= 7)
        return 0;
    shaper->work_words += 2;
    shaper->stride = h->band * h->entry_bytes;
    shaper->entry_mask = h->entry_bytes > 4 ? 0 : 0xFFFFFFFFu >> (32 - 8 * h->entry_bytes);
    shaper->fraction_bits = h->mantissa_bits - 1;
    adess_own_roots(shaper, shaper->roots);
    bytes = (uint64_t)stage * (shaper->stride + 4 * ADESS_BAND_WORDS);
    if ((bytes + 3) / 4 != h->payload_words)
        return 0;
    while (stage--)
        if (adess_get(shaper->payload, stage * ADESS_BAND_WORDS + ADESS_BAND_FIRST) > h->rows - h->band)
            return 0;
    return 1;
}

/* Where a stage is in the payload. */
typedef struct {
    const adess_word *record;
    const uint8_t *entries;
} adess_band;

ADESS_INLINE void adess_find_band(adess_band *band, const adess_shaper *shaper, uint32_t left, uint32_t exact)
{
    uint32_t which = exact * shaper->stages + left;
    band->record = shaper->payload + which * ADESS_BAND_WORDS;
    band->entries = (const uint8_t *)(shaper->payload + adess_rounded_stages(shaper) * ADESS_BAND_WORDS) +
                    which * shaper->stride;
}

/* Compilers make one load of this where the processor allows it. */
ADESS_INLINE uint32_t adess_four_bytes(const uint8_t *b)
{
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

/* The exponent field of an entry of over four bytes, modulo 2**32. */
ADESS_APART uint32_t adess_long_field(const adess_shaper *shaper, const uint8_t *entries, uint32_t offset)
{
    uint32_t size = shaper->header.entry_bytes, high = adess_four_bytes(entries + offset + size - 4) >> (64 - 8 * size);
    return adess_four_bytes(entries + offset) >> shaper->fraction_bits | high << 1 << (31 - shaper->fraction_bits);
}

/* Reads the count of a row, and returns 1; or 0 if the row is outside the band, and so has no sequences. */
ADESS_INLINE int adess_look_up(const adess_shaper *shaper, const adess_band *band, uint32_t row, adess_float *count)
{
    uint32_t mask, places, word, entry, field;
    row -= adess_get(band->record, ADESS_BAND_FIRST);
    if (row >= shaper->header.band)
        return 0;
    row *= shaper->header.entry_bytes;
    mask = shaper->entry_mask, places = shaper->fraction_bits;
    word = adess_four_bytes(band->entries + row); /* past the last entry, this reads the CRC */
    entry = word & mask;
    field = entry >> places;
    if (!field && !mask) { /* a longer entry; the usual ones pay nothing for this test */
        entry = word;
        field = adess_long_field(shaper, band->entries, row);
    }
    if (field) /* 1 of it is the hidden bit; field 0 has none, so that it can hold 0 */
        entry -= --field << places;
    count->mantissa = entry;
    count->exponent = field + adess_get(band->record, ADESS_BAND_EXPONENT);
    return 1;
}

/* A count as words, in the stage's scratch. */
static inline void adess_widen(const adess_stage *stage, adess_float count, adess_number *number)
{
    uint32_t exponent = adess_min(count.exponent, 32 * stage->shaper->header.words);
    adess_put(stage->scratch, 0, count.mantissa << exponent % 32);
    adess_put(stage->scratch, 1, count.mantissa >> 1 >> (31 - exponent % 32));
    number->words = stage->scratch;
    number->length = 2;
    number->skip = exponent / 32;
}

static inline void adess_rounded_count(const adess_stage *stage, uint32_t budget, uint32_t exact,
                                       adess_number *number)
{
    adess_band band;
    adess_float count;
    adess_find_band(&band, stage->shaper, stage->left, exact);
    if (!adess_look_up(stage->shaper, &band, adess_row(stage->shaper, budget, exact), &count))
        count.mantissa = count.exponent = 0;
    adess_widen(stage, count, number);
}

#endif
