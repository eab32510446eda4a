/* Vectors of limbs, for each back end. None is wider than a group. */

typedef uint64_t SIMD_NAME(limb_vector) __attribute__((vector_size(SIMD_BYTES == 16 ? 16 : 32), aligned(8), may_alias));
enum { SIMD_NAME(LIMB_LANES) = sizeof(SIMD_NAME(limb_vector)) / 8 };

/* One vector of a sum of up to 127 nearly carried numbers, nearly carried again: each limb keeps its low 56 bits,
 * and takes the high bits of the one below. `below` passes those from each vector to the next, and starts at 0. */
SIMD_TARGET static inline __attribute__((always_inline)) SIMD_NAME(limb_vector)
SIMD_NAME(nearly_carry)(SIMD_NAME(limb_vector) sum, SIMD_NAME(limb_vector) *below)
{
    typedef SIMD_NAME(limb_vector) vector;
#if SIMD_BYTES == 16
    const vector high = sum >> LIMB_BITS, carries = {(*below)[1], high[0]};
#else
    const vector high = (vector)_mm256_permute4x64_epi64((__m256i)(sum >> LIMB_BITS), 0x93);
    const vector carries = (vector)_mm256_blend_epi32((__m256i)high, (__m256i)*below, 0x03);
#endif
    *below = high;
    return (sum & LIMB_MASK) + carries;
}
