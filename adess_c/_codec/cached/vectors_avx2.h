/* The functions of vectors_portable.h, for AVX2. */

#define VECTOR_BYTES 32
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

SPECIAL SIMD_NAME(shorts) SIMD_NAME(amplitudes_of)(SIMD_NAME(shorts) edges, const int16_t *amplitudes)
{
    int64_t table;
    memcpy(&table, amplitudes, 8);
    return (SIMD_NAME(shorts))_mm256_shuffle_epi8(_mm256_set1_epi64x(table), (__m256i)(edges * 0x0202 + 0x0100));
}
