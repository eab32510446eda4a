/* Multi-word unsigned arithmetic. Words are little-endian, in the blob and in scratch alike. */
#ifndef ADESS_WORDS_H
#define ADESS_WORDS_H

#include <stdint.h>

#if defined(__GNUC__) && defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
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

/* Factors are in two's complement. These two add and subtract. */
#define ADESS_PLUS 1u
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

static inline void adess_clear(adess_word *x, uint32_t length)
{
    while (length--)
        x[length] = 0;
}

static inline void adess_copy(adess_word *x, const adess_word *y, uint32_t length)
{
    while (length--)
        x[length] = y[length];
}

/* Whether x < y. */
static inline int adess_less(const adess_word *x, uint32_t length, const adess_number *y)
{
    uint32_t i = y->length;
    for (; length > y->skip + i; length--)
        if (x[length - 1])
            return 0;
    while (i--) {
        uint32_t a = y->skip + i < length ? adess_get(x, y->skip + i) : 0, b = adess_get(y->words, i);
        if (a != b)
            return a < b;
    }
    return 0;
}

/* x += y * factor, modulo their length. One loop serves both signs, as -y is ~y + 1. Returns the carry. */
static inline uint32_t adess_add_product(adess_word *x, const adess_word *y, uint32_t length, uint32_t factor)
{
    const adess_word *end = y + length;
    uint32_t flip = 0 - (factor >> 31), size = (factor ^ flip) - flip, carry = size & flip;
#ifdef ADESS_WORD_PAIRS
    for (; end - y > 1; x += 2, y += 2) {
        uint64_t flipped = *(const adess_pair *)y ^ ((uint64_t)flip << 32 | flip);
        adess_quad sum = (adess_quad)flipped * size + *(adess_pair *)x + carry;
        *(adess_pair *)x = (uint64_t)sum;
        carry = (uint32_t)(sum >> 64);
    }
#endif
    if (y != end)
        do {
            uint64_t sum = (uint64_t)(adess_get(y, 0) ^ flip) * size + adess_get(x, 0) + carry;
            adess_put(x++, 0, (uint32_t)sum);
            carry = (uint32_t)(sum >> 32);
        } while (++y != end);
    return carry - (size & flip);
}

/* x += y or x -= y, modulo x's length. */
static inline void adess_add(adess_word *x, uint32_t length, const adess_number *y, uint32_t sign)
{
    uint32_t i = y->skip, shared, carry;
    if (i >= length)
        return;
    shared = adess_min(y->length, length - i);
    carry = adess_add_product(x + i, y->words, shared, sign);
    for (i += shared; carry && i < length; i++) {
        uint32_t word = adess_get(x, i) + carry;
        adess_put(x, i, word);
        if (word != 0 - (carry >> 31))
            break;
    }
}

/* x = base**exponent, where x was 0. */
static inline void adess_power(adess_word *x, uint32_t length, uint32_t base, uint32_t exponent)
{
    adess_put(x, 0, 1);
    while (base > 1 && exponent--)
        adess_add_product(x, x, length, base - 1);
}

/* The inverse of an odd word modulo 2**32, by Newton: 5 correct bits, then 10, 20 and 40. */
static inline uint32_t adess_inverse(uint32_t odd)
{
    uint32_t inverse = 3 * odd ^ 2;
    inverse *= 2 - odd * inverse;
    inverse *= 2 - odd * inverse;
    return inverse * (2 - odd * inverse);
}

/* x /= divisor * 2**shift, where that leaves no remainder. This multiplies by an inverse modulo x's length
 * (Hensel), so it needs no divide instruction, and x may have wrapped around before. */
static inline void adess_divide(adess_word *x, uint32_t length, uint32_t divisor, uint32_t shift)
{
    adess_word *end = x + length, *word;
    uint32_t carry = 0, step;
    for (; divisor > 1 && !(divisor & 1); divisor >>= 1)
        shift++;
    if (!length)
        return;
    if (divisor > 1) {
        uint32_t inverse = adess_inverse(divisor);
        word = x;
        do {
            uint32_t quotient = (adess_get(word, 0) - carry) * inverse;
            adess_put(word, 0, quotient);
            carry = (uint32_t)(((uint64_t)quotient * divisor + carry) >> 32);
        } while (++word != end);
    }
    for (; shift; shift -= step) {
        step = adess_min(shift, 31);
        carry = 0;
        word = end;
        do {
            uint32_t value = adess_get(--word, 0);
            adess_put(word, 0, value >> step | carry);
            carry = value << (32 - step);
        } while (word != x);
    }
}

/* The same for an odd divisor of several words. */
static inline void adess_divide_long(adess_word *x, uint32_t length, const adess_word *odd, uint32_t odd_length)
{
    uint32_t inverse = adess_inverse(adess_get(odd, 0)), i, j;
    uint64_t owed = 0;
    for (i = 0; i < length; i++) {
        uint64_t high = owed >> 32;
        for (j = adess_min(i + 1, odd_length); j--; high += owed >> 32) {
            if (!j)
                adess_put(x, i, (adess_get(x, i) - (uint32_t)owed) * inverse);
            owed = (uint64_t)adess_get(x, i - j) * adess_get(odd, j) + (uint32_t)owed;
        }
        owed = high;
    }
}

#endif
