/* `choose` for a fanout of 4, with a block in each lane. A stage takes the whole group in turn, so nothing waits.
 * Plain loads and a transposition fetch the bounds: gather instructions are slower on most processors. */

/* Takes the blocks of nodes 0, 1, 4 and 5 over one stage. Returns minus their edges, in 64-bit lanes. */
SPECIAL __m256 SIMD_NAME(choose_four)(const double *bounds, const uint32_t *nodes, double *values)
{
    const __m256d a = _mm256_load_pd(bounds + nodes[0]), b = _mm256_load_pd(bounds + nodes[1]);
    const __m256d c = _mm256_load_pd(bounds + nodes[4]), d = _mm256_load_pd(bounds + nodes[5]);
    const __m256d odd_ab = _mm256_unpackhi_pd(a, b), odd_cd = _mm256_unpackhi_pd(c, d);
    const __m256d first = _mm256_insertf128_pd(odd_ab, _mm256_castpd256_pd128(odd_cd), 1);
    const __m256d second = _mm256_permute2f128_pd(_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d), 0x31);
    const __m256d third = _mm256_permute2f128_pd(odd_ab, odd_cd, 0x31);
    const __m256d x = _mm256_load_pd(values);
    const __m256d past_first = _mm256_cmp_pd(x, first, _CMP_GE_OQ), past_second = _mm256_cmp_pd(x, second, _CMP_GE_OQ);
    const __m256d past_third = _mm256_cmp_pd(x, third, _CMP_GE_OQ);
    const __m256d taken = _mm256_blendv_pd(_mm256_and_pd(first, past_first), second, past_second);
    _mm256_store_pd(values, x - _mm256_blendv_pd(taken, third, past_third));
    return (__m256)((__m256i)past_first + (__m256i)past_second + (__m256i)past_third);
}

/* Orders eight values as 0, 1, 4, 5, 2, 3, 6, 7, or back. Packing two vectors' edges then puts those in order. */
SPECIAL void SIMD_NAME(swap_pairs)(double *values)
{
    const __m256d low = _mm256_load_pd(values), high = _mm256_load_pd(values + 4);
    _mm256_store_pd(values, _mm256_permute2f128_pd(low, high, 0x20));
    _mm256_store_pd(values + 4, _mm256_permute2f128_pd(low, high, 0x31));
}

SPECIAL void SIMD_NAME(choose_in_lanes)(const chunk_table *t, const edge_list *e, group *g, size_t count)
{
    typedef uint32_t lanes __attribute__((vector_size(32), may_alias));
    uint32_t nodes[GROUP] __attribute__((aligned(32)));
    /* From a node's bounds to its child's, by the low two bits of minus the edge. */
    const __m256 strides = (__m256)_mm256_broadcastsi128_si256(
        _mm_slli_epi32(_mm_setr_epi32(0, e->weights[3], e->weights[2], e->weights[1]), 2));
    for (size_t i = 0; i < count; i += 8) {
        *(lanes *)(nodes + i) = *(const lanes *)(g->rows + i) * 4;
        *(lanes *)(g->paths + i) = (lanes){0};
        SIMD_NAME(swap_pairs)(g->values + i);
    }
    _Pragma("GCC unroll 1") for (int stage = 0; stage < t->stages; stage++) {
        const __m256i shift = _mm256_set1_epi32(2 * stage);
        const double *bounds = t->bounds + (size_t)t->nodes[stage] * 4;
        _Pragma("GCC unroll 1") for (size_t i = 0; i < count; i += 8) {
            const __m256 low = SIMD_NAME(choose_four)(bounds, nodes + i, g->values + i);
            const __m256 high = SIMD_NAME(choose_four)(bounds, nodes + i + 2, g->values + i + 4);
            const __m256i minus_edges = (__m256i)_mm256_shuffle_ps(low, high, 0x88);
            *(lanes *)(g->paths + i) -= (lanes)_mm256_sllv_epi32(minus_edges, shift);
            *(lanes *)(nodes + i) += (lanes)_mm256_permutevar_ps(strides, minus_edges);
            __asm__("" : "+m"(nodes)); /* the next stage loads them one by one, which is faster than extracting */
        }
    }
    for (size_t i = 0; i < count; i += 8) {
        *(lanes *)(g->ends + i) = *(const lanes *)(nodes + i) / 4;
        SIMD_NAME(swap_pairs)(g->values + i);
    }
}
