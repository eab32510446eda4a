/* The walks of abreast.h. Each takes up to ABREAST_BLOCKS blocks, and sets the LINE_FAULT of those it gives up. */
#include <immintrin.h>

#define INLINE static inline TARGET_AVX512 __attribute__((always_inline))
#define EACH(v) _Pragma("GCC unroll 2") for (int v = 0; v < 2; v++) /* two vectors hide each other's latency */
#define PAST(k) _Pragma("GCC unroll 3") for (int k = 0; k < ABREAST_EDGES - 1; k++)
#define AT(line) (*(lanes *)(lines[line] + block + 16 * v))
#define ALL(value) ((lanes)_mm512_set1_epi32(value))
#define RAW(vector) ((__m512i)(vector))

typedef uint32_t lanes __attribute__((vector_size(64), may_alias));

INLINE lanes look_up(const uint32_t *table, lanes row, __mmask16 upper)
{
    const __m512i *quarters = (const __m512i *)table;
    __m512i lower = _mm512_permutex2var_epi32(quarters[0], RAW(row), quarters[1]);
    return (lanes)_mm512_mask_mov_epi32(lower, upper, _mm512_permutex2var_epi32(quarters[2], RAW(row), quarters[3]));
}

/* Shifts by 32 or more give 0. */
INLINE lanes up(lanes x, lanes by) { return (lanes)_mm512_sllv_epi32(RAW(x), RAW(by)); }
INLINE lanes down(lanes x, lanes by) { return (lanes)_mm512_srlv_epi32(RAW(x), RAW(by)); }
INLINE lanes where(__mmask16 mask, lanes x, lanes y) { return (lanes)_mm512_mask_mov_epi32(RAW(y), mask, RAW(x)); }
INLINE __mmask16 any_bit(lanes x, lanes bits) { return _mm512_test_epi32_mask(RAW(x), RAW(bits)); }
INLINE __mmask16 reaches(lanes x, lanes bound) { return _mm512_cmpge_epu32_mask(RAW(x), RAW(bound)); }

/* The 32 bits of the index below bit `shift`. */
INLINE lanes fetch(abreast_line *lines, int block, int v, lanes shift, int first, int last)
{
    lanes low = ALL(0), high = ALL(0);
    for (int word = first; word <= last; word++) {
        __mmask16 here = _mm512_cmpeq_epi32_mask(RAW(shift >> 5), RAW(ALL(word)));
        low = where(here, AT(LINE_INDEX + word), low);
        high = where(here, AT(LINE_INDEX + word + 1), high);
    }
    return down(low, shift & 31) | up(high, 32 - (shift & 31));
}

INLINE void deposit(abreast_line *lines, int block, int v, lanes shift, int first, int last, lanes bits)
{
    lanes low = up(bits, shift & 31), high = down(bits, 32 - (shift & 31));
    for (int word = first; word <= last; word++) {
        __mmask16 here = _mm512_cmpeq_epi32_mask(RAW(shift >> 5), RAW(ALL(word)));
        AT(LINE_INDEX + word) |= where(here, low, ALL(0));
        AT(LINE_INDEX + word + 1) |= where(here, high, ALL(0));
    }
}

INLINE void encode_leg(const abreast_tables *t, int start, int stop, abreast_line *lines, int block)
{
    const abreast_stage *stage = t->stages + start;
    const int marks = LINE_INDEX + t->words + start / 32 * 3;
    lanes window[2], row[2], shift[2], feed[2], past[2][3], bit = ALL(1u << start % 32);
    __mmask16 upper[2];
    EACH(v) {
        window[v] = AT(LINE_WINDOW), shift[v] = AT(LINE_SHIFT), row[v] = AT(LINE_BUDGET) - stage->low;
        upper[v] = any_bit(row[v], ALL(32));
        feed[v] = fetch(lines, block, v, shift[v], stage->first, stage->last);
        PAST(k) past[v][k] = AT(marks + k);
    }
    for (; stage < t->stages + stop; stage++, bit += bit)
        EACH(v) {
            lanes taken = ALL(0), spent = ALL(0);
            PAST(k) {
                lanes bound = look_up(stage->bounds[k], row[v], upper[v]);
                __mmask16 passes = reaches(window[v], bound);
                taken = where(passes, bound, taken);
                spent = where(passes, ALL(t->weights[k + 1]), spent);
                past[v][k] = where(passes, past[v][k] | bit, past[v][k]);
            }
            row[v] = row[v] + (stage[0].low - stage[1].low) - spent;
            upper[v] = any_bit(row[v], ALL(32));
            lanes next = look_up(stage[1].shifts, row[v], upper[v]), by = shift[v] - next;
            window[v] = up(window[v] - taken, by) | down(feed[v], 32 - by);
            feed[v] = up(feed[v], by);
            shift[v] = next;
        }
    EACH(v) {
        AT(LINE_FAULT) |= (AT(LINE_SHIFT) - shift[v]) >> 5;
        AT(LINE_WINDOW) = window[v], AT(LINE_SHIFT) = shift[v], AT(LINE_BUDGET) = row[v] + stage->low;
        PAST(k) AT(marks + k) = past[v][k];
    }
}

/* From the end, so that each local index can be held against its node's count. */
INLINE void decode_leg(const abreast_tables *t, int start, int stop, abreast_line *lines, int block)
{
    const abreast_stage *stage = t->stages + stop;
    const int marks = LINE_INDEX + t->words + start / 32 * 3;
    lanes window[2], row[2], shift[2], feed[2], rows[2], bit = ALL(1u << (stop - 1) % 32);
    __mmask16 kept[2];
    EACH(v) {
        window[v] = AT(LINE_WINDOW), shift[v] = AT(LINE_SHIFT), row[v] = AT(LINE_BUDGET) - stage->low;
        feed[v] = rows[v] = ALL(0), kept[v] = 0xFFFF;
    }
    for (; stage-- > t->stages + start; bit >>= 1)
        EACH(v) {
            lanes before = row[v] + (stage[1].low - stage[0].low), taken = ALL(0);
            __mmask16 passes[3];
            row[v] = before;
            PAST(k) row[v] = where(passes[k] = any_bit(AT(marks + k), bit), before + t->weights[k + 1], row[v]);
            __mmask16 upper = any_bit(row[v], ALL(32));
            PAST(k) taken = where(passes[k], look_up(stage->bounds[k], row[v], upper), taken);
            lanes next = look_up(stage->shifts, row[v], upper), by = next - shift[v];
            feed[v] = down(feed[v], by) | up(window[v], 32 - by);
            window[v] = down(window[v], by) + taken;
            kept[v] = _mm512_mask_cmplt_epu32_mask(kept[v], RAW(window[v]), RAW(look_up(stage->counts, row[v], upper)));
            rows[v] |= row[v];
            shift[v] = next;
        }
    stage = t->stages + start;
    EACH(v) {
        deposit(lines, block, v, shift[v], stage->first, stage->last, feed[v]);
        AT(LINE_FAULT) |= where(kept[v], (shift[v] - AT(LINE_SHIFT)) >> 5 | rows[v] / ABREAST_ROWS, ALL(1));
        AT(LINE_WINDOW) = window[v], AT(LINE_SHIFT) = shift[v], AT(LINE_BUDGET) = row[v] + stage->low;
    }
}

INLINE __mmask32 symbols_from(int position, int n) { return n - position < 32 ? (1u << (n - position)) - 1 : ~0u; }

/* `end` is where the first block's packed bits stop. They have 8 bytes to spare before them. */
static TARGET_AVX512 void abreast_encode(const abreast_tables *shared, const uint8_t *end, size_t stride, int count,
                                         int16_t *amplitudes, abreast_line *lines)
{
    const abreast_tables t = *shared;
    const int root = (int)t.stages->shifts[t.top - t.stages->low], last = (t.bits - 1) / 32;
    memset(lines, 0, abreast_scratch(&t));
    for (int block = 0; block < count; block++, end += stride) {
        for (int word = 0; word <= last; word++) {
            uint64_t bytes;
            memcpy(&bytes, end - 8 - 4 * word, 8);
            lines[LINE_INDEX + 1 + word][block] = (uint32_t)(__builtin_bswap64(bytes) >> (-t.bits & 7));
        }
        lines[LINE_INDEX + 1 + last][block] &= ~0u >> (-t.bits & 31);
    }
    for (int block = 0; block < count; block += 32)
        EACH(v) {
            AT(LINE_WINDOW) = fetch(lines, block, v, ALL(root + 32), root / 32 + 1, root / 32 + 1);
            AT(LINE_SHIFT) = ALL(root), AT(LINE_BUDGET) = ALL(t.top);
        }
    for (int start = 0; start < t.n; start += LEG)
        for (int block = 0; block < count; block += 32)
            encode_leg(&t, start, start + LEG < t.n ? start + LEG : t.n, lines, block);
    for (int block = 0; block < count; block++, amplitudes += t.n)
        for (int position = 0, marks = LINE_INDEX + t.words; position < t.n; position += 32, marks += 3) {
            __m512i some = _mm512_set1_epi16(t.amplitudes[0]);
            PAST(k) some = _mm512_mask_mov_epi16(some, lines[marks + k][block], _mm512_set1_epi16(t.amplitudes[k + 1]));
            _mm512_mask_storeu_epi16(amplitudes + position, symbols_from(position, t.n), some);
        }
}

static TARGET_AVX512 void abreast_decode(const abreast_tables *shared, uint8_t *end, size_t stride, int count,
                                         const int16_t *amplitudes, abreast_line *lines)
{
    const abreast_tables t = *shared;
    const int root = (int)t.stages->shifts[t.top - t.stages->low];
    const uint32_t second = t.edges > 1 ? ~0u : 0, third = t.edges > 2 ? ~0u : 0, fourth = t.edges > 3 ? ~0u : 0;
    memset(lines, 0, abreast_scratch(&t));
    for (int block = 0; block < count; block++, amplitudes += t.n) {
        uint32_t strange = 0, budget = t.top;
        for (int position = 0, marks = LINE_INDEX + t.words; position < t.n; position += 32, marks += 3) {
            const __m512i least = _mm512_set1_epi16(t.amplitudes[0]);
            __m512i some = _mm512_mask_loadu_epi16(least, symbols_from(position, t.n), amplitudes + position);
            uint32_t past[3];
            __builtin_prefetch(amplitudes + position + 1024);
            PAST(k) past[k] = _mm512_cmpeq_epi16_mask(some, _mm512_set1_epi16(t.amplitudes[k + 1]));
            past[2] &= fourth, past[1] = (past[1] & third) | past[2], past[0] = (past[0] & second) | past[1];
            strange |= _mm512_cmpneq_epi16_mask(some, least) ^ past[0];
            PAST(k) {
                lines[marks + k][block] = past[k];
                budget -= (t.weights[k + 1] - t.weights[k]) * __builtin_popcount(past[k]);
            }
        }
        uint32_t row = budget - t.stages[t.n].low;
        lines[LINE_BUDGET][block] = budget;
        lines[LINE_FAULT][block] = strange || row >= ABREAST_ROWS || !t.stages[t.n].counts[row];
    }
    for (int start = (t.n - 1) / LEG * LEG; start >= 0; start -= LEG)
        for (int block = 0; block < count; block += 32)
            decode_leg(&t, start, start + LEG < t.n ? start + LEG : t.n, lines, block);
    for (int block = 0; block < count; block += 32)
        EACH(v) {
            deposit(lines, block, v, ALL(root + 32), root / 32 + 1, root / 32 + 1, AT(LINE_WINDOW));
            for (int word = t.bits / 32; word + 1 < t.words; word++)
                AT(LINE_FAULT) |= AT(LINE_INDEX + 1 + word) >> (word == t.bits / 32 ? t.bits % 32 : 0);
        }
    for (int block = 0; block < count; block++, end += stride) {
        uint64_t carried = 0;
        for (int word = 0; word <= (t.bits - 1) / 32; word++, carried >>= 32) {
            carried |= (uint64_t)lines[LINE_INDEX + 1 + word][block] << (-t.bits & 7);
            uint32_t bytes = __builtin_bswap32((uint32_t)carried);
            memcpy(end - 4 - 4 * word, &bytes, 4);
        }
    }
}
