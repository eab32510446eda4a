/* A caller's numbers to and from the forms that the walks take, and the table that dispatches to each back end. */
#ifndef ADESS_CONVERT_H
#define ADESS_CONVERT_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    void (*cast)(const char *, ptrdiff_t stride, int kind, int size, size_t count, int16_t sentinel, int16_t *);
    int (*pack)(const uint8_t *bits, size_t count, uint8_t *bytes);
    void (*unpack)(const uint8_t *bytes, size_t count, uint8_t *bits);
} converters;

#define SIMD_SOURCE "_codec/convert_simd.h"
#include "_simd/each_backend.h"

static const converters *const CONVERTERS[BACKEND_COUNT] = SIMD_DISPATCH(converters);

#endif
