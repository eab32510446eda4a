/* The adess-c runtime: shapes and deshapes blocks from a blob, in place. docs/firmware.md is its manual.
 *
 * Header-only C99 (or C++) without heap, floating point, mutable statics, recursion or a C library.
 * The caller owns all memory, and aligns `blob` and `work` to 8 bytes. `bits` holds header.bits bits,
 * most significant first, in (header.bits + 7) / 8 bytes. `symbols` holds header.n positions in the
 * amplitude list. */
#ifndef ADESS_H
#define ADESS_H

#include "adess_types.h" /* adess_status, adess_shaper, and the macros that leave code out */

/* Checks a blob of exactly `size` bytes, which must outlive the shaper. Use the shaper only on ADESS_OK. */
static inline adess_status adess_open(adess_shaper *shaper, const void *blob, size_t size);

/* The bytes of scratch that the calls below need, in any mode. Nothing in it lasts from call to call. */
static inline size_t adess_work_size(const adess_shaper *shaper);

/* Shapes one block. The padding of the last byte of `bits` is ignored. */
static inline adess_status adess_encode(const adess_shaper *shaper, const uint8_t *bits, uint8_t *symbols,
                                        void *work, size_t work_size);

/* Deshapes one block, and pads `bits` with zeros. On an error, `bits` is left as it was. */
static inline adess_status adess_decode(const adess_shaper *shaper, const uint8_t *symbols, uint8_t *bits,
                                        void *work, size_t work_size);

/* The amplitude that a symbol below header.symbols stands for. */
static inline int16_t adess_amplitude(const adess_shaper *shaper, uint8_t symbol);

/* Fills `mode` with a shaper of this length, threshold and number of bits, on the same blob. `shaper` may be
 * another mode of that blob, or `mode` itself. On an error, `mode` is left as it was. */
static inline adess_status adess_select(adess_shaper *mode, const adess_shaper *shaper, uint32_t n,
                                        uint32_t max_level, uint32_t bits, void *work, size_t work_size);

/* The interface ends here. All that these headers add to it is internal, and may change in any release. */
#include "adess_calls.h"
#include "adess_mode.h"
#include "adess_open.h"

#endif
