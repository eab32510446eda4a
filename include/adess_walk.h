/* Shaping and deshaping one block, a stage at a time, so that a batch can share each stage. */
#ifndef ADESS_WALK_H
#define ADESS_WALK_H

#include "adess_stage.h"

static inline void adess_stored(const adess_shaper *shaper, const adess_word *words, adess_number *number)
{
    number->words = words;
    number->length = shaper->header.words;
    number->skip = 0;
}

/* In the optimum order, the sequences below the top level come first. */
static inline void adess_enter(const adess_shaper *shaper, adess_walk *walk, uint32_t exact)
{
    walk->exact = exact;
    walk->budget = shaper->header.top + exact - shaper->header.order;
}

/* Bits are packed most significant first, and the last byte is padded at its low end. */
static inline uint32_t adess_padding(const adess_shaper *shaper) { return (0 - shaper->header.bits) % 8; }

static inline void adess_encode_begin(const adess_shaper *shaper, adess_walk *walk, const uint8_t *bits)
{
    unsigned char *bytes = (unsigned char *)walk->index;
    uint32_t i = (shaper->header.bits + 7) / 8, padding = adess_padding(shaper), recent = 0;
    adess_number below;
    walk->length = shaper->header.words;
    adess_clear(walk->index, walk->length);
    while (i--) {
        recent = recent << 8 | *bits++;
        bytes[i] = (unsigned char)(recent >> padding);
    }
    adess_enter(shaper, walk, shaper->header.order);
    if (!ADESS_IS(shaper, ADESS_ROUNDED) || !walk->exact)
        return;
    adess_rounded_root(shaper, 0, &below);
    adess_enter(shaper, walk, !adess_less(walk->index, walk->length, &below));
    if (walk->exact)
        adess_add(walk->index, walk->length, &below, ADESS_MINUS);
}

/* Takes the edge whose sequences hold the index. Returns header.edges if none does: the counts are wrong. */
static inline uint32_t adess_choose(adess_stage *stage, adess_walk *walk)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t edge, weight;
    adess_number count;
    walk->length = adess_trim(walk->index, walk->length);
    for (edge = 0; edge < shaper->header.edges && (weight = adess_weight(shaper, edge)) <= walk->budget; edge++) {
        adess_count(stage, walk->budget - weight, walk->exact, &count);
        if (adess_less(walk->index, walk->length, &count)) {
            walk->budget -= weight;
            return edge;
        }
        adess_add(walk->index, walk->length, &count, ADESS_MINUS);
    }
    return shaper->header.edges;
}

static inline int adess_leaves_top_root(const adess_stage *stage, const adess_walk *walk)
{
    const adess_shaper *shaper = stage->shaper;
    return !ADESS_IS(shaper, ADESS_ROUNDED) && walk->exact && walk->budget && stage->left + 1 == shaper->header.n;
}

/* An index that passes every edge of the first part has lost that part's size, and so is one of the second. */
static inline uint32_t adess_encode_step(adess_stage *stage, adess_walk *walk)
{
    if (adess_leaves_top_root(stage, walk)) {
        uint32_t edge;
        adess_enter(stage->shaper, walk, 0);
        if ((edge = adess_choose(stage, walk)) < stage->shaper->header.edges)
            return edge;
        adess_enter(stage->shaper, walk, 1);
    }
    return adess_choose(stage, walk);
}

/* Whether the walk ended as it must with right counts. */
static inline int adess_encode_end(const adess_walk *walk)
{
    return !adess_trim(walk->index, walk->length) && !(walk->exact && walk->budget);
}

/* A rounded trellis is deshaped from its last symbol, so that each local index can be held against its
 * node's count. The others go from the first, as the column and the window must. */
static inline int adess_decodes_backward(const adess_shaper *shaper) { return ADESS_IS(shaper, ADESS_ROUNDED); }

static inline adess_status adess_decode_begin(const adess_shaper *shaper, adess_walk *walk, const uint8_t *symbols)
{
    const adess_header *h = &shaper->header;
    uint32_t level = 0, i;
    for (i = 0; i < h->n; i++) {
        uint32_t edge = adess_edge(shaper, symbols[i]);
        if (edge == h->edges)
            return ADESS_ERROR_SYMBOL;
        level = adess_min(level + adess_weight(shaper, edge), h->top + 1);
    }
    if (level > h->top)
        return ADESS_ERROR_LEVEL;
    adess_enter(shaper, walk, h->order && level == h->top);
    if (adess_decodes_backward(shaper))
        walk->budget -= level;
    walk->length = h->words;
    adess_clear(walk->index, walk->length);
    return ADESS_OK;
}

/* Adds the sequences that leave this node by an earlier edge. */
static inline adess_status adess_decode_step(adess_stage *stage, adess_walk *walk, uint32_t symbol)
{
    const adess_shaper *shaper = stage->shaper;
    uint32_t taken = adess_edge(shaper, symbol), budget = walk->budget;
    adess_number count;
    if (adess_leaves_top_root(stage, walk))
        adess_add_children(stage, budget - 1, 0, shaper->header.edges, walk->index);
    if (adess_decodes_backward(shaper)) {
        adess_count(stage, budget, walk->exact, &count);
        if (!adess_less(walk->index, walk->length, &count))
            return ADESS_ERROR_ROUNDING;
        walk->budget = budget += adess_weight(shaper, taken);
    } else
        walk->budget -= adess_weight(shaper, taken);
    adess_add_children(stage, budget, walk->exact, taken, walk->index);
    return ADESS_OK;
}

/* Writes `bits` only if the sequence is valid. */
static inline adess_status adess_decode_end(const adess_shaper *shaper, adess_walk *walk, uint8_t *bits)
{
    const unsigned char *bytes = (const unsigned char *)walk->index;
    uint32_t place = shaper->header.bits, padding = adess_padding(shaper), recent = 0, i;
    adess_number limit;
    if (ADESS_IS(shaper, ADESS_ROUNDED))
        adess_rounded_root(shaper, walk->exact, &limit);
    else
        adess_stored(shaper, shaper->total, &limit);
    if (!adess_less(walk->index, walk->length, &limit))
        return ADESS_IS(shaper, ADESS_ROUNDED) ? ADESS_ERROR_ROUNDING : ADESS_ERROR_COUNTS;
    if (ADESS_IS(shaper, ADESS_ROUNDED) && walk->exact) {
        adess_rounded_root(shaper, 0, &limit);
        adess_add(walk->index, walk->length, &limit, ADESS_PLUS);
    }
    if (adess_trim(walk->index, walk->length) > place / 32 + 1 || adess_get(walk->index, place / 32) >> place % 32)
        return ADESS_ERROR_INDEX;
    for (i = (place + 7) / 8; i--; recent >>= 8) {
        recent |= (uint32_t)*bytes++ << padding;
        bits[i] = (uint8_t)recent;
    }
    return ADESS_OK;
}

#endif
