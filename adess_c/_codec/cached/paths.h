/* Paths through a chunk, read a byte at a time. */
#ifndef ADESS_CACHED_PATHS_H
#define ADESS_CACHED_PATHS_H

#include "layout.h"

enum { PATH_BYTES = sizeof(path) };

/* The bits that an edge takes in a path. They divide a byte. */
static inline int edge_bits(int fanout) { return fanout == 4 ? 2 : fanout <= 16 ? 4 : 8; }

static inline uint32_t edge_at(path p, int stage, int fanout) { return p >> stage * edge_bits(fanout) & (fanout - 1); }

enum { KNOWN = 0x40 };
#define EVERY_LANE UINT64_C(0x0001000100010001)

/* An edge in a 16-bit lane: KNOWN, the edge, and its lowest two bits again at the top of the two bytes. */
static inline uint16_t edge_code(int edge) { return (uint16_t)(KNOWN | edge | (edge & 1) << 7 | (edge & 2) << 14); }

/* Joins the edges in the lanes of two words, for a fanout of up to 16.
 *
 * With b bits an edge, term j of the factor moves lane i to bit 48 + 16 (i - j) + j b. Lane j thus lands at 48 + j b,
 * the higher lanes leave the word, and the lower ones overlap nothing and stay below bit 48. */
static inline path join_eight_edges(uint64_t low, uint64_t high, const int fanout)
{
    const int b = edge_bits(fanout);
    const uint64_t edges = EVERY_LANE * (uint64_t)(fanout - 1);
    const uint64_t factor = (1ull << 48) + (1ull << (32 + b)) + (1ull << (16 + 2 * b)) + (1ull << 3 * b);
    return (path)((low & edges) * factor >> 48 | (high & edges) * factor >> 48 << 4 * b);
}

/* Fills the tables that go by a path's byte. */
static inline void edge_list_index(edge_list *e)
{
    for (path byte = 0; byte < 256; byte++) {
        uint32_t weight = 0;
        for (int stage = 0; stage < 8 / edge_bits(e->fanout); stage++) {
            const uint32_t edge = edge_at(byte, stage, e->fanout);
            e->byte_amplitudes[byte][stage] = e->amplitudes[edge];
            weight += e->weights[edge];
        }
        e->byte_weights[byte] = weight;
    }
}

static inline uint32_t path_weight(const edge_list *e, path p)
{
    const uint32_t *weights = e->byte_weights;
    return weights[p & 255] + weights[p >> 8 & 255] + weights[p >> 16 & 255] + weights[p >> 24];
}

/* The amplitudes of a path that fills its word. */
static inline __attribute__((always_inline)) void path_amplitudes(const edge_list *e, path p, int16_t *amplitudes,
                                                                  const int fanout)
{
    const int each = 8 / edge_bits(fanout);
    _Pragma("GCC unroll 4") for (int i = 0; i < PATH_BYTES; i++, p >>= 8)
        memcpy(amplitudes + i * each, e->byte_amplitudes[p & 255], each * sizeof *amplitudes);
}

#endif
