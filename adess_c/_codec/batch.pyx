"""A batch, tile by tile, without the GIL."""

cimport cython
from cpython.buffer cimport (
    PyBUF_RECORDS_RO, PyBUF_WRITABLE, PyBuffer_IsContiguous, PyBuffer_Release, PyObject_GetBuffer
)
from cpython.long cimport PyLong_AsLongAndOverflow
from libc.stdint cimport int16_t, uint8_t, uintptr_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

from .in_place cimport InPlace
from .lanes cimport LANES, lanes_kernels
from .tile cimport OPEN, VALID, Tile, Walker, aligned, poll
from .._blob.parser cimport ParsedBlob

from .._simd import cpu

include "rows.pxi"


@cython.final
cdef class Flag:
    """Ends the calls that were given it, with InterruptedError."""

    cdef public uint8_t raised


@cython.final
cdef class Call:
    """What one thread holds while it does its share of a batch."""

    cdef Rows source, target, flags
    cdef Tile tile
    cdef int16_t *casts  # a tile's amplitudes, if the caller's are of another type

    def __dealloc__(self):
        free(self.tile.verdicts)
        PyBuffer_Release(&self.source.buffer)
        PyBuffer_Release(&self.target.buffer)
        PyBuffer_Release(&self.flags.buffer)


@cython.final
cdef class Engine:
    """Rows of bits to rows of amplitudes, and back. Any number of threads may share one."""

    cdef InPlace exact
    cdef Walker shortcut  # goes first
    cdef const lanes_kernels *lanes
    cdef Py_ssize_t n, bits, size
    cdef readonly Py_ssize_t blocks  # the most in a tile
    cdef int16_t stranger            # no amplitude has this value
    cdef readonly str backend

    def __cinit__(self, ParsedBlob view not None, str backend, Walker shortcut=None):
        self.backend, self.lanes = backend, LANES[<int>cpu.backends().index(backend)]
        self.exact, self.shortcut = InPlace(view), shortcut or Walker()
        self.n, self.bits = view.shaper.header.n, view.shaper.header.bits
        self.size = (self.bits + 7) // 8
        self.stranger = min(set(range(view.shaper.header.symbols + 1)) - set(view.amplitudes))
        self.blocks = self.exact.blocks if shortcut is None else min(2048, (4 << 20) // self.n)

    @property
    def nbytes(self):
        """The bytes of the tables that are held."""
        return self.exact.nbytes + self.shortcut.nbytes

    cpdef size_t scratch_bytes(self, Py_ssize_t count, bint cast=True):
        """What a call allocates for tiles of `count` blocks."""
        cdef size_t walks = max(self.shortcut.scratch_bytes(count), self.exact.scratch_bytes(count))
        walks = max(walks, <size_t>(3 * self.bits))
        return count * (self.size + 9) + 64 + aligned(2 * self.n * count * cast) + walks

    cdef Call open(
        self, source, target, Py_ssize_t start, Py_ssize_t stop, Flag flag, bint packed, bint decode
    ):
        cdef Call call = Call.__new__(Call)
        cdef Tile *tile = &call.tile
        cdef Rows *bits = &call.target if decode else &call.source
        cdef Rows *amplitudes = &call.source if decode else &call.target
        open_rows(&call.source, source, 0)
        open_rows(&call.target, target, PyBUF_WRITABLE)
        if not (
            0 <= start <= stop <= bits.count == amplitudes.count
            and amplitudes.width == self.n and bits.width == (self.size if packed else self.bits)
            and holds(&call.target, c"u" if decode else c"i", 1 if decode else 2)
        ):
            raise TypeError("the arrays are not those of a batch")
        cdef bint cast = not holds(amplitudes, c"i", 2)
        cdef Py_ssize_t tiles = (stop - start + self.blocks - 1) // self.blocks
        tile.count, tile.stride = (stop - start + tiles - 1) // tiles if tiles else 0, self.size + 8
        tile.verdicts = <uint8_t *>malloc(self.scratch_bytes(tile.count, cast))
        if not tile.verdicts:
            raise MemoryError
        tile.packed, tile.lanes, tile.stop = tile.verdicts + tile.count + 8, self.lanes, &flag.raised
        tile.scratch = <uint8_t *>aligned(<uintptr_t>(tile.verdicts + tile.count * (tile.stride + 1)))
        if cast:
            call.casts = <int16_t *>tile.scratch
            tile.scratch += aligned(2 * self.n * tile.count)
        return call

    cdef Py_ssize_t read_bits(self, Tile *tile, Rows *bits, Py_ssize_t start, bint packed) noexcept nogil:
        """Returns the first row with a value that is not a bit (or, if packed, a byte), or -1."""
        cdef const uint8_t *row
        cdef Py_ssize_t i
        for i in range(tile.count):
            row = byte_row(self.lanes, bits, start + i, tile.scratch)
            if row and packed:
                memcpy(tile.packed + i * tile.stride, row, self.size)
            elif not row or not self.lanes.pack(row, self.bits, tile.packed + i * tile.stride):
                return start + i
        return -1

    cdef Py_ssize_t write_bits(self, Call call, Py_ssize_t start, bint packed) noexcept nogil:
        """Sets the flags and returns -1. If there are none, returns the first invalid row instead."""
        cdef const Tile *tile = &call.tile
        cdef uint8_t *flags = <uint8_t *>call.flags.buffer.buf
        cdef uint8_t *row = <uint8_t *>row_at(&call.target, start)
        cdef Py_ssize_t width = call.target.width, i
        for i in range(tile.count):
            if flags:
                flags[start + i] = tile.verdicts[i] == VALID
            if tile.verdicts[i] != VALID:
                if not flags:
                    return start + i
                memset(row, 0, width)
            elif packed:
                memcpy(row, tile.packed + i * tile.stride, width)
            else:
                self.lanes.unpack(tile.packed + i * tile.stride, width, row)
            row += width
        return -1

    def encode(self, bits, amplitudes, bint packed, Py_ssize_t start, Py_ssize_t stop, Flag flag not None):
        """Shapes the rows from `start` to `stop`. Returns the first with a bad value, or -1."""
        cdef Call call = self.open(bits, amplitudes, start, stop, flag, packed, False)
        cdef Tile *tile = &call.tile
        cdef Py_ssize_t fault = -1
        with nogil:
            while start < stop:
                tile.count = min(tile.count, stop - start)
                tile.amplitudes = <int16_t *>row_at(&call.target, start)
                fault = self.read_bits(tile, &call.source, start, packed)
                if fault >= 0:
                    break
                memset(tile.verdicts, OPEN, tile.count)
                self.shortcut.encode(tile)
                self.exact.encode(tile)
                poll(tile, tile.count * self.n)
                start += tile.count
        return fault

    def decode(
        self, amplitudes, bits, valid, bint packed, Py_ssize_t start, Py_ssize_t stop, Flag flag not None
    ):
        """Deshapes those rows, fills `valid` and returns -1. Without it, returns the first invalid row."""
        cdef Call call = self.open(amplitudes, bits, start, stop, flag, packed, True)
        cdef Tile *tile = &call.tile
        cdef Py_ssize_t fault = -1, i
        if valid is not None:
            open_rows(&call.flags, valid, PyBUF_WRITABLE)
            if not holds(&call.flags, c"u", 1) or call.flags.buffer.len != call.source.count:
                raise TypeError("there must be one flag for each row")
        with nogil:
            while start < stop and fault < 0:
                tile.count = min(tile.count, stop - start)
                tile.amplitudes = call.casts if call.casts else <int16_t *>row_at(&call.source, start)
                for i in range(tile.count if call.casts else 0):
                    cast_row(self.lanes, &call.source, start + i, self.stranger, call.casts + i * self.n)
                memset(tile.verdicts, OPEN, tile.count)
                self.shortcut.decode(tile)
                self.exact.decode(tile)
                fault = self.write_bits(call, start, packed)
                poll(tile, tile.count * self.n)
                start += tile.count
        return fault
