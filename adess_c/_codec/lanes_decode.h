/* Deshaping with a plan: find the slot of every symbol, then add up their sums. */

SPECIAL void NAMED(locate_with)(const plan_tables *plan, const int16_t *amplitudes, size_t count, plan_walk *walks,
                                uint16_t *slots, const int ranks, const int guarded)
{
    const int n = plan->n, chunks = plan->count, low = plan->chunks[chunks - 1].low;
    plan_lanes tail, known[MOST_EDGES], codes[MOST_EDGES];
    memcpy(tail, plan->amplitudes[0], sizeof tail);
    memcpy(known, plan->amplitudes, ranks * sizeof tail);
    memcpy(codes, plan->codes, ranks * sizeof tail);
    for (size_t i = 0; i < count; i++, amplitudes += n) {
        const plan_chunk *chunk = plan->chunks;
        plan_walk *walk = walk_at(walks, i, plan->stride);
        shorts budget = (shorts){0} + (uint16_t)plan->top, good = ~(shorts){0};
        if (n % CHUNK)
            memcpy(tail, amplitudes + n - n % CHUNK, 2 * (n % CHUNK));
        for (int c = 0; c < chunks; c++) {
            const shorts *source = c < n / CHUNK ? (const shorts *)(amplitudes + c * CHUNK) : (const shorts *)tail;
            shorts *target = (shorts *)(slots + (c * count + i) * CHUNK);
            __builtin_prefetch((const char *)source + 2048);
            UNROLL for (int part = 0; part < PARTS; part++) {
                shorts code = NAMED(match)(source[part], known, codes, ranks);
                target[part] = NAMED(slots)(chunk + c, part, code, &budget, &good, guarded);
            }
        }
        walk->budget = low + (int16_t)(budget[0] - low);
        walk->plane = plan->order && !walk->budget;
        walk->declined = !NAMED(all_good)(good) || walk->budget < 0;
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

SPECIAL void NAMED(deshape_with)(const plan_chunk *shared, plan_walk *walks, size_t stride, size_t count,
                                 const uint16_t *slots, const int slices, const int guarded)
{
    const plan_chunk chunk = *shared;
    const double unit = 1 / chunk.unit;
    for (size_t i = 0; i < count; i++, slots += CHUNK) {
        plan_walk *walk = walk_at(walks, i, stride);
        NAMED(foresee)(&chunk, walks, stride, i, count, slots, CHUNK, slices);
        if (guarded)
            walk->value *= unit;
        NAMED(sum)(&chunk, walk, slots, CHUNK, slices, guarded, 0);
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
