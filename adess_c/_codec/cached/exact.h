/* Why doubles can choose the edges of an exact trellis, and what happens when they choose wrongly. */
#ifndef ADESS_CACHED_EXACT_H
#define ADESS_CACHED_EXACT_H

#include "paths.h"

/* The factor that makes the estimate of an index err upwards, by more than a chunk's errors add up to.
 *
 * Let x be the index at the chunk's start, and u = 2**-53 the relative error of one rounding.
 *
 *   A number's two leading limbs miss less than u of it. Converting and adding them rounds twice.   3 u x
 *   Multiplying by this factor rounds once.                                                         1 u x
 *   A bound adds up fewer than `edges` counts, each within 3 u, and rounds at each addition. The
 *   bounds that a right path subtracts and the last one that it meets add up to x at most.          (edges + 3) u x
 *   Each subtraction rounds a value of x or less.                                                   stages u x
 *
 * Twice their sum covers the products of errors and the rounding of the factor itself. So the estimate reaches
 * every bound that the index reaches, and the first wrong edge of a path is too late, never too early. Such an
 * edge subtracts more than there is, and no later one adds anything: the index ends the chunk negative.
 *
 * Numbers too small for the doubles' range err the same way: an estimate is raised, and a count is dropped. */
static inline double exact_margin(const edge_list *e) { return 1 + 2 * (7 + e->edges + e->stages) * 0x1p-53; }

enum { LINE_LIMBS = 8 }; /* in a cache line */

/* Where a table's terms are, in limbs. */
typedef struct {
    uint32_t children[MOST_STAGES]; /* chunk_children of each stage */
    uint32_t edges[MOST_EDGES];     /* from the count behind edge 0 to that behind each edge */
    uint32_t planes[MOST_EDGES];    /* from that count to the prefix sum of each edge but 0 */
} term_offsets;

static inline void term_offsets_fill(term_offsets *o, const chunk_table *t, const edge_list *e, int fanout)
{
    for (int stage = 0; stage < MOST_STAGES; stage++) /* past a short chunk's stages, no term uses them */
        o->children[stage] = chunk_children(t, stage) * t->limbs;
    for (int edge = 0; edge < fanout; edge++) {
        o->edges[edge] = e->weights[edge] * t->limbs;
        o->planes[edge] = edge ? (edge - 1) * chunk_plane(t) * t->limbs : 0;
    }
}

/* Gives the terms of a wrong path from a row back to the index, and takes the right path by exact comparisons. */
static __attribute__((noinline, unused)) path choose_exactly(const chunk_table t, const edge_list *e, uint32_t start,
                                                             path wrong, uint64_t *index)
{
    term_offsets o;
    term_offsets_fill(&o, &t, e, e->fanout);
    uint32_t row = start;
    for (int stage = 0; stage < t.stages; row += e->weights[edge_at(wrong, stage++, e->fanout)])
        for (uint32_t edge = 0; edge < edge_at(wrong, stage, e->fanout); edge++)
            limbs_add(index, t.terms + o.children[stage] + row * t.limbs + o.edges[edge], t.limbs, 1);
    path right = 0;
    row = start;
    for (int stage = 0; stage < t.stages; stage++) {
        const uint64_t *children = t.terms + o.children[stage] + row * t.limbs;
        int edge = 0;
        for (; edge + 1 < e->edges && row + e->weights[edge + 1] <= (uint32_t)t.high; edge++)
            if (limbs_add(index, children + o.edges[edge], t.limbs, -1) < 0) {
                limbs_add(index, children + o.edges[edge], t.limbs, 1);
                break;
            }
        right |= (path)edge << stage * edge_bits(e->fanout);
        row += e->weights[edge];
    }
    return right;
}

#endif
