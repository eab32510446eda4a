/* The link's vector kernels, for the back end that each_backend.h has set up. */
#include "floats_simd.h"

#include "ldpc_simd.h"
#include "modem_simd.h"
