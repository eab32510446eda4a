/* Multi-word unsigned arithmetic. Words are little-endian, in the blob and in scratch alike. */
#ifndef ADESS_WORDS_H
#define ADESS_WORDS_H

#include <stdint.h>

/* A compiler that saves space calls the steps of an inner loop, and merges its rare branches into it, where they
 * take registers. These say which is which. A function that is wanted both ways has a twin named _inline. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define ADESS_INLINE static inline __attribute__((always_inline))
#define ADESS_APART static __attribute__((noinline, unused))
#else
#define ADESS_INLINE static inline
#define ADESS_APART static inline
#endif

#if defined(__GNUC__) && defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
typedef uint32_t __attribute__((may_alias)) adess_word;
#define adess_get(words, i) ((uint32_t)(words)[i])
#define adess_put(words, i, value) ((void)((words)[i] = (value)))
#ifdef __SIZEOF_INT128__
#define ADESS_WORD_PAIRS
typedef uint64_t __attribute__((may_alias, aligned(4))) adess_pair;
__extension__ typedef __int128 adess_quad;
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

ADESS_INLINE uint32_t adess_min(uint32_t a, uint32_t b) { return a < b ? a : b; }

/* The length of x without its leading zero words. */
ADESS_INLINE uint32_t adess_trim(const adess_word *x, uint32_t length)
{
    while (length && !x[length - 1])
        length--;
    return length;
}

/* The place of the highest word up to `top` that is not 0, or 0. */
ADESS_INLINE uint32_t adess_top(const adess_word *x, uint32_t top)
{
    while (top && !x[top])
        top--;
    return top;
}

static inline void adess_clear(adess_word *x, uint32_t length)
{
    adess_word *end = x + length;
    if (length)
        do
            *--end = 0;
        while (end != x);
}

static inline void adess_copy(adess_word *x, const adess_word *y, uint32_t length)
{
    while (length--)
        x[length] = y[length];
}

/* A carry is a signed word, in two's complement. */
ADESS_INLINE uint64_t adess_widen_carry(uint32_t carry) { return (uint64_t)(int32_t)carry; }

/* z = x + y, or x - y if `minus`, in one word or more. Returns the carry. */
ADESS_INLINE uint32_t adess_sum(adess_word *z, const adess_word *x, const adess_word *y, uint32_t length, int minus)
{
    const adess_word *end = y + length;
    uint32_t carry = 0;
    do {
        uint64_t a = adess_get(x++, 0), b = adess_get(y, 0), sum = (minus ? a - b : a + b) + adess_widen_carry(carry);
        adess_put(z++, 0, (uint32_t)sum);
        carry = (uint32_t)(sum >> 32);
    } while (++y != end);
    return carry;
}

/* Writes x - y to z, and returns z. */
ADESS_APART adess_word *adess_difference(adess_word *z, const adess_word *x, const adess_word *y, uint32_t length)
{
    adess_sum(z, x, y, length, 1);
    return z;
}

/* Adds a carry of -1, 0 or 1 to the word `from` of x, modulo x's length. */
static inline void adess_carry(adess_word *x, uint32_t from, uint32_t length, uint32_t carry)
{
    for (; carry && from < length; from++) {
        uint32_t word = adess_get(x, from) + carry;
        adess_put(x, from, word);
        if (word != 0 - (carry >> 31))
            break;
    }
}

/* Whether x < y, in one word or more. */
ADESS_INLINE int adess_less(const adess_word *x, const adess_word *y, uint32_t length)
{
    uint32_t a, b;
    do
        length--, a = adess_get(x, length), b = adess_get(y, length);
    while (a == b && length);
    return a < b;
}

/* x -= a + b + c, modulo their length of one word or more. One pass takes less time than two of adess_sum. */
ADESS_INLINE void adess_subtract_three(adess_word *x, const adess_word *a, const adess_word *b, const adess_word *c,
                                       uint32_t length)
{
    const adess_word *end = x + length;
    uint32_t borrow = 0;
    do {
        uint64_t difference = (uint64_t)adess_get(x, 0) - adess_get(a++, 0) + adess_widen_carry(borrow);
        difference -= adess_get(b++, 0);
        difference -= adess_get(c++, 0);
        adess_put(x, 0, (uint32_t)difference);
        borrow = (uint32_t)(difference >> 32);
    } while (++x != end);
}

/* x += y * factor, modulo their length of one word or more. Returns the carry. The factor is signed too: a negative
 * one is 2**32 less than its word, which takes a word of y from the high word of each product. */
ADESS_INLINE uint32_t adess_add_product_inline(adess_word *x, const adess_word *y, uint32_t length, uint32_t factor)
{
    const adess_word *end = y + length;
    uint32_t sign = 0 - (factor >> 31), carry = 0;
#ifdef ADESS_WORD_PAIRS
    for (; end - y > 1; x += 2, y += 2) {
        adess_quad sum = (adess_quad)*(const adess_pair *)y * (int32_t)factor + *(adess_pair *)x + (int32_t)carry;
        *(adess_pair *)x = (uint64_t)sum;
        carry = (uint32_t)(sum >> 64);
    }
    if (y == end)
        return carry;
#endif
    do {
        uint32_t word = adess_get(y, 0);
        uint64_t sum = ((uint64_t)(word * sign) << 32 | adess_get(x, 0)) + (uint64_t)word * factor;
        sum += adess_widen_carry(carry);
        adess_put(x++, 0, (uint32_t)sum);
        carry = (uint32_t)(sum >> 32);
    } while (++y != end);
    return carry;
}

static inline uint32_t adess_add_product(adess_word *x, const adess_word *y, uint32_t length, uint32_t factor)
{
    return adess_add_product_inline(x, y, length, factor);
}

/* x += y or x -= y, modulo x's length. */
static inline void adess_add(adess_word *x, uint32_t length, const adess_number *y, uint32_t sign)
{
    if (y->length && y->skip < length) {
        uint32_t shared = adess_min(y->length, length - y->skip);
        adess_carry(x, y->skip + shared, length, adess_add_product(x + y->skip, y->words, shared, sign));
    }
}

/* The inverse of an odd word modulo 2**32, by Newton: 5 correct bits, then 10, 20 and 40. */
static inline uint32_t adess_inverse(uint32_t odd)
{
    uint32_t inverse = 3 * odd ^ 2;
    inverse *= 2 - odd * inverse;
    inverse *= 2 - odd * inverse;
    return inverse * (2 - odd * inverse);
}

/* x /= divisor * 2**shift, where that leaves no remainder. Neither the divisor nor the length is 0. This
 * multiplies by an inverse modulo x's length (Hensel), so it needs no divide instruction, and x may have wrapped
 * around before. */
static inline void adess_divide(adess_word *x, uint32_t length, uint32_t divisor, uint32_t shift)
{
    adess_word *end = x + length, *word;
    uint32_t carry = 0, step;
    for (; !(divisor & 1); divisor >>= 1)
        shift++;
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
ADESS_APART void adess_divide_long(adess_word *x, uint32_t length, const adess_word *odd, uint32_t odd_length)
{
    uint32_t inverse = adess_inverse(adess_get(odd, 0)), i, j;
    uint64_t owed = 0;
    for (i = 0; i < length; i++, x++) {
        uint64_t high = owed >> 32;
        for (j = adess_min(i, odd_length - 1) + 1; j--; high += owed >> 32) {
            if (!j)
                adess_put(x, 0, (adess_get(x, 0) - (uint32_t)owed) * inverse);
            owed = (uint64_t)adess_get(x - j, 0) * adess_get(odd, j) + (uint32_t)owed;
        }
        owed = high;
    }
}

#endif
