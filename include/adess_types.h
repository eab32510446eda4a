/* The public types and macros. */
#ifndef ADESS_TYPES_H
#define ADESS_TYPES_H

#include "adess_format.h"
#include "adess_words.h"

/* Define ADESS_PROFILES as an OR of these to leave out the code of the others. */
#define ADESS_WITH_TABLE 1u
#define ADESS_WITH_COLUMN 2u
#define ADESS_WITH_ROUNDED 4u
#define ADESS_WITH_WINDOW 8u
#ifndef ADESS_PROFILES
#define ADESS_PROFILES (ADESS_WITH_TABLE | ADESS_WITH_COLUMN | ADESS_WITH_ROUNDED | ADESS_WITH_WINDOW)
#endif

/* How a column or a window gets to the first stage of a shorter mode. With 0, it derives the stages that the mode
 * skips. With 1, it counts that stage directly, which takes more code. */
#ifndef ADESS_SEEDING
#define ADESS_SEEDING 0
#endif

typedef enum {
    ADESS_OK,
    ADESS_ERROR_POINTER,  /* the blob or the scratch is null, or not aligned to 8 bytes */
    ADESS_ERROR_SIZE,     /* the blob is shorter or longer than it says */
    ADESS_ERROR_MAGIC,    /* not a blob */
    ADESS_ERROR_VERSION,  /* a format that this runtime does not know */
    ADESS_ERROR_CRC,      /* the blob is damaged */
    ADESS_ERROR_PROFILE,  /* its profile is unknown, or left out by ADESS_PROFILES */
    ADESS_ERROR_LAYOUT,   /* its fields contradict each other */
    ADESS_ERROR_COUNTS,   /* its counts contradict each other */
    ADESS_ERROR_WORK,     /* less scratch than adess_work_size */
    ADESS_ERROR_SYMBOL,   /* a symbol that is never sent */
    ADESS_ERROR_LEVEL,    /* the sequence weighs more than the threshold */
    ADESS_ERROR_ROUNDING, /* the rounded trellis leaves the sequence out */
    ADESS_ERROR_INDEX,    /* the sequence's index needs more bits than a block has */
    ADESS_ERROR_MODE      /* the blob does not serve this length, threshold or number of bits */
} adess_status;

/* Internal: a rounded count, mantissa * 2**exponent. */
typedef struct {
    uint32_t mantissa, exponent;
} adess_float;

/* An opened blob, or a mode of one. It points into the blob and never changes, so any number of threads may
 * share it. Only `header` is public. */
typedef struct {
    adess_header header;          /* in the machine's byte order; n, bits, max_level and top are the mode's */
    const adess_word *amplitudes; /* signed; the amplitude of each symbol */
    const adess_word *edges;      /* edge records */
    const adess_word *total;      /* the number of sequences of the blob's own n and top; the edges end here */
    const adess_word *below;      /* how many of them come before the optimum order's top level */
    const adess_word *payload;    /* the profile's own data */
    uint32_t stages;              /* the blob's own n */
    uint32_t work_words;          /* the scratch that a call needs */
    uint32_t heaviest;            /* the largest weight */
    uint32_t second;              /* the largest weight below that, or 0 */
    uint32_t extra;               /* window: the counts that it has below its `heaviest` highest */
    uint32_t stride;              /* window: words from one count in scratch to the next; rounded: bytes of a band */
    uint32_t ring;                /* window: the words of all those counts but the first */
    uint32_t wide;                /* window: 0 if one word holds R m, and each factor m A + u B with its sign */
    const adess_word *levels;     /* the sorted level LUT */
    uint32_t dense;               /* from this level to the blob's own top, every number is a level */
    uint32_t gaps;                /* the numbers below that which are not */
    uint32_t entry_mask;          /* rounded: an entry's bits in the word that it starts, or 0 if it is longer */
    uint32_t fraction_bits;       /* rounded: mantissa_bits - 1 */
    adess_float roots[2];         /* rounded: the number of sequences in each part */
    /* Each symbol's edge, or ADESS_MAX_SYMBOLS if it is never sent. */
    uint8_t edge_of[ADESS_MAX_SYMBOLS];
} adess_shaper;

#endif
