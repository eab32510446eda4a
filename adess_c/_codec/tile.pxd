# The blocks that a batch works on at one time, and how a long call is stopped.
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
    void *job            # the Job, borrowed
    void *context        # what Walker.open gave for this thread's share, borrowed
    const uint8_t *stop  # another thread sets it to end the call
    Py_ssize_t work      # done since the clock was read
    double polled        # when signals were last handled; 0 until the clock is first read
    double progress      # blocks of the share that are done, with a fraction for those under way
    double reported      # how much of that the job knows


cdef class Job:
    cdef public uint8_t stopped
    cdef Py_ssize_t blocks
    cdef str label
    cdef object bar

    cdef int report(self, Tile *tile) except -1


cdef class Walker:
    cdef readonly Py_ssize_t nbytes

    cdef object open(self)
    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil
    cdef int encode(self, Tile *tile) except -1 nogil
    cdef int decode(self, Tile *tile) except -1 nogil


cdef inline size_t aligned(size_t size) noexcept nogil:
    return (size + 63) // 64 * 64


cdef inline int poll(Tile *tile, Py_ssize_t work) except -1 nogil:
    """Lets Ctrl-C through, and reports progress, ten times a second. `work` is roughly in nanoseconds."""
    cdef timespec now
    tile.work += work
    if tile.work < 1 << 18:
        return 0
    tile.work = 0
    if tile.stop[0]:
        with gil:
            raise InterruptedError
    clock_gettime(CLOCK_MONOTONIC, &now)
    cdef double seconds = now.tv_sec + 1e-9 * now.tv_nsec
    if not tile.polled:
        tile.polled = seconds
    elif seconds > tile.polled + 0.1:
        tile.polled = seconds
        with gil:
            (<Job>tile.job).report(tile)
    return 0
