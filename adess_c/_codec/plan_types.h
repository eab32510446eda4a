/* A plan: the counts that nearly all blocks need, laid out for speed. docs/architecture.md explains it. */
#ifndef ADESS_PLAN_TYPES_H
#define ADESS_PLAN_TYPES_H

#include <stddef.h>
#include <stdint.h>

enum {
    CHUNK = 16,      /* stages that are summed at one time */
    SLICE = 4,       /* limbs in a vector */
    LIMB_BITS = 56,  /* leaves room for the carries of 255 terms */
    MOST_EDGES = 16,
    MOST_SLOTS = 1 << 16
};
#define LIMB_MASK (((uint64_t)1 << LIMB_BITS) - 1)

typedef uint16_t plan_lanes[CHUNK];

/* A band of rows, one for each budget, over CHUNK stages. A plane is one part of the order. Each edge has the
 * number of sequences behind its node's earlier edges twice: roughly as a bound, and exactly as a sum.
 * Doubles count in units of the limb high - 1. */
typedef struct {
    const double *bounds[2]; /* [plane][row][stage][edge]; a spare stage spreads the rows over the cache's sets,
                                and rows before row 0 hold the walks that leave the band */
    const uint64_t *sums[2]; /* [plane][slot][lane], slot = [edge][row][stage]; a guard comes before the limbs */
    int32_t low, rows;       /* the budget of row 0, and how many there are */
    int32_t unstored;        /* slots left out at the start: without guards, those of edge 0 but one */
    int32_t first, slices;   /* the limb in the first lane of a sum, and its vectors */
    int32_t fine, high;      /* the limbs that a sum or an estimate involves */
    double unit;             /* this chunk's unit in those of the next */
} plan_chunk;

typedef struct {
    const plan_chunk *chunks;
    int32_t count;                     /* of chunks; stages past the block's end change nothing */
    int32_t n, top, order;             /* as in the blob */
    int32_t ranks;                     /* the edges, padded to 4, 8 or 16 */
    int32_t guarded;                   /* whether sums have a guard: the rounded profile */
    int32_t stride;                    /* bytes of a walk */
    plan_lanes amplitudes[MOST_EDGES]; /* each edge's, in every lane; the padding repeats edge 0 */
    plan_lanes codes[MOST_EDGES];      /* 0x8000 + 16 * weight + edge, likewise */
    ptrdiff_t steps[MOST_EDGES];       /* bytes from a node's bounds to those of each child */
    ptrdiff_t mask_steps[16];          /* the same for four edges, by the mask of the bounds reached */
} plan_tables;

/* One block. */
typedef struct {
    int32_t budget;   /* the top level, less the weight so far */
    uint8_t plane;
    uint8_t declined; /* left to the exact walk */
    double value;     /* shaping: a little more than the local index; deshaping: the guard */
    uint64_t limbs[]; /* the index */
} plan_walk;

static inline plan_walk *walk_at(plan_walk *walks, size_t i, size_t stride)
{
    return (plan_walk *)((char *)walks + i * stride);
}

/* Settles the borrows, and returns the index as a double that errs upwards, by more than a chunk's
 * roundings add up to. An edge chosen by it is therefore right or too late, never too early. One that is too
 * late leaves a negative index, which no later edge brings back to 0. */
static inline double plan_estimate(uint64_t *limbs, int32_t fine, int32_t high)
{
    double value = fine ? 0x1p56 : 0;
    int64_t carry = 0;
    for (int32_t i = fine; i < high - 1; i++) {
        carry += (int64_t)limbs[i];
        limbs[i] = carry & LIMB_MASK;
        value = value * 0x1p-56 + (double)(int64_t)(carry & LIMB_MASK);
        carry >>= LIMB_BITS;
    }
    value = value * 0x1p-56 + (double)(int64_t)(limbs[high - 1] += carry);
    return (value > 0 ? value : 0) * (1 + 0x1p-47);
}

#endif
