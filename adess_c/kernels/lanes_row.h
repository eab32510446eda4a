/* One row of the dispatch table. WIDTH is the bytes of a vector; NAMED and KERNEL name and mark a function. */
#include "lanes_bits.h"

static const lanes_kernels NAMED(row) = {NAMED(pack), NAMED(unpack)};

#undef WIDTH
#undef NAMED
#undef KERNEL
