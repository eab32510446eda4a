/* The tables of the cached walk, and the state of its blocks. docs/architecture.md explains the walk. */
#ifndef ADESS_CACHED_LAYOUT_H
#define ADESS_CACHED_LAYOUT_H

#include "_trellis/recurrence.h"

enum {
    MOST_STAGES = 16, /* in a chunk */
    MOST_PREFIX_FANOUT = 8,
    NO_EDGE = 0x80,   /* in `edge_of` */
    /* A rounded node's edges lead to less than twice its count, so their sum has one more bit, and still fits
     * the 53 of a double. */
    WINDOW_BITS = 52,
    /* A table's doubles are scaled so that its counts are below 2**LARGEST_EXPONENT, which leaves room for a
     * sum of 64. Nothing below 2**LEAST_EXPONENT is relied on, which keeps a window's last bit a normal double. */
    LARGEST_EXPONENT = 1000,
    LEAST_EXPONENT = -900
};

/* The edges that fit the top level. */
typedef struct {
    int32_t edges;
    int32_t fanout;                 /* the edges, padded to a power of two from 4 */
    int32_t stages;                 /* of a whole chunk */
    uint32_t weights[MOST_EDGES];   /* the padding repeats edge 0 */
    int16_t amplitudes[MOST_EDGES]; /* likewise */
    int32_t lowest, span;           /* the amplitudes from `lowest` on that `edge_of` covers */
    const uint8_t *edge_of;

    /* What the symbols in each byte of a path amount to. */
    int16_t byte_amplitudes[256][4];
    uint32_t byte_weights[256];
} edge_list;

/* The edges that a block takes through a chunk, from the lowest bits up. Past the chunk's stages they are edge 0,
 * which weighs nothing. */
typedef uint32_t path;

/* The nodes at the ends of a chunk of a rounded trellis. rounded.h explains their windows. */
typedef struct {
    double offset, count; /* scaled; the offset is 2**(shift + WINDOW_BITS) */
    int64_t shift;        /* the lowest bit of the window */
    uint32_t byte, bit;   /* where that is in an index */
} start_node;

typedef struct {
    double count;  /* scaled */
    int64_t shift; /* the highest that loses no bit of any count on a path to this node; -1 if there is none */
} end_node;

/* A chunk: the nodes that walks can reach in `stages` symbols from the budgets `low` to `high`.
 *
 * Its stages count from 0, and row i of each has the budget high - i. An edge adds its weight to the row, so
 * each stage has more rows than the one before, down to budget 0, and no walk leaves the table. */
typedef struct {
    int32_t stages, low, high;
    uint32_t nodes[MOST_STAGES + 2]; /* the number of each stage's first node, then that of all nodes */
    int32_t exponent;                /* a scaled count is the count times 2**-exponent */

    /* [node][fanout]: the sequences behind the node's earlier edges, scaled; infinite past its last edge. */
    const double *bounds;

    /* The exact profiles. A term has `limbs` limbs. Term 0 is zero, and then come the counts of the nodes from
     * stage 1 on. As edge 0 keeps the row, those are also the sequences before edge 1 of the stage before.
     * With `prefix_sums`, a plane of the same shape follows for each further edge. */
    const uint64_t *terms;
    int32_t limbs, prefix_sums;

    /* The rounded profile. [node][fanout]: the bound plus the child's count less the node's, scaled; infinite
     * if either count is 0. */
    const double *excesses;
    const start_node *starts; /* [row] */
    const end_node *ends;     /* [row] */
    const void *heads;        /* the same as heads.h has it, or NULL */
} chunk_table;

static inline uint32_t chunk_plane(const chunk_table *t) { return t->nodes[t->stages + 1] - t->nodes[1]; }

/* The term with the count of row 0 after a stage's symbol. */
static inline uint32_t chunk_children(const chunk_table *t, int stage) { return 1 + t->nodes[stage + 1] - t->nodes[1]; }

/* What a block carries from chunk to chunk, beside its index. */
typedef struct {
    double lead; /* exact shaping: the limbs `top` and `top` - 1 of the index, in units of the lower */
    int32_t top;
    int32_t declined; /* left to the in-place walk */
} block_state;

/* Some blocks of a tile, before one chunk. Arrays go by the block's number in the tile. */
typedef struct {
    const edge_list *edges;
    uint32_t *blocks;
    size_t count;
    uint32_t *strays; /* receives the blocks that start outside the table, which stay as they were */
    size_t stray_count;

    int32_t budget;             /* at the first symbol of a block */
    int32_t drift;              /* about the weight of MOST_STAGES symbols */
    int32_t *spent;             /* the weight before the chunk; shaping adds the chunk's */
    const int32_t *spent_after; /* deshaping: the weight after it */
    path *paths;                /* shaping fills them */
    uint64_t *indices;
    size_t limbs; /* the words of an index */
    block_state *states;

    size_t corrected; /* counts the blocks whose edges had to be chosen again, exactly */
    size_t by_heads;  /* counts those that crossed with the table in registers */
} crossing;

/* Carries an index, and notes its leading limbs. Returns whether it is negative. */
static inline int index_settle(uint64_t *index, int limbs, block_state *state)
{
    int64_t carry = 0;
    int top = 1;
    for (int i = 0; i < limbs; i++) {
        carry += (int64_t)index[i];
        index[i] = carry & LIMB_MASK;
        top = i > 1 && index[i] ? i : top;
        carry >>= LIMB_BITS;
    }
    state->top = top;
    state->lead = (double)(int64_t)index[top] * 0x1p56 + (double)(int64_t)index[top - 1];
    return carry < 0;
}

/* 2**exponent, within the range that is relied on. */
static inline double power_of_two(int exponent)
{
    exponent = exponent < LEAST_EXPONENT ? LEAST_EXPONENT : exponent > LARGEST_EXPONENT ? LARGEST_EXPONENT : exponent;
    const uint64_t bits = (uint64_t)(1023 + exponent) << 52;
    double power;
    memcpy(&power, &bits, 8);
    return power;
}

#endif
