/* Includes the file SIMD_SOURCE once for each back end. Within it,
 *
 *   SIMD_BYTES       is the size of a vector,
 *   SIMD_NAME(name)  is this back end's copy of a name, and
 *   SIMD_TARGET      lets a function use its instructions.
 *
 * SIMD_DISPATCH then makes the constant table from which a back end's copy is picked at run time. */
#include "cpu.h"

#ifdef __SSE2__
#include <immintrin.h>
#endif

#define SIMD_BYTES 16
#define SIMD_NAME(name) name##_portable
#define SIMD_TARGET
#include SIMD_SOURCE
#undef SIMD_BYTES
#undef SIMD_NAME
#undef SIMD_TARGET

#if HAVE_X86_BACKENDS
#define SIMD_BYTES 32
#define SIMD_NAME(name) name##_avx2
#define SIMD_TARGET TARGET_AVX2
#include SIMD_SOURCE
#undef SIMD_BYTES
#undef SIMD_NAME
#undef SIMD_TARGET

#define SIMD_BYTES 64
#define SIMD_NAME(name) name##_avx512
#define SIMD_TARGET TARGET_AVX512
#include SIMD_SOURCE
#undef SIMD_BYTES
#undef SIMD_NAME
#undef SIMD_TARGET
#endif

#undef SIMD_SOURCE
