/* band_lengthen of recurrence.h, compiled for each back end. */

SIMD_TARGET static inline __attribute__((always_inline)) void
SIMD_NAME(add_children)(uint64_t *target, const uint64_t *source, const size_t *offsets, int edges, size_t limbs)
{
    typedef SIMD_NAME(limb_vector) vector;
    vector below = {0};
    for (size_t i = 0; i < limbs; i += SIMD_NAME(LIMB_LANES)) {
        vector sum = *(const vector *)(source + i);
        for (int k = 1; k < edges; k++)
            sum += *(const vector *)(source + offsets[k] + i);
        *(vector *)(target + i) = SIMD_NAME(nearly_carry)(sum, &below);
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
