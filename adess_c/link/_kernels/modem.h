/* Labels, Gaussian noise and bit-metric demapping, one symbol in each vector lane. */
#ifndef ADESS_MODEM_H
#define ADESS_MODEM_H

#include <stddef.h>
#include <stdint.h>

#define MODEM_MAX_LABEL_BITS 7
#define MODEM_STREAMS 16                      /* of random words; stream s starts from seed[s + 16 j] */
#define MODEM_SEED_WORDS (4 * MODEM_STREAMS)
#define MODEM_NOISE_GROUP (2 * MODEM_STREAMS) /* samples drawn together: the sines, then the cosines */

#define MODEM_TILE 32 /* samples demapped together, a multiple of every back end's lanes */

/* A bit's ratio sets the best point and up to 63 others against one at least. With no point below
 * 2^-115 of the best, it lies within 2^-121 and 2^121, so it is a normal float. LLRs thus level off
 * near 115 ln 2 = 80. */
#define LEAST_LOG_POSTERIOR -115.f

/* For a sample y, log2 of the posterior of +a or -a is, up to a constant,
 *
 *     offset + precision * (+ or - y * slope - energy).
 *
 * A sample's precision is the reciprocal of its own noise variance. A variance that all samples share
 * is part of the tables, and the precision is then 1. */
typedef struct {
    int label_bits;        /* of a symbol; the highest is its sign */
    const float *offsets;  /* by amplitude label, as the next two; finite */
    const float *slopes;   /* positive */
    const float *energies; /* not negative */
} modem_demapper;

#endif
