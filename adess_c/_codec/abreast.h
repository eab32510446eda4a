/* A rounded trellis with a narrow band fits vector registers, so AVX-512 walks 16 blocks abreast.
 *
 * A node's counts have few significant bits. In units of 2**shift they are exact in 32 bits, and only that
 * window of the index matters; its lower bits feed in, or out, as the shift changes. Nothing is approximate. */
#ifndef ADESS_ABREAST_H
#define ADESS_ABREAST_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "_simd/cpu.h"

enum {
    ABREAST_ROWS = 64,
    ABREAST_EDGES = 4,
    ABREAST_BLOCKS = 256, /* walk a leg before any goes on, while its stages are in the cache */
    LEG = 8               /* stages that one word of lower bits lasts for, in all but a few blocks */
};

/* The nodes before one symbol, or after the last, by row. */
typedef struct {
    uint32_t bounds[ABREAST_EDGES - 1][ABREAST_ROWS]; /* the sequences behind the edges before edge 1, 2, 3 */
    uint32_t counts[ABREAST_ROWS];
    uint32_t shifts[ABREAST_ROWS];
    int32_t low;         /* the budget of row 0 */
    int32_t first, last; /* the range of shift / 32 */
    int32_t padding[13];
} abreast_stage;

typedef struct {
    const abreast_stage *stages; /* n + 1, aligned to 64 bytes */
    int32_t n, bits, top;
    int32_t words;                     /* that hold an index, with a zero word at each end */
    int32_t weights[ABREAST_EDGES];    /* the padding repeats the last edge */
    int16_t amplitudes[ABREAST_EDGES]; /* likewise */
    int32_t edges;
} abreast_tables;

/* The scratch has a line of ABREAST_BLOCKS words for each of these, then for each word of the index, then
 * three for each 32 symbols, whose bits say whether a symbol's edge is at least 1, 2 and 3. */
enum { LINE_WINDOW, LINE_BUDGET, LINE_SHIFT, LINE_FAULT, LINE_INDEX };
typedef uint32_t abreast_line[ABREAST_BLOCKS + 16];

static inline size_t abreast_scratch(const abreast_tables *t)
{
    return sizeof(abreast_line) * (LINE_INDEX + t->words + 3 * ((t->n + 31) / 32));
}

#if HAVE_X86_BACKENDS
#include "abreast_avx512.h"
#else
static inline void abreast_absent(const abreast_tables *t, ...) { (void)t; } /* no such walker is made here */
#define abreast_encode abreast_absent
#define abreast_decode abreast_absent
#endif

#endif
