/* Crossing a chunk of an exact trellis. An index is the sum of the terms of its path: for each symbol, the
 * counts behind the earlier edges of its node. Shaping chooses the path on doubles, and then subtracts them. */

#define LANES (VECTOR_BYTES / 8)
#define summing SIMD_NAME(summing)

/* What finding a path's terms needs of the table, in limbs from term 0. */
typedef struct {
    uint32_t children[MOST_STAGES]; /* chunk_children of each stage */
    uint32_t edges[MOST_EDGES];     /* from the count behind edge 0 to that behind each edge */
    uint32_t plane, limbs;
    int stages;
    const uint64_t *terms;
} summing;

SPECIAL void SIMD_NAME(summing_of)(const chunk_table *t, const edge_list *e, summing *s, const int fanout)
{
    s->limbs = t->limbs, s->plane = chunk_plane(t) * t->limbs, s->stages = t->stages, s->terms = t->terms;
    for (int stage = 0; stage < MOST_STAGES; stage++)
        s->children[stage] = stage < t->stages ? chunk_children(t, stage) * t->limbs : 0;
    for (int edge = 0; edge < fanout; edge++)
        s->edges[edge] = e->weights[edge] * t->limbs;
}

/* Lists where the terms of a path are, and returns how many there are. `places` has MOST_EDGES to spare. */
SPECIAL int SIMD_NAME(list_terms)(const summing *s, uint32_t row, const step *restrict steps, uint32_t *restrict places,
                                  const int fanout, const int full, const int prefix_sums)
{
    const int stages = full ? MOST_STAGES : s->stages;
    if (prefix_sums) {
        _Pragma("GCC unroll 1") for (int stage = 0; stage < stages; stage++) {
            const uint32_t edge = steps[stage] % fanout, node = (row + steps[stage] / fanout) * s->limbs;
            places[stage] = (s->children[stage] + node + (edge - 1) * s->plane) & -(uint32_t)(edge != 0);
        }
        return stages;
    }
    typedef uint32_t four __attribute__((vector_size(16), aligned(4), may_alias));
    uint32_t *end = places;
    for (int stage = 0; stage < stages; stage++) { /* writes those of all edges, and keeps the earlier ones */
        const uint32_t node = s->children[stage] + (row + steps[stage] / fanout) * s->limbs;
        UNROLL for (int edge = 0; edge < fanout; edge += 4)
            *(four *)(end + edge) = *(const four *)(s->edges + edge) + node;
        end += steps[stage] % fanout;
    }
    assert(end - places <= MOST_TERMS);
    return (int)(end - places);
}

/* Adds `limbs` limbs of the terms to an index, or subtracts them, without carrying. */
SPECIAL void SIMD_NAME(add_limbs)(uint64_t *index, const uint64_t *terms, const uint32_t *places, int count,
                                  const int subtract, const int limbs)
{
    typedef uint64_t longs __attribute__((vector_size(VECTOR_BYTES), aligned(8), may_alias));
    longs sums[8 * LIMB_GROUP / LANES];
    UNROLL for (int i = 0; i < limbs / LANES; i++)
        sums[i] = (longs){0};
    if (__builtin_constant_p(count))
        UNROLL for (int term = 0; term < count; term++)
            UNROLL for (int i = 0; i < limbs / LANES; i++)
                sums[i] += ((const longs *)(terms + places[term]))[i];
    else
        for (int term = 0; term < count; term++)
            UNROLL for (int i = 0; i < limbs / LANES; i++)
                sums[i] += ((const longs *)(terms + places[term]))[i];
    UNROLL for (int i = 0; i < limbs / LANES; i++)
        ((longs *)index)[i] += subtract ? -sums[i] : sums[i];
}

SPECIAL void SIMD_NAME(add_terms)(uint64_t *index, const uint64_t *terms, int limbs, const uint32_t *places, int count,
                                  const int subtract)
{
    for (; limbs >= 4 * LIMB_GROUP; limbs -= 4 * LIMB_GROUP, index += 4 * LIMB_GROUP, terms += 4 * LIMB_GROUP)
        SIMD_NAME(add_limbs)(index, terms, places, count, subtract, 4 * LIMB_GROUP);
    if (limbs == 3 * LIMB_GROUP)
        SIMD_NAME(add_limbs)(index, terms, places, count, subtract, 3 * LIMB_GROUP);
    else if (limbs == 2 * LIMB_GROUP)
        SIMD_NAME(add_limbs)(index, terms, places, count, subtract, 2 * LIMB_GROUP);
    else if (limbs)
        SIMD_NAME(add_limbs)(index, terms, places, count, subtract, LIMB_GROUP);
}

/* Adds the terms of each path of a group to its index, or subtracts them. The steps of block i of the group
 * are its own, or else those of the crossing. */
SPECIAL void SIMD_NAME(sum_with)(const summing *s, const crossing *c, const group *g, const int subtract,
                                 const int fanout, const int full, const int prefix_sums)
{
    enum { ROOM = MOST_TERMS + 2 + MOST_EDGES };
    const int room = prefix_sums ? MOST_STAGES : ROOM, limbs = s->limbs;
    const size_t count = g->count, stride = c->limbs, stages = full ? MOST_STAGES : c->edges->stages;
    uint32_t places[GROUP * ROOM] __attribute__((aligned(32)));
    int counts[GROUP];
    uint64_t *const indices = c->indices;
    for (size_t i = 0; i < count; i++) {
        const step *steps = subtract ? g->steps[i] : c->steps + g->blocks[i] * stages;
        counts[i] = SIMD_NAME(list_terms)(s, g->rows[i], steps, places + i * room, fanout, full, prefix_sums);
    }
    for (size_t i = 0; i < count; i++)
        SIMD_NAME(add_terms)(indices + g->blocks[i] * stride, s->terms, limbs, places + i * room,
                             prefix_sums && full ? MOST_STAGES : counts[i], subtract);
}

SPECIAL void SIMD_NAME(sum)(const chunk_table *t, const summing *s, const crossing *c, const group *g,
                            const int subtract, const int fanout, const int full)
{
    if (t->prefix_sums)
        SIMD_NAME(sum_with)(s, c, g, subtract, fanout, full, 1);
    else
        SIMD_NAME(sum_with)(s, c, g, subtract, fanout, full, 0);
}

SPECIAL size_t SIMD_NAME(shape_exact_with)(const chunk_table *t, crossing *c, const int fanout, const int full)
{
    const double margin = exact_margin(c->edges);
    const int limbs = t->limbs, exponent = t->exponent;
    const size_t stride = c->limbs;
    uint64_t *const indices = c->indices;
    block_state *const states = c->states;
    size_t strays = 0;
    summing s;
    group g;
    SIMD_NAME(summing_of)(t, c->edges, &s, fanout);
    for (size_t next = 0; next < c->count;) {
        next = group_gather(t, c, next, &g, &strays);
        for (size_t i = 0; i < g.count; i++) {
            const block_state *state = states + g.blocks[i];
            g.values[i] = state->lead * margin * power_of_two(LIMB_BITS * (state->top - 1) - exponent);
        }
        SIMD_NAME(choose)(t, c->edges, &g, fanout);
        SIMD_NAME(sum)(t, &s, c, &g, 1, fanout, full);
        for (size_t i = 0; i < g.count; i++) {
            uint64_t *index = indices + g.blocks[i] * stride;
            block_state *state = states + g.blocks[i];
            const int negative = limbs == LIMB_GROUP       ? index_settle(index, LIMB_GROUP, state)
                                 : limbs == 2 * LIMB_GROUP ? index_settle(index, 2 * LIMB_GROUP, state)
                                                           : index_settle(index, limbs, state);
            if (__builtin_expect(negative, 0)) {
                g.ends[i] = choose_exactly(t, c->edges, g.rows[i], g.steps[i], index);
                index_settle(index, limbs, state);
                c->corrected++;
            }
        }
        SIMD_NAME(send)(t, c, &g, fanout, full);
    }
    return strays;
}

SPECIAL size_t SIMD_NAME(deshape_exact_with)(const chunk_table *t, crossing *c, const int fanout, const int full)
{
    size_t strays = 0;
    summing s;
    group g;
    SIMD_NAME(summing_of)(t, c->edges, &s, fanout);
    for (size_t next = 0; next < c->count;) {
        next = group_gather(t, c, next, &g, &strays);
        SIMD_NAME(sum)(t, &s, c, &g, 0, fanout, full);
    }
    return strays;
}

SIMD_TARGET static size_t SIMD_NAME(shape_exact)(const chunk_table *t, crossing *c)
{
    return FOR_EDGES(c->edges, SIMD_NAME(shape_exact_with), t, c);
}

/* Leaves the carries to the caller. */
SIMD_TARGET static size_t SIMD_NAME(deshape_exact)(const chunk_table *t, crossing *c)
{
    return FOR_EDGES(c->edges, SIMD_NAME(deshape_exact_with), t, c);
}

#undef LANES
#undef summing
