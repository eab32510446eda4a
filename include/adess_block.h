/* What all walks do before and after the stages: a block's bits as an index, and the weight of its symbols. */
#ifndef ADESS_BLOCK_H
#define ADESS_BLOCK_H

#include "adess_trellis.h"

/* Bits are packed most significant first, and the last byte is padded at its low end. */
static inline uint32_t adess_padding(const adess_shaper *shaper) { return (0 - shaper->header.bits) % 8; }

/* Writes all header.words words of `index`. */
static inline void adess_read_index(const adess_shaper *shaper, const uint8_t *bits, adess_word *index)
{
    unsigned char *byte = (unsigned char *)index + (shaper->header.bits + 7) / 8;
    uint32_t padding = adess_padding(shaper), whole = shaper->header.bits / 32, recent = 0;
    adess_clear(index + whole, shaper->header.words - whole);
    if (shaper->header.bits)
        do {
            recent = recent << 8 | *bits++;
            *--byte = (unsigned char)(recent >> padding);
        } while (byte != (unsigned char *)index);
}

/* Writes `bits` only if the index fits. */
static inline adess_status adess_write_bits(const adess_shaper *shaper, const adess_word *index, uint8_t *bits)
{
    const unsigned char *byte = (const unsigned char *)index;
    uint32_t place = shaper->header.bits, padding = adess_padding(shaper), recent = 0;
    uint8_t *end = bits + (place + 7) / 8;
    if (adess_trim(index, shaper->header.words) > place / 32 + 1 || adess_get(index, place / 32) >> place % 32)
        return ADESS_ERROR_INDEX;
    if (place)
        do {
            recent = recent >> 8 | (uint32_t)*byte++ << padding;
            *--end = (uint8_t)recent;
        } while (end != bits);
    return ADESS_OK;
}

/* Finds how much less than the top a block weighs, unless its symbols or its weight make it invalid. */
static inline adess_status adess_weigh(const adess_shaper *shaper, const uint8_t *symbols, uint32_t *slack)
{
    const uint8_t *end = symbols + shaper->header.n, *edge_of = shaper->edge_of;
    const adess_word *edges = shaper->edges;
    uint32_t rest = shaper->header.top, signs = 0; /* the top and each weight are below 2**31 */
    do {
        uint32_t symbol = *symbols++, edge = edge_of[symbol % ADESS_MAX_SYMBOLS];
        if ((symbol | edge) >= ADESS_MAX_SYMBOLS)
            return ADESS_ERROR_SYMBOL;
        rest -= adess_get(edges, edge * ADESS_EDGE_WORDS + ADESS_EDGE_WEIGHT);
        signs |= rest;
    } while (symbols != end);
    *slack = rest;
    return signs >> 31 ? ADESS_ERROR_LEVEL : ADESS_OK;
}

#endif
