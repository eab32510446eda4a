/* The kernels of modem.h for one back end. */

/* Labels are matched against the constellation and not looked up, so that these loops vectorize. */
INLINE int SIMD_NAME(write_labels_of)(const int16_t *restrict amplitude_of, int width,
                                      const int16_t *restrict amplitudes, size_t n, uint8_t *restrict bits)
{
    int16_t seen = 0; /* the OR of all labels: negative once an amplitude has none */
    for (size_t i = 0; i < n; i++) {
        int16_t label = -1;
        for (int16_t other = 0; other < 1 << width; other++)
            label = amplitudes[i] == amplitude_of[other] ? other : label;
        seen |= label;
        for (int bit = 0; bit < width; bit++)
            bits[i * width + bit] = label >> (width - 1 - bit) & 1;
    }
    return seen >= 0;
}

static SIMD_TARGET int SIMD_NAME(write_labels)(const int16_t *amplitude_of, int width,
                                               const int16_t *amplitudes, size_t n, uint8_t *bits)
{
    return width == 2 ? SIMD_NAME(write_labels_of)(amplitude_of, 2, amplitudes, n, bits) /* 8-ASK, unrolled */
                      : SIMD_NAME(write_labels_of)(amplitude_of, width, amplitudes, n, bits);
}

INLINE void SIMD_NAME(read_labels_of)(const int16_t *restrict amplitude_of, int width,
                                      const uint8_t *restrict bits, size_t n, int16_t *restrict amplitudes)
{
    for (size_t i = 0; i < n; i++) {
        int16_t label = 0, amplitude = 0;
        for (int bit = 0; bit < width; bit++)
            label = (int16_t)(2 * label + bits[i * width + bit]);
        for (int16_t other = 0; other < 1 << width; other++)
            amplitude |= amplitude_of[other] & -(label == other);
        amplitudes[i] = amplitude;
    }
}

static SIMD_TARGET void SIMD_NAME(read_labels)(const int16_t *amplitude_of, int width,
                                               const uint8_t *restrict bits, size_t n, int signs,
                                               int16_t *restrict symbols)
{
    if (width == 2)
        SIMD_NAME(read_labels_of)(amplitude_of, 2, bits, n, symbols);
    else
        SIMD_NAME(read_labels_of)(amplitude_of, width, bits, n, symbols);
    for (size_t i = 0; signs && i < n; i++)
        symbols[i] *= 1 - 2 * bits[n * width + i];
}

/* Blackman and Vigna's xoshiro128++. */
INLINE words SIMD_NAME(random_words)(naturals *state)
{
    naturals sum = state[0] + state[3], result = (sum << 7 | sum >> 25) + state[0], shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = state[3] << 11 | state[3] >> 21;
    return (words)result;
}

/* Box and Muller's transform. The least uniform number is 2^-32, so the tail ends at
 * sqrt(64 ln 2) = 6.66 sigma. Within pi / 2, Taylor's series to the 11th power errs by
 * (pi / 2)^12 / 12! < 5e-7. */
static SIMD_TARGET void SIMD_NAME(add_noise)(const uint32_t *seed, float sigma, float *samples, size_t count)
{
    for (size_t stream = 0; stream < MODEM_STREAMS; stream += LANES) {
        naturals state[4];
        for (size_t j = 0; j < 4; j++)
            state[j] = *(const naturals *)(seed + j * MODEM_STREAMS + stream);
        for (size_t i = stream; i < count; i += MODEM_NOISE_GROUP) {
            words first = SIMD_NAME(random_words)(state), second = SIMD_NAME(random_words)(state);
            floats uniform = (__builtin_convertvector(first & INT32_MAX, floats) + 0.5f) * 0x1p-31f;
            floats radius = -2.f * logarithm(uniform);
            for (int lane = 0; lane < LANES; lane++)
                radius[lane] = __builtin_sqrtf(radius[lane]);
            /* The angle covers half the circle, and the radius takes the spare bit as its sign. */
            radius = (floats)((words)(radius * sigma) ^ (first & INT32_MIN));
            floats angle = __builtin_convertvector(second, floats) * (3.14159265f * 0x1p-32f);
            floats square = angle * angle, sine = splat(1.f), cosine = splat(1.f);
            for (int k = 10; k > 0; k -= 2) {
                sine = 1.f - square * (1.f / (k * (k + 1))) * sine;
                cosine = 1.f - square * (1.f / (k * (k - 1))) * cosine;
            }
            *(floats *)(samples + i) += radius * angle * sine;
            *(floats *)(samples + i + MODEM_STREAMS) += radius * cosine;
        }
    }
}

/* The posteriors of +a and then of -a, by amplitude label, as log2 of their share of the best.
 *
 * Samples are folded to y >= 0 and cut at 1e9. With slopes below 2^15 * 1e20 / ln 2 < 5e24, from the
 * largest amplitude and the least variance, every term then stays finite. */
INLINE void SIMD_NAME(log_posteriors)(const modem_demapper *d, int amplitudes, floats received,
                                      floats precision, floats *logs)
{
    floats best = splat(-__builtin_inff());
    floats size = lesser((floats)((words)received & INT32_MAX), splat(1e9f)) * precision;
    for (int label = 0; label < amplitudes; label++) {
        floats offset = d->offsets[label] - d->energies[label] * precision;
        logs[label] = offset + size * d->slopes[label];
        logs[amplitudes + label] = offset - size * d->slopes[label];
        best = greater(best, logs[label]);
    }
    for (int label = 0; label < 2 * amplitudes; label++)
        logs[label] = greater(logs[label] - best, splat(LEAST_LOG_POSTERIOR));
}

/* P(0) / P(1) of each label bit, most significant first and `stride` apart. Uses up `posteriors`. */
INLINE void SIMD_NAME(bit_ratios)(int bits, floats *posteriors, floats *ratios, size_t stride)
{
#pragma GCC unroll 3
    for (int bit = bits - 1; bit >= 0; bit--) { /* the lowest bit is read, then summed out */
        floats zero = posteriors[0], one = posteriors[1];
        posteriors[0] = zero + one;
        for (int rest = 1; rest < 1 << bit; rest++) {
            zero += posteriors[2 * rest];
            one += posteriors[2 * rest + 1];
            posteriors[rest] = posteriors[2 * rest] + posteriors[2 * rest + 1];
        }
        ratios[bit * stride] = zero / one;
    }
}

/* The LLRs of MODEM_TILE samples. Each step is a short loop of its own, whose turns the processor can
 * overlap. As one loop they would be a single long chain of latencies. */
INLINE void SIMD_NAME(demap_tile)(const modem_demapper *d, int bits, const float *received,
                                  const float *precisions, float *restrict labels, float *restrict signs)
{
    enum { VECTORS = MODEM_TILE / LANES };
    const int points = 1 << bits;
    floats posteriors[VECTORS << MODEM_MAX_LABEL_BITS];
    float llrs[MODEM_MAX_LABEL_BITS * MODEM_TILE]; /* by label bit, then by sample */
    for (int i = 0; i < VECTORS; i++)
        SIMD_NAME(log_posteriors)(d, points / 2, ((const floats *)received)[i],
                                  precisions ? ((const floats *)precisions)[i] : splat(1.f),
                                  posteriors + i * points);
    for (int i = 0; i < VECTORS * points; i++)
        posteriors[i] = power_of_two(posteriors[i]);
    for (int i = 0; i < VECTORS; i++)
        SIMD_NAME(bit_ratios)(bits, posteriors + i * points, (floats *)llrs + i, VECTORS);
    for (int i = 0; i < VECTORS * bits; i++)
        ((floats *)llrs)[i] = logarithm(((floats *)llrs)[i]);
    for (int i = 0; i < VECTORS; i++) /* unfolds the samples */
        ((words *)signs)[i] = ((words *)llrs)[i] ^ (((const words *)received)[i] & INT32_MIN);
    for (int i = 0; i < MODEM_TILE; i++)
        for (int bit = 1; bit < bits; bit++)
            labels[i * (bits - 1) + bit - 1] = llrs[bit * MODEM_TILE + i];
}

static SIMD_TARGET void SIMD_NAME(demap_whole)(const modem_demapper *d, const float *received,
                                               const float *precisions, float *labels, float *signs)
{
    if (d->label_bits == 3 && !precisions) /* 8-ASK on AWGN, unrolled */
        SIMD_NAME(demap_tile)(d, 3, received, NULL, labels, signs);
    else if (d->label_bits == 3)
        SIMD_NAME(demap_tile)(d, 3, received, precisions, labels, signs);
    else
        SIMD_NAME(demap_tile)(d, d->label_bits, received, precisions, labels, signs);
}

static SIMD_TARGET void SIMD_NAME(demap)(const modem_demapper *d, const float *received,
                                         const float *precisions, size_t n, float *llrs)
{
    const size_t width = (size_t)d->label_bits - 1, rest = n % MODEM_TILE, whole = n - rest;
    float *signs = llrs + n * width;
    for (size_t i = 0; i < whole; i += MODEM_TILE)
        SIMD_NAME(demap_whole)(d, received + i, precisions ? precisions + i : NULL, llrs + i * width,
                               signs + i);
    if (rest) { /* padded to a tile */
        float samples[MODEM_TILE] = {0}, own[MODEM_TILE] = {0}, out[MODEM_MAX_LABEL_BITS * MODEM_TILE];
        memcpy(samples, received + whole, rest * sizeof(float));
        if (precisions)
            memcpy(own, precisions + whole, rest * sizeof(float));
        SIMD_NAME(demap_whole)(d, samples, precisions ? own : NULL, out + MODEM_TILE, out);
        memcpy(llrs + whole * width, out + MODEM_TILE, rest * width * sizeof(float));
        memcpy(signs + whole, out, rest * sizeof(float));
    }
}
