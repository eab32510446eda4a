/* Vectors of floats, and arithmetic on them. A lane is one element of a vector.
 * Only correctly rounded operations are used, so every back end gives the same bits. */
#define LANES (SIMD_BYTES / 4)
#define LOG2_E 1.44269504f
#define floats SIMD_NAME(floats)
#define words SIMD_NAME(words)
#define naturals SIMD_NAME(naturals)
#define splat SIMD_NAME(splat)
#define lesser SIMD_NAME(lesser)
#define greater SIMD_NAME(greater)
#define clamp SIMD_NAME(clamp)
#define below SIMD_NAME(below)
#define power_of_two SIMD_NAME(power_of_two)
#define logarithm SIMD_NAME(logarithm)
#define INLINE static inline __attribute__((always_inline)) SIMD_TARGET

/* Floats, signed words and unsigned ones. Each may be loaded from any array of its element type. */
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

/* 2^x to 3 parts in a million: a minimax polynomial for what rounding x leaves. That has an exponent
 * of -1 or 0, so adding the rounded x to it gives a normal float for |x| < 125. */
INLINE floats power_of_two(floats x)
{
    const float rounder = 0x1.8p23f; /* adding it leaves the nearest integer in the low bits */
    floats shifted = x + rounder, r = x - (shifted - rounder);
    floats fraction =
        1.f + r * (0.693124193f + r * (0.240240986f + r * (0.0559064267f + r * 0.00958285314f)));
    return (floats)((naturals)fraction + ((naturals)shifted << 23));
}

/* ln x for a positive normal x: the exponent, plus the series of 2 artanh s for the mantissa.
 * That lies within sqrt(2) of 1, so |s| < 0.172, and the first term left out is 2 s^9 / 9 < 3e-8. */
INLINE floats logarithm(floats x)
{
    words exponent = ((words)x - (words)splat(0.70710678f)) >> 23;
    floats mantissa = (floats)((words)x - exponent * (1 << 23));
    floats s = (mantissa - 1.f) / (mantissa + 1.f), s2 = s * s;
    floats series = s * (2.f + s2 * (2 / 3.f + s2 * (2 / 5.f + s2 * (2 / 7.f))));
    return __builtin_convertvector(exponent, floats) * 0.693147181f + series;
}
