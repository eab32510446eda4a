"""A batch, tile by tile, without the GIL."""

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int16_t, uint8_t, uint16_t, uint64_t, uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from .exact cimport Exact
from .lanes cimport (
    CHUNK, LANES, LIMB_BITS, LIMB_MASK, lanes_kernels, plan_estimate, plan_tables, plan_walk, walk_at
)
from .plan cimport Plan
from .tile cimport INVALID, OPEN, VALID, Tile, aligned, poll
from .view cimport View

from . import cpu

include "planned.pxi"


@cython.final
cdef class Flag:
    """Ends the calls that were given it, with InterruptedError."""

    cdef public uint8_t raised


@cython.final
cdef class Engine:
    """Rows of bits to rows of amplitudes, and back. Any number of threads may share one."""

    cdef Exact exact
    cdef Plan plan
    cdef const lanes_kernels *lanes
    cdef Py_ssize_t n, bits, size, stride
    cdef readonly Py_ssize_t blocks  # the most in a tile
    cdef readonly str backend

    def __cinit__(self, View view not None, str backend, Plan plan=None):
        self.backend = backend
        self.lanes = LANES[<int>cpu.backends().index(backend)]
        self.exact, self.plan = Exact(view), plan
        self.n, self.bits = view.shaper.header.n, view.shaper.header.bits
        self.size = (self.bits + 7) // 8
        self.stride = self.size + 8
        self.blocks = self.exact.blocks if plan is None else 2048

    @property
    def nbytes(self):
        """The bytes of the tables that are held."""
        return self.exact.nbytes + (self.plan.nbytes if self.plan else 0)

    cpdef size_t scratch_bytes(self, Py_ssize_t count):
        """What a call allocates for tiles of `count` blocks."""
        cdef size_t planned = 0 if self.plan is None else planned_scratch(self.plan, count)
        return aligned(count * (self.stride + 1)) + 64 + max(planned, self.exact.scratch_bytes(count))

    cdef Py_ssize_t open(self, Tile *tile, Py_ssize_t count, Flag stop) except -1:
        """Allocates a tile, which the caller frees by its `verdicts`. Returns the blocks that it takes."""
        cdef Py_ssize_t most = self.blocks, tiles = (count + most - 1) // most
        count = (count + tiles - 1) // tiles
        tile.verdicts = <uint8_t *>malloc(self.scratch_bytes(count))
        if not tile.verdicts:
            raise MemoryError
        tile.packed, tile.stride = tile.verdicts + count + 8, self.stride
        tile.scratch = <uint8_t *>aligned(<uintptr_t>(tile.verdicts + count * (self.stride + 1)))
        tile.stop, tile.work, tile.polled = &stop.raised, 0, 0
        return count

    def encode(self, const uint8_t[:, ::1] bits, int16_t[:, ::1] amplitudes, bint packed, Flag stop not None):
        """Returns the first row with a bit other than 0 or 1, or -1."""
        cdef Py_ssize_t count = bits.shape[0], width = bits.shape[1], start = 0, fault = -1, i
        cdef const uint8_t *row
        cdef Tile tile
        self.check(count, width, amplitudes.shape[0], amplitudes.shape[1], packed)
        tile.count = self.open(&tile, count, stop)
        try:
            with nogil:
                row = &bits[0, 0] if width else tile.packed
                while start < count and fault < 0:
                    tile.count, tile.amplitudes = min(tile.count, count - start), &amplitudes[start, 0]
                    for i in range(tile.count):
                        if packed:
                            memcpy(tile.packed + i * tile.stride, row, width)
                        elif not self.lanes.pack(row, width, tile.packed + i * tile.stride):
                            fault = start + i
                            break
                        row += width
                    else:
                        memset(tile.verdicts, OPEN, tile.count)
                        if self.plan is not None:
                            planned_encode(self.plan, self.lanes, &tile)
                        self.exact.encode(&tile)
                    poll(&tile, tile.count * self.n)
                    start += tile.count
        finally:
            free(tile.verdicts)
        return fault

    def decode(
        self, const int16_t[:, ::1] amplitudes, uint8_t[:, ::1] bits, uint8_t[::1] valid, bint packed,
        Flag stop not None,
    ):
        """Fills `valid` and returns -1. If that is None, returns the first invalid row instead."""
        cdef Py_ssize_t count = bits.shape[0], width = bits.shape[1], start = 0, fault = -1, i
        cdef bint strict = valid is None
        cdef uint8_t *row
        cdef Tile tile
        self.check(count, width, amplitudes.shape[0], amplitudes.shape[1], packed)
        if not strict and valid.shape[0] != count:
            raise IndexError("there must be one flag for each row")
        tile.count = self.open(&tile, count, stop)
        try:
            with nogil:
                row = &bits[0, 0] if width else tile.packed
                while start < count and fault < 0:
                    tile.count = min(tile.count, count - start)
                    tile.amplitudes = <int16_t *>&amplitudes[start, 0]
                    memset(tile.verdicts, OPEN, tile.count)
                    if self.plan is not None:
                        planned_decode(self.plan, self.lanes, &tile)
                    self.exact.decode(&tile)
                    for i in range(tile.count):
                        if tile.verdicts[i] != VALID:
                            if strict:
                                fault = start + i
                                break
                            memset(row, 0, width)
                        elif packed:
                            memcpy(row, tile.packed + i * tile.stride, width)
                        else:
                            self.lanes.unpack(tile.packed + i * tile.stride, width, row)
                        if not strict:
                            valid[start + i] = tile.verdicts[i] == VALID
                        row += width
                    poll(&tile, tile.count * self.n)
                    start += tile.count
        finally:
            free(tile.verdicts)
        return fault

    cdef int check(self, Py_ssize_t count, Py_ssize_t width, Py_ssize_t rows, Py_ssize_t n, bint packed) except -1:
        if not count or rows != count or n != self.n or width != (self.size if packed else self.bits):
            raise IndexError("the arrays do not have the shapes of a batch")
        return 0
