/* Crossing a chunk of a rounded trellis, on the windows of rounded.h. */

SPECIAL void SIMD_NAME(shape_group)(const chunk_table *t, crossing *c, size_t next, group *g, const int fanout)
{
    size_t count = 0;
    for (const size_t stop = group_stop(c, next); next < stop; next++) {
        const uint32_t block = g->blocks[count] = c->blocks[next];
        if (strays_from(t, c, block, &g->rows[count]))
            continue;
        const start_node *start = t->starts + g->rows[count];
        g->values[count++] = offset_plus(window_word(c->indices + block * c->limbs, start), start) - start->offset;
    }
    SIMD_NAME(choose)(t, c->edges, g, count, fanout);
    for (size_t i = 0; i < count; i++) {
        const start_node *start = t->starts + g->rows[i];
        uint64_t *index = c->indices + g->blocks[i] * c->limbs;
        const uint64_t lower = window_word(index, start) & (((uint64_t)1 << start->bit) - 1);
        if (__builtin_expect(start->shift > t->ends[g->ends[i]].shift, 0))
            c->states[g->blocks[i]].declined = 1;
        assert(c->states[g->blocks[i]].declined || g->values[i] < t->ends[g->ends[i]].count);
        window_store(index, start, lower | window_of(g->values[i], start) << start->bit);
        group_leave(t, c, g, i);
    }
}

/* Adds up the excesses at the places of WAYS blocks, from the last stage to the first. Gives each block its total,
 * and the highest of 0 and the sums on the way. */
SPECIAL void SIMD_NAME(add_excesses)(const chunk_table *t, const uint32_t *places, double *totals, double *peaks)
{
    typedef SIMD_NAME(pair) pair;
    pair sums[WAYS / 2], highest[WAYS / 2];
    UNROLL for (int i = 0; i < WAYS / 2; i++)
        sums[i] = highest[i] = (pair){0, 0};
    for (size_t stage = t->stages; stage--;) {
        const uint32_t *place = places + stage * GROUP;
        UNROLL for (int i = 0; i < WAYS / 2; i++) {
            uint64_t two; /* two places in one little-endian load, as loads limit this loop */
            memcpy(&two, place + 2 * i, sizeof two);
            sums[i] += (pair){t->excesses[(uint32_t)two], t->excesses[two >> 32]};
            highest[i] = SIMD_NAME(higher)(highest[i], sums[i]);
        }
    }
    UNROLL for (int i = 0; i < WAYS / 2; i++)
        ((pair *)totals)[i] = sums[i], ((pair *)peaks)[i] = highest[i];
}

/* From the chunk's end to its start, each edge adds its excess to the local index less the node's count. The trellis
 * has kept the sequence just if that is negative at every node. */
SPECIAL void SIMD_NAME(deshape_group)(const chunk_table *t, crossing *c, size_t next, group *g, const int fanout)
{
    const int32_t row_0 = t->high - c->budget;
    uint32_t places[MOST_STAGES][GROUP] __attribute__((aligned(32))), firsts[MOST_STAGES];
    double peaks[GROUP];
    const size_t count = group_gather(t, c, next, g);
    for (int stage = 0; stage < MOST_STAGES; stage++)
        firsts[stage] = t->nodes[stage] * fanout;
    SIMD_NAME(follow)(c->edges, g, group_pad(g, count, WAYS), t->stages, fanout, NULL, firsts, 0, places, fanout);
    for (size_t first = 0; first < count; first += WAYS)
        SIMD_NAME(add_excesses)(t, places[0] + first, g->values + first, peaks + first);
    for (size_t i = 0; i < count; i++) {
        const size_t block = g->blocks[i];
        const start_node *start = t->starts + g->rows[i];
        const end_node *end = t->ends + (uint32_t)(row_0 + c->spent_after[block]);
        uint64_t *index = c->indices + block * c->limbs;
        const uint64_t word = window_word(index, start);
        /* As integers, the bits of a positive double compare with those of any other as the doubles do. */
        const int kept = bits_of(offset_plus(word, start)) < bits_of(start->offset + (end->count - peaks[i]));
        const double bounds = g->values[i] + (start->count - end->count); /* the sum of those taken */
        if (__builtin_expect(kept && start->shift <= end->shift, 1))
            window_store(index, start, word + (window_of(bounds, start) << start->bit));
        else
            c->states[block].declined = 1;
    }
}

SPECIAL void SIMD_NAME(cross_rounded)(const chunk_table *t, crossing *c, const int shaping, const int fanout)
{
    group g;
    group_open(&g);
#if SIMD_BYTES == 64
    size_t credit = 2; /* an attempt by heads takes about half the time, so it pays while most succeed */
#endif
    for (size_t next = 0; next < c->count; next += GROUP) {
#if SIMD_BYTES == 64
        if (fanout == 4 && t->heads && credit && next + GROUP <= c->count) {
            if (cross_by_heads(t, c, c->blocks + next, shaping)) {
                credit++, c->by_heads += GROUP;
                continue;
            }
            credit--;
        }
#endif
        if (shaping)
            SIMD_NAME(shape_group)(t, c, next, &g, fanout);
        else
            SIMD_NAME(deshape_group)(t, c, next, &g, fanout);
    }
}

SPECIAL void SIMD_NAME(shape_rounded_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    (void)fixed;
    SIMD_NAME(cross_rounded)(t, c, 1, fanout);
}

SPECIAL void SIMD_NAME(deshape_rounded_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    (void)fixed;
    SIMD_NAME(cross_rounded)(t, c, 0, fanout);
}

CROSSING_KERNEL(shape_rounded)
CROSSING_KERNEL(deshape_rounded)
