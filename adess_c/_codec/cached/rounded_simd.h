/* Crossing a chunk of a rounded trellis, on the windows of rounded.h. */

SPECIAL size_t SIMD_NAME(shape_rounded_with)(const chunk_table *t, crossing *c, const int fanout, const int full)
{
    const border_node *const starts = t->starts, *const ends = t->ends;
    const size_t stride = c->limbs;
    uint64_t *const indices = c->indices;
    size_t strays = 0;
    group g;
    for (size_t next = 0; next < c->count;) {
        next = group_gather(t, c, next, &g, &strays);
        const size_t count = g.count;
        for (size_t i = 0; i < count; i++) {
            const border_node *start = starts + g.rows[i];
            g.values[i] = (double)window_read(indices + g.blocks[i] * stride, start->shift) * start->unit;
        }
        SIMD_NAME(choose)(t, c->edges, &g, fanout);
        for (size_t i = 0; i < count; i++) {
            const border_node *start = starts + g.rows[i], *end = ends + g.ends[i];
            if (__builtin_expect(start->shift <= end->shift && g.values[i] < start->count, 1))
                window_write(indices + g.blocks[i] * stride, start->shift, (int64_t)(g.values[i] / start->unit));
            else
                c->states[g.blocks[i]].declined = 1;
        }
        SIMD_NAME(send)(t, c, &g, fanout, full);
    }
    return strays;
}

/* Goes from the chunk's end to its start with the local index less the node's count. An edge adds its excess to
 * that. It is negative at every node just if the trellis has kept the sequence. */
SPECIAL size_t SIMD_NAME(deshape_rounded_with)(const chunk_table *t, crossing *c, const int fanout, const int full)
{
    enum { TOGETHER = 4 }; /* blocks whose additions overlap */
    const border_node *const starts = t->starts, *const ends = t->ends;
    const size_t stride = c->limbs, stages = full ? MOST_STAGES : c->edges->stages;
    const int32_t row_0 = t->high - c->budget, *const spent_after = c->spent_after;
    uint64_t *const indices = c->indices;
    size_t strays = 0;
    double highest[GROUP];
    group g;
    for (size_t next = 0; next < c->count;) {
        next = group_gather(t, c, next, &g, &strays);
        const size_t count = g.count;
        for (size_t i = 0; i < count; i++) {
            const border_node *start = starts + g.rows[i], *end = ends + (row_0 + spent_after[g.blocks[i]]);
            const double index = (double)window_read(indices + g.blocks[i] * stride, start->shift) * start->unit;
            g.values[i] = start->shift <= end->shift ? index - end->count : __builtin_inf();
        }
        for (size_t first = 0; first < count; first += TOGETHER) {
            const step *steps[TOGETHER];
            const double *excesses[TOGETHER];
            double values[TOGETHER], most[TOGETHER];
            UNROLL for (int way = 0; way < TOGETHER; way++) {
                steps[way] = c->steps + g.blocks[first + way] * stages;
                excesses[way] = t->excesses + (size_t)g.rows[first + way] * fanout;
                most[way] = values[way] = g.values[first + way];
            }
            for (size_t stage = t->stages; stage--;) {
                const size_t nodes = (size_t)t->nodes[stage] * fanout;
                UNROLL for (int way = 0; way < TOGETHER; way++) {
                    values[way] += excesses[way][nodes + steps[way][stage]];
                    most[way] = most[way] > values[way] ? most[way] : values[way];
                }
            }
            UNROLL for (int way = 0; way < TOGETHER; way++)
                g.values[first + way] = values[way], highest[first + way] = most[way];
        }
        for (size_t i = 0; i < count; i++) {
            const border_node *start = starts + g.rows[i];
            if (__builtin_expect(highest[i] < 0, 1))
                window_write(indices + g.blocks[i] * stride, start->shift,
                             (int64_t)((g.values[i] + start->count) / start->unit));
            else
                c->states[g.blocks[i]].declined = 1;
        }
    }
    return strays;
}

SIMD_TARGET static size_t SIMD_NAME(shape_rounded)(const chunk_table *t, crossing *c)
{
    return FOR_EDGES(c->edges, SIMD_NAME(shape_rounded_with), t, c);
}

SIMD_TARGET static size_t SIMD_NAME(deshape_rounded)(const chunk_table *t, crossing *c)
{
    return FOR_EDGES(c->edges, SIMD_NAME(deshape_rounded_with), t, c);
}
