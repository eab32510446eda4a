/* Crossing a chunk of an exact trellis. An index is the sum of the terms of its path: for each symbol, the
 * counts behind the earlier edges of its node. Shaping chooses the path on doubles, and then subtracts them. */

/* Lists where the counts behind a path's earlier edges are, and returns how many there are. `terms` has MOST_EDGES
 * to spare. */
SPECIAL size_t SIMD_NAME(list_terms)(const chunk_table *t, const term_offsets *o, path p, uint32_t row,
                                     uint32_t *restrict terms, const int fanout, const int fixed)
{
    const size_t stages = fixed ? fixed : t->stages;
    uint32_t *end = terms, node = row * t->limbs;
    for (size_t stage = 0; stage < stages; stage++, p >>= edge_bits(fanout)) {
        typedef uint32_t four __attribute__((vector_size(16), aligned(4), may_alias));
        UNROLL for (int edge = 0; edge < fanout; edge += 4) /* it writes those of all edges, and keeps the earlier */
            *(four *)(end + edge) = *(const four *)(o->edges + edge) + (o->children[stage] + node);
        end += p % fanout, node += o->edges[p % fanout];
    }
    assert(end - terms <= MOST_TERMS);
    return (size_t)(end - terms);
}

/* Some limbs of add_terms. */
SPECIAL void SIMD_NAME(add_limbs)(uint64_t *index, const uint64_t *table, const uint32_t *terms, size_t count,
                                  const size_t pitch, SIMD_NAME(limb_vector) *below, const int subtract,
                                  const int limbs)
{
    typedef SIMD_NAME(limb_vector) vector;
    const int vectors = limbs / SIMD_NAME(LIMB_LANES);
    vector sums[2 * LIMB_UNIT], *const target = (vector *)index;
    UNROLL for (int i = 0; i < vectors; i++)
        sums[i] = (vector){0};
    if (__builtin_constant_p(count))
        _Pragma("GCC unroll 4") for (size_t term = 0; term < count; term++)
            UNROLL for (int i = 0; i < vectors; i++)
                sums[i] += ((const vector *)(table + terms[term * pitch]))[i];
    else
        for (size_t term = 0; term < count; term++)
            UNROLL for (int i = 0; i < vectors; i++)
                sums[i] += ((const vector *)(table + terms[term * pitch]))[i];
    UNROLL for (int i = 0; i < vectors; i++)
        if (subtract)
            target[i] -= sums[i];
        else
            target[i] = SIMD_NAME(nearly_carry)(target[i] + sums[i], below);
}

/* Adds terms to an index, which stays nearly carried; or subtracts them, which leaves its limbs signed. */
SPECIAL void SIMD_NAME(add_terms)(uint64_t *index, const uint64_t *table, int limbs, const uint32_t *terms,
                                  size_t count, const size_t pitch, const int subtract)
{
    SIMD_NAME(limb_vector) below = {0};
    for (; limbs >= 4 * LIMB_UNIT; limbs -= 4 * LIMB_UNIT, index += 4 * LIMB_UNIT, table += 4 * LIMB_UNIT)
        SIMD_NAME(add_limbs)(index, table, terms, count, pitch, &below, subtract, 4 * LIMB_UNIT);
    if (limbs == 3 * LIMB_UNIT)
        SIMD_NAME(add_limbs)(index, table, terms, count, pitch, &below, subtract, 3 * LIMB_UNIT);
    else if (limbs == 2 * LIMB_UNIT)
        SIMD_NAME(add_limbs)(index, table, terms, count, pitch, &below, subtract, 2 * LIMB_UNIT);
    else if (limbs)
        SIMD_NAME(add_limbs)(index, table, terms, count, pitch, &below, subtract, LIMB_UNIT);
}

/* With prefix sums, a path has one term for each stage. */
SPECIAL void SIMD_NAME(sum_prefixes)(const chunk_table *t, const term_offsets *o, const crossing *c, group *g,
                                     size_t count, const int subtract, const int fanout, const int fixed)
{
    enum {
        CACHED_LIMBS = 1 << 16, /* prefetching from fewer only costs time */
        AHEAD = 8               /* blocks */
    };
    const int stages = fixed ? fixed : t->stages, far = chunk_plane(t) * t->limbs * (fanout - 1) > CACHED_LIMBS;
    uint32_t terms[MOST_STAGES][GROUP] __attribute__((aligned(32)));
    const size_t padded = group_pad(g, count, WAYS);
    SIMD_NAME(follow)(c->edges, g, padded, stages, t->limbs, o->planes, o->children, 1, terms, fanout);
    for (size_t i = 0; i < count; i++) {
        if (fixed && far && i + AHEAD < count)
            for (int limb = 0; limb < t->limbs; limb += LINE_LIMBS)
                UNROLL for (int stage = 0; stage < fixed; stage++)
                    __builtin_prefetch(t->terms + limb + terms[stage][i + AHEAD]);
        uint64_t *index = c->indices + g->blocks[i] * c->limbs;
        SIMD_NAME(add_terms)(index, t->terms, t->limbs, terms[0] + i, stages, GROUP, subtract);
    }
}

SPECIAL void SIMD_NAME(sum_counts)(const chunk_table *t, const term_offsets *o, const crossing *c, const group *g,
                                   size_t count, const int subtract, const int fanout, const int fixed)
{
    uint32_t terms[GROUP][MOST_TERMS + 2 + MOST_EDGES] __attribute__((aligned(32))); /* in whole vectors */
    size_t counts[GROUP];
    for (size_t i = 0; i < count; i++)
        counts[i] = SIMD_NAME(list_terms)(t, o, g->paths[i], g->rows[i], terms[i], fanout, fixed);
    for (size_t i = 0; i < count; i++) {
        if (t->limbs > LINE_LIMBS && i + 1 < count) {
            for (int limb = 0; limb < t->limbs; limb += LINE_LIMBS)
                __builtin_prefetch(c->indices + g->blocks[i + 1] * c->limbs + limb, 1);
            for (size_t term = 0; term < counts[i + 1]; term++) /* the processor goes on from their first line */
                __builtin_prefetch(t->terms + terms[i + 1][term]);
        }
        uint64_t *index = c->indices + g->blocks[i] * c->limbs;
        SIMD_NAME(add_terms)(index, t->terms, t->limbs, terms[i], counts[i], 1, subtract);
    }
}

/* Adds the terms of each path of a group to its index, or subtracts them. */
SPECIAL void SIMD_NAME(sum)(const chunk_table *t, const term_offsets *o, const crossing *c, group *g, size_t count,
                            const int subtract, const int fanout, const int fixed)
{
    if (fanout <= MOST_PREFIX_FANOUT && t->prefix_sums)
        SIMD_NAME(sum_prefixes)(t, o, c, g, count, subtract, fanout, fixed);
    else
        SIMD_NAME(sum_counts)(t, o, c, g, count, subtract, fanout, fixed);
}

SPECIAL void SIMD_NAME(shape_exact_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    const double margin = exact_margin(c->edges);
    term_offsets offsets;
    term_offsets_fill(&offsets, t, c->edges, fanout);
    group g;
    group_open(&g);
    for (size_t next = 0; next < c->count;) {
        size_t count = 0;
        for (const size_t stop = group_stop(c, next); next < stop; next++) {
            const uint32_t block = g.blocks[count] = c->blocks[next];
            if (strays_from(t, c, block, &g.rows[count]))
                continue;
            const block_state *state = c->states + block;
            g.values[count++] = state->lead * margin * power_of_two(LIMB_BITS * (state->top - 1) - t->exponent);
        }
        SIMD_NAME(choose)(t, c->edges, &g, count, fanout);
        SIMD_NAME(sum)(t, &offsets, c, &g, count, 1, fanout, fixed);
        for (size_t i = 0; i < count; i++) {
            uint64_t *index = c->indices + g.blocks[i] * c->limbs;
            block_state *state = c->states + g.blocks[i];
            const int negative = t->limbs == LIMB_UNIT       ? index_settle(index, LIMB_UNIT, state)
                                 : t->limbs == 2 * LIMB_UNIT ? index_settle(index, 2 * LIMB_UNIT, state)
                                                             : index_settle(index, t->limbs, state);
            if (__builtin_expect(negative, 0)) {
                g.paths[i] = choose_exactly(*t, c->edges, g.rows[i], g.paths[i], index);
                g.ends[i] = g.rows[i] + path_weight(c->edges, g.paths[i]);
                index_settle(index, t->limbs, state);
                c->corrected++;
            }
            group_leave(t, c, &g, i);
        }
    }
}

SPECIAL void SIMD_NAME(deshape_exact_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    term_offsets offsets;
    term_offsets_fill(&offsets, t, c->edges, fanout);
    group g;
    group_open(&g);
    for (size_t next = 0; next < c->count; next += GROUP)
        SIMD_NAME(sum)(t, &offsets, c, &g, group_gather(t, c, next, &g), 0, fanout, fixed);
}

CROSSING_KERNEL(shape_exact)
CROSSING_KERNEL(deshape_exact)
