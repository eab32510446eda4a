/* The C runtime as the Python package compiles it: with a CRC-32 that keeps up with memory. */
#ifndef ADESS_HOST_H
#define ADESS_HOST_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "_simd/cpu.h"

/* Eight bytes a step. table[j][b] is the remainder of byte b followed by j zero bytes. */
static inline uint32_t crc_sliced(uint32_t crc, const uint8_t *bytes, size_t size)
{
    uint32_t table[8][256];
    for (unsigned b = 0; b < 256; b++) {
        uint32_t remainder = b;
        for (int bit = 0; bit < 8; bit++)
            remainder = remainder >> 1 ^ (0xEDB88320u & (0 - (remainder & 1)));
        table[0][b] = remainder;
    }
    for (int j = 1; j < 8 && size >= 8; j++)
        for (unsigned b = 0; b < 256; b++)
            table[j][b] = table[j - 1][b] >> 8 ^ table[0][table[j - 1][b] & 255];
    for (; size >= 8; size -= 8, bytes += 8) {
        uint64_t word;
        memcpy(&word, bytes, 8);
        word ^= crc;
        crc = 0;
        for (int j = 0; j < 8; j++)
            crc ^= table[7 - j][word >> 8 * j & 255];
    }
    while (size--)
        crc = crc >> 8 ^ table[0][(crc ^ *bytes++) & 255];
    return crc;
}

#if HAVE_X86_BACKENDS
#include <wmmintrin.h>

/* Folds whole 64-byte blocks into the last one, which then has their CRC. The factors are x**544 and
 * x**480 modulo the polynomial, bit-reversed. */
__attribute__((target("pclmul"))) static inline uint32_t crc_folded(uint32_t crc, const uint8_t *bytes, size_t size)
{
    const __m128i factors = _mm_set_epi64x(0x1C6E41596, 0x154442BD4);
    __m128i folded[4];
    memcpy(folded, bytes, 64);
    folded[0] ^= _mm_cvtsi32_si128((int)crc);
    for (size_t at = 64; at < size; at += 64) {
        __builtin_prefetch(bytes + at + 2048);
        for (int j = 0; j < 4; j++)
            folded[j] = _mm_clmulepi64_si128(folded[j], factors, 0) ^ _mm_clmulepi64_si128(folded[j], factors, 17) ^
                        _mm_loadu_si128((const __m128i *)(bytes + at) + j);
    }
    return crc_sliced(0, (const uint8_t *)folded, 64);
}
#endif

static inline uint32_t fast_crc32(const uint8_t *bytes, size_t size)
{
    uint32_t crc = 0xFFFFFFFFu;
    size_t done = 0;
#if HAVE_X86_BACKENDS
    if (size >= 4096 && __builtin_cpu_supports("pclmul"))
        crc = crc_folded(crc, bytes, done = size / 64 * 64);
#endif
    return ~crc_sliced(crc, bytes + done, size - done);
}

#define ADESS_CRC32 fast_crc32
#include "adess.h"

#endif
