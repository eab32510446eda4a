/* From a chunk's edges to their slots, and the exact sum over those: all the long arithmetic of a plan. */

/* Lane i becomes the sum of lanes 0 to i, and every lane of `total` that of all. */
SPECIAL shorts NAMED(accumulate)(shorts values, shorts *total)
{
    longs sums = (longs)values;
    sums += sums << 16;
    sums += sums << 32;
#if WIDTH == 16
    sums += (longs){0, (sums[0] >> 48) * 0x0001000100010001};
    *total = (shorts){0} + ((shorts)sums)[7];
#else
    const int64_t fourth = 0x0706070607060706;
    sums += (longs)_mm256_shuffle_epi8((__m256i)sums, _mm256_set_epi64x(fourth, -1, fourth, -1));
    __m256i halves = _mm256_shuffle_epi8((__m256i)sums, _mm256_set1_epi16(0x0F0E));
    __m256i swapped = _mm256_permute4x64_epi64(halves, 0x4E);
    sums += (longs)_mm256_blend_epi32(swapped, _mm256_setzero_si256(), 0x0F);
    *total = (shorts)halves + (shorts)swapped;
#endif
    return (shorts)sums;
}

/* values[k] where a key is keys[k], else 0. */
SPECIAL shorts NAMED(match)(shorts key, const plan_lanes *keys, const plan_lanes *values, const int ranks)
{
    shorts found = {0};
    UNROLL for (int k = 0; k < ranks; k++)
        found |= (shorts)(key == *(const shorts *)keys[k]) & *(const shorts *)values[k];
    return found;
}

/* The slots of one part of a chunk. Spends the weights from `budget`, and clears the top bit of a lane of `good`
 * if the walk is outside the band. Budgets are modulo 2**16: no chunk spends enough to wrap back into it.
 * A first edge has nothing before it, so without their guards all of them share slot 0. */
SPECIAL shorts NAMED(slots)(const plan_chunk *chunk, int part, shorts code, shorts *budget, shorts *good,
                            const int guarded)
{
    static const plan_lanes stages = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    shorts total, edge = code & 15, weight = code >> 4 & 0x7FF;
    shorts row = *budget + (weight - NAMED(accumulate)(weight, &total) - (uint16_t)chunk->low);
    shorts inside = (shorts)(row < (uint16_t)chunk->rows);
    shorts slot = (row & inside) * CHUNK + ((const shorts *)stages)[part] + edge * (uint16_t)(chunk->rows * CHUNK);
    *good &= inside & code;
    *budget -= total;
    if (!guarded)
        slot = (slot - (uint16_t)chunk->unstored) & ~(shorts)(edge == 0);
    return slot;
}

SPECIAL int NAMED(all_good)(shorts good)
{
#if WIDTH == 16
    return !(~(((longs)good)[0] & ((longs)good)[1]) & 0x8000800080008000);
#else
    return _mm256_testc_si256((__m256i)good, _mm256_set1_epi16(-0x8000));
#endif
}

/* Adds or subtracts one or two slices of some sums. If the first lane is a guard, adding also adds that to the
 * walk's. A guard is at least its edge's sum, plus its child's count, less its node's. From the block's end,
 * guards add up to at least each local index less its node's count, which is negative in a kept sequence. */
SPECIAL void NAMED(sum_slices)(const uint64_t *sums, const uint16_t *slots, int terms, size_t slices, int together,
                               int guarded, int subtract, plan_walk *walk, uint64_t *limbs)
{
    typedef double doubles __attribute__((vector_size(16)));
    typedef int64_t signs __attribute__((vector_size(16)));
    const int parts = together * SLICE * 8 / WIDTH;
    longs total[4] = {{0}};
    doubles guard = {walk->value, 0};
    signs negative = {-1, -1};
    UNROLL for (int j = terms - 1; j >= 0; j--)
        UNROLL for (int part = 0; part < parts; part++) {
            longs term = ((const longs *)(sums + slots[j] * slices * SLICE))[part];
            total[part] += term;
            if (guarded && !subtract && !part) {
#if WIDTH == 16
                guard += (doubles)term;
#else
                guard += (doubles)_mm256_castsi256_si128((__m256i)term);
#endif
                negative &= (signs)guard;
            }
        }
    if (guarded)
        total[0] &= ~(longs){~(uint64_t)0};
    UNROLL for (int part = 0; part < parts; part++)
        ((longs *)limbs)[part] += subtract ? -total[part] : total[part];
    if (guarded && !subtract) {
        walk->value = guard[0];
        walk->declined |= negative[0] >= 0;
    }
}

/* The same for all slices. `slices` is the chunk's, or 0 if not a constant. */
SPECIAL void NAMED(sum)(const plan_chunk *chunk, plan_walk *walk, const uint16_t *slots, int terms,
                        int slices, int guarded, int subtract)
{
    const uint64_t *sums = chunk->sums[walk->plane];
    uint64_t *limbs = walk->limbs + chunk->first;
    int at = 0;
    slices = slices ? slices : chunk->slices;
    if (guarded || slices % 2)
        NAMED(sum_slices)(sums, slots, terms, slices, ++at, guarded, subtract, walk, limbs);
    for (; at + 2 <= slices; at += 2)
        NAMED(sum_slices)(sums + at * SLICE, slots, terms, slices, 2, 0, subtract, walk, limbs + at * SLICE);
    if (guarded && at < slices)
        NAMED(sum_slices)(sums + at * SLICE, slots, terms, slices, 1, 0, subtract, walk, limbs + at * SLICE);
}

/* Asks for the sums that walk i + AHEAD of `count` will need. `slots` are those of walk i. */
SPECIAL void NAMED(foresee)(const plan_chunk *chunk, plan_walk *walks, size_t stride, size_t i, size_t count,
                            const uint16_t *slots, int terms, int slices)
{
    enum { AHEAD = 3 };
    if (i + AHEAD >= count)
        return;
    const uint64_t *sums = chunk->sums[walk_at(walks, i + AHEAD, stride)->plane];
    const size_t limbs = (size_t)(slices ? slices : chunk->slices) * SLICE;
    for (size_t line = 0; line < limbs; line += 8)
        UNROLL for (int j = 0; j < terms; j++)
            __builtin_prefetch(sums + slots[AHEAD * CHUNK + j] * limbs + line);
}
