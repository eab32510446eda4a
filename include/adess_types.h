/* Statuses, the opened blob, and the state of a walk. */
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
#define ADESS_IS(shaper, id) \
    ((ADESS_PROFILES) == 1u << (id) || (((ADESS_PROFILES) >> (id) & 1) && (shaper)->header.profile == (id)))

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

/* A rounded count, shifted into place: two words, above `skip` zero words. */
typedef struct {
    adess_word words[2];
    uint32_t skip;
} adess_short;

/* An opened blob, or a mode of one. It points into the blob and never changes, so any number of threads may share it. */
typedef struct {
    adess_header header;          /* in the machine's byte order; n, bits, max_level and top are the mode's */
    const adess_word *amplitudes; /* signed; the amplitude of each symbol */
    const adess_word *edges;      /* edge records */
    const adess_word *total;      /* the number of sequences of the blob's own n and top */
    const adess_word *below;      /* how many of them come before the optimum order's top level */
    const adess_word *levels;     /* the sorted level LUT */
    const adess_word *payload;    /* the profile's own data */
    uint32_t stages;              /* the blob's own n */
    uint32_t gaps;                /* the numbers below the blob's own top that are not levels */
    adess_short roots[2];         /* rounded: the number of sequences in each part */
    uint32_t heaviest;            /* the largest weight */
    uint32_t stride;              /* window: the words from one count in scratch to the next */
    uint32_t work_words;          /* the scratch that a call needs */
} adess_shaper;

/* The counts of one stage. */
typedef struct {
    const adess_shaper *shaper; /* whose counts */
    adess_word *scratch;        /* a count that is stored nowhere; then what a column or a window carries */
    adess_word *spare;          /* table, column: a count that is stored nowhere */
    uint32_t left;              /* symbols that the counted sequences have */
    uint32_t width;             /* column, window: words in use of each count */
    uint32_t position;          /* window: the weight of its top count */
    uint32_t head;              /* window: the slot of that count */
} adess_stage;

/* One block on its way through the trellis. */
typedef struct {
    adess_word *index; /* the local index */
    uint32_t length;   /* words in use of it */
    uint32_t budget;   /* weight that the remaining symbols may have */
    uint32_t exact;    /* 1 if they must have all of it: the top level of the optimum order */
} adess_walk;

static inline uint32_t adess_weight(const adess_shaper *shaper, uint32_t edge)
{
    return adess_get(shaper->edges, edge * ADESS_EDGE_WORDS + ADESS_EDGE_WEIGHT);
}

static inline uint32_t adess_symbol(const adess_shaper *shaper, uint32_t edge)
{
    return adess_get(shaper->edges, edge * ADESS_EDGE_WORDS + ADESS_EDGE_SYMBOL);
}

/* The number of edges of weight 0. */
static inline uint32_t adess_zeros(const adess_shaper *shaper)
{
    uint32_t zeros = 1;
    while (zeros < shaper->header.edges && !adess_weight(shaper, zeros))
        zeros++;
    return zeros;
}

/* A header field as the blob has it, whatever the mode. */
#define ADESS_OWN(shaper, field) \
    adess_get((shaper)->amplitudes - ADESS_HEADER_WORDS, (uint32_t)offsetof(adess_header, field) / 4)

/* The first edge that sends a symbol, or header.edges if none does. */
static inline uint32_t adess_edge(const adess_shaper *shaper, uint32_t symbol)
{
    uint32_t edge = 0;
    while (edge < shaper->header.edges && adess_symbol(shaper, edge) != symbol)
        edge++;
    return edge;
}

/* The row of the highest level within a budget, by binary search. Levels are mostly consecutive near
 * the top, so the first probe is where that would put it. */
static inline uint32_t adess_row(const adess_shaper *shaper, uint32_t budget)
{
    uint32_t span = shaper->header.rows, row = budget - shaper->gaps;
    if (row < span && adess_get(shaper->levels, row) == budget)
        return row;
    for (row = 0; span > 1; span -= span / 2)
        if (adess_get(shaper->levels, row + span / 2) <= budget)
            row += span / 2;
    return row;
}

#endif
