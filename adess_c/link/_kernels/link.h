/* Compiles the link's vector kernels once for each back end, and dispatches to them. */
#ifndef ADESS_LINK_H
#define ADESS_LINK_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "_simd/cpu.h"
#include "ldpc.h"
#include "modem.h"

#ifdef __SSE2__
#include <immintrin.h>
#endif

#define MAX_LANES 16
#define LOG2_E 1.44269504f

#define LANES 4
#define TARGET
#define OWN(name) name##_portable
#include "floats.h"

#if HAVE_X86_BACKENDS
#define LANES 8
#define TARGET TARGET_AVX2
#define OWN(name) name##_avx2
#include "floats.h"

#define LANES 16
#define TARGET TARGET_AVX512
#define OWN(name) name##_avx512
#include "floats.h"

#define LINK_ROWS(name) {name##_portable, name##_avx2, name##_avx512}
#else
#define LINK_ROWS(name) {name##_portable}
#endif

/* Bytes of scratch for any back end, with room to align it. */
static inline size_t ldpc_work_size(const ldpc_decoder *d)
{
    return (2 * d->n + d->edges + 1) * MAX_LANES * sizeof(float) + d->n * sizeof(uint16_t);
}

/* `used` gets each frame's iterations, negated if it reached no code word. */
static inline void ldpc_decode(int backend, const ldpc_decoder *d, const float *llrs, size_t frames,
                               uint8_t *bits, int32_t *used, uint8_t *work)
{
    static __typeof__(decode_portable) *const rows[BACKEND_COUNT] = LINK_ROWS(decode);
    rows[backend](d, llrs, frames, bits, used, work + (-(uintptr_t)work & 63));
}

/* Writes the labels of n amplitudes, `width` bits each. Returns whether every amplitude has one. */
static inline int modem_write_labels(int backend, const int16_t *amplitude_of, int width,
                                     const int16_t *amplitudes, size_t n, uint8_t *bits)
{
    static __typeof__(write_labels_portable) *const rows[BACKEND_COUNT] = LINK_ROWS(write_labels);
    return rows[backend](amplitude_of, width, amplitudes, n, bits);
}

/* Reads n labels, and with `signs` the n sign bits after them. */
static inline void modem_read_labels(int backend, const int16_t *amplitude_of, int width, const uint8_t *bits,
                                     size_t n, int signs, int16_t *symbols)
{
    static __typeof__(read_labels_portable) *const rows[BACKEND_COUNT] = LINK_ROWS(read_labels);
    rows[backend](amplitude_of, width, bits, n, signs, symbols);
}

/* Adds Gaussian noise to `count` samples, a multiple of MODEM_NOISE_GROUP. `seed` has MODEM_SEED_WORDS. */
static inline void modem_add_noise(int backend, const uint32_t *seed, float sigma, float *samples,
                                   size_t count)
{
    static __typeof__(add_noise_portable) *const rows[BACKEND_COUNT] = LINK_ROWS(add_noise);
    rows[backend](seed, sigma, samples, count);
}

/* One frame of n symbols: the LLRs of the amplitude labels, symbol after symbol, then of the signs. */
static inline void modem_demap(int backend, const modem_demapper *d, const float *received, size_t n,
                               float *llrs)
{
    static __typeof__(demap_portable) *const rows[BACKEND_COUNT] = LINK_ROWS(demap);
    rows[backend](d, received, n, llrs);
}

#endif
