/* The paths of a group: choosing them by comparing doubles with the nodes' bounds, and following them. */

/* Gives each block of a group the path of its value and the row where that ends, and leaves what remains of it. */
SPECIAL void SIMD_NAME(choose)(const chunk_table *t, const edge_list *e, group *g, size_t count, const int fanout)
{
    group_pad(g, count, WAYS);
#if SIMD_BYTES >= 32
    if (fanout == 4 && count > 2 * WAYS) { /* a stage takes longer there, which only many blocks hide */
        choose_in_lanes_avx2(t, e, g, count);
        return;
    }
#endif
    size_t strides[MOST_EDGES]; /* from a node's bounds to those of its child */
    for (int edge = 0; edge < fanout; edge++)
        strides[edge] = (size_t)e->weights[edge] * fanout;
    for (size_t first = 0; first < count; first += WAYS) {
        size_t nodes[WAYS];
        SIMD_NAME(value) values[WAYS];
        path *const paths = g->paths + first;
        UNROLL for (int way = 0; way < WAYS; way++) {
            nodes[way] = (size_t)g->rows[first + way] * fanout;
            values[way] = SIMD_NAME(value_of)(&g->values[first + way]);
            paths[way] = 0;
        }
        for (int stage = 0; stage < t->stages; stage++) {
            const double *bounds = t->bounds + (size_t)t->nodes[stage] * fanout;
            UNROLL for (int way = 0; way < WAYS; way++) {
                assert(nodes[way] < (size_t)(t->nodes[stage + 1] - t->nodes[stage]) * fanout);
                const size_t edge = SIMD_NAME(reached)(bounds + nodes[way], values[way], fanout) - 1;
                assert(edge < (size_t)e->edges);
                values[way] -= SIMD_NAME(value_of)(bounds + nodes[way] + edge);
                paths[way] |= (path)edge << stage * edge_bits(fanout);
                nodes[way] += strides[edge];
            }
        }
        UNROLL for (int way = 0; way < WAYS; way++) {
            g->ends[first + way] = (uint32_t)(nodes[way] / fanout);
            g->values[first + way] = SIMD_NAME(double_of)(values[way]);
        }
    }
}

/* Gives each symbol of a padded group `unit` times its node's row, plus `by_edge` of its edge, plus `by_stage`.
 * With `skip_first`, a symbol of edge 0 gets 0 instead. */
SPECIAL void SIMD_NAME(follow)(const edge_list *e, const group *g, size_t count, int stages, uint32_t unit,
                               const uint32_t *by_edge, const uint32_t *by_stage, const int skip_first,
                               uint32_t places[][GROUP], const int fanout)
{
    typedef SIMD_NAME(words) words;
    uint32_t strides[MOST_EDGES], offsets[MOST_EDGES];
    for (int edge = 0; edge < fanout; edge++)
        strides[edge] = e->weights[edge] * unit, offsets[edge] = by_edge ? by_edge[edge] : 0;
    for (size_t i = 0; i < count; i += sizeof(words) / 4) {
        words nodes = *(const words *)(g->rows + i) * unit, paths = *(const words *)(g->paths + i);
        _Pragma("GCC unroll 4") for (int stage = 0; stage < stages; stage++, paths >>= edge_bits(fanout)) {
            const words edges = paths & (uint32_t)(fanout - 1);
            const words place = nodes + (by_edge ? SIMD_NAME(pick)(offsets, edges, fanout) : edges) + by_stage[stage];
            *(words *)(places[stage] + i) = place & ~((words)(edges == 0) & -(uint32_t)skip_first);
            nodes += SIMD_NAME(pick)(strides, edges, fanout);
        }
    }
}
