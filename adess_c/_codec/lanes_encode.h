/* Shaping with a plan: choose some stages' edges on doubles, then settle the index exactly. */

#define WAYS 8   /* walks that take turns, as each stage waits on the one before */
#define CONVOY 64 /* walks that choose before any settles */

/* `search` counts the bounds of a node that the value reaches, and says where the walk goes next. */
#define estimate NAMED(estimate)
#if WIDTH == 16
typedef double estimate;

SPECIAL estimate NAMED(spread)(double value) { return value; }

SPECIAL size_t NAMED(search)(const plan_tables *plan, const double *node, estimate value, ptrdiff_t *step,
                             const int ranks)
{
    size_t reached = 1;
    UNROLL for (int half = ranks / 2; half; half /= 2)
        reached += (value >= node[reached - 1 + half]) * half;
    *step = plan->steps[reached - 1];
    return reached;
}
#else
typedef __m256d estimate;

SPECIAL estimate NAMED(spread)(double value) { return _mm256_set1_pd(value); }

SPECIAL size_t NAMED(search)(const plan_tables *plan, const double *node, estimate value, ptrdiff_t *step,
                             const int ranks)
{
    size_t mask = 0;
    UNROLL for (int k = 0; k < ranks; k += 4)
        mask |= (unsigned)_mm256_movemask_pd(_mm256_cmp_pd(value, _mm256_load_pd(node + k), _CMP_GE_OQ)) << k;
    size_t reached = __builtin_popcountll(mask);
    *step = ranks == 4 ? plan->mask_steps[mask] : plan->steps[reached - 1];
    return reached;
}
#endif

/* Fills `stages` places of each walk's row of `edges` with the edge plus 1. */
SPECIAL void NAMED(choose)(const plan_tables *plan, const double **nodes, plan_walk *walks, uint16_t *edges,
                           const int stages, const int ranks, const int ways)
{
    const double *node[WAYS];
    estimate value[WAYS];
    UNROLL for (int i = 0; i < ways; i++) {
        node[i] = nodes[i];
        value[i] = NAMED(spread)(walk_at(walks, i, plan->stride)->value);
    }
    _Pragma("GCC unroll 1") for (uint16_t *end = edges + stages; edges < end; edges++)
        UNROLL for (int i = 0; i < ways; i++) {
            ptrdiff_t step;
            size_t reached = NAMED(search)(plan, node[i], value[i], &step, ranks);
            value[i] -= NAMED(spread)(node[i][reached - 1]);
            edges[i * CHUNK] = (uint16_t)reached;
            node[i] = (const double *)((const char *)node[i] + step);
        }
    UNROLL for (int i = 0; i < ways; i++)
        nodes[i] = node[i];
}

/* The slots of the edges so far. Once the chunk has them all, this moves the walks and writes `length` amplitudes. */
SPECIAL void NAMED(follow)(const plan_tables *plan, const plan_chunk *shared, plan_walk *walks, size_t count,
                           const uint16_t *edges, uint16_t *slots, int16_t *amplitudes, int length, const int ranks)
{
    const plan_chunk chunk = *shared;
    const size_t n = plan->n, stride = plan->stride;
    plan_lanes numbers[MOST_EDGES], known[MOST_EDGES], codes[MOST_EDGES];
    memcpy(known, plan->amplitudes, ranks * sizeof(plan_lanes));
    memcpy(codes, plan->codes, ranks * sizeof(plan_lanes));
    UNROLL for (int k = 0; k < ranks; k++)
        *(shorts *)numbers[k] = (shorts){0} + (uint16_t)(k + 1);
    for (size_t i = 0; i < count; i++, edges += CHUNK, slots += CHUNK, amplitudes += n) {
        plan_walk *walk = walk_at(walks, i, stride);
        shorts budget = (shorts){0} + (uint16_t)walk->budget, good = ~(shorts){0}, row[PARTS];
        __builtin_prefetch(amplitudes + CONVOY * n + CHUNK - 1, 1);
        UNROLL for (int part = 0; part < PARTS; part++) {
            shorts edge = ((const shorts *)edges)[part], code = NAMED(match)(edge, numbers, codes, ranks);
            ((shorts *)slots)[part] = NAMED(slots)(&chunk, part, code, &budget, &good, 0);
            row[part] = NAMED(match)(edge, numbers, known, ranks);
        }
        if (length) {
            walk->budget -= (uint16_t)(walk->budget - budget[0]);
            walk->declined |= !NAMED(all_good)(good);
        }
        if (length == CHUNK)
            memcpy(amplitudes, row, 2 * CHUNK);
        else if (length)
            memcpy(amplitudes, row, 2 * length);
    }
}

SPECIAL void NAMED(settle)(const plan_chunk *shared, plan_walk *walks, size_t stride, size_t count,
                           const uint16_t *slots, double unit, const int terms, const int slices, const int guarded)
{
    const plan_chunk chunk = *shared;
    for (size_t i = 0; i < count; i++) {
        NAMED(foresee)(&chunk, walks, stride, i, count, slots + i * CHUNK, terms, slices);
        NAMED(sum)(&chunk, walk_at(walks, i, stride), slots + i * CHUNK, terms, slices, guarded, 1);
    }
    for (size_t i = 0; i < count; i++) {
        plan_walk *walk = walk_at(walks, i, stride);
        walk->value = plan_estimate(walk->limbs, chunk.fine, chunk.high) * unit;
    }
}

/* A double lasts for about 2**32 paths, so the more edges there are, the sooner the index is settled. */
SPECIAL void NAMED(shape_with)(const plan_tables *plan, const plan_chunk *chunk, plan_walk *walks, size_t count,
                               int16_t *amplitudes, const int ranks)
{
    const int stages = 64 / ranks, start = (int)(chunk - plan->chunks) * CHUNK;
    const int length = plan->n - start < CHUNK ? plan->n - start : CHUNK;
    const size_t stride = plan->stride;
    uint16_t edges[CONVOY * CHUNK] __attribute__((aligned(64))), slots[CONVOY * CHUNK] __attribute__((aligned(64)));
    const double *nodes[CONVOY];
    for (size_t i = 0; i < count; i++) {
        const plan_walk *walk = walk_at(walks, i, stride);
        uint32_t row = (uint32_t)(walk->budget - chunk->low);
        nodes[i] = chunk->bounds[walk->plane] + (row < (uint32_t)chunk->rows ? row : 0) * (CHUNK + 1) * ranks;
    }
    if (stages < CHUNK)
        memset(edges, 0, count * sizeof(plan_lanes));
    for (int stage = 0; stage < CHUNK; stage += stages) {
        const int last = stage + stages == CHUNK;
        size_t i = 0;
        for (; i + WAYS <= count; i += WAYS)
            NAMED(choose)(plan, nodes + i, walk_at(walks, i, stride), edges + i * CHUNK + stage, stages, ranks, WAYS);
        for (; i < count; i++)
            NAMED(choose)(plan, nodes + i, walk_at(walks, i, stride), edges + i * CHUNK + stage, stages, ranks, 1);
        NAMED(follow)(plan, chunk, walks, count, edges, slots, amplitudes + start, last ? length : 0, ranks);
        double unit = last ? chunk->unit : 1;
        if (chunk->slices == 1)
            NAMED(settle)(chunk, walks, stride, count, slots + stage, unit, stages, 1, plan->guarded);
        else if (chunk->slices == 2 && !plan->guarded)
            NAMED(settle)(chunk, walks, stride, count, slots + stage, unit, stages, 2, 0);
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
