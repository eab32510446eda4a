/* Shaping with a plan: choose some stages' edges on doubles, then settle the index exactly. */

#define WAYS 8   /* walks that take turns, as each stage waits on the one before */
#define CONVOY 64 /* walks that choose before any settles */

#define estimate NAMED(estimate)
#if WIDTH == 16
typedef double estimate;

SPECIAL estimate NAMED(spread)(double value) { return value; }

/* The slot of the last edge whose bound the value reaches. */
SPECIAL int64_t NAMED(search)(const double *bounds, int64_t slot, estimate value, const int ranks)
{
    UNROLL for (int half = ranks / 2; half; half /= 2)
        slot += (value >= bounds[slot + half]) * half;
    return slot;
}
#else
typedef __m256d estimate;

SPECIAL estimate NAMED(spread)(double value) { return _mm256_set1_pd(value); }

SPECIAL int64_t NAMED(search)(const double *bounds, int64_t slot, estimate value, const int ranks)
{
    int64_t found = slot - 1;
    UNROLL for (int k = 0; k < ranks; k += 4)
        found += __builtin_popcountll((unsigned)_mm256_movemask_pd(_mm256_cmp_pd(value, _mm256_load_pd(bounds + slot + k), _CMP_GE_OQ)));
    return found;
}
#endif

/* Both planes are indexed from the first one. They lie a multiple of MOST_SLOTS apart, which a slot drops. */
SPECIAL void NAMED(choose)(const plan_tables *plan, const plan_chunk *chunk, plan_walk *walks, uint16_t *slots,
                           int stage, const int ranks, const int ways)
{
    const double *bounds = chunk->bounds[0];
    const int64_t *steps = plan->steps;
    const int stages = 64 / ranks;
    int64_t at[WAYS];
    estimate value[WAYS];
    UNROLL for (int i = 0; i < ways; i++) {
        plan_walk *walk = walk_at(walks, i, plan->stride);
        uint32_t row = (uint32_t)(walk->budget - chunk->base);
        if (row >= (uint32_t)chunk->rows) {
            walk->declined = 1;
            row = 0;
        }
        at[i] = (chunk->bounds[walk->plane] - bounds) + (row * CHUNK + stage) * ranks;
        value[i] = NAMED(spread)(walk->value);
    }
    _Pragma("GCC unroll 1") for (uint16_t *slot = slots + stage; slot < slots + stage + stages; slot++)
        UNROLL for (int i = 0; i < ways; i++) {
            int64_t found = NAMED(search)(bounds, at[i], value[i], ranks);
            value[i] -= NAMED(spread)(bounds[found]);
            slot[i * CHUNK] = (uint16_t)found;
            at[i] += steps[found - at[i]];
        }
    UNROLL for (int i = 0; i < ways; i++) {
        plan_walk *walk = walk_at(walks, i, plan->stride);
        int32_t row = (uint16_t)(at[i] - (stage + stages) * ranks) / (CHUNK * ranks);
        walk->declined |= row < plan->moat;
        walk->budget = chunk->base + row;
    }
}

SPECIAL void NAMED(settle)(const plan_chunk *shared, plan_walk *walks, size_t stride, size_t count,
                           const uint16_t *slots, double unit, const int terms, const int slices, const int guarded)
{
    const plan_chunk chunk = *shared;
    for (size_t i = 0; i < count; i++)
        NAMED(sum)(&chunk, walk_at(walks, i, stride), slots + i * CHUNK, terms, slices, guarded, 1);
    for (size_t i = 0; i < count; i++) {
        plan_walk *walk = walk_at(walks, i, stride);
        walk->value = plan_estimate(walk->limbs, chunk.fine, chunk.high) * unit;
    }
}

/* Writes the amplitudes of a chunk's slots, and leaves the slots ready for summing. */
SPECIAL void NAMED(emit)(const plan_tables *plan, uint16_t *slots, size_t count, int16_t *amplitudes, int length,
                         const int ranks)
{
    shorts known[MOST_EDGES], row[2 * CHUNK / SPAN];
    UNROLL for (int k = 0; k < ranks; k++)
        known[k] = (shorts){0} + plan->amplitudes[k];
    for (size_t i = 0, n = plan->n; i < count; i++, slots += CHUNK, amplitudes += n) {
        __builtin_prefetch(amplitudes + CONVOY * n + CHUNK - 1, 1);
        UNROLL for (int part = 0; part < 2 * CHUNK / SPAN; part++) {
            shorts slot = ((shorts *)slots)[part];
            row[part] = (shorts){0};
            UNROLL for (int k = 0; k < ranks; k++)
                row[part] |= (shorts)((slot & (uint16_t)(ranks - 1)) == (uint16_t)k) & known[k];
            ((shorts *)slots)[part] = NAMED(share_zeros)(slot, ranks);
        }
        if (length == CHUNK)
            memcpy(amplitudes, row, 2 * CHUNK);
        else
            memcpy(amplitudes, row, 2 * length);
    }
}

/* A double lasts for about 2**32 paths, so the more edges there are, the sooner the index is settled. */
SPECIAL void NAMED(shape_with)(const plan_tables *plan, const plan_chunk *chunk, plan_walk *walks, size_t count,
                               int16_t *amplitudes, const int ranks)
{
    const int stages = 64 / ranks, start = (int)(chunk - plan->chunks) * CHUNK;
    const size_t stride = plan->stride;
    uint16_t slots[CONVOY * CHUNK] __attribute__((aligned(64)));
    for (int stage = 0; stage < CHUNK; stage += stages) {
        size_t i = 0;
        double unit = 1;
        for (; i + WAYS <= count; i += WAYS)
            NAMED(choose)(plan, chunk, walk_at(walks, i, stride), slots + i * CHUNK, stage, ranks, WAYS);
        for (; i < count; i++)
            NAMED(choose)(plan, chunk, walk_at(walks, i, stride), slots + i * CHUNK, stage, ranks, 1);
        if (stage + stages == CHUNK) {
            NAMED(emit)(plan, slots, count, amplitudes + start, plan->n - start < CHUNK ? plan->n - start : CHUNK, ranks);
            unit = chunk->unit;
        }
        if (chunk->slices == 1)
            NAMED(settle)(chunk, walks, stride, count, slots + stage, unit, stages, 1, plan->guarded);
        else if (chunk->slices == 2)
            NAMED(settle)(chunk, walks, stride, count, slots + stage, unit, stages, 2, plan->guarded);
        else
            NAMED(settle)(chunk, walks, stride, count, slots + stage, unit, stages, 0, plan->guarded);
    }
}

/* Takes each walk through one chunk, and writes that part of its amplitudes. */
KERNEL void NAMED(shape)(const plan_tables *plan, const plan_chunk *chunk, plan_walk *walks, size_t count,
                         int16_t *amplitudes)
{
    for (size_t i = 0; i < count; i += CONVOY) {
        size_t some = count - i < CONVOY ? count - i : CONVOY;
        if (plan->ranks == 4)
            NAMED(shape_with)(plan, chunk, walk_at(walks, i, plan->stride), some, amplitudes + i * plan->n, 4);
        else if (plan->ranks == 8)
            NAMED(shape_with)(plan, chunk, walk_at(walks, i, plan->stride), some, amplitudes + i * plan->n, 8);
        else
            NAMED(shape_with)(plan, chunk, walk_at(walks, i, plan->stride), some, amplitudes + i * plan->n, 16);
    }
}
