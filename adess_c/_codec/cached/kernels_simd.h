/* One back end's row of the dispatch table. */

#if SIMD_BYTES == 64
/* A node's bounds, a chunk's steps and a group of limbs all have 32 bytes, so AVX-512 runs the kernels of AVX2. */
#define cached_kernels_avx512 cached_kernels_avx2
#else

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

#endif
