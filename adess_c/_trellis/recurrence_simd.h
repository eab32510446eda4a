/* band_lengthen of recurrence.h, compiled for each back end. */

#define LANES (SIMD_BYTES == 16 ? 2 : 4)

/* Each limb keeps its low 56 bits and takes the high bits of the one below. Those are 64 at most, as a count
 * has 64 nearly carried terms at most, so the result is nearly carried again. */
SIMD_TARGET static inline __attribute__((always_inline)) void
SIMD_NAME(add_children)(uint64_t *target, const uint64_t *source, const size_t *offsets, int edges, int limbs)
{
    typedef uint64_t vector __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
    vector below = {0};
    for (int i = 0; i < limbs; i += LANES) {
        vector sum = *(const vector *)(source + i);
        for (int k = 1; k < edges; k++)
            sum += *(const vector *)(source + offsets[k] + i);
#if LANES == 2
        const vector high = sum >> LIMB_BITS, carries = {below[1], high[0]};
#else
        const vector high = (vector)_mm256_permute4x64_epi64((__m256i)(sum >> LIMB_BITS), 0x93);
        const vector carries = (vector)_mm256_blend_epi32((__m256i)high, (__m256i)below, 0x03);
#endif
        *(vector *)(target + i) = (sum & LIMB_MASK) + carries;
        below = high;
    }
}

SIMD_TARGET static void SIMD_NAME(lengthen)(const polynomial *p, uint64_t *target, size_t rows,
                                            const uint64_t *source, size_t known, int limbs)
{
    size_t offsets[MOST_EDGES];
    int edges = p->edges;
    for (int k = 0; k < edges; k++)
        offsets[k] = (size_t)p->weights[k] * limbs;
    for (size_t row = 0; row < rows; row++, source += limbs, target += limbs) {
        while (row + p->weights[edges - 1] >= known)
            edges--;
        if (edges == 4) /* a constant unrolls the sum for 8-ASK */
            SIMD_NAME(add_children)(target, source, offsets, 4, limbs);
        else
            SIMD_NAME(add_children)(target, source, offsets, edges, limbs);
    }
}

#undef LANES
