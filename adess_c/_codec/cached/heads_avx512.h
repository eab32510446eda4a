/* A whole group crosses a chunk of a rounded trellis with a block in each lane, and each stage's table in registers.
 *
 * It works on the same windows as rounded_simd.h, and is as exact. Registers hold REGISTER_ROWS rows around the group's
 * middle, from which permutations fetch the heads. If a block leaves those rows, meets a NaN or would be declined,
 * nothing is changed, and the group is left to rounded_simd.h. */

enum { VECTORS = GROUP / 16 };

#define EACH(v) UNROLL for (int v = 0; v < VECTORS; v++)
#define APART SIMD_TARGET static __attribute__((noinline)) /* so that its loop has all registers */
#define ALL(value) _mm512_set1_epi32((int)(value))
#define ALL_SHORT(value) _mm512_set1_epi16((short)(value))

/* 64 bits for each of sixteen blocks. */
typedef struct {
    __m512i even, odd;
} longs;

SPECIAL longs widened(__m512i x) { return (longs){x & _mm512_set1_epi64(UINT32_MAX), _mm512_srli_epi64(x, 32)}; }

/* The doubles of some heads, and the heads of some doubles. */
SPECIAL longs doubles(__m512i x) { return (longs){_mm512_slli_epi64(x, 32), x & ~_mm512_set1_epi64(UINT32_MAX)}; }
SPECIAL __m512i heads(longs x) { return _mm512_mask_shuffle_epi32(x.odd, 0x5555, x.even, _MM_PERM_CDAB); }

SPECIAL longs plus(longs x, longs y)
{
    return (longs){(__m512i)((__m512d)x.even + (__m512d)y.even), (__m512i)((__m512d)x.odd + (__m512d)y.odd)};
}

SPECIAL longs minus(longs x, longs y)
{
    return (longs){(__m512i)((__m512d)x.even - (__m512d)y.even), (__m512i)((__m512d)x.odd - (__m512d)y.odd)};
}

/* Rows count from the plane's. The first permutation leaves those from 32 on as they are, for the second. */
SPECIAL __m512i look_up(const uint32_t *plane, __m512i rows)
{
    const __m512i_u *quarters = (const __m512i_u *)plane;
    const __mmask16 lower = _mm512_testn_epi32_mask(rows, ALL(32)), upper = _mm512_test_epi32_mask(rows, ALL(32));
    rows = _mm512_mask2_permutex2var_epi32(quarters[0], rows, lower, quarters[1]);
    return _mm512_mask2_permutex2var_epi32(quarters[2], rows, upper, quarters[3]);
}

/* A group on its way. */
typedef struct {
    longs values[VECTORS];
    __m512i rows[VECTORS], ends[VECTORS], paths[VECTORS];
    int32_t firsts[MOST_STAGES + 1]; /* of each stage, the first row in registers */
} lane_group;

/* Puts the middle of the group's rows into the middle of the registers, and lets that drift as blocks do.
 * Returns whether the chunk and the registers have all those rows. */
SPECIAL int centre(const chunk_table *t, int32_t drift, lane_group *g)
{
    __m512i least = g->rows[0], most = least;
    EACH(v) least = _mm512_min_epu32(least, g->rows[v]), most = _mm512_max_epu32(most, g->rows[v]);
    const uint32_t lowest = _mm512_reduce_min_epu32(least), highest = _mm512_reduce_max_epu32(most);
    if (highest >= t->nodes[1] || highest - lowest >= REGISTER_ROWS)
        return 0;
    const int32_t start = (int32_t)(lowest + highest + 1) / 2 - REGISTER_ROWS / 2;
    for (int stage = 0; stage <= MOST_STAGES; stage++) {
        const int32_t first = start + (int32_t)((uint32_t)(drift * stage) / MOST_STAGES);
        const int32_t rows = (int32_t)(t->nodes[stage + 1] - t->nodes[stage]);
        g->firsts[stage] = first < 0 ? 0 : first > rows ? rows : first;
    }
    return 1;
}

/* As `choose`. A bound's lower half is 0, so a value reaches it just if its head does, as integers.
 * Returns whether all blocks stayed within the registers' rows. */
APART int choose_by_heads(const chunk_table *t, const head_planes *h, const edge_list *e, lane_group *g)
{
    /* Each edge's code has its weight, and the edge in the top two bits. What those add to a row is ignored. */
    const uint32_t row_mask = (1u << 30) - 1;
    __m512i codes[4], rows[VECTORS], paths[VECTORS], seen = ALL(0);
    longs values[VECTORS];
    for (uint32_t edge = 1; edge < 4; edge++)
        codes[edge] = ALL(edge << 30 | e->weights[edge]);
    EACH(v) values[v] = g->values[v], rows[v] = g->rows[v], paths[v] = ALL(0);
    _Pragma("GCC unroll 1") for (int stage = 0; stage < t->stages; stage++) {
        const uint32_t *bounds = h->bounds + t->nodes[stage] + g->firsts[stage];
        EACH(v) {
            const __m512i at = _mm512_sub_epi32(rows[v], ALL(g->firsts[stage])), head = heads(values[v]);
            __m512i taken = ALL(0), code = ALL(0);
            UNROLL for (int edge = 1; edge < 4; edge++) {
                const __m512i bound = look_up(bounds + (edge - 1) * h->pitch, at);
                const __mmask16 reached = _mm512_cmpge_epi32_mask(head, bound);
                taken = _mm512_mask_mov_epi32(taken, reached, bound);
                code = _mm512_mask_mov_epi32(code, reached, codes[edge]);
            }
            values[v] = minus(values[v], doubles(taken));
            rows[v] = _mm512_add_epi32(rows[v], code);
            paths[v] = _mm512_srli_epi32(paths[v], 2) | (code & ALL(~row_mask));
            seen |= at;
        }
    }
    EACH(v) {
        g->values[v] = values[v], g->ends[v] = rows[v] & ALL(row_mask);
        g->paths[v] = _mm512_srli_epi32(paths[v], 2 * (MOST_STAGES - t->stages));
    }
    return !_mm512_test_epi32_mask(seen, ALL(row_mask & -REGISTER_ROWS));
}

/* Adds the excesses of each path to its value, from the last stage to the first. Returns whether all values were
 * negative at every node, and all blocks stayed within the registers' rows.
 *
 * Rows and edges have 16 bits here, so one permutation fetches half a head for 32 blocks. Interleaving the halves
 * undoes the order that packing gave those blocks. */
APART int retrace_by_heads(const chunk_table *t, const head_planes *h, const edge_list *e, lane_group *g)
{
    const __m128i four = _mm_loadu_si128((const __m128i *)e->weights);
    const __m512i weights = _mm512_broadcastq_epi64(_mm_packus_epi32(four, four));
    __m512i rows[VECTORS / 2], paths[2][VECTORS / 2], seen = ALL(0), signs = ALL(-1);
    longs values[VECTORS];
    EACH(v) values[v] = g->values[v], signs &= values[v].even & values[v].odd;
    UNROLL for (int w = 0; w < VECTORS / 2; w++) {
        const __m512i *ends = g->ends + 2 * w, *some = g->paths + 2 * w, first = ALL(g->firsts[0]);
        rows[w] = _mm512_packs_epi32(_mm512_sub_epi32(ends[0], first), _mm512_sub_epi32(ends[1], first));
        paths[0][w] = _mm512_packus_epi32(some[0] & ALL(0xFFFF), some[1] & ALL(0xFFFF));
        paths[1][w] = _mm512_packus_epi32(_mm512_srli_epi32(some[0], 16), _mm512_srli_epi32(some[1], 16));
    }
    _Pragma("GCC unroll 1") for (size_t stage = t->stages; stage--;) {
        const uint16_t *excesses = h->excesses + t->nodes[stage] + g->firsts[stage];
        UNROLL for (int w = 0; w < VECTORS / 2; w++) {
            const __m512i edges = _mm512_srlv_epi16(paths[stage / 8][w], ALL_SHORT(stage % 8 * 2));
            const __mmask32 odd = _mm512_test_epi16_mask(edges, ALL_SHORT(1));
            const __mmask32 late = _mm512_test_epi16_mask(edges, ALL_SHORT(2));
            rows[w] = _mm512_sub_epi16(rows[w], _mm512_permutexvar_epi16(edges, weights));
            const __m512i at = _mm512_sub_epi16(rows[w], ALL_SHORT(g->firsts[stage] - g->firsts[0]));
            __m512i halves[2], by_edge[4];
            UNROLL for (int half = 0; half < 2; half++) {
                UNROLL for (int edge = 0; edge < 4; edge++) {
                    const __m512i_u *plane = (const __m512i_u *)(excesses + (2 * edge + half) * h->pitch);
                    if (edge % 2)
                        by_edge[edge] = _mm512_mask2_permutex2var_epi16(plane[0], by_edge[edge - 1], odd, plane[1]);
                    else
                        by_edge[edge] = _mm512_mask2_permutex2var_epi16(plane[0], at, ~odd, plane[1]);
                }
                halves[half] = _mm512_mask_mov_epi16(by_edge[1], late, by_edge[3]);
            }
            longs *const two = values + 2 * w;
            two[0] = plus(two[0], doubles(_mm512_unpacklo_epi16(halves[0], halves[1])));
            two[1] = plus(two[1], doubles(_mm512_unpackhi_epi16(halves[0], halves[1])));
            signs &= two[0].even & two[0].odd & two[1].even & two[1].odd, seen |= at;
        }
    }
    EACH(v) g->values[v] = values[v];
    return _mm512_movepi64_mask(signs) == 0xFF && !_mm512_test_epi16_mask(seen, ALL_SHORT(-REGISTER_ROWS));
}

/* The entries of sixteen blocks in an array of the tile. Their numbers ascend. */
SPECIAL __m512i load_entries(const void *array, const uint32_t *blocks)
{
    if (blocks[15] - blocks[0] == 15)
        return _mm512_loadu_si512((const uint32_t *)array + blocks[0]);
    return _mm512_i32gather_epi32(_mm512_loadu_si512(blocks), array, 4);
}

SPECIAL void store_entries(void *array, const uint32_t *blocks, __m512i entries)
{
    if (blocks[15] - blocks[0] == 15)
        _mm512_storeu_si512((uint32_t *)array + blocks[0], entries);
    else
        _mm512_i32scatter_epi32(array, _mm512_loadu_si512(blocks), entries, 4);
}

/* The windows of sixteen blocks, as rounded.h has them. */
typedef struct {
    longs bytes;       /* where each word is in the tile's indices */
    longs words, bits; /* the word, and the window's lowest bit in it */
    longs offsets;
    __m512i shifts;
} lane_windows;

SPECIAL longs open_windows(lane_windows *w, const crossing *c, const uint32_t *blocks)
{
    const __m512i mask = _mm512_set1_epi64(WINDOW_MASK);
    const __m512i starts = _mm512_mullo_epi32(_mm512_loadu_si512(blocks), ALL(8 * c->limbs));
    w->bytes = widened(_mm512_add_epi32(starts, _mm512_srli_epi32(w->shifts, 3)));
    w->bits = widened(w->shifts & ALL(7));
    w->words.even = _mm512_i64gather_epi64(w->bytes.even, c->indices, 1);
    w->words.odd = _mm512_i64gather_epi64(w->bytes.odd, c->indices, 1);
    const longs sums = {(_mm512_srlv_epi64(w->words.even, w->bits.even) & mask) | w->offsets.even,
                        (_mm512_srlv_epi64(w->words.odd, w->bits.odd) & mask) | w->offsets.odd};
    return minus(sums, w->offsets);
}

SPECIAL void close_windows(const lane_windows *w, const crossing *c, longs values)
{
    const __m512i mask = _mm512_set1_epi64(WINDOW_MASK), ones = ALL(-1);
    const longs sums = plus(values, w->offsets);
    const __m512i even = (w->words.even & ~_mm512_sllv_epi64(ones, w->bits.even)) |
                         _mm512_sllv_epi64(sums.even & mask, w->bits.even);
    const __m512i odd = (w->words.odd & ~_mm512_sllv_epi64(ones, w->bits.odd)) |
                        _mm512_sllv_epi64(sums.odd & mask, w->bits.odd);
    _mm512_i64scatter_epi64(c->indices, w->bytes.even, even, 1);
    _mm512_i64scatter_epi64(c->indices, w->bytes.odd, odd, 1);
}

/* Takes GROUP blocks across, and returns whether it could. */
SPECIAL int cross_by_heads(const chunk_table *t, const crossing *c, const uint32_t *blocks, const int shaping)
{
    const head_planes h = heads_of_table(t);
    const __m512i row_0 = ALL(t->high - c->budget);
    lane_group g;
    lane_windows windows[VECTORS];
    EACH(v) g.rows[v] = _mm512_add_epi32(load_entries(c->spent, blocks + 16 * v), row_0);
    if (!centre(t, c->drift, &g))
        return 0;
    const int32_t first = g.firsts[0], last = g.firsts[t->stages];
#define AT_START(plane) look_up(h.borders + plane * h.border_pitch + first, _mm512_sub_epi32(g.rows[v], ALL(first)))
#define AT_END(plane) look_up(h.borders + plane * h.border_pitch + last, _mm512_sub_epi32(g.ends[v], ALL(last)))
    EACH(v) {
        windows[v].shifts = AT_START(START_SHIFT), windows[v].offsets = doubles(AT_START(START_OFFSET));
        g.values[v] = open_windows(&windows[v], c, blocks + 16 * v);
        if (!shaping) {
            g.paths[v] = load_entries(c->paths, blocks + 16 * v);
            g.ends[v] = _mm512_add_epi32(load_entries(c->spent_after, blocks + 16 * v), row_0);
            g.values[v] = minus(g.values[v], doubles(AT_END(END_COUNT)));
        }
    }
    int failed = shaping ? !choose_by_heads(t, &h, c->edges, &g) : !retrace_by_heads(t, &h, c->edges, &g);
    EACH(v) {
        if (!shaping)
            g.values[v] = plus(g.values[v], doubles(AT_START(START_COUNT)));
        failed |= _mm512_cmp_pd_mask((__m512d)g.values[v].even, (__m512d)g.values[v].odd, _CMP_UNORD_Q);
        failed |= _mm512_test_epi32_mask(_mm512_sub_epi32(g.ends[v], ALL(last)), ALL(-REGISTER_ROWS));
        failed |= _mm512_cmpgt_epi32_mask(windows[v].shifts, AT_END(END_SHIFT));
    }
    if (failed)
        return 0;
    EACH(v) {
        close_windows(&windows[v], c, g.values[v]);
        if (shaping) {
            store_entries(c->paths, blocks + 16 * v, g.paths[v]);
            store_entries(c->spent, blocks + 16 * v, _mm512_sub_epi32(g.ends[v], row_0));
        }
    }
    return 1;
}

#undef AT_START
#undef AT_END
#undef APART
#undef EACH
#undef ALL
#undef ALL_SHORT
