/* The inner loops of the cached walk, compiled for each back end, and the table that dispatches to them. */
#ifndef ADESS_CACHED_KERNELS_H
#define ADESS_CACHED_KERNELS_H

#include "exact.h"
#include "heads.h"
#include "indices.h"
#include "paths.h"
#include "rounded.h"

/* The paths of all blocks of a tile, and the weight that each has spent at each chunk's start and at its end. */
typedef struct {
    path *paths;    /* [chunk][pitch] */
    int32_t *spent; /* [chunk][pitch]; a block with an unknown amplitude has spent INT32_MAX at its end */
    size_t pitch;
} tile_paths;

/* Each takes the blocks of a crossing through a chunk. */
typedef void (*crossing_kernel)(const chunk_table *, crossing *);

typedef struct {
    void (*trace)(const edge_list *, const int16_t *amplitudes, size_t count, int n, const tile_paths *);
    void (*send)(const edge_list *, int16_t *amplitudes, size_t count, int n, const tile_paths *);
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
    double values[GROUP];              /* the index, scaled */
    uint32_t blocks[GROUP];            /* their numbers in the tile */
    uint32_t rows[GROUP], ends[GROUP]; /* at the chunk's start, and at its end */
    path paths[GROUP];
} __attribute__((aligned(64))) group;

/* Padding copies every field of the first block, also those that a kernel does not use. */
static inline void group_open(group *g) { g->values[0] = g->ends[0] = g->paths[0] = 0; }

static inline size_t group_stop(const crossing *c, size_t next)
{
    return next + GROUP < c->count ? next + GROUP : c->count;
}

/* Repeats a group's first block until their number is a multiple of `unit`, and returns that number. */
static inline size_t group_pad(group *g, size_t count, size_t unit)
{
    for (; count % unit; count++) {
        g->values[count] = g->values[0], g->paths[count] = g->paths[0];
        g->rows[count] = g->rows[0], g->ends[count] = g->ends[0];
    }
    return count;
}

/* Records the path that shaping chose for block i of a group. */
static inline void group_leave(const chunk_table *t, const crossing *c, const group *g, size_t i)
{
    c->paths[g->blocks[i]] = g->paths[i];
    c->spent[g->blocks[i]] = c->budget - t->high + (int32_t)g->ends[i];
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

/* Makes a group of the crossing's next blocks and their paths. Returns how many it has. */
static inline size_t group_gather(const chunk_table *t, crossing *c, size_t next, group *g)
{
    size_t count = 0;
    for (const size_t stop = group_stop(c, next); next < stop; next++) {
        const uint32_t block = g->blocks[count] = c->blocks[next];
        if (!strays_from(t, c, block, &g->rows[count]))
            g->paths[count++] = c->paths[block];
    }
    return count;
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
