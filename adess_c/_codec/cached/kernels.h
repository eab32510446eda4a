/* The inner loops of the cached walk, compiled for each back end, and the table that dispatches to them. */
#ifndef ADESS_CACHED_KERNELS_H
#define ADESS_CACHED_KERNELS_H

#include "exact.h"
#include "rounded.h"

/* The steps of all blocks of a tile, and the weight that each has spent at each chunk's start and at its end. */
typedef struct {
    step *steps;    /* [chunk][pitch][edges->stages] */
    int32_t *spent; /* [chunk][pitch]; a block with an unknown amplitude has spent INT32_MAX at its end */
    size_t pitch;
} tile_paths;

/* Each takes the blocks of a crossing through a chunk, and returns the number of strays. */
typedef size_t (*crossing_kernel)(const chunk_table *, crossing *);

typedef struct {
    void (*trace)(const edge_list *, const int16_t *amplitudes, size_t count, int n, const tile_paths *);
    crossing_kernel shape_exact, deshape_exact, shape_rounded, deshape_rounded;
} cached_kernels;

/* A SPECIAL function is inlined, so that its constant arguments unroll its loops. */
#define SPECIAL SIMD_TARGET static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

/* Calls a SPECIAL function with a constant fanout, and with `full`: whether that is 4 and a chunk has 16 stages,
 * so that its steps fill vectors. */
#define FOR_EDGES(edges, function, ...)                                                   \
    ((edges)->fanout == 4 && (edges)->stages == MOST_STAGES ? function(__VA_ARGS__, 4, 1) \
     : (edges)->fanout == 4                                 ? function(__VA_ARGS__, 4, 0) \
     : (edges)->fanout == 8                                 ? function(__VA_ARGS__, 8, 0) \
     : (edges)->fanout == 16                                ? function(__VA_ARGS__, 16, 0) \
     : (edges)->fanout == 32                                ? function(__VA_ARGS__, 32, 0) \
                                                            : function(__VA_ARGS__, 64, 0))

enum {
    WAYS = 8,  /* blocks that take turns at each stage, as a stage waits for the one before */
    GROUP = 64 /* blocks that finish one phase of a chunk before any starts the next; a multiple of WAYS */
};

/* Up to GROUP blocks that start within a table. */
typedef struct {
    step steps[GROUP][MOST_STAGES] __attribute__((aligned(32)));
    double values[GROUP]; /* the index, scaled */
    uint32_t blocks[GROUP], rows[GROUP], ends[GROUP];
    size_t count;
} group;

/* Fills a group from the blocks at `next`, and returns where the next group starts. */
static inline size_t group_gather(const chunk_table *t, const crossing *c, size_t next, group *g, size_t *strays)
{
    const size_t stop = next + GROUP < c->count ? next + GROUP : c->count;
    const uint32_t first = (uint32_t)(t->high - c->budget), rows = t->nodes[1];
    const uint32_t *blocks = c->blocks;
    const int32_t *spent = c->spent;
    size_t count = 0;
    for (; next < stop; next++) {
        const uint32_t block = blocks[next], row = first + (uint32_t)spent[block];
        if (__builtin_expect(row >= rows, 0)) {
            c->strays[(*strays)++] = block;
            continue;
        }
        g->blocks[count] = block;
        g->rows[count++] = row;
    }
    g->count = count;
    for (; count % WAYS; count++) /* idle ways repeat the first block */
        g->blocks[count] = g->blocks[0], g->rows[count] = g->rows[0], g->values[count] = 0;
    return stop;
}

#define SIMD_SOURCE "_codec/cached/kernels_simd.h"
#include "_simd/each_backend.h"

static const cached_kernels *const CACHED_KERNELS[BACKEND_COUNT] = SIMD_DISPATCH(cached_kernels);

#endif
