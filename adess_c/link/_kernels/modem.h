/* Labels, Gaussian noise and bit-metric demapping, one symbol in each vector lane. */
#ifndef ADESS_MODEM_H
#define ADESS_MODEM_H

#include <stddef.h>
#include <stdint.h>

#define MODEM_MAX_LABEL_BITS 7
#define MODEM_STREAMS 16                      /* of random words; stream s starts from seed[s + 16 j] */
#define MODEM_SEED_WORDS (4 * MODEM_STREAMS)
#define MODEM_NOISE_GROUP (2 * MODEM_STREAMS) /* samples drawn together: the sines, then the cosines */

/* For a sample y, log2 of the posterior of +a or -a is offset + or - y * slope, up to a constant. */
typedef struct {
    int label_bits;       /* of a symbol; the highest is its sign */
    const float *offsets; /* by amplitude label; finite */
    const float *slopes;  /* by amplitude label; positive */
} modem_demapper;

#endif
