/* The inner loops of a batch, compiled once for each back end, and the table that dispatches to them. */
#ifndef ADESS_LANES_H
#define ADESS_LANES_H

#include <stddef.h>
#include <string.h>

#include "_simd/cpu.h"
#include "plan_types.h"

#if HAVE_X86_BACKENDS
#include <immintrin.h>
#endif

typedef struct {
    void (*cast)(const char *, ptrdiff_t stride, int kind, int size, size_t count, int16_t stand_in, int16_t *);
    int (*pack)(const uint8_t *bits, size_t count, uint8_t *bytes);
    void (*unpack)(const uint8_t *bytes, size_t count, uint8_t *bits);
    void (*shape)(const plan_tables *, const plan_chunk *, plan_walk *, size_t count, int16_t *amplitudes);
    void (*locate)(const plan_tables *, const int16_t *amplitudes, size_t count, plan_walk *, uint16_t *slots);
    void (*deshape)(const plan_tables *, const plan_chunk *, plan_walk *, size_t count, const uint16_t *slots);
} lanes_kernels;

/* A SPECIAL function is inlined, so that its constant arguments unroll its loops. */
#define SPECIAL KERNEL __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

#define WIDTH 16
#define NAMED(name) name##_portable
#define KERNEL static inline
#include "lanes_row.h"

#if HAVE_X86_BACKENDS
#define WIDTH 32
#define NAMED(name) name##_avx2
#define KERNEL static inline TARGET_AVX2
#include "lanes_row.h"

/* Longer vectors make these loops no faster. */
static const lanes_kernels *const LANES[BACKEND_COUNT] = {&row_portable, &row_avx2, &row_avx2};
#else
static const lanes_kernels *const LANES[BACKEND_COUNT] = {&row_portable};
#endif

#endif
