/* Bits, one to a byte, to and from the bytes of numpy.packbits. */

/* Returns whether every bit was 0 or 1. */
SIMD_TARGET static int SIMD_NAME(pack)(const uint8_t *bits, size_t count, uint8_t *bytes)
{
    const uint64_t high = 0xFEFEFEFEFEFEFEFE;
    uint64_t seen = 0, eight;
    size_t i = 0;
#if SIMD_BYTES >= 32
    const __m256i mirror = _mm256_broadcastsi128_si256(_mm_set_epi64x(0x08090A0B0C0D0E0F, 0x0001020304050607));
    __m256i all = _mm256_setzero_si256();
    for (; i + 32 <= count; i += 32) {
        __m256i some = _mm256_loadu_si256((const __m256i *)(bits + i));
        int packed = _mm256_movemask_epi8(_mm256_slli_epi16(_mm256_shuffle_epi8(some, mirror), 7));
        memcpy(bytes + i / 8, &packed, 4);
        all |= some;
    }
    seen = _mm256_testz_si256(all, _mm256_set1_epi64x((int64_t)high)) ? 0 : high;
#endif
    for (; i + 8 <= count; i += 8) {
        memcpy(&eight, bits + i, 8);
        seen |= eight;
        bytes[i / 8] = (uint8_t)(eight * 0x8040201008040201 >> 56);
    }
    if (i < count && i) { /* the last eight bits, less those that are packed already */
        memcpy(&eight, bits + count - 8, 8);
        seen |= eight;
        bytes[i / 8] = (uint8_t)(eight * 0x8040201008040201 >> 56 << (i + 8 - count));
    } else
        for (eight = 0; i < count; i++) {
            seen |= bits[i];
            bytes[0] = (uint8_t)(eight |= (uint64_t)bits[i] << (7 - i));
        }
    return !(seen & high);
}

SIMD_TARGET static void SIMD_NAME(unpack)(const uint8_t *bytes, size_t count, uint8_t *bits)
{
    size_t i = 0;
#if SIMD_BYTES >= 32
    const int64_t each = 0x0101010101010101;
    const __m256i spread = _mm256_set_epi64x(3 * each, 2 * each, each, 0);
    for (; i + 32 <= count; i += 32) {
        int packed;
        memcpy(&packed, bytes + i / 8, 4);
        __m256i some = _mm256_shuffle_epi8(_mm256_set1_epi32(packed), spread) & _mm256_set1_epi64x(0x0102040810204080);
        _mm256_storeu_si256((__m256i *)(bits + i), _mm256_min_epu8(some, _mm256_set1_epi8(1)));
    }
#endif
    for (; i + 8 <= count; i += 8) {
        uint64_t eight = bytes[i / 8] * 0x8040201008040201 >> 7 & 0x0101010101010101;
        memcpy(bits + i, &eight, 8);
    }
    if (i < count && i) { /* the last eight bits, some of them again */
        const uint8_t last = (uint8_t)((bytes[i / 8 - 1] << 8 | bytes[i / 8]) >> (i + 8 - count));
        const uint64_t eight = last * 0x8040201008040201 >> 7 & 0x0101010101010101;
        memcpy(bits + count - 8, &eight, 8);
    } else
        for (; i < count; i++)
            bits[i] = bytes[0] >> (7 - i) & 1;
}
