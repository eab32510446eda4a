/* The validator, shared by C and Python. No call reads or writes out of bounds with a blob that passes. */
#ifndef ADESS_OPEN_H
#define ADESS_OPEN_H

#include "adess_column.h"
#include "adess_rounded.h"
#include "adess_table.h"
#include "adess_window.h"

/* Define ADESS_CRC32(bytes, size) to use a faster CRC-32 (the one of zlib), such as a hardware unit. */
#ifndef ADESS_CRC32
#define ADESS_CRC32 adess_crc32
#endif

/* Four bits at a time: the table is what four steps by the polynomial 0xEDB88320 make of each. */
static inline uint32_t adess_crc32(const uint8_t *bytes, size_t size)
{
    static const uint32_t steps[16] = {
        0x00000000u, 0x1DB71064u, 0x3B6E20C8u, 0x26D930ACu, 0x76DC4190u, 0x6B6B51F4u, 0x4DB26158u, 0x5005713Cu,
        0xEDB88320u, 0xF00F9344u, 0xD6D6A3E8u, 0xCB61B38Cu, 0x9B64C2B0u, 0x86D3D2D4u, 0xA00AE278u, 0xBDBDF21Cu};
    uint32_t crc = 0xFFFFFFFFu;
    while (size--) {
        crc ^= *bytes++;
        crc = crc >> 4 ^ steps[crc & 15];
        crc = crc >> 4 ^ steps[crc & 15];
    }
    return ~crc;
}

/* Checks the header's ranges, which keep all later arithmetic within 32 bits, and finds the sections. */
static inline int adess_open_sections(adess_shaper *shaper, const adess_word *blob)
{
    const adess_header *h = &shaper->header;
    uint32_t before = ADESS_HEADER_WORDS + h->symbols + h->edges * ADESS_EDGE_WORDS + 2 * h->words + h->rows;
    if (h->order > ADESS_OPTIMUM || h->n - 1 >= ADESS_MAX_N || h->symbols > ADESS_MAX_SYMBOLS ||
        h->edges - 1 >= h->symbols || h->words - 1 >= ADESS_MAX_WORDS || h->bits >= 32 * h->words ||
        h->rows > ADESS_MAX_ROWS || h->top > h->max_level || h->max_level > ADESS_MAX_LEVEL ||
        h->payload_words > h->size / 4 || ((before + h->payload_words + 2) & ~(uint32_t)1) != h->size / 4)
        return 0;
    shaper->amplitudes = blob + ADESS_HEADER_WORDS;
    shaper->edges = shaper->amplitudes + h->symbols;
    shaper->total = shaper->edges + h->edges * ADESS_EDGE_WORDS;
    shaper->below = shaper->total + h->words;
    shaper->payload = blob + before;
    shaper->stages = h->n;
    return 1;
}

static inline int adess_open_edges(adess_shaper *shaper)
{
    uint32_t edge;
    shaper->heaviest = shaper->second = 0;
    for (edge = 0; edge < ADESS_MAX_SYMBOLS; edge++) /* volatile, or it may become a call of memset */
        ((volatile uint8_t *)shaper->edge_of)[edge] = ADESS_MAX_SYMBOLS;
    for (edge = 0; edge < shaper->header.edges; edge++) {
        uint32_t weight = adess_weight(shaper, edge), symbol = adess_symbol(shaper, edge);
        if (weight < shaper->heaviest || symbol >= shaper->header.symbols || shaper->edge_of[symbol] < edge)
            return 0;
        if (weight > shaper->heaviest)
            shaper->second = shaper->heaviest;
        shaper->heaviest = weight;
        shaper->edge_of[symbol] = (uint8_t)edge;
    }
    return !adess_weight(shaper, 0) && shaper->heaviest <= ADESS_MAX_LEVEL;
}

/* The levels rise from 0 to the top. */
static inline int adess_open_levels(adess_shaper *shaper)
{
    uint32_t row, next = 0;
    if (ADESS_IS(shaper, ADESS_WINDOW))
        return !shaper->header.rows;
    shaper->levels = shaper->payload - shaper->header.rows;
    shaper->gaps = shaper->header.top + 1 - shaper->header.rows;
    shaper->dense = 0;
    for (row = 0; row < shaper->header.rows; row++) {
        uint32_t level = adess_get(shaper->levels, row);
        if (level < next || level > shaper->header.top)
            return 0;
        if (level > next)
            shaper->dense = level;
        next = level + 1;
    }
    return next == shaper->header.top + 1 && !adess_get(shaper->levels, 0);
}

/* There are 2**bits sequences or more, and only the optimum order has some on a top level of their own. */
static inline int adess_open_totals(const adess_shaper *shaper)
{
    const adess_header *h = &shaper->header;
    uint32_t enough = adess_get(shaper->total, h->bits / 32) >> h->bits % 32, differs = 0, below = 0, i;
    for (i = 0; i < h->words; i++) {
        if (i > h->bits / 32)
            enough |= shaper->total[i];
        differs |= shaper->total[i] ^ shaper->below[i];
        below |= shaper->below[i];
    }
    return enough && (h->order ? h->top || !below : !differs);
}

/* Only the program that has just written a blob leaves out its CRC. */
static inline adess_status adess_validate(adess_shaper *shaper, const void *blob, size_t size, int with_crc)
{
    const adess_word *words = (const adess_word *)blob;
    const adess_header *h = &shaper->header;
    uint32_t i;
    if (!blob || (uintptr_t)blob % 8)
        return ADESS_ERROR_POINTER;
    if (size < sizeof(adess_header))
        return ADESS_ERROR_SIZE;
    for (i = 0; i < ADESS_HEADER_WORDS; i++)
        *(uint32_t *)(void *)((char *)&shaper->header + 4 * i) = adess_get(words, i);
    if (h->magic != ADESS_MAGIC)
        return ADESS_ERROR_MAGIC;
    if (h->version != ADESS_VERSION)
        return ADESS_ERROR_VERSION;
    if (h->size != size || size % 8)
        return ADESS_ERROR_SIZE;
    if (with_crc && ADESS_CRC32((const uint8_t *)blob, size - 4) != adess_get(words, h->size / 4 - 1))
        return ADESS_ERROR_CRC;
    if (h->profile > ADESS_WINDOW || !((ADESS_PROFILES) >> h->profile & 1))
        return ADESS_ERROR_PROFILE;
    shaper->work_words = h->words; /* the index; each profile adds its own */
    return adess_open_sections(shaper, words) && adess_open_edges(shaper) && adess_open_levels(shaper) &&
                   adess_open_totals(shaper) &&
                   (ADESS_IS(shaper, ADESS_TABLE)     ? adess_table_open(shaper)
                    : ADESS_IS(shaper, ADESS_COLUMN)  ? adess_column_open(shaper)
                    : ADESS_IS(shaper, ADESS_ROUNDED) ? adess_rounded_open(shaper)
                                                      : ADESS_IS(shaper, ADESS_WINDOW) && adess_window_open(shaper))
               ? ADESS_OK
               : ADESS_ERROR_LAYOUT;
}

static inline adess_status adess_open(adess_shaper *shaper, const void *blob, size_t size)
{
    return adess_validate(shaper, blob, size, 1);
}

#endif
