/* One back end's row of the dispatch table. */

#if SIMD_BYTES == 16
#include "vectors_portable.h"
#else
#include "vectors_avx2.h"
#endif

#if SIMD_BYTES == 32
#include "choose_avx2.h"
#elif SIMD_BYTES == 64
#include "heads_avx512.h"
#endif

#include "choose_simd.h"
#include "rounded_simd.h"

#if SIMD_BYTES < 64
#include "amplitudes_simd.h"
#include "exact_simd.h"
#define NARROW(name) SIMD_NAME(name)
#else /* a chunk's amplitudes and LIMB_UNIT limbs have 32 bytes, so wider vectors gain them nothing */
#define NARROW(name) name##_avx2
#endif

static const cached_kernels SIMD_NAME(cached_kernels) = {
    NARROW(trace),         NARROW(send),             NARROW(shape_exact),
    NARROW(deshape_exact), SIMD_NAME(shape_rounded), SIMD_NAME(deshape_rounded),
};

#undef NARROW
