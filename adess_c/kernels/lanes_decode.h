/* Deshaping with a plan: find the slot of every symbol, then add up their sums. */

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
    const __m256i last = _mm256_set1_epi16(0x0F0E);
    const int64_t fourth = 0x0706070607060706;
    sums += (longs)_mm256_shuffle_epi8((__m256i)sums, _mm256_set_epi64x(fourth, -1, fourth, -1));
    __m256i halves = _mm256_shuffle_epi8((__m256i)sums, last), swapped = _mm256_permute4x64_epi64(halves, 0x4E);
    sums += (longs)_mm256_blend_epi32(swapped, _mm256_setzero_si256(), 0x0F);
    *total = (shorts)halves + (shorts)swapped;
#endif
    return (shorts)sums;
}

/* Rows are kept modulo 2**16: no chunk moves a walk far enough to wrap back into the band. */
SPECIAL void NAMED(locate_with)(const plan_tables *plan, const int16_t *amplitudes, size_t count, plan_walk *walks,
                                uint16_t *slots, const int ranks, const int guarded)
{
    const plan_tables p = *plan;
    const int whole = p.n / CHUNK;
    uint16_t places[CHUNK], tail[CHUNK];
    shorts known[MOST_EDGES], codes[MOST_EDGES];
    for (int j = 0; j < CHUNK; j++) {
        places[j] = (uint16_t)((p.moat * CHUNK + j) * ranks);
        tail[j] = p.amplitudes[0];
    }
    UNROLL for (int k = 0; k < ranks; k++) {
        known[k] = (shorts){0} + p.amplitudes[k];
        codes[k] = (shorts){0} + p.codes[k];
    }
    for (size_t i = 0; i < count; i++, amplitudes += p.n) {
        shorts budget = (shorts){0} + (uint16_t)p.top, good = ~(shorts){0}, total;
        for (int j = 0; j < p.n % CHUNK; j++)
            tail[j] = (uint16_t)amplitudes[whole * CHUNK + j];
        for (int c = 0; c < p.count; c++) {
            const shorts *source = c < whole ? (const shorts *)(amplitudes + c * CHUNK) : (const shorts *)tail;
            __builtin_prefetch((const char *)source + 2048);
            UNROLL for (int part = 0; part < 2 * CHUNK / SPAN; part++) {
                shorts code = {0};
                UNROLL for (int k = 0; k < ranks; k++)
                    code |= (shorts)(source[part] == known[k]) & codes[k];
                shorts weight = code >> 4 & 0x7FF;
                shorts row = budget - (uint16_t)(p.chunks[c].base + p.moat) - NAMED(accumulate)(weight, &total) + weight;
                shorts inside = (shorts)(row < (uint16_t)(p.chunks[c].rows - p.moat));
                shorts slot = (row & inside) * (uint16_t)(CHUNK * ranks) + ((const shorts *)places)[part] + (code & 15);
                ((shorts *)(slots + (c * count + i) * CHUNK))[part] = guarded ? slot : NAMED(share_zeros)(slot, ranks);
                good &= inside & code;
                budget -= total;
            }
        }
        plan_walk *walk = walk_at(walks, i, p.stride);
        uint64_t all = 0x8000800080008000;
        for (int j = 0; j < SPAN / 8; j++)
            all &= ((longs)good)[j];
        walk->budget = p.chunks[p.count - 1].base + (int16_t)(budget[0] - p.chunks[p.count - 1].base);
        walk->plane = p.order && !walk->budget;
        walk->declined = all != 0x8000800080008000 || walk->budget < 0;
    }
}

/* Fills slots[chunk][block][stage], and each walk's plane. Declines a block that leaves the band. */
KERNEL void NAMED(locate)(const plan_tables *plan, const int16_t *amplitudes, size_t count, plan_walk *walks,
                          uint16_t *slots)
{
    if (plan->ranks == 4 && plan->guarded)
        NAMED(locate_with)(plan, amplitudes, count, walks, slots, 4, 1);
    else if (plan->ranks == 4)
        NAMED(locate_with)(plan, amplitudes, count, walks, slots, 4, 0);
    else if (plan->ranks == 8)
        NAMED(locate_with)(plan, amplitudes, count, walks, slots, 8, plan->guarded);
    else
        NAMED(locate_with)(plan, amplitudes, count, walks, slots, 16, plan->guarded);
}

/* A slot's guard is at least its sum, plus its child's count, less its node's. From the block's end, these add
 * up to at least each local index less its node's count, which is negative in every sequence that is kept. */
SPECIAL void NAMED(guard)(const plan_chunk *chunk, plan_walk *walk, const uint16_t *slots, size_t slices)
{
    typedef double pair __attribute__((vector_size(16), may_alias));
    typedef int64_t signs __attribute__((vector_size(16)));
    const uint64_t *sums = chunk->sums[walk->plane];
    pair guard = {walk->value / chunk->unit, 0};
    signs negative = {-1, -1};
    UNROLL for (int j = CHUNK - 1; j >= 0; j--) {
        guard += *(const pair *)(sums + slots[j] * slices * SLICE);
        negative &= (signs)guard;
    }
    walk->value = guard[0];
    walk->declined |= negative[0] >= 0;
}

SPECIAL void NAMED(deshape_with)(const plan_chunk *shared, plan_walk *walks, size_t stride, size_t count,
                                 const uint16_t *slots, const int slices, const int guarded)
{
    const plan_chunk chunk = *shared;
    for (size_t i = 0; i < count; i++, slots += CHUNK) {
        plan_walk *walk = walk_at(walks, i, stride);
        uint16_t own[CHUNK];
        memcpy(own, slots, sizeof own);
        if (guarded)
            NAMED(guard)(&chunk, walk, own, slices ? slices : chunk.slices);
        NAMED(sum)(&chunk, walk, own, CHUNK, slices, guarded, 0);
    }
}

/* Adds one chunk to each index. The chunks go from the last to the first. */
KERNEL void NAMED(deshape)(const plan_tables *plan, const plan_chunk *chunk, plan_walk *walks, size_t count,
                           const uint16_t *slots)
{
    if (chunk->slices == 1 && plan->guarded)
        NAMED(deshape_with)(chunk, walks, plan->stride, count, slots, 1, 1);
    else if (chunk->slices == 1)
        NAMED(deshape_with)(chunk, walks, plan->stride, count, slots, 1, 0);
    else if (chunk->slices == 2 && !plan->guarded)
        NAMED(deshape_with)(chunk, walks, plan->stride, count, slots, 2, 0);
    else
        NAMED(deshape_with)(chunk, walks, plan->stride, count, slots, 0, plan->guarded);
}
