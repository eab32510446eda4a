/* Paths through a chunk: from an index on doubles, from amplitudes, and to amplitudes. */

#define shorts SIMD_NAME(shorts)
#define LANES (SIMD_BYTES / 2)

/* Takes each block of a group through the chunk by its value, and leaves there what remains of that. */
SPECIAL void SIMD_NAME(choose)(const chunk_table *t, const edge_list *e, group *g, size_t count, const int fanout)
{
    group_pad(g, count);
#if SIMD_BYTES == 32
    if (fanout == 4 && count > 2 * WAYS) { /* a stage takes longer there, which only many blocks hide */
        SIMD_NAME(choose_in_lanes)(t, e, g, count);
        return;
    }
#endif
    size_t strides[MOST_EDGES + 1]; /* by bounds reached: from a node's bounds to those of its child */
    for (int edge = 0; edge < fanout; edge++)
        strides[edge + 1] = (size_t)e->weights[edge] * fanout;
    for (size_t first = 0; first < count; first += WAYS) {
        size_t nodes[WAYS];
        SIMD_NAME(value) values[WAYS];
        UNROLL for (int way = 0; way < WAYS; way++) {
            nodes[way] = (size_t)g->rows[first + way] * fanout;
            values[way] = SIMD_NAME(value_of)(&g->values[first + way]);
        }
        uint32_t *places = g->places[first];
        for (const uint32_t *stage = t->nodes, *end = stage + t->stages; stage < end; stage++, places++) {
            const double *bounds = t->bounds + (size_t)*stage * fanout;
            UNROLL for (int way = 0; way < WAYS; way++) {
                assert(nodes[way] < (size_t)(stage[1] - stage[0]) * fanout);
                const size_t reached = SIMD_NAME(reached)(bounds + nodes[way], values[way], fanout);
                const size_t place = nodes[way] + reached;
                assert(reached >= 1 && reached <= (size_t)e->edges);
                values[way] -= SIMD_NAME(value_of)(bounds + place - 1);
                places[way * MOST_STAGES] = (uint32_t)place;
                nodes[way] += strides[reached];
            }
        }
        UNROLL for (int way = 0; way < WAYS; way++) {
            g->ends[first + way] = (uint32_t)(nodes[way] / fanout);
            g->values[first + way] = SIMD_NAME(double_of)(values[way]);
        }
    }
}

/* Writes the amplitudes of block i of a group, and moves it to the end of the chunk. */
SPECIAL void SIMD_NAME(send)(const chunk_table *t, const crossing *c, const group *g, size_t i, const int fanout,
                             const int fixed)
{
    int16_t *target = c->amplitudes + g->blocks[i] * c->n;
    c->spent[g->blocks[i]] = c->budget - t->high + (int32_t)g->ends[i];
    __builtin_prefetch(target + GROUP * c->n + t->stages - 1, 1);
    /* Only a block's first chunk is short, so the chunks that follow overwrite the lanes past it. */
    if (fixed == MOST_STAGES && c->n >= MOST_STAGES)
        SIMD_NAME(amplitudes_of)(g->places[i], g->amplitudes, target);
    else
        for (int stage = 0; stage < t->stages; stage++)
            target[stage] = g->amplitudes[(g->places[i][stage] - 1) % fanout];
}

/* The places of a chunk's steps, from the place of each stage's row 0 and that of the block's first row. */
SPECIAL void SIMD_NAME(place_steps)(const step *steps, size_t stages, const uint32_t *firsts, uint32_t row,
                                    uint32_t *places, const int fixed)
{
    typedef uint32_t words __attribute__((vector_size(SIMD_BYTES), aligned(4), may_alias));
    UNROLL for (int stage = 0; stage < fixed; stage += SIMD_BYTES / 4)
        *(words *)(places + stage) = (words)SIMD_NAME(widen)(steps + stage) + *(const words *)(firsts + stage) + row;
    for (size_t stage = 0; !fixed && stage < stages; stage++)
        places[stage] = steps[stage] + firsts[stage] + row;
}

/* The steps of some amplitudes, one by one. Returns their weight, and sets NO_EDGE in `seen` for an unknown one. */
SPECIAL uint32_t SIMD_NAME(trace_chunk)(const edge_list *e, const int16_t *amplitudes, int stages, step *steps,
                                        uint32_t *seen, const int fanout)
{
    uint32_t weight = 0;
    for (int stage = 0; stage < stages; stage++) {
        const uint32_t place = (uint32_t)(amplitudes[stage] - e->lowest);
        const uint32_t edge = place < (uint32_t)e->span ? e->edge_of[place] : NO_EDGE;
        *seen |= edge;
        steps[stage] = (step)(weight * fanout + edge);
        weight += e->weights[edge % fanout];
    }
    return weight;
}

/* The same in vectors, which read `fixed` amplitudes. `codes` has each edge's 0x8000 + fanout * weight + edge in
 * every lane, so an unknown amplitude clears the top bit of a lane of `known`. */
SPECIAL uint32_t SIMD_NAME(trace_vectors)(const shorts *sent, const shorts *codes, const int16_t *amplitudes,
                                          int stages, step *steps, shorts *known, const int fanout, const int fixed)
{
    static const uint16_t numbers[MOST_STAGES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const int lanes = fixed < LANES ? fixed : LANES;
    uint16_t total = 0;
    UNROLL for (int lane = 0; lane < fixed; lane += lanes) {
        const shorts some = SIMD_NAME(load_lanes)(amplitudes + lane, lanes);
        shorts code = {0};
        UNROLL for (int edge = 0; edge < fanout; edge++)
            code = SIMD_NAME(overlay)(code, codes[edge], (shorts)(some == sent[edge]));
        *known &= code;
        if (stages < fixed) /* the lanes past a short chunk have amplitudes of the next */
            code &= (shorts)(*(const shorts *)(numbers + lane) < (uint16_t)stages);
        const shorts edges = code & (uint16_t)(fanout - 1), weights = code & (uint16_t)(0x8000 - fanout);
        const shorts sums = SIMD_NAME(accumulate)(weights) + total, found = sums - weights + edges;
        memcpy(steps + lane, &found, lanes * sizeof(step));
        total = sums[lanes - 1];
    }
    return total / (uint32_t)fanout;
}

SPECIAL void SIMD_NAME(trace_with)(const edge_list *shared, const int16_t *amplitudes, size_t count, int n,
                                   const tile_paths *paths, const int fanout, const int fixed)
{
    const edge_list e = *shared;
    const int stages = fixed ? fixed : e.stages, first = n % stages;
    const size_t pitch = paths->pitch;
    shorts sent[MOST_EDGES], codes[MOST_EDGES];
    for (int edge = 0; fixed && edge < fanout; edge++) {
        sent[edge] = (shorts){0} + (uint16_t)e.amplitudes[edge];
        codes[edge] = (shorts){0} + (uint16_t)(0x8000 + (edge < e.edges ? fanout * e.weights[edge] + edge : 0));
    }
    for (size_t block = 0; block < count; block++) {
        step *steps = paths->steps + block * stages;
        int32_t *spent = paths->spent + block;
        uint64_t weight = 0;
        uint32_t seen = 0;
        shorts known = ~(shorts){0};
        if (first) {
            *spent = 0;
            if (fixed && n > fixed)
                weight = SIMD_NAME(trace_vectors)(sent, codes, amplitudes, first, steps, &known, fanout, fixed);
            else {
                memset(steps, 0, stages * sizeof(step));
                weight = SIMD_NAME(trace_chunk)(&e, amplitudes, first, steps, &seen, fanout);
            }
            amplitudes += first, steps += pitch * stages, spent += pitch;
        }
        for (int chunk = n / stages; chunk; chunk--, amplitudes += stages, steps += pitch * stages, spent += pitch) {
            *spent = (int32_t)weight;
            __builtin_prefetch(amplitudes + 1024);
            weight += fixed ? SIMD_NAME(trace_vectors)(sent, codes, amplitudes, fixed, steps, &known, fanout, fixed)
                            : SIMD_NAME(trace_chunk)(&e, amplitudes, stages, steps, &seen, fanout);
        }
        typedef uint64_t longs __attribute__((vector_size(SIMD_BYTES)));
        uint64_t unknown = seen & NO_EDGE;
        UNROLL for (int i = 0; i < SIMD_BYTES / 8; i++)
            unknown |= ~((longs)known)[i] & 0x8000800080008000;
        *spent = unknown || weight > INT32_MAX ? INT32_MAX : (int32_t)weight;
    }
}

/* Finds the paths of a tile's blocks. Chunks end at the block's end, so only the first can be short. */
SIMD_TARGET static void SIMD_NAME(trace)(const edge_list *e, const int16_t *amplitudes, size_t count, int n,
                                         const tile_paths *paths)
{
    FOR_EDGES(e, SIMD_NAME(trace_with), e, amplitudes, count, n, paths);
}

#undef shorts
#undef LANES
