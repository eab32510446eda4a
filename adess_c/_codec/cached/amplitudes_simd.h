/* A tile's amplitudes to its paths, and back. Chunks end at the block's end, so only the first can be short. */

#define shorts SIMD_NAME(shorts)
#define LANES (SIMD_BYTES / 2)

/* The path of some amplitudes, one by one. It sets NO_EDGE in `seen` for an unknown one. */
SPECIAL path SIMD_NAME(trace_chunk)(const edge_list *e, const int16_t *amplitudes, int stages, uint32_t *seen,
                                    const int fanout)
{
    path p = 0;
    for (int stage = 0; stage < stages; stage++) {
        const uint32_t place = (uint32_t)(amplitudes[stage] - e->lowest);
        const uint32_t edge = place < (uint32_t)e->span ? e->edge_of[place] : NO_EDGE;
        *seen |= edge;
        p |= edge % fanout << stage * edge_bits(fanout);
    }
    return p;
}

/* The same in vectors, which read `fixed` amplitudes. `codes` has each edge's code in every lane, so an
 * unknown amplitude clears KNOWN in a lane of `known`. */
SPECIAL path SIMD_NAME(trace_vectors)(const shorts *sent, const shorts *codes, const int16_t *amplitudes, shorts *known,
                                      const int fanout, const int fixed)
{
    const int lanes = fixed < LANES ? fixed : LANES;
    path p = 0;
    UNROLL for (int lane = 0; lane < fixed; lane += lanes) {
        const shorts some = SIMD_NAME(load_lanes)(amplitudes + lane, lanes);
        shorts code = {0};
        UNROLL for (int edge = 0; edge < fanout; edge++)
            code = SIMD_NAME(overlay)(code, codes[edge], (shorts)(some == sent[edge]));
        *known &= code;
        p |= SIMD_NAME(join_edges)(code, fanout) << lane * edge_bits(fanout);
    }
    return p;
}

SPECIAL void SIMD_NAME(trace_with)(const edge_list *e, const int16_t *amplitudes, size_t count, int n,
                                   const tile_paths *tile, const int fanout, const int fixed)
{
    const int stages = fixed ? fixed : e->stages, first = n % stages;
    const size_t pitch = tile->pitch;
    shorts sent[MOST_EDGES], codes[MOST_EDGES];
    for (int edge = 0; fixed && edge < fanout; edge++) {
        sent[edge] = (shorts){0} + (uint16_t)e->amplitudes[edge];
        codes[edge] = (shorts){0} + edge_code(edge < e->edges ? edge : 0);
    }
    for (size_t block = 0; block < count; block++) {
        path *paths = tile->paths + block, p;
        int32_t *spent = tile->spent + block;
        uint64_t weight = 0;
        uint32_t seen = 0;
        shorts known = ~(shorts){0};
        if (first) { /* the lanes past a short chunk have amplitudes of the next */
            p = fixed && n > fixed ? SIMD_NAME(trace_vectors)(sent, codes, amplitudes, &known, fanout, fixed)
                                   : SIMD_NAME(trace_chunk)(e, amplitudes, first, &seen, fanout);
            p &= ((path)1 << first * edge_bits(fanout)) - 1;
            *paths = p, *spent = 0, weight = path_weight(e, p);
            amplitudes += first, paths += pitch, spent += pitch;
        }
        for (int chunk = n / stages; chunk; chunk--, amplitudes += stages, paths += pitch, spent += pitch) {
            __builtin_prefetch(amplitudes + 1024);
            p = fixed ? SIMD_NAME(trace_vectors)(sent, codes, amplitudes, &known, fanout, fixed)
                      : SIMD_NAME(trace_chunk)(e, amplitudes, stages, &seen, fanout);
            *paths = p, *spent = (int32_t)weight, weight += path_weight(e, p);
        }
        typedef uint64_t longs __attribute__((vector_size(SIMD_BYTES)));
        uint64_t unknown = seen & NO_EDGE;
        UNROLL for (int i = 0; i < SIMD_BYTES / 8; i++)
            unknown |= ~((longs)known)[i] & KNOWN * EVERY_LANE;
        *spent = unknown || weight > INT32_MAX ? INT32_MAX : (int32_t)weight;
    }
}

SIMD_TARGET static void SIMD_NAME(trace)(const edge_list *e, const int16_t *amplitudes, size_t count, int n,
                                         const tile_paths *tile)
{
    FOR_EDGES(e, SIMD_NAME(trace_with), e, amplitudes, count, n, tile);
}

SPECIAL void SIMD_NAME(send_with)(const edge_list *e, int16_t *amplitudes, size_t count, int n, const tile_paths *tile,
                                  const int fanout, const int fixed)
{
    const int stages = fixed ? fixed : e->stages, first = (n - 1) % stages + 1;
    const size_t pitch = tile->pitch;
    for (size_t block = 0; block < count; block++) {
        const path *paths = tile->paths + block;
        for (int left = n, length = first; left; left -= length, amplitudes += length, length = stages, paths += pitch)
            if (fixed && n >= fixed) { /* the next chunk overwrites what lies past a short one */
                __builtin_prefetch(amplitudes + 1024, 1);
                path_amplitudes(e, *paths, amplitudes, fanout);
            } else
                for (int stage = 0; stage < length; stage++)
                    amplitudes[stage] = e->amplitudes[edge_at(*paths, stage, fanout)];
    }
}

SIMD_TARGET static void SIMD_NAME(send)(const edge_list *e, int16_t *amplitudes, size_t count, int n,
                                        const tile_paths *tile)
{
    FOR_EDGES(e, SIMD_NAME(send_with), e, amplitudes, count, n, tile);
}

#undef shorts
#undef LANES
