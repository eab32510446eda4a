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

SPECIAL SIMD_NAME(shorts) SIMD_NAME(widen)(const step *steps)
{
    return (SIMD_NAME(shorts))_mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)steps));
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

SPECIAL SIMD_NAME(shorts) SIMD_NAME(accumulate)(SIMD_NAME(shorts) values)
{
    const int64_t fourth = 0x0706070607060706; /* the bytes of lane 3 of a half, four times */
    __m256i sums = (__m256i)values;
    sums = _mm256_add_epi16(sums, _mm256_slli_epi64(sums, 16));
    sums = _mm256_add_epi16(sums, _mm256_slli_epi64(sums, 32));
    sums = _mm256_add_epi16(sums, _mm256_shuffle_epi8(sums, _mm256_set_epi64x(fourth, -1, fourth, -1)));
    const __m128i lower_half = _mm_shuffle_epi8(_mm256_castsi256_si128(sums), _mm_set1_epi16(0x0F0E));
    return (SIMD_NAME(shorts))_mm256_add_epi16(sums, _mm256_inserti128_si256(_mm256_setzero_si256(), lower_half, 1));
}

/* A permutation within halves looks at the low two bits of each place. */
SPECIAL void SIMD_NAME(amplitudes_of)(const uint32_t *places, const int16_t *amplitudes, int16_t *target)
{
    const __m128i by_edge = _mm_cvtepi16_epi32(_mm_loadl_epi64((const __m128i *)amplitudes));
    const __m256 by_place = _mm256_castsi256_ps(_mm256_broadcastsi128_si256(_mm_shuffle_epi32(by_edge, 0x93)));
    const __m256i first = _mm256_castps_si256(_mm256_permutevar_ps(by_place, ((const __m256i *)places)[0]));
    const __m256i second = _mm256_castps_si256(_mm256_permutevar_ps(by_place, ((const __m256i *)places)[1]));
    _mm256_storeu_si256((__m256i *)target, _mm256_permute4x64_epi64(_mm256_packs_epi32(first, second), 0xD8));
}
