/* Crossing a chunk of a rounded trellis, on the windows of rounded.h. */

SPECIAL void SIMD_NAME(shape_rounded_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    group g;
    group_open(t, &g);
    for (size_t next = 0; next < c->count;) {
        size_t count = 0;
        for (const size_t stop = group_stop(c, next); next < stop; next++) {
            const uint32_t block = g.blocks[count] = c->blocks[next];
            if (strays_from(t, c, block, &g.rows[count]))
                continue;
            g.values[count] = window_read(c->indices + block * c->limbs, t->starts + g.rows[count]);
            count++;
        }
        SIMD_NAME(choose)(t, c->edges, &g, count, fanout);
        for (size_t i = 0; i < count; i++) {
            const border_node *start = t->starts + g.rows[i];
            /* Only a block that is already declined can fail the second test. */
            if (__builtin_expect(start->shift <= t->ends[g.ends[i]].shift && g.values[i] < start->count, 1))
                window_write(c->indices + g.blocks[i] * c->limbs, start, g.values[i]);
            else
                c->states[g.blocks[i]].declined = 1;
            SIMD_NAME(send)(t, c, &g, i, fanout, fixed);
        }
    }
}

/* Adds the excesses at their places to the values of WAYS blocks, from the last stage to the first. A value that
 * was not negative throughout becomes 0. */
SPECIAL void SIMD_NAME(add_excesses)(const chunk_table *t, const uint32_t *places, double *values)
{
    typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
    typedef int64_t signs __attribute__((vector_size(16)));
    pair sums[WAYS / 2];
    signs negative[WAYS / 2];
    UNROLL for (int i = 0; i < WAYS / 2; i++)
        negative[i] = (signs)(sums[i] = ((pair *)values)[i]);
    _Pragma("GCC unroll 1") for (const uint32_t *place = places + t->stages; place-- != places;)
        UNROLL for (int i = 0; i < WAYS / 2; i++) {
            sums[i] += (pair){t->excesses[place[2 * i * MOST_STAGES]], t->excesses[place[(2 * i + 1) * MOST_STAGES]]};
            negative[i] &= (signs)sums[i]; /* a sum that cancels is +0 */
        }
    UNROLL for (int i = 0; i < WAYS / 2; i++)
        ((pair *)values)[i] = (pair)((signs)sums[i] & negative[i] >> 63);
}

/* Goes from the chunk's end to its start with the local index less the node's count. An edge adds its excess to
 * that. It is negative at every node just if the trellis has kept the sequence. */
SPECIAL void SIMD_NAME(deshape_rounded_with)(const chunk_table *t, crossing *c, const int fanout, const int fixed)
{
    const size_t stages = fixed ? fixed : c->edges->stages;
    const border_node *const ends = t->ends + (t->high - c->budget);
    group g;
    for (size_t next = 0; next < c->count;) {
        size_t count = 0;
        for (const size_t stop = group_stop(c, next); next < stop; next++) {
            const uint32_t block = g.blocks[count] = c->blocks[next];
            if (strays_from(t, c, block, &g.rows[count]))
                continue;
            const uint32_t row = g.rows[count];
            const border_node *start = t->starts + row, *end = ends + c->spent_after[block];
            const step *restrict steps = c->steps + block * stages;
            const double index = window_read(c->indices + block * c->limbs, start);
            g.values[count] = __builtin_expect(start->shift <= end->shift, 1) ? index - end->count : __builtin_inf();
            _Pragma("GCC unroll 1") for (size_t stage = 0; stage < stages; stage++)
                g.places[count][stage] = (t->nodes[stage] + row) * fanout + steps[stage];
            count++;
        }
        group_pad(&g, count);
        for (size_t i = count; i % WAYS; i++)
            memcpy(g.places[i], g.places[0], sizeof g.places[0]);
        for (size_t first = 0; first < count; first += WAYS)
            SIMD_NAME(add_excesses)(t, g.places[first], g.values + first);
        for (size_t i = 0; i < count; i++) {
            const border_node *start = t->starts + g.rows[i];
            if (__builtin_expect(g.values[i] < 0, 1))
                window_write(c->indices + g.blocks[i] * c->limbs, start, g.values[i] + start->count);
            else
                c->states[g.blocks[i]].declined = 1;
        }
    }
}

CROSSING_KERNEL(shape_rounded)
CROSSING_KERNEL(deshape_rounded)
