/* What the kernels need of an instruction set, in the compiler's own vectors. vectors_avx2.h has the same. */

typedef uint16_t SIMD_NAME(shorts) __attribute__((vector_size(16), aligned(2), may_alias));

/* An index on its way through a chunk, in the form that `reached` compares. */
typedef double SIMD_NAME(value);

SPECIAL SIMD_NAME(value) SIMD_NAME(value_of)(const double *x) { return *x; }
SPECIAL double SIMD_NAME(double_of)(SIMD_NAME(value) x) { return x; }

/* How many of a node's bounds the value reaches: its edge plus 1. */
SPECIAL size_t SIMD_NAME(reached)(const double *bounds, SIMD_NAME(value) x, const int fanout)
{
    size_t reached = 1;
    UNROLL for (int half = fanout / 2; half; half /= 2)
        reached += (size_t)(x >= bounds[reached - 1 + half]) * half;
    return reached;
}

typedef double SIMD_NAME(pair) __attribute__((vector_size(16), aligned(8), may_alias));

SPECIAL SIMD_NAME(pair) SIMD_NAME(higher)(SIMD_NAME(pair) x, SIMD_NAME(pair) y)
{
    return (SIMD_NAME(pair)){x[0] > y[0] ? x[0] : y[0], x[1] > y[1] ? x[1] : y[1]};
}

/* As many steps as fill a vector with 32 bits each. */
SPECIAL SIMD_NAME(shorts) SIMD_NAME(widen)(const step *steps)
{
    typedef uint16_t narrow __attribute__((vector_size(8), aligned(2), may_alias));
    typedef uint32_t wide __attribute__((vector_size(16)));
    return (SIMD_NAME(shorts))__builtin_convertvector(*(const narrow *)steps, wide);
}

/* A vector of amplitudes. If there are fewer than lanes, they repeat. */
SPECIAL SIMD_NAME(shorts) SIMD_NAME(load_lanes)(const int16_t *amplitudes, const int count)
{
    assert(count == 8), (void)count;
    return *(const SIMD_NAME(shorts) *)amplitudes;
}

/* Takes the lanes of `some` that the mask has. There `base` must be 0, or the same. */
SPECIAL SIMD_NAME(shorts) SIMD_NAME(overlay)(SIMD_NAME(shorts) base, SIMD_NAME(shorts) some, SIMD_NAME(shorts) mask)
{
    return base | (some & mask);
}

/* Each lane becomes the sum of the lanes up to it. The sums that are used must fit 16 bits. */
SPECIAL SIMD_NAME(shorts) SIMD_NAME(accumulate)(SIMD_NAME(shorts) values)
{
    typedef uint64_t longs __attribute__((vector_size(16)));
    longs sums = (longs)values;
    sums += sums << 16;
    sums += sums << 32;
    return (SIMD_NAME(shorts))(sums + (longs){0, (sums[0] >> 48) * 0x0001000100010001});
}

/* The amplitudes of a chunk's places, for a fanout of 4. */
SPECIAL void SIMD_NAME(amplitudes_of)(const uint32_t *places, const int16_t *amplitudes, int16_t *target)
{
    uint16_t edges[MOST_STAGES];
    _Pragma("GCC unroll 1") for (size_t stage = 0; stage < MOST_STAGES; stage++)
        edges[stage] = (uint16_t)(places[stage] - 1) & 3;
    UNROLL for (int lane = 0; lane < MOST_STAGES; lane += 8) {
        SIMD_NAME(shorts) found = {0};
        UNROLL for (uint16_t edge = 0; edge < 4; edge++)
            found |= (SIMD_NAME(shorts))(*(SIMD_NAME(shorts) *)(edges + lane) == edge) & (uint16_t)amplitudes[edge];
        *(SIMD_NAME(shorts) *)(target + lane) = found;
    }
}
