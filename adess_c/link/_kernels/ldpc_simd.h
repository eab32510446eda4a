/* Belief propagation for one back end, one frame in each vector lane.
 *
 * Min-sum works on LLRs. Sum-product needs no logarithm: a belief is the ratio P(0) / P(1), and a
 * check's message is the difference P(0) - P(1). Under both rules a message of 0 says nothing, so a
 * lane starts a new frame by masking its old messages with `keep`. */

/* A belief must stay the product of its channel value and its messages: clipping it doubles the error
 * floor. So a variable that is certain without a check's message takes none from it.
 *
 * That keeps beliefs normal floats, within 2^126 either way. A channel value is a ratio within
 * e^20 < 2^29, and a message within 2 / 2^-23 = 2^24. A belief that takes a message ends within
 * 2^(74 + 24). It then grows only by giving up old messages that opposed it: after one it is within
 * 2^122, and after two at most four of its six checks are left, which makes 2^(29 + 4 * 24) = 2^125. */
#define CHANNEL_LIMIT 20.f           /* of an LLR given to sum-product */
#define MESSAGE_LIMIT (1 - 0x1p-23f) /* an LLR of 16.6 */
#define CERTAIN (74u << 23)          /* a ratio of 2^74, as the difference of two floats' bits */
#define MIN_SUM_LIMIT 1e30f          /* a channel value and six messages add up to a finite float */

/* LDPC_GROUP checks of one layer, so with no variable in common. They hide each other's latency, and
 * each pair shares a division. */
INLINE void SIMD_NAME(sum_product)(const floats *seen, floats *beliefs, floats *messages,
                                   const uint16_t *variables, size_t degree, words keep)
{
    struct {
        floats zero, one; /* the belief without this check's message is their ratio */
        floats input;     /* the variable's message */
        floats before;    /* the product of the earlier inputs */
    } edges[LDPC_MAX_DEGREE][LDPC_GROUP];
    floats product[LDPC_GROUP];
    for (size_t c = 0; c < LDPC_GROUP; c++)
        product[c] = splat(MESSAGE_LIMIT);
    for (size_t e = 0; e < degree; e++)
        for (size_t c = 0; c < LDPC_GROUP; c++) {
            const size_t v = variables[c * degree + e];
            floats old = (floats)((words)messages[LDPC_GROUP * e + c] & keep);
            floats zero = seen[v] * (1.f - old), one = 1.f + old, input = (zero - one) / (zero + one);
            edges[e][c].zero = zero = beliefs[v] * (1.f - old);
            edges[e][c].one = one;
            edges[e][c].input = input;
            words uncertain = (naturals)zero - (naturals)one + CERTAIN < 2 * CERTAIN;
            edges[e][c].before = (floats)((words)product[c] & uncertain);
            product[c] *= input;
        }
    for (size_t c = 0; c < LDPC_GROUP; c++)
        product[c] = splat(1.f);
    for (size_t e = degree; e-- > 0;) {
        floats zero[LDPC_GROUP], one[LDPC_GROUP];
        for (size_t c = 0; c < LDPC_GROUP; c++) {
            floats message = edges[e][c].before * product[c];
            product[c] *= edges[e][c].input;
            zero[c] = edges[e][c].zero * (1.f + message);
            one[c] = edges[e][c].one * (1.f - message);
            messages[LDPC_GROUP * e + c] = message;
        }
        for (size_t c = 0; c < LDPC_GROUP; c += 2) {
            floats shared = 1.f / (one[c] * one[c + 1]);
            beliefs[variables[c * degree + e]] = zero[c] * (one[c + 1] * shared);
            beliefs[variables[(c + 1) * degree + e]] = zero[c + 1] * (one[c] * shared);
        }
    }
}

INLINE void SIMD_NAME(min_sum)(const floats *seen, floats *beliefs, floats *messages,
                               const uint16_t *variables, int degree, words keep, float scale)
{
    floats input[LDPC_MAX_DEGREE], before[LDPC_MAX_DEGREE], least = splat(MIN_SUM_LIMIT);
    words parity = {0};
    for (int e = 0; e < degree; e++) {
        messages[e] = (floats)((words)messages[e] & keep);
        input[e] = seen[variables[e]] - messages[e];
        parity ^= (words)input[e];
        before[e] = least;
        least = lesser(least, (floats)((words)input[e] & INT32_MAX));
    }
    least = splat(MIN_SUM_LIMIT);
    for (int e = degree; e-- > 0;) {
        words size = (words)(lesser(before[e], least) * scale);
        floats message = (floats)(size | ((parity ^ (words)input[e]) & INT32_MIN));
        least = lesser(least, (floats)((words)input[e] & INT32_MAX));
        beliefs[variables[e]] = beliefs[variables[e]] - messages[e] + message;
        messages[e] = message;
    }
}

INLINE void SIMD_NAME(iterate)(const ldpc_decoder *d, floats *beliefs, floats *copy, floats *messages,
                               words keep)
{
    const floats *seen = d->flooding ? memcpy(copy, beliefs, d->n * sizeof(floats)) : beliefs;
    const uint16_t *variables = d->variables;
    for (size_t check = 0, step = d->min_sum ? 1 : LDPC_GROUP; check < d->checks; check += step) {
        int degree = d->degrees[check];
        if (d->min_sum)
            SIMD_NAME(min_sum)(seen, beliefs, messages, variables, degree, keep, d->scale);
        else if (d->flooding)
            SIMD_NAME(sum_product)(seen, beliefs, messages, variables, degree, keep);
        else /* the same, compiled for one array */
            SIMD_NAME(sum_product)(beliefs, beliefs, messages, variables, degree, keep);
        variables += step * degree;
        messages += step * degree;
    }
}

/* Writes each code bit's decisions, one bit a lane. Returns the lanes that fail a check. */
INLINE unsigned SIMD_NAME(decide)(const ldpc_decoder *d, const floats *beliefs, uint16_t *decisions)
{
    typedef uint16_t four __attribute__((vector_size(8), aligned(2), may_alias));
    const float even = d->min_sum ? 0.f : 1.f;
    const size_t z = d->n / LDPC_COLUMNS;
    uint16_t twice[LDPC_COLUMNS][2 * LDPC_MAX_Z]; /* each block twice over: a rotation is an offset */
    four failing = {0};
    for (size_t v = 0, n = d->n; v < n; v += 8)
        for (size_t i = 0; i < 8; i++)
            decisions[v + i] = (uint16_t)below(beliefs[v + i], splat(even));
    for (size_t column = 0; column < LDPC_COLUMNS; column++)
        for (size_t i = 0; i < z; i += 4)
            *(four *)(twice[column] + i) = *(four *)(twice[column] + z + i) =
                *(four *)(decisions + column * z + i);
    for (const int16_t *shifts = d->shifts, *end = shifts + d->checks / z * LDPC_COLUMNS; shifts < end;
         shifts += LDPC_COLUMNS) {
        const uint16_t *blocks[LDPC_COLUMNS];
        size_t degree = 0;
        for (size_t column = 0; column < LDPC_COLUMNS; column++)
            if (shifts[column] >= 0)
                blocks[degree++] = twice[column] + shifts[column];
        for (size_t i = 0; i < z; i += 4) {
            four parity = {0};
            for (size_t e = 0; e < degree; e++)
                parity ^= *(const four *)(blocks[e] + i);
            failing |= parity;
        }
    }
    return failing[0] | failing[1] | failing[2] | failing[3];
}

/* Puts consecutive frames into the lanes listed, a stretch of the beliefs at a time, which stays in cache. */
INLINE void SIMD_NAME(refill)(const ldpc_decoder *d, floats *beliefs, const float *llrs, const int *lanes,
                              int count)
{
    for (size_t v = 0, n = d->n; v < n; v += LDPC_LENGTH_STEP)
        for (int i = 0; i < count; i++) {
            float values[LDPC_LENGTH_STEP], *lane = (float *)(beliefs + v) + lanes[i];
            for (int j = 0; j < LDPC_LENGTH_STEP; j += LANES) {
                floats x = *(const floats *)(llrs + i * n + v + j);
                x = d->min_sum ? clamp(x, -MIN_SUM_LIMIT, MIN_SUM_LIMIT)
                               : power_of_two(clamp(x, -CHANNEL_LIMIT, CHANNEL_LIMIT) * LOG2_E);
                *(floats *)(values + j) = x;
            }
#pragma GCC unroll 8
            for (int j = 0; j < LDPC_LENGTH_STEP; j++)
                lane[j * LANES] = values[j];
        }
}

static SIMD_TARGET void SIMD_NAME(decode)(const ldpc_decoder *d, const float *llrs, size_t frames,
                                          uint8_t *bits, int32_t *used, void *work)
{
    const size_t n = d->n;
    floats *beliefs = work, *copy = beliefs + n, *messages = copy + n;
    uint16_t *decisions = (uint16_t *)(messages + d->edges);
    size_t frame[LANES] = {0}, next = 0;
    unsigned busy = 0;
    for (size_t v = 0; v < n; v++)
        beliefs[v] = splat(1.f);
    while (busy || next < frames) {
        int fresh[LANES], count = 0;
        words keep = {0};
        for (int lane = 0; lane < LANES; lane++)
            if (busy >> lane & 1)
                keep[lane] = -1;
            else if (next < frames) {
                busy |= 1u << lane;
                fresh[count++] = lane;
                used[frame[lane] = next++] = 0;
            }
        SIMD_NAME(refill)(d, beliefs, llrs + (next - count) * n, fresh, count);
        SIMD_NAME(iterate)(d, beliefs, copy, messages, keep);
        unsigned failing = SIMD_NAME(decide)(d, beliefs, decisions);
        for (int lane = 0; lane < LANES; lane++) {
            const uint16_t mask = (uint16_t)(1u << lane);
            if (!(busy & mask) || (++used[frame[lane]] < d->iterations && (failing & mask)))
                continue;
            uint8_t *out = bits + frame[lane] * n;
            for (size_t v = 0; v < n; v++)
                out[v] = (decisions[v] & mask) != 0;
            if (failing & mask)
                used[frame[lane]] *= -1;
            busy ^= mask;
        }
    }
}
