/* Numbers of any type as int16, without changing a value unnoticed. */

#define CAST_LOOP(type, step, held)                               \
    for (size_t i = 0; i < count; i++) {                          \
        type value;                                               \
        memcpy(&value, source + (ptrdiff_t)i * (step), sizeof value); \
        int16_t cast = (int16_t)(held);                           \
        target[i] = (type)cast == value && (value > 0) == (cast > 0) ? cast : sentinel; \
    }
#define CAST(type, held)                         \
    if (stride == sizeof(type))                  \
        CAST_LOOP(type, (ptrdiff_t)sizeof(type), held) \
    else                                         \
        CAST_LOOP(type, stride, held)            \
    break
#define IN_RANGE (int32_t)(value >= -32768 && value <= 32767 ? value : 0)

/* `kind` is NumPy's: 'i', 'u' or 'f'. `sentinel` takes the place of each value that an int16 cannot hold. */
SIMD_TARGET static void SIMD_NAME(cast)(const char *source, ptrdiff_t stride, int kind, int size, size_t count,
                                        int16_t sentinel, int16_t *restrict target)
{
    switch (kind * 16 + size) {
    case 'i' * 16 + 1: CAST(int8_t, value);
    case 'i' * 16 + 2: CAST(int16_t, value);
    case 'i' * 16 + 4: CAST(int32_t, value);
    case 'i' * 16 + 8: CAST(int64_t, value);
    case 'u' * 16 + 1: CAST(uint8_t, value);
    case 'u' * 16 + 2: CAST(uint16_t, value);
    case 'u' * 16 + 4: CAST(uint32_t, value);
    case 'u' * 16 + 8: CAST(uint64_t, value);
    case 'f' * 16 + 4: CAST(float, IN_RANGE);
    case 'f' * 16 + 8: CAST(double, IN_RANGE);
    }
}
