# The blocks that a batch works on at one time, and how a long call is stopped.
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int16_t, uint8_t
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

ctypedef enum Verdict:
    OPEN, VALID, INVALID


ctypedef struct Tile:
    Py_ssize_t count     # blocks
    int16_t *amplitudes  # n for each block, in the caller's array
    uint8_t *packed      # the bits of each block, with 8 bytes to spare before them
    Py_ssize_t stride    # bytes from one block's bits to the next one's
    uint8_t *verdicts    # for each block
    uint8_t *scratch     # aligned to 64 bytes
    const void *lanes    # the back end's row of lanes.h
    const uint8_t *stop  # another thread sets it to end the call
    Py_ssize_t work      # done since the clock was read
    double polled        # when signals were last handled


cdef class Walker:
    cdef readonly Py_ssize_t nbytes

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil
    cdef int encode(self, Tile *tile) except -1 nogil
    cdef int decode(self, Tile *tile) except -1 nogil


cdef inline size_t aligned(size_t size) noexcept nogil:
    return (size + 63) // 64 * 64


cdef inline int poll(Tile *tile, Py_ssize_t work) except -1 nogil:
    """Lets Ctrl-C through ten times a second. `work` is roughly in nanoseconds."""
    cdef timespec now
    tile.work += work
    if tile.work < 1 << 18:
        return 0
    tile.work = 0
    if tile.stop[0]:
        with gil:
            raise InterruptedError
    clock_gettime(CLOCK_MONOTONIC, &now)
    if now.tv_sec + 1e-9 * now.tv_nsec > tile.polled + 0.1:
        tile.polled = now.tv_sec + 1e-9 * now.tv_nsec
        with gil:
            PyErr_CheckSignals()
    return 0
