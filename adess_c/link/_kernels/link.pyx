"""The kernels of adess_c.link, which checks their arguments. As one module they compile much faster."""

include "ccdm.pxi"
include "ldpc.pxi"
include "modem.pxi"
