/* Exact counts without a table. S(m, t) is the number of sequences of m symbols that weigh t or less.
 *
 * A band holds S(m, t) of consecutive budgets t, the highest first, in nearly carried limbs. Two moves lead
 * to other bands. One more symbol is a sum over the edges:
 *
 *     S(m + 1, t) = sum of S(m, t - w)
 *
 * Another budget follows from P (P**m)' = m P' P**m, for P the sum of x**w. With c(t) = S(m, t) - S(m, t - 1),
 * and p[w] edges of weight w, its coefficients say that
 *
 *     sum over w of f[w] c(t - w) = 0,  where f[w] = p[w] ((m + 1) w - t).
 *
 * So d + 1 neighbouring counts, d the heaviest weight, give the next on either side. */
#ifndef ADESS_RECURRENCE_H
#define ADESS_RECURRENCE_H

#include "limbs.h"

enum {
    MOST_EDGES = 64,
    /* With m <= 2**14 and 64 edges, budgets and weights up to this keep the sum of all |f[w]| below 2**43.
     * A divisor then loses less than a limb to its factors of 2, and a limb's products fit 128 bits. */
    MOST_BUDGET = 1 << 22
};

typedef struct {
    int32_t edges, distinct;
    int32_t weights[MOST_EDGES];                 /* of each edge, rising from 0 */
    int32_t steps[MOST_EDGES], ties[MOST_EDGES]; /* each distinct weight w, and its p[w] */
} polynomial;

#define SIMD_SOURCE "_trellis/recurrence_simd.h"
#include "_simd/each_backend.h"

/* Fills `rows` of `target` with the counts of one more symbol than those of `source`. Both bands start at the
 * same budget. Past its `known` rows the source counts 0, so it must reach budget 0 or d rows further. */
static inline void band_lengthen(int backend, const polynomial *p, uint64_t *target, size_t rows,
                                 const uint64_t *source, size_t known, int limbs)
{
    static __typeof__(lengthen_portable) *const table[BACKEND_COUNT] = SIMD_DISPATCH(lengthen);
    assert(rows <= known && limbs % LIMB_UNIT == 0);
    table[backend](p, target, rows, source, known, limbs);
}

/* Solves the recurrence at budget t, whose count is `at_t`, for the count `unknown`. That is
 *
 *     divisor * unknown = divisor * neighbour + sum of f[w] c(t - w) over steps[first] to steps[last].
 *
 * The division is exact, so it goes from the lowest limb, by the inverse of the divisor's odd part. */
static inline void band_solve(const polynomial *p, int64_t m, int64_t t, const uint64_t *at_t, int first, int last,
                              int64_t divisor, const uint64_t *neighbour, uint64_t *unknown, int limbs)
{
    assert(divisor > 0 && divisor < (int64_t)1 << 43);
    const int twos = __builtin_ctzll(divisor);
    const uint64_t odd = (uint64_t)divisor >> twos;
    uint64_t inverse = 3 * odd ^ 2, before = 0; /* right in 5 bits; each of Newton's steps doubles them */
    for (int step = 0; step < 4; step++)
        inverse *= 2 - odd * inverse;
    int64_t factors[MOST_EDGES];
    const uint64_t *counts[MOST_EDGES];
    for (int k = first; k <= last; k++) {
        factors[k] = p->ties[k] * ((m + 1) * p->steps[k] - t);
        counts[k] = at_t + (size_t)p->steps[k] * limbs;
    }
    __int128 carry = 0;
    for (int i = 0; i < limbs; i++) {
        __int128 sum = (__int128)divisor * (int64_t)neighbour[i];
        for (int k = first; k <= last; k++)
            sum += (__int128)factors[k] * (int64_t)(counts[k][i] - counts[k][i + limbs]);
        sum += carry;
        const uint64_t digit = (uint64_t)sum * inverse & LIMB_MASK;
        carry = (sum - (__int128)(int64_t)digit * (int64_t)odd) >> LIMB_BITS;
        if (i)
            unknown[i - 1] = (before >> twos | digit << (LIMB_BITS - twos)) & LIMB_MASK;
        before = digit;
    }
    unknown[limbs - 1] = (before >> twos | (uint64_t)carry * inverse << (LIMB_BITS - twos)) & LIMB_MASK;
}

/* Fills a zeroed band of m symbols, whose row 0 has the budget `high`, from its d + 1 rows at `known`.
 * Going down divides by f[d], which is 0 at t = (m + 1) d. So that needs known budgets of m d or less. */
static inline void band_widen(const polynomial *p, int64_t m, uint64_t *band, int64_t high, int64_t rows,
                              int64_t known, int limbs)
{
    const int last = p->distinct - 1, d = p->steps[last];
    for (int64_t row = known - 1; row >= 0; row--) {
        uint64_t *count = band + row * limbs;
        band_solve(p, m, high - row, count, 1, last, p->ties[0] * (high - row), count + limbs, count, limbs);
    }
    for (int64_t row = known + d + 1; row < rows && row <= high; row++) {
        uint64_t *count = band + row * limbs;
        const int64_t t = high - row + d + 1;
        band_solve(p, m, t, count - (size_t)(d + 1) * limbs, 0, last - 1, p->ties[last] * ((m + 1) * d - t),
                   count - limbs, count, limbs);
    }
}

#endif
