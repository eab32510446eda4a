/* The kernels of modem.h for one back end. */

/* Labels are matched against the constellation and not looked up, so that these loops vectorize. */
INLINE int OWN(write_labels_of)(const int16_t *restrict amplitude_of, int width,
                                const int16_t *restrict amplitudes, size_t n, uint8_t *restrict bits)
{
    int16_t strangers = 0;
    for (size_t i = 0; i < n; i++) {
        int16_t label = -1;
        for (int16_t other = 0; other < 1 << width; other++)
            label = amplitudes[i] == amplitude_of[other] ? other : label;
        strangers |= label;
        for (int bit = 0; bit < width; bit++)
            bits[i * width + bit] = label >> (width - 1 - bit) & 1;
    }
    return strangers >= 0;
}

static TARGET int OWN(write_labels)(const int16_t *amplitude_of, int width, const int16_t *amplitudes,
                                    size_t n, uint8_t *bits)
{
    return width == 2 ? OWN(write_labels_of)(amplitude_of, 2, amplitudes, n, bits) /* 8-ASK, unrolled */
                      : OWN(write_labels_of)(amplitude_of, width, amplitudes, n, bits);
}

INLINE void OWN(read_labels_of)(const int16_t *restrict amplitude_of, int width, const uint8_t *restrict bits,
                                size_t n, int16_t *restrict amplitudes)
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

static TARGET void OWN(read_labels)(const int16_t *amplitude_of, int width, const uint8_t *restrict bits,
                                    size_t n, int signs, int16_t *restrict symbols)
{
    if (width == 2)
        OWN(read_labels_of)(amplitude_of, 2, bits, n, symbols);
    else
        OWN(read_labels_of)(amplitude_of, width, bits, n, symbols);
    for (size_t i = 0; signs && i < n; i++)
        symbols[i] *= 1 - 2 * bits[n * width + i];
}

/* Blackman and Vigna's xoshiro128++. */
INLINE words OWN(random_words)(naturals *state)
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

/* Box and Muller's transform. The radius has 31 random bits, so the tail ends at 6.66 sigma. */
static TARGET void OWN(add_noise)(const uint32_t *seed, float sigma, float *samples, size_t count)
{
    for (size_t stream = 0; stream < MODEM_STREAMS; stream += LANES) {
        naturals state[4];
        for (size_t j = 0; j < 4; j++)
            state[j] = *(const naturals *)(seed + j * MODEM_STREAMS + stream);
        for (size_t i = stream; i < count; i += MODEM_NOISE_GROUP) {
            words first = OWN(random_words)(state), second = OWN(random_words)(state);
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

/* The LLRs of every label bit, most significant first. No point counts less than 2^-115 of the best. */
INLINE void OWN(bit_metrics)(const modem_demapper *d, int bits, floats received, floats *llrs)
{
    const int amplitudes = 1 << (bits - 1);
    floats likelihood[1 << MODEM_MAX_LABEL_BITS], best = splat(-__builtin_inff());
    floats size = lesser((floats)((words)received & INT32_MAX), splat(1e9f));
    for (int label = 0; label < amplitudes; label++) {
        likelihood[label] = d->offsets[label] + size * d->slopes[label];
        likelihood[amplitudes + label] = d->offsets[label] - size * d->slopes[label];
        best = greater(best, likelihood[label]);
    }
#pragma GCC unroll 8
    for (int label = 0; label < 2 * amplitudes; label++)
        likelihood[label] = power_of_two(greater(likelihood[label] - best, splat(-115.f)));
#pragma GCC unroll 3
    for (int bit = bits - 1; bit >= 0; bit--) { /* the lowest bit is read, then summed out */
        floats zero = likelihood[0], one = likelihood[1];
        likelihood[0] = zero + one;
        for (int rest = 1; rest < 1 << bit; rest++) {
            zero += likelihood[2 * rest];
            one += likelihood[2 * rest + 1];
            likelihood[rest] = likelihood[2 * rest] + likelihood[2 * rest + 1];
        }
        llrs[bit] = logarithm(zero / one);
    }
    llrs[0] = (floats)((words)llrs[0] ^ ((words)received & INT32_MIN));
}

INLINE void OWN(demap_lanes)(const modem_demapper *d, int bits, const float *received, size_t count,
                             float *labels, float *signs)
{
    floats samples = {0}, llrs[MODEM_MAX_LABEL_BITS];
    llrs[0] = samples; /* the compiler cannot see that there is always a sign bit */
    float by_bit[MODEM_MAX_LABEL_BITS][LANES];
    memcpy(&samples, received, count * sizeof(float));
    OWN(bit_metrics)(d, bits, samples, llrs);
    for (int bit = 0; bit < bits; bit++)
        *(floats *)by_bit[bit] = llrs[bit];
    memcpy(signs, by_bit[0], count * sizeof(float));
#pragma GCC unroll 1 /* left as a loop, it becomes vector shuffles */
    for (size_t lane = 0; lane < count; lane++)
        for (int bit = 1; bit < bits; bit++)
            labels[lane * (bits - 1) + bit - 1] = by_bit[bit][lane];
}

static TARGET void OWN(demap)(const modem_demapper *d, const float *received, size_t n, float *llrs)
{
    const int bits = d->label_bits;
    for (size_t i = 0; i < n; i += LANES) {
        float *labels = llrs + i * (bits - 1), *signs = llrs + n * (bits - 1) + i;
        if (bits == 3 && n - i >= LANES) /* 8-ASK, unrolled */
            OWN(demap_lanes)(d, 3, received + i, LANES, labels, signs);
        else
            OWN(demap_lanes)(d, bits, received + i, n - i < LANES ? n - i : LANES, labels, signs);
    }
}
