/* Vectors of LANES floats and the kernels on them; link.h includes this once a back end.
 * Only correctly rounded operations are used, so every back end gives the same bits. */
#define floats OWN(floats)
#define words OWN(words)
#define naturals OWN(naturals)
#define splat OWN(splat)
#define lesser OWN(lesser)
#define greater OWN(greater)
#define clamp OWN(clamp)
#define below OWN(below)
#define power_of_two OWN(power_of_two)
#define logarithm OWN(logarithm)
#define INLINE static inline __attribute__((always_inline)) TARGET

/* Each may be loaded from any array of its element type. */
typedef float floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t words __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef uint32_t naturals __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

INLINE floats splat(float x) { return x - (floats){0}; }

/* `below` has one bit for each lane. */
#if LANES == 16
INLINE floats lesser(floats a, floats b) { return _mm512_min_ps(a, b); }
INLINE floats greater(floats a, floats b) { return _mm512_max_ps(a, b); }
INLINE unsigned below(floats a, floats b) { return _mm512_cmp_ps_mask(b, a, _CMP_GT_OQ); }
#elif LANES == 8
INLINE floats lesser(floats a, floats b) { return _mm256_min_ps(a, b); }
INLINE floats greater(floats a, floats b) { return _mm256_max_ps(a, b); }
INLINE unsigned below(floats a, floats b) { return (unsigned)_mm256_movemask_ps((floats)(a < b)); }
#elif defined(__SSE2__)
INLINE floats lesser(floats a, floats b) { return _mm_min_ps(a, b); }
INLINE floats greater(floats a, floats b) { return _mm_max_ps(a, b); }
INLINE unsigned below(floats a, floats b) { return (unsigned)_mm_movemask_ps((floats)(a < b)); }
#else
INLINE floats lesser(floats a, floats b) { return (floats)(((a < b) & (words)a) | (~(a < b) & (words)b)); }
INLINE floats greater(floats a, floats b) { return (floats)(((a > b) & (words)a) | (~(a > b) & (words)b)); }
INLINE unsigned below(floats a, floats b)
{
    words bits = (a < b) & (words){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}
#endif

INLINE floats clamp(floats x, float low, float high) { return lesser(greater(x, splat(low)), splat(high)); }

/* 2^x for |x| < 125, to 3 parts in a million: a minimax polynomial for what rounding x leaves. */
INLINE floats power_of_two(floats x)
{
    const float rounder = 0x1.8p23f; /* adding it leaves the nearest integer in the low bits */
    floats shifted = x + rounder, r = x - (shifted - rounder);
    floats fraction =
        1.f + r * (0.693124193f + r * (0.240240986f + r * (0.0559064267f + r * 0.00958285314f)));
    return (floats)((naturals)fraction + ((naturals)shifted << 23));
}

/* ln x for a positive normal x: the exponent, plus the series of 2 artanh for the mantissa. */
INLINE floats logarithm(floats x)
{
    words exponent = ((words)x - (words)splat(0.70710678f)) >> 23;
    floats mantissa = (floats)((words)x - exponent * (1 << 23));
    floats s = (mantissa - 1.f) / (mantissa + 1.f), s2 = s * s;
    floats series = s * (2.f + s2 * (2 / 3.f + s2 * (2 / 5.f + s2 * (2 / 7.f))));
    return __builtin_convertvector(exponent, floats) * 0.693147181f + series;
}

#include "ldpc_lanes.h"
#include "modem_lanes.h"

#undef LANES
#undef TARGET
#undef OWN
