/* One back end's row of the dispatch table. */

#include "bits_simd.h"
#include "cast_simd.h"

static const converters SIMD_NAME(converters) = {SIMD_NAME(cast), SIMD_NAME(pack), SIMD_NAME(unpack)};
