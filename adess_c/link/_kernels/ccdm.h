/* Sums, differences and comparisons of little-endian numbers of two or more 64-bit limbs. */
#ifndef ADESS_CCDM_H
#define ADESS_CCDM_H

#include <stddef.h>
#include <stdint.h>

static inline void ccdm_add(uint64_t *a, const uint64_t *b, size_t limbs)
{
    uint64_t carry = 0, sum;
    for (size_t i = 0; i < limbs; i++) {
        uint64_t over = __builtin_add_overflow(a[i], b[i], &sum);
        carry = over + __builtin_add_overflow(sum, carry, &sum);
        a[i] = sum;
    }
}

static inline void ccdm_subtract(uint64_t *a, const uint64_t *b, size_t limbs)
{
    uint64_t borrow = 0, rest;
    for (size_t i = 0; i < limbs; i++) {
        uint64_t under = __builtin_sub_overflow(a[i], b[i], &rest);
        borrow = under + __builtin_sub_overflow(rest, borrow, &rest);
        a[i] = rest;
    }
}

/* a >= b. The top two limbs nearly always settle it, without a branch that is hard to predict. */
static inline int ccdm_reaches(const uint64_t *a, const uint64_t *b, size_t limbs)
{
    size_t i = limbs - 1;
    while (__builtin_expect(a[i - 1] == b[i - 1] && a[i] == b[i] && i > 1, 0))
        i--;
    return ((__uint128_t)a[i] << 64 | a[i - 1]) >= ((__uint128_t)b[i] << 64 | b[i - 1]);
}

#endif
