/* The layout of a blob, declared once for C and Python. docs/format.md specifies it. */
#ifndef ADESS_FORMAT_H
#define ADESS_FORMAT_H

#include <stddef.h>
#include <stdint.h>

#define ADESS_MAGIC 0x53454441u /* "ADES" */
#define ADESS_VERSION 1u

#define ADESS_MAX_N 16384u
#define ADESS_MAX_SYMBOLS 64u
#define ADESS_MAX_WORDS 3073u /* holds 64 ** 16384, and a spare bit */
#define ADESS_MAX_LEVEL 0x7FFFFFFFu
#define ADESS_MAX_ROWS 0x100000u
#define ADESS_MAX_MANTISSA_BITS 32u
#define ADESS_MAX_WINDOW 32u
#define ADESS_MAX_CONSTANT_WORDS 64u

enum { ADESS_TABLE, ADESS_COLUMN, ADESS_ROUNDED, ADESS_WINDOW };
enum { ADESS_LEXICOGRAPHIC, ADESS_OPTIMUM };

/* The first words of a blob. Weights and levels are in units of `scale` unless a comment says otherwise. */
typedef struct {
    uint32_t magic;          /* ADESS_MAGIC */
    uint32_t version;        /* ADESS_VERSION */
    uint32_t size;           /* bytes in the blob, a multiple of 8; the last four are the CRC */
    uint32_t profile;        /* how the counts are stored */
    uint32_t order;          /* how the sequences are numbered */
    uint32_t n;              /* symbols in a block */
    uint32_t bits;           /* bits in a block */
    uint32_t symbols;        /* length of the amplitude list */
    uint32_t edges;          /* amplitudes that have a weight */
    uint32_t scale;          /* common factor taken out of the weights */
    uint32_t max_level;      /* the threshold as it was asked for, not divided by `scale` */
    uint32_t top;            /* highest level that a sequence reaches within the threshold */
    uint32_t rows;           /* entries in the level LUT; 0 for the window profile */
    uint32_t words;          /* words that hold twice the number of sequences */
    uint32_t payload_words;  /* words of the profile's own data */
    uint32_t mantissa_bits;  /* rounded: significant bits of a count */
    uint32_t band;           /* rounded: rows kept of each stage */
    uint32_t entry_bytes;    /* rounded: bytes of a stored count */
    uint32_t constant_words; /* window: words of each Bezout constant */
    uint32_t constant_shift; /* window: factors of 2 in the constant R */
} adess_header;

#define ADESS_HEADER_WORDS ((uint32_t)(sizeof(adess_header) / 4))

/* An edge record. Records are sorted by weight, then by symbol. */
enum { ADESS_EDGE_WEIGHT, ADESS_EDGE_SYMBOL, ADESS_EDGE_WORDS };

/* A stage record of the table profile. */
enum { ADESS_STAGE_OFFSET, ADESS_STAGE_FIRST, ADESS_STAGE_ROWS, ADESS_STAGE_WIDTH, ADESS_STAGE_WORDS };

/* A stage record of the rounded profile. */
enum { ADESS_BAND_FIRST, ADESS_BAND_EXPONENT, ADESS_BAND_WORDS };

#endif
