/* The functions of vectors_portable.h, for AVX2. */

typedef uint16_t SIMD_NAME(shorts) __attribute__((vector_size(32), aligned(2), may_alias));

typedef __m256d SIMD_NAME(value);

SPECIAL SIMD_NAME(value) SIMD_NAME(value_of)(const double *x) { return _mm256_broadcast_sd(x); }
SPECIAL double SIMD_NAME(double_of)(SIMD_NAME(value) x) { return x[0]; }

SPECIAL size_t SIMD_NAME(reached)(const double *bounds, SIMD_NAME(value) x, const int fanout)
{
    uint64_t mask = 0;
    UNROLL for (int k = 0; k < fanout; k += 4)
        mask |= (uint64_t)(unsigned)_mm256_movemask_pd(_mm256_cmp_pd(x, _mm256_load_pd(bounds + k), _CMP_GE_OQ)) << k;
    return (size_t)_mm_popcnt_u64(mask);
}

typedef __m128d_u SIMD_NAME(pair);

SPECIAL SIMD_NAME(pair) SIMD_NAME(higher)(SIMD_NAME(pair) x, SIMD_NAME(pair) y) { return _mm_max_pd(x, y); }

typedef uint32_t SIMD_NAME(words) __attribute__((vector_size(32), may_alias));

SPECIAL SIMD_NAME(words) SIMD_NAME(pick)(const uint32_t *table, SIMD_NAME(words) edges, const int fanout)
{
    typedef SIMD_NAME(words) words;
    if (fanout == 4) {
        const words twice = {0, table[1], table[2], table[3], 0, table[1], table[2], table[3]};
        return (words)_mm256_permutevar_ps((__m256)twice, (__m256i)edges);
    }
    words found = {0};
    UNROLL for (int first = 0; first < fanout; first += 8) {
        const __m256i eight = _mm256_loadu_si256((const __m256i *)(table + first));
        const words here = fanout == 8 ? ~(words){0} : (words)(edges >> 3 == (uint32_t)first >> 3);
        found |= (words)_mm256_permutevar8x32_epi32(eight, (__m256i)edges) & here;
    }
    return found;
}

SPECIAL SIMD_NAME(shorts) SIMD_NAME(load_lanes)(const int16_t *amplitudes, const int count)
{
    if (count == 8)
        return (SIMD_NAME(shorts))_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)amplitudes));
    return *(const SIMD_NAME(shorts) *)amplitudes;
}

SPECIAL SIMD_NAME(shorts) SIMD_NAME(overlay)(SIMD_NAME(shorts) base, SIMD_NAME(shorts) some, SIMD_NAME(shorts) mask)
{
    return (SIMD_NAME(shorts))_mm256_blendv_epi8((__m256i)base, (__m256i)some, (__m256i)mask);
}

SPECIAL path SIMD_NAME(join_edges)(SIMD_NAME(shorts) codes, const int fanout)
{
    if (fanout == 4)
        return (path)_mm256_movemask_epi8((__m256i)codes);
    return join_eight_edges(((__m256i)codes)[0], ((__m256i)codes)[1], fanout);
}
