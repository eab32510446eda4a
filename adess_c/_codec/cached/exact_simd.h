/* Crossing a chunk of an exact trellis. An index is the sum of the terms of its path: for each symbol, the
 * counts behind the earlier edges of its node. Shaping chooses the path on doubles, and then subtracts them. */

/* Lists where the terms of a path are, and returns how many there are. `terms` has MOST_EDGES to spare. */
SPECIAL size_t SIMD_NAME(list_terms)(const chunk_table *t, const term_offsets *o, const uint32_t *restrict places,
                                     uint32_t *restrict terms, const int fanout, const int fixed, const int prefix_sums)
{
    const size_t stages = fixed ? fixed : t->stages;
    const uint32_t limbs = t->limbs;
    if (prefix_sums) {
        _Pragma("GCC unroll 1") for (size_t stage = 0; stage < stages; stage++) {
            const uint32_t edge = (places[stage] - 1) % fanout, row = (places[stage] - 1) / fanout;
            terms[stage] = (o->children[stage] + row * limbs + (edge - 1) * o->plane) & -(uint32_t)(edge != 0);
        }
        return stages;
    }
    uint32_t *end = terms;
    for (size_t stage = 0; stage < stages; stage++) { /* writes those of all edges, and keeps the earlier ones */
        typedef uint32_t four __attribute__((vector_size(16), aligned(4), may_alias));
        const uint32_t node = o->children[stage] + (places[stage] - 1) / fanout * limbs;
        UNROLL for (int edge = 0; edge < fanout; edge += 4)
            *(four *)(end + edge) = *(const four *)(o->edges + edge) + node;
        end += (places[stage] - 1) % fanout;
    }
    assert(end - terms <= MOST_TERMS);
    return (size_t)(end - terms);
}

/* Some limbs of add_terms. */
SPECIAL void SIMD_NAME(add_limbs)(uint64_t *index, const uint64_t *table, const uint32_t *terms, size_t count,
                                  SIMD_NAME(limb_vector) *below, const int subtract, const int limbs)
{
    typedef SIMD_NAME(limb_vector) vector;
    const int vectors = limbs / SIMD_NAME(LIMB_LANES);
    vector sums[2 * LIMB_GROUP], *const target = (vector *)index;
    UNROLL for (int i = 0; i < vectors; i++)
        sums[i] = (vector){0};
    if (__builtin_constant_p(count))
        _Pragma("GCC unroll 4") for (size_t term = 0; term < count; term++)
            UNROLL for (int i = 0; i < vectors; i++)
                sums[i] += ((const vector *)(table + terms[term]))[i];
    else
        for (size_t term = 0; term < count; term++)
            UNROLL for (int i = 0; i < vectors; i++)
                sums[i] += ((const vector *)(table + terms[term]))[i];
    UNROLL for (int i = 0; i < vectors; i++)
        if (subtract)
            target[i] -= sums[i];
        else
            target[i] = SIMD_NAME(nearly_carry)(target[i] + sums[i], below);
}

/* Adds terms to an index, which stays nearly carried; or subtracts them, which leaves its limbs signed. */
SPECIAL void SIMD_NAME(add_terms)(uint64_t *index, const uint64_t *table, int limbs, const uint32_t *terms,
                                  size_t count, const int subtract)
{
    SIMD_NAME(limb_vector) below = {0};
    for (; limbs >= 4 * LIMB_GROUP; limbs -= 4 * LIMB_GROUP, index += 4 * LIMB_GROUP, table += 4 * LIMB_GROUP)
        SIMD_NAME(add_limbs)(index, table, terms, count, &below, subtract, 4 * LIMB_GROUP);
    if (limbs == 3 * LIMB_GROUP)
        SIMD_NAME(add_limbs)(index, table, terms, count, &below, subtract, 3 * LIMB_GROUP);
    else if (limbs == 2 * LIMB_GROUP)
        SIMD_NAME(add_limbs)(index, table, terms, count, &below, subtract, 2 * LIMB_GROUP);
    else if (limbs)
        SIMD_NAME(add_limbs)(index, table, terms, count, &below, subtract, LIMB_GROUP);
}

SPECIAL void SIMD_NAME(sum_with)(const chunk_table *t, const term_offsets *o, const crossing *c, const group *g,
                                 size_t count, const int subtract, const int fanout, const int fixed,
                                 const int prefix_sums)
{
    enum {
        ROOM = MOST_TERMS + 2 + MOST_EDGES, /* for a list, in whole vectors */
        LINE = 8,                           /* limbs in a cache line */
        CACHED_LIMBS = 1 << 16,             /* prefetching from fewer only costs time */
        AHEAD = 8                           /* blocks */
    };
    const size_t room = prefix_sums ? MOST_STAGES : ROOM;
    uint32_t terms[GROUP * ROOM] __attribute__((aligned(32)));
    size_t counts[GROUP];
    for (size_t i = 0; i < count; i++)
        counts[i] = SIMD_NAME(list_terms)(t, o, g->places[i], terms + i * room, fanout, fixed, prefix_sums);
    for (size_t i = 0; i < count; i++) {
        if (prefix_sums && fixed && o->plane * (fanout - 1) > CACHED_LIMBS && i + AHEAD < count)
            for (int limb = 0; limb < t->limbs; limb += LINE)
                UNROLL for (int term = 0; term < fixed; term++)
                    __builtin_prefetch(t->terms + limb + terms[(i + AHEAD) * room + term]);
        if (!prefix_sums && t->limbs > LINE && i + 1 < count) {
            for (int limb = 0; limb < t->limbs; limb += LINE)
                __builtin_prefetch(c->indices + g->blocks[i + 1] * c->limbs + limb, 1);
            for (size_t term = 0; term < counts[i + 1]; term++) /* the processor goes on from their first line */
                __builtin_prefetch(t->terms + terms[(i + 1) * room + term]);
        }
        SIMD_NAME(add_terms)(c->indices + g->blocks[i] * c->limbs, t->terms, t->limbs, terms + i * room,
                             prefix_sums && fixed ? (size_t)fixed : counts[i], subtract);
    }
}

/* Adds the terms of each path of a group to its index, or subtracts them. */
SPECIAL void SIMD_NAME(sum)(const chunk_table *t, const term_offsets *o, const crossing *c, const group *g,
                            size_t count, const int subtract, const int fanout, const int fixed)
{
    if (fanout <= MOST_PREFIX_FANOUT && t->prefix_sums)
        SIMD_NAME(sum_with)(t, o, c, g, count, subtract, fanout, fixed, 1);
    else
        SIMD_NAME(sum_with)(t, o, c, g, count, subtract, fanout, fixed, 0);
}

SPECIAL void SIMD_NAME(shape_exact_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    const double margin = exact_margin(c->edges);
    term_offsets offsets;
    term_offsets_fill(&offsets, t, c->edges, fanout);
    group g;
    group_open(t, c->edges, &g);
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
            const int negative = t->limbs == LIMB_GROUP       ? index_settle(index, LIMB_GROUP, state)
                                 : t->limbs == 2 * LIMB_GROUP ? index_settle(index, 2 * LIMB_GROUP, state)
                                                              : index_settle(index, t->limbs, state);
            if (__builtin_expect(negative, 0)) {
                g.ends[i] = choose_exactly(*t, c->edges, g.places[i], index);
                index_settle(index, t->limbs, state);
                c->corrected++;
            }
            SIMD_NAME(send)(t, c, &g, i, fanout, fixed);
        }
    }
}

SPECIAL void SIMD_NAME(deshape_exact_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    const size_t stages = fixed ? fixed : c->edges->stages;
    term_offsets offsets;
    term_offsets_fill(&offsets, t, c->edges, fanout);
    static const uint32_t zeros[MOST_STAGES];
    group g;
    for (size_t next = 0; next < c->count;) {
        size_t count = 0;
        for (const size_t stop = group_stop(c, next); next < stop; next++) {
            const uint32_t block = g.blocks[count] = c->blocks[next];
            if (strays_from(t, c, block, &g.rows[count]))
                continue;
            const step *steps = c->steps + block * stages;
            SIMD_NAME(place_steps)(steps, stages, zeros, g.rows[count] * fanout + 1, g.places[count], fixed);
            count++;
        }
        SIMD_NAME(sum)(t, &offsets, c, &g, count, 0, fanout, fixed);
    }
}

CROSSING_KERNEL(shape_exact)
CROSSING_KERNEL(deshape_exact)
