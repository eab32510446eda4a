/* Multi-word unsigned arithmetic. Words are little-endian, in the blob and in scratch alike. */
#ifndef ADESS_WORDS_H
#define ADESS_WORDS_H

#include <stdint.h>

#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
typedef uint32_t __attribute__((may_alias)) adess_word;
#define adess_get(words, i) ((uint32_t)(words)[i])
#define adess_put(words, i, value) ((void)((words)[i] = (value)))
#ifdef __SIZEOF_INT128__
#define ADESS_WORD_PAIRS
typedef uint64_t __attribute__((may_alias, aligned(4))) adess_pair;
__extension__ typedef unsigned __int128 adess_quad;
#endif
#else
typedef uint32_t adess_word;

static inline uint32_t adess_get(const adess_word *words, uint32_t i)
{
    const unsigned char *b = (const unsigned char *)(words + i);
    return b[0] | (uint32_t)b[1] << 8 | (uint32_t)b[2] << 16 | (uint32_t)b[3] << 24;
}

static inline void adess_put(adess_word *words, uint32_t i, uint32_t value)
{
    unsigned char *b = (unsigned char *)(words + i);
    b[0] = (unsigned char)value;
    b[1] = (unsigned char)(value >> 8);
    b[2] = (unsigned char)(value >> 16);
    b[3] = (unsigned char)(value >> 24);
}
#endif

/* The signs of adess_add_product. */
#define ADESS_PLUS 0u
#define ADESS_MINUS 0xFFFFFFFFu

/* A number that lives elsewhere. */
typedef struct {
    const adess_word *words; /* least significant first */
    uint32_t length;         /* how many; the top ones may be zero */
    uint32_t skip;           /* zero words implied below them */
} adess_number;

static inline uint32_t adess_min(uint32_t a, uint32_t b) { return a < b ? a : b; }

/* The length of x without its leading zero words. */
static inline uint32_t adess_trim(const adess_word *x, uint32_t length)
{
    while (length && !x[length - 1])
        length--;
    return length;
}

/* x = y, padded with zeros to x's length. */
static inline void adess_set(adess_word *x, uint32_t length, const adess_word *y, uint32_t y_length)
{
    uint32_t i;
    for (i = 0; i < length; i++)
        adess_put(x, i, i < y_length ? adess_get(y, i) : 0);
}

/* Whether x < y. */
static inline int adess_less(const adess_word *x, uint32_t length, const adess_number *y)
{
    uint32_t i = y->skip + y->length;
    if (i < length)
        i = length;
    while (i-- > y->skip) {
        uint32_t a = i < length ? adess_get(x, i) : 0;
        uint32_t b = i - y->skip < y->length ? adess_get(y->words, i - y->skip) : 0;
        if (a != b)
            return a < b;
    }
    return 0;
}

/* x += y * factor or x -= y * factor, modulo x's length. One loop serves both, as x - p is ~(~x + p). */
static inline void adess_add_product(adess_word *x, uint32_t length, const adess_word *y, uint32_t y_length,
                                     uint32_t factor, uint32_t sign)
{
    uint32_t i = 0, carry = 0;
    y_length = adess_min(y_length, length);
#ifdef ADESS_WORD_PAIRS
    for (; i + 1 < y_length; i += 2) {
        uint64_t flip = (uint64_t)sign << 32 | sign;
        adess_quad sum = (adess_quad)*(const adess_pair *)(y + i) * factor + (*(adess_pair *)(x + i) ^ flip) + carry;
        *(adess_pair *)(x + i) = (uint64_t)sum ^ flip;
        carry = (uint32_t)(sum >> 64);
    }
#endif
    for (; i < y_length; i++) {
        uint64_t sum = (uint64_t)adess_get(y, i) * factor + (adess_get(x, i) ^ sign) + carry;
        adess_put(x, i, (uint32_t)sum ^ sign);
        carry = (uint32_t)(sum >> 32);
    }
    for (; carry && i < length; i++) {
        uint32_t sum = (adess_get(x, i) ^ sign) + carry;
        adess_put(x, i, sum ^ sign);
        carry = sum < carry;
    }
}

/* x += y or x -= y, modulo x's length. */
static inline void adess_add(adess_word *x, uint32_t length, const adess_number *y, uint32_t sign)
{
    if (y->skip < length)
        adess_add_product(x + y->skip, length - y->skip, y->words, y->length, 1, sign);
}

/* x /= odd * 2**shift, where that leaves no remainder. This multiplies by the inverse of `odd` modulo
 * x's length (Hensel), so it needs no divide instruction, and x may have wrapped around before. */
static inline void adess_divide(adess_word *x, uint32_t length, const adess_word *odd, uint32_t odd_length,
                                uint32_t shift)
{
    uint32_t low = adess_get(odd, 0), inverse = low, i, j;
    uint64_t owed = 0;
    for (i = 0; i < 4; i++) /* Newton: 3 correct bits, then 6, 12, 24 and 48 */
        inverse *= 2 - low * inverse;
    for (i = 0; i < length && (low != 1 || odd_length > 1); i++) {
        uint64_t high = owed >> 32, product;
        uint32_t quotient;
        owed = (uint32_t)owed;
        for (j = 1; j < odd_length && j <= i; j++) {
            product = (uint64_t)adess_get(x, i - j) * adess_get(odd, j) + owed;
            owed = (uint32_t)product;
            high += product >> 32;
        }
        quotient = (adess_get(x, i) - (uint32_t)owed) * inverse;
        adess_put(x, i, quotient);
        owed = high + (((uint64_t)quotient * low + owed) >> 32);
    }
    for (; shift; shift -= j) {
        uint32_t above = 0;
        j = adess_min(shift, 31);
        for (i = length; i--;) {
            uint32_t word = adess_get(x, i);
            adess_put(x, i, word >> j | above << (32 - j));
            above = word;
        }
    }
}

/* x /= divisor, where that leaves no remainder. */
static inline void adess_divide_small(adess_word *x, uint32_t length, uint32_t divisor)
{
    adess_word odd;
    uint32_t shift = 0;
    for (; divisor > 1 && !(divisor & 1); divisor >>= 1)
        shift++;
    adess_put(&odd, 0, divisor);
    adess_divide(x, length, &odd, 1, shift);
}

#endif
