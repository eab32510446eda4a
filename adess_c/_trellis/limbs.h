/* Long numbers as limbs of 56 bits in 64-bit words, least significant first.
 *
 * The spare bits let vectors add many numbers limb by limb, and leave the carries for later. A number is
 * *carried* if every limb is below 2**56, and *nearly carried* if none is over 2**56 + 127. */
#ifndef ADESS_LIMBS_H
#define ADESS_LIMBS_H

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    LIMB_BITS = 56,
    LIMB_BYTES = 7,
    LIMB_UNIT = 4,   /* every number has a multiple of so many limbs, which fill whole vectors */
    MOST_TERMS = 126 /* nearly carried terms that such a number takes before a limb overflows an int64_t:
                        127 (2**56 + 127) < 2**63 */
};
#define LIMB_MASK (((uint64_t)1 << LIMB_BITS) - 1)

/* Carries a number whose limbs are signed. Returns what the top limb carries out: -1 if it was negative. */
static inline int64_t limbs_carry(uint64_t *x, int limbs)
{
    int64_t carry = 0;
    for (int i = 0; i < limbs; i++) {
        carry += (int64_t)x[i];
        x[i] = carry & LIMB_MASK;
        carry >>= LIMB_BITS;
    }
    return carry;
}

/* x += sign * y, carried. Returns what limbs_carry does. */
static inline int64_t limbs_add(uint64_t *x, const uint64_t *y, int limbs, int sign)
{
    for (int i = 0; i < limbs; i++)
        x[i] += (uint64_t)sign * y[i];
    return limbs_carry(x, limbs);
}

#define SIMD_SOURCE "_trellis/limbs_simd.h"
#include "_simd/each_backend.h"

#endif
