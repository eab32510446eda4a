/* One back end's row of the dispatch table. No vector is wider than 32 bytes: a node's bounds, a chunk's steps
 * and a group of limbs all have that size. */

#if SIMD_BYTES == 16
#include "vectors_portable.h"
#else
#include "vectors_avx2.h"

#include "choose_avx2.h"
#endif

#include "paths_simd.h"

#include "exact_simd.h"
#include "rounded_simd.h"

static const cached_kernels SIMD_NAME(cached_kernels) = {
    SIMD_NAME(trace),         SIMD_NAME(shape_exact),     SIMD_NAME(deshape_exact),
    SIMD_NAME(shape_rounded), SIMD_NAME(deshape_rounded),
};

#undef VECTOR_BYTES
