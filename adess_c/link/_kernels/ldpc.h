/* WiMAX's quasi-cyclic LDPC codes: the encoder, and the settings of the decoder in ldpc_simd.h. */
#ifndef ADESS_LDPC_H
#define ADESS_LDPC_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LDPC_COLUMNS 24 /* of the base matrix, whose blocks are z by z */
#define LDPC_MAX_Z 96
#define LDPC_GROUP 4 /* divides every z, so that many consecutive checks are of one layer */
#define LDPC_LENGTH_STEP (LDPC_COLUMNS * LDPC_GROUP) /* divides every code length */
#define LDPC_MAX_DEGREE LDPC_COLUMNS

typedef struct {
    size_t n;                  /* code bits */
    size_t checks;             /* parity checks, in layers of z */
    size_t edges;              /* ones in H */
    const int16_t *shifts;     /* the base matrix; -1 is a zero block */
    const uint8_t *degrees;    /* how many code bits each check has */
    const uint16_t *variables; /* which they are, check after check */
    int iterations;            /* the most that a frame gets */
    int flooding;              /* checks see the last iteration's beliefs, not the newest */
    int min_sum;               /* normalized min-sum in place of sum-product */
    float scale;               /* its factor */
} ldpc_decoder;

/* Bits are one a byte, and go 16 at a time. What spills past a block is overwritten, or never read. */
typedef uint8_t ldpc_bits __attribute__((vector_size(16), aligned(1), may_alias));
#define LDPC_BITS(address) (*(ldpc_bits *)(address))

/* Stores a block twice over, so that a rotation is an offset. */
static inline void ldpc_double(uint8_t *twice, const uint8_t *block, size_t z)
{
    for (size_t copy = 0; copy < 2; copy++)
        for (size_t i = 0; i < z; i += sizeof(ldpc_bits))
            LDPC_BITS(twice + copy * z + i) = LDPC_BITS(block + i);
}

/* Fills `words` with each frame's information bits and their parity. */
static inline void ldpc_encode(const int16_t *shifts, size_t layers, size_t z, const uint8_t *info,
                               size_t frames, uint8_t *words)
{
    enum { SPILL = sizeof(ldpc_bits), MAX_N = LDPC_COLUMNS * LDPC_MAX_Z };
    const size_t first = LDPC_COLUMNS - layers;
    uint8_t twice[LDPC_COLUMNS][2 * LDPC_MAX_Z + SPILL] = {{0}}, word[MAX_N + SPILL] = {0};
    uint8_t sums[LDPC_COLUMNS][LDPC_MAX_Z]; /* over the information bits of all layers up to each */
    const uint8_t *terms[LDPC_COLUMNS * LDPC_COLUMNS];
    size_t ends[LDPC_COLUMNS], count = 0, lone = 0;
    for (size_t layer = 0; layer < layers; layer++) {
        const int16_t *shift = shifts + layer * LDPC_COLUMNS;
        for (size_t column = 0; column < first; column++)
            if (shift[column] >= 0)
                terms[count++] = twice[column] + shift[column];
        ends[layer] = count;
        if (layer > 0 && layer < layers - 1 && shift[first] >= 0)
            lone = (size_t)shift[first];
    }
    for (size_t frame = 0; frame < frames; frame++) {
        memcpy(word, info + frame * first * z, first * z);
        for (size_t column = 0; column < first; column++)
            ldpc_double(twice[column], word + column * z, z);
        for (size_t i = 0; i < z; i += SPILL) {
            ldpc_bits total = {0};
            for (size_t layer = 0, term = 0; layer < layers; layer++) {
                for (; term < ends[layer]; term++)
                    total ^= LDPC_BITS(terms[term] + i);
                LDPC_BITS(sums[layer] + i) = total;
            }
        }
        /* In the sum of all layers the staircase cancels, which leaves the first parity block, rotated. */
        ldpc_double(twice[first], sums[layers - 1], z);
        for (size_t i = 0; i < z; i += SPILL)
            LDPC_BITS(word + first * z + i) = LDPC_BITS(twice[first] + z - lone + i);
        ldpc_double(twice[first], word + first * z, z);
        ldpc_bits totals[LDPC_MAX_Z / SPILL] = {{0}};
        for (size_t layer = 0; layer < layers - 1; layer++)
            for (size_t i = 0; i < z; i += SPILL) {
                const int shift = shifts[layer * LDPC_COLUMNS + first];
                if (shift >= 0)
                    totals[i / SPILL] ^= LDPC_BITS(twice[first] + shift + i);
                LDPC_BITS(word + (first + layer + 1) * z + i) =
                    totals[i / SPILL] ^ LDPC_BITS(sums[layer] + i);
            }
        memcpy(words + frame * LDPC_COLUMNS * z, word, LDPC_COLUMNS * z);
    }
}

#endif
