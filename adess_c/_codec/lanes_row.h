/* One row of the dispatch table. WIDTH is the bytes of a vector; NAMED and KERNEL name and mark a function. */

/* Vectors of a chunk's symbols, and of a slice's limbs. */
#define PARTS (2 * CHUNK / WIDTH)
#define shorts NAMED(shorts)
#define longs NAMED(longs)
typedef uint16_t shorts __attribute__((vector_size(WIDTH), aligned(2), may_alias));
typedef uint64_t longs __attribute__((vector_size(WIDTH), aligned(8), may_alias));

#include "lanes_bits.h"
#include "lanes_cast.h"
#include "lanes_sum.h"

#include "lanes_decode.h"
#include "lanes_encode.h"

static const lanes_kernels NAMED(row) = {
    NAMED(cast), NAMED(pack), NAMED(unpack), NAMED(shape), NAMED(locate), NAMED(deshape),
};

#undef WIDTH
#undef NAMED
#undef KERNEL
