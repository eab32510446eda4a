/* The calls of adess.h that take an opened shaper. */
#ifndef ADESS_CALLS_H
#define ADESS_CALLS_H

#include "adess_walk_exact.h"
#include "adess_walk_rounded.h"

static inline size_t adess_work_size(const adess_shaper *shaper)
{
    return (size_t)(shaper->work_words + 1) / 2 * 8;
}

static inline int16_t adess_amplitude(const adess_shaper *shaper, uint8_t symbol)
{
    return (int16_t)((int32_t)((adess_get(shaper->amplitudes, symbol) ^ 0x8000) & 0xFFFF) - 0x8000);
}

ADESS_INLINE adess_status adess_check_work(const adess_shaper *shaper, const void *work, size_t work_size)
{
    if (work_size < adess_work_size(shaper))
        return ADESS_ERROR_WORK;
    return !work || (uintptr_t)work % 8 ? ADESS_ERROR_POINTER : ADESS_OK;
}

static inline adess_status adess_encode(const adess_shaper *shaper, const uint8_t *bits, uint8_t *symbols,
                                        void *work, size_t work_size)
{
    adess_status status = adess_check_work(shaper, work, work_size);
    if (status != ADESS_OK)
        return status;
    if (ADESS_IS(shaper, ADESS_ROUNDED))
        return adess_rounded_encode(shaper, bits, symbols, (adess_word *)work);
    if (ADESS_IS(shaper, ADESS_TABLE))
        return adess_table_encode(shaper, bits, symbols, (adess_word *)work);
    return adess_derived_walk(shaper, bits, symbols, (adess_word *)work, 0);
}

static inline adess_status adess_decode(const adess_shaper *shaper, const uint8_t *symbols, uint8_t *bits,
                                        void *work, size_t work_size)
{
    adess_status status = adess_check_work(shaper, work, work_size);
    if (status != ADESS_OK)
        return status;
    if (ADESS_IS(shaper, ADESS_ROUNDED))
        return adess_rounded_decode(shaper, symbols, bits, (adess_word *)work);
    if (ADESS_IS(shaper, ADESS_TABLE))
        return adess_table_decode(shaper, symbols, bits, (adess_word *)work);
    return adess_derived_walk(shaper, symbols, bits, (adess_word *)work, 1);
}

#endif
