/* The adess-c runtime: shapes and deshapes blocks from a blob, in place.
 *
 * Header-only C99 (or C++) without heap, floating point, mutable statics, recursion or a C library.
 * The caller owns all memory, and aligns `blob` and `work` to 8 bytes. `bits` holds header.bits bits,
 * most significant first, in (header.bits + 7) / 8 bytes. `symbols` holds header.n positions in the
 * amplitude list. adess_types.h lists the statuses. */
#ifndef ADESS_H
#define ADESS_H

#include "adess_walk.h"

/* Checks a blob of exactly `size` bytes, which must outlive the shaper. Use the shaper only on ADESS_OK. */
static inline adess_status adess_open(adess_shaper *shaper, const void *blob, size_t size);

/* The bytes of scratch that adess_encode and adess_decode need. Nothing in it lasts from call to call. */
static inline size_t adess_work_size(const adess_shaper *shaper)
{
    return (size_t)(shaper->work_words + 1) / 2 * 8;
}

/* The amplitude that a symbol below header.symbols stands for. */
static inline int16_t adess_amplitude(const adess_shaper *shaper, uint8_t symbol)
{
    return (int16_t)((int32_t)((adess_get(shaper->amplitudes, symbol) ^ 0x8000) & 0xFFFF) - 0x8000);
}

static inline adess_status adess_check_work(const adess_shaper *shaper, const void *work, size_t work_size)
{
    if (work_size < adess_work_size(shaper))
        return ADESS_ERROR_WORK;
    return !work || (uintptr_t)work % 8 ? ADESS_ERROR_POINTER : ADESS_OK;
}

/* Shapes one block. The padding of the last byte of `bits` is ignored. */
static inline adess_status adess_encode(const adess_shaper *shaper, const uint8_t *bits, uint8_t *symbols,
                                        void *work, size_t work_size)
{
    adess_stage stage;
    adess_walk walk;
    uint32_t left = shaper->header.n;
    adess_status status = adess_check_work(shaper, work, work_size);
    if (status != ADESS_OK)
        return status;
    walk.index = (adess_word *)work;
    adess_encode_begin(shaper, &walk, bits);
    adess_start(&stage, shaper, walk.index + shaper->header.words);
    while (left--) {
        uint32_t edge;
        adess_seek(&stage, left, walk.budget);
        edge = adess_encode_step(&stage, &walk);
        if (edge == shaper->header.edges)
            return ADESS_ERROR_COUNTS;
        *symbols++ = (uint8_t)adess_symbol(shaper, edge);
    }
    return adess_encode_end(&walk) ? ADESS_OK : ADESS_ERROR_COUNTS;
}

/* Deshapes one block, and pads `bits` with zeros. On an error, `bits` is left as it was. */
static inline adess_status adess_decode(const adess_shaper *shaper, const uint8_t *symbols, uint8_t *bits,
                                        void *work, size_t work_size)
{
    adess_stage stage;
    adess_walk walk;
    uint32_t last = shaper->header.n - 1, i;
    adess_status status = adess_check_work(shaper, work, work_size);
    walk.index = (adess_word *)work;
    if (status != ADESS_OK || (status = adess_decode_begin(shaper, &walk, symbols)) != ADESS_OK)
        return status;
    adess_start(&stage, shaper, walk.index + shaper->header.words);
    for (i = 0; i <= last && status == ADESS_OK; i++) {
        uint32_t left = adess_decodes_backward(shaper) ? i : last - i;
        adess_seek(&stage, left, walk.budget);
        status = adess_decode_step(&stage, &walk, symbols[last - left]);
    }
    return status == ADESS_OK ? adess_decode_end(shaper, &walk, bits) : status;
}

#include "adess_mode.h"

#endif
