/* The walk of the rounded profile.
 *
 * A count has few significant bits, and only the index's bits from there up take part in a step. So the index is
 * split at a whole byte: its upper part is in a register, and its lower bytes wait in scratch. The split follows
 * the counts, a byte at a time. A count that still reaches below it ripples through the bytes. */
#ifndef ADESS_WALK_ROUNDED_H
#define ADESS_WALK_ROUNDED_H

#include "adess_block.h"
#include "adess_rounded.h"

/* In decoding, each count is below 2**26 in the register. It then holds an index that is below one count, plus the
 * counts of up to 63 edges. */
#define ADESS_TERM_BITS 26u

/* One block on its way. Its index is upper * 2**split, plus the number in the split / 8 bytes. */
typedef struct {
    uint32_t split, upper;
    uint32_t budget; /* weight that the remaining symbols may have */
    uint32_t exact;  /* 1 if they must have all of it: the top level of the optimum order */
    unsigned char *bytes;
    const adess_header *header;
} adess_rounded_walk;

/* Whether the index is less than a count whose exponent is below the split. */
static inline int adess_is_less_below(const adess_rounded_walk *walk, uint32_t mantissa, uint32_t exponent)
{
    uint32_t split = walk->split, upper = walk->upper;
    do {
        uint32_t step = adess_min(split - exponent, 8);
        if (upper >> (32 - step))
            return 0;
        upper = upper << step | (uint32_t)walk->bytes[split / 8 - 1] >> (8 - step);
        split -= step;
    } while (exponent < split);
    return upper < mantissa;
}

/* Adds such a count to the index. With `flip` all ones it subtracts, as x - y is ~(~x + y). */
static inline void adess_ripple(adess_rounded_walk *walk, uint32_t mantissa, uint32_t exponent, uint32_t flip)
{
    unsigned char *byte = walk->bytes + exponent / 8, *end = walk->bytes + walk->split / 8;
    uint32_t low = mantissa << exponent % 8 & 255, rest = mantissa >> (8 - exponent % 8);
    for (;;) {
        low += (*byte ^ flip) & 255;
        *byte = (unsigned char)(low ^ flip);
        rest += low >> 8;
        if (++byte == end || !rest)
            break;
        low = rest & 255;
        rest >>= 8;
    }
    walk->upper = ((walk->upper ^ flip) + rest) ^ flip;
}

/* Takes mantissa * 2**shift from the upper part, unless that is less. */
ADESS_INLINE int adess_take_near(adess_rounded_walk *walk, uint32_t upper, uint32_t mantissa, uint32_t shift)
{
    if (upper >> shift < mantissa)
        return 0;
    walk->upper = upper - (mantissa << shift);
    return 1;
}

/* Takes any count from the index, unless the index is less. If the count reaches below the split, that
 * first moves down as far as the register has room. */
ADESS_APART int adess_take(adess_rounded_walk *walk, uint32_t mantissa, uint32_t exponent)
{
    uint32_t split = walk->split, upper = walk->upper;
    if (exponent < split) {
        const unsigned char *byte = walk->bytes + split / 8;
        for (; !(upper >> 24) && split; split -= 8)
            upper = upper << 8 | *--byte;
        walk->split = split, walk->upper = upper;
    }
    if (exponent - split < 32)
        return adess_take_near(walk, upper, mantissa, exponent - split);
    if (exponent > split)
        return !mantissa;
    if (adess_is_less_below(walk, mantissa, exponent))
        return 0;
    adess_ripple(walk, mantissa, exponent, ADESS_MINUS);
    return 1;
}

/* Adds any count to the index if `add`, and else tells whether the index is less. The split first moves up to
 * within a byte of the count's exponent, and on until the count has no more than ADESS_TERM_BITS above it.
 * The cap on the exponent, which no right count reaches, keeps the whole index within header.words + 2 words. */
ADESS_APART int adess_check_or_add(adess_rounded_walk *walk, uint32_t mantissa, uint32_t exponent, int add)
{
    uint32_t split = walk->split, upper = walk->upper, reach = walk->header->mantissa_bits;
    unsigned char *byte = walk->bytes + split / 8;
    exponent = adess_min(exponent, 32 * walk->header->words);
    reach = exponent + (reach > ADESS_TERM_BITS - 7 ? reach : ADESS_TERM_BITS - 7);
    for (; split + ADESS_TERM_BITS < reach; split += 8, upper >>= 8)
        *byte++ = (unsigned char)upper;
    walk->split = split, walk->upper = upper;
    if (!add)
        return exponent < split ? adess_is_less_below(walk, mantissa, exponent)
                                : upper >> (exponent - split) < mantissa;
    if (exponent < split)
        adess_ripple(walk, mantissa, exponent, 0);
    else
        walk->upper = upper + (mantissa << (exponent - split));
    return 1;
}

/* As adess_row, but it reads walk->exact only for a search. */
ADESS_INLINE uint32_t adess_walk_row(const adess_shaper *shaper, const adess_rounded_walk *walk, uint32_t budget)
{
    uint32_t dense = shaper->dense, gaps = shaper->gaps;
    return budget >= dense ? budget - gaps : adess_search(shaper, budget, walk->exact);
}

ADESS_APART adess_status adess_rounded_encode(const adess_shaper *shaper, const uint8_t *bits, uint8_t *symbols,
                                              adess_word *work)
{
    const adess_header *h = &shaper->header;
    const uint8_t *end = symbols + h->n;
    uint32_t row;
    adess_rounded_walk walk;
    adess_band band;
    adess_read_index(shaper, bits, work);
    walk.bytes = (unsigned char *)work, walk.split = (h->bits + 7) / 8 * 8, walk.upper = 0;
    for (walk.exact = 0; adess_take(&walk, shaper->roots[walk.exact].mantissa, shaper->roots[walk.exact].exponent);)
        if (++walk.exact > h->order) /* the index is past the last part */
            return ADESS_ERROR_COUNTS;
    walk.budget = h->top + walk.exact - h->order;
    adess_find_band(&band, shaper, h->n, walk.exact);
    row = adess_walk_row(shaper, &walk, walk.budget);
    do {
        const adess_word *edge = shaper->edges;
        band.record -= ADESS_BAND_WORDS;
        band.entries -= shaper->stride;
        for (;;) { /* edge 0 weighs nothing, and keeps the row */
            uint32_t budget;
            adess_float count;
            if (adess_look_up(shaper, &band, row, &count)) {
                uint32_t split = walk.split, upper = walk.upper, shift = count.exponent - split;
                if (!(shift < 32 ? adess_take_near(&walk, upper, count.mantissa, shift)
                                 : adess_take(&walk, count.mantissa, count.exponent)))
                    break;
            }
            budget = walk.budget + adess_get(edge, ADESS_EDGE_WEIGHT);
            edge += ADESS_EDGE_WORDS;
            if (edge == shaper->total)
                return ADESS_ERROR_COUNTS;
            /* A budget that goes below 0 wraps to over 2**31, and so to a row outside every band. */
            walk.budget = budget - adess_get(edge, ADESS_EDGE_WEIGHT);
            row = adess_walk_row(shaper, &walk, walk.budget);
        }
        *symbols++ = (uint8_t)adess_get(edge, ADESS_EDGE_SYMBOL);
    } while (symbols != end);
    /* Right counts leave no index, and on the top level no budget. */
    return adess_take(&walk, 1, 0) || (walk.exact && walk.budget) ? ADESS_ERROR_COUNTS : ADESS_OK;
}

/* This goes from the last symbol to the first, so that each local index can be held against its node's count. */
ADESS_APART adess_status adess_rounded_decode(const adess_shaper *shaper, const uint8_t *symbols, uint8_t *bits,
                                              adess_word *work)
{
    const adess_header *h = &shaper->header;
    const uint8_t *symbol = symbols + h->n;
    uint32_t row, room = ADESS_TERM_BITS - adess_min(shaper->fraction_bits, ADESS_TERM_BITS); /* shifts that fit */
    adess_rounded_walk walk;
    adess_band band;
    adess_status status = adess_weigh(shaper, symbols, &walk.budget);
    if (status != ADESS_OK)
        return status;
    walk.exact = h->order && !walk.budget;
    walk.budget += walk.exact - h->order;
    adess_clear(work, h->words + 2);
    walk.bytes = (unsigned char *)work, walk.split = walk.upper = 0, walk.header = h;
    adess_find_band(&band, shaper, 0, walk.exact);
    row = adess_walk_row(shaper, &walk, walk.budget);
    do {
        uint32_t edge, split, upper;
        adess_float count;
        if (!adess_look_up(shaper, &band, row, &count))
            return ADESS_ERROR_ROUNDING;
        split = walk.split, upper = walk.upper;
        if (!(count.exponent - split < room ? upper >> (count.exponent - split) < count.mantissa
                                            : adess_check_or_add(&walk, count.mantissa, count.exponent, 0)))
            return ADESS_ERROR_ROUNDING;
        if ((edge = shaper->edge_of[*--symbol]) != 0) {
            const adess_word *record = shaper->edges + edge * ADESS_EDGE_WORDS;
            walk.budget += adess_get(record, ADESS_EDGE_WEIGHT);
            do { /* edge 0 comes last, and leaves the row of the next node */
                record -= ADESS_EDGE_WORDS;
                row = adess_walk_row(shaper, &walk, walk.budget - adess_get(record, ADESS_EDGE_WEIGHT));
                if (!adess_look_up(shaper, &band, row, &count))
                    continue;
                split = walk.split, upper = walk.upper;
                if (count.exponent - split < room)
                    walk.upper = upper + (count.mantissa << (count.exponent - split));
                else
                    adess_check_or_add(&walk, count.mantissa, count.exponent, 1);
            } while (record != shaper->edges);
        }
        band.record += ADESS_BAND_WORDS;
        band.entries += shaper->stride;
    } while (symbol != symbols);
    if (!adess_check_or_add(&walk, shaper->roots[walk.exact].mantissa, shaper->roots[walk.exact].exponent, 0))
        return ADESS_ERROR_ROUNDING;
    if (walk.exact)
        adess_check_or_add(&walk, shaper->roots[0].mantissa, shaper->roots[0].exponent, 1);
    for (; walk.upper; walk.upper >>= 8, walk.split += 8)
        walk.bytes[walk.split / 8] = (unsigned char)walk.upper;
    return adess_write_bits(shaper, (adess_word *)(void *)walk.bytes, bits);
}

#endif
