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

typedef uint32_t SIMD_NAME(words) __attribute__((vector_size(16), may_alias));

/* Each lane's entry of a table that goes by edge. That of edge 0 is 0. */
SPECIAL SIMD_NAME(words) SIMD_NAME(pick)(const uint32_t *table, SIMD_NAME(words) edges, const int fanout)
{
    typedef SIMD_NAME(words) words;
    if (fanout == 4)
        return ((words)(edges == 1) & table[1]) | ((words)(edges == 2) & table[2]) | ((words)(edges == 3) & table[3]);
    return (words){table[edges[0]], table[edges[1]], table[edges[2]], table[edges[3]]};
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

/* The edges of the codes in the lanes that `load_lanes` filled, as a path has them. */
SPECIAL path SIMD_NAME(join_edges)(SIMD_NAME(shorts) codes, const int fanout)
{
    typedef uint64_t longs __attribute__((vector_size(16)));
    return join_eight_edges(((longs)codes)[0], ((longs)codes)[1], fanout);
}
