/* Compiles the link's vector kernels once for each back end, and dispatches to them. */
#ifndef ADESS_LINK_H
#define ADESS_LINK_H

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "ldpc.h"
#include "modem.h"

#define MAX_LANES 16 /* floats in the widest vector */

#define SIMD_SOURCE "link/_kernels/link_simd.h"
#include "_simd/each_backend.h"

/* Bytes of scratch for any back end: vectors for the beliefs, their copy and the messages, one more
 * to align them, and the decisions. */
static inline size_t ldpc_work_size(const ldpc_decoder *d)
{
    return (2 * d->n + d->edges + 1) * MAX_LANES * sizeof(float) + d->n * sizeof(uint16_t);
}

/* `used` gets each frame's iterations, negated if it reached no code word. */
static inline void ldpc_decode(int backend, const ldpc_decoder *d, const float *llrs, size_t frames,
                               uint8_t *bits, int32_t *used, uint8_t *work)
{
    static __typeof__(decode_portable) *const table[BACKEND_COUNT] = SIMD_DISPATCH(decode);
    _Static_assert(LDPC_LENGTH_STEP % MAX_LANES == 0, "a code word is whole vectors");
    assert(d->n % LDPC_LENGTH_STEP == 0 && d->n <= LDPC_COLUMNS * LDPC_MAX_Z && d->checks % LDPC_GROUP == 0);
    table[backend](d, llrs, frames, bits, used, work + -(uintptr_t)work % (MAX_LANES * sizeof(float)));
}

/* Writes the labels of n amplitudes, `width` bits each. Returns whether every amplitude has one. */
static inline int modem_write_labels(int backend, const int16_t *amplitude_of, int width,
                                     const int16_t *amplitudes, size_t n, uint8_t *bits)
{
    static __typeof__(write_labels_portable) *const table[BACKEND_COUNT] = SIMD_DISPATCH(write_labels);
    return table[backend](amplitude_of, width, amplitudes, n, bits);
}

/* Reads n labels, and with `signs` the n sign bits after them. */
static inline void modem_read_labels(int backend, const int16_t *amplitude_of, int width, const uint8_t *bits,
                                     size_t n, int signs, int16_t *symbols)
{
    static __typeof__(read_labels_portable) *const table[BACKEND_COUNT] = SIMD_DISPATCH(read_labels);
    table[backend](amplitude_of, width, bits, n, signs, symbols);
}

/* Adds Gaussian noise to `count` samples, a multiple of MODEM_NOISE_GROUP. `seed` has MODEM_SEED_WORDS. */
static inline void modem_add_noise(int backend, const uint32_t *seed, float sigma, float *samples,
                                   size_t count)
{
    static __typeof__(add_noise_portable) *const table[BACKEND_COUNT] = SIMD_DISPATCH(add_noise);
    assert(count % MODEM_NOISE_GROUP == 0);
    table[backend](seed, sigma, samples, count);
}

/* One frame of n symbols: the LLRs of the amplitude labels, symbol after symbol, then of the signs.
 * `precisions` has one for each sample, or is NULL for all 1. */
static inline void modem_demap(int backend, const modem_demapper *d, const float *received,
                               const float *precisions, size_t n, float *llrs)
{
    static __typeof__(demap_portable) *const table[BACKEND_COUNT] = SIMD_DISPATCH(demap);
    assert(d->label_bits >= 1 && d->label_bits <= MODEM_MAX_LABEL_BITS);
    table[backend](d, received, precisions, n, llrs);
}

#endif
