/* The exact sum over some slots of a chunk. It is all the long arithmetic that a plan does. */

SPECIAL void NAMED(sum_slices)(const uint64_t *sums, const uint16_t *slots, int terms, size_t slices, int together,
                               int guarded, int subtract, uint64_t *limbs)
{
    const int parts = together * SLICE * 8 / SPAN;
    longs total[4] = {{0}};
    UNROLL for (int j = 0; j < terms; j++) {
        const longs *term = (const longs *)(sums + slots[j] * slices * SLICE);
        UNROLL for (int part = 0; part < parts; part++)
            total[part] += term[part];
    }
    if (guarded)
        total[0] &= ~(longs){~(uint64_t)0};
    UNROLL for (int part = 0; part < parts; part++)
        ((longs *)limbs)[part] += subtract ? -total[part] : total[part];
}

/* `slices` is the chunk's, or 0 where that is not a constant. */
SPECIAL void NAMED(sum)(const plan_chunk *chunk, plan_walk *walk, const uint16_t *slots, int terms, int slices,
                        int guarded, int subtract)
{
    const uint64_t *sums = chunk->sums[walk->plane];
    uint64_t *limbs = walk->limbs + chunk->first;
    if (slices) {
        NAMED(sum_slices)(sums, slots, terms, slices, slices, guarded, subtract, limbs);
        return;
    }
    int at = 0;
    for (; at + 2 <= chunk->slices; at += 2)
        NAMED(sum_slices)(sums + at * SLICE, slots, terms, chunk->slices, 2, guarded && !at, subtract, limbs + at * SLICE);
    if (at < chunk->slices)
        NAMED(sum_slices)(sums + at * SLICE, slots, terms, chunk->slices, 1, guarded && !at, subtract, limbs + at * SLICE);
}

/* The first edge of a node has nothing before it, so all those share slot 0, which stays in the cache. */
SPECIAL shorts NAMED(share_zeros)(shorts slots, int ranks)
{
    return slots & ~(shorts)((slots & (uint16_t)(ranks - 1)) == 0);
}
