/* The inner loops of the cached walk, compiled for each back end, and the table that dispatches to them. */
#ifndef ADESS_CACHED_KERNELS_H
#define ADESS_CACHED_KERNELS_H

#include "exact.h"
#include "indices.h"
#include "rounded.h"

/* The steps of all blocks of a tile, and the weight that each has spent at each chunk's start and at its end. */
typedef struct {
    step *steps;    /* [chunk][pitch][edges->stages] */
    int32_t *spent; /* [chunk][pitch]; a block with an unknown amplitude has spent INT32_MAX at its end */
    size_t pitch;
} tile_paths;

/* Each takes the blocks of a crossing through a chunk. */
typedef void (*crossing_kernel)(const chunk_table *, crossing *);

typedef struct {
    void (*trace)(const edge_list *, const int16_t *amplitudes, size_t count, int n, const tile_paths *);
    crossing_kernel shape_exact, deshape_exact, shape_rounded, deshape_rounded;
} cached_kernels;

/* A SPECIAL function is inlined, so that its constant arguments unroll its loops. */
#ifdef ADESS_CHECKED /* the same code, compiled in a fraction of the time */
#define SPECIAL SIMD_TARGET static inline
#define UNROLL
#else
#define SPECIAL SIMD_TARGET static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#endif

/* Calls a SPECIAL function with two constants: the fanout, and the stages of a whole chunk if they are `fixed`.
 * They are for the usual chunks of 8-, 16- and 32-ASK. Otherwise that argument is 0. */
#define FOR_EDGES(e, function, ...)                                         \
    ((e)->fanout == 4 && (e)->stages == 16   ? function(__VA_ARGS__, 4, 16) \
     : (e)->fanout == 8 && (e)->stages == 8  ? function(__VA_ARGS__, 8, 8)  \
     : (e)->fanout == 16 && (e)->stages == 8 ? function(__VA_ARGS__, 16, 8) \
     : (e)->fanout == 4                      ? function(__VA_ARGS__, 4, 0)  \
     : (e)->fanout == 8                      ? function(__VA_ARGS__, 8, 0)  \
     : (e)->fanout == 16                     ? function(__VA_ARGS__, 16, 0) \
     : (e)->fanout == 32                     ? function(__VA_ARGS__, 32, 0) \
                                             : function(__VA_ARGS__, 64, 0))

enum {
    WAYS = 8,  /* blocks that take turns at each stage, as a stage waits for the one before */
    GROUP = 64 /* blocks that finish one phase of a chunk before any starts the next; a multiple of WAYS */
};

/* Up to GROUP blocks that start within a table. */
typedef struct {
    /* Each symbol's place: fanout * its node's row + its edge + 1. Past a short chunk's stages it is 1. */
    uint32_t places[GROUP][MOST_STAGES] __attribute__((aligned(32)));
    double values[GROUP] __attribute__((aligned(32))); /* the index, scaled */
    uint32_t blocks[GROUP], rows[GROUP];
    uint32_t ends[GROUP];           /* the rows at the chunk's end */
    int16_t amplitudes[MOST_EDGES]; /* of the edges */
} group;

static inline void group_open(const chunk_table *t, const edge_list *e, group *g)
{
    memcpy(g->amplitudes, e->amplitudes, sizeof g->amplitudes);
    if (t->stages < MOST_STAGES)
        for (size_t i = 0; i < GROUP; i++)
            for (size_t stage = 0; stage < MOST_STAGES; stage++)
                g->places[i][stage] = 1;
}

static inline size_t group_stop(const crossing *c, size_t next)
{
    return next + GROUP < c->count ? next + GROUP : c->count;
}

/* Lets the ways that a group's last blocks leave idle repeat its first. */
static inline void group_pad(group *g, size_t count)
{
    for (; count % WAYS; count++)
        g->blocks[count] = g->blocks[0], g->rows[count] = g->rows[0], g->values[count] = g->values[0];
}

/* The row at which a block starts. If the table lacks it, this lists the block as a stray, and says so. */
static inline int strays_from(const chunk_table *t, crossing *c, uint32_t block, uint32_t *row)
{
    *row = (uint32_t)(t->high - c->budget + c->spent[block]);
    if (__builtin_expect(*row < t->nodes[1], 1))
        return 0;
    c->strays[c->stray_count++] = block;
    return 1;
}

/* Defines a crossing_kernel. It works on copies, which the compiler knows that no store changes. */
#define CROSSING_KERNEL(name)                                                           \
    SIMD_TARGET static void SIMD_NAME(name)(const chunk_table *shared, crossing *given) \
    {                                                                                   \
        const chunk_table t = *shared;                                                  \
        crossing c = *given;                                                            \
        FOR_EDGES(c.edges, SIMD_NAME(name##_with), &t, &c);                             \
        *given = c;                                                                     \
    }

#define SIMD_SOURCE "_codec/cached/kernels_simd.h"
#include "_simd/each_backend.h"

static const cached_kernels *const CACHED_KERNELS[BACKEND_COUNT] = SIMD_DISPATCH(cached_kernels);

#endif
