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
from .tile cimport OPEN, VALID, Job, Tile, Walker, aligned, poll
from .._blob.parser cimport ParsedBlob

from .._simd import cpu


cdef extern from "_codec/convert.h" nogil:
    ctypedef struct converters:
        void (*cast)(const char *, Py_ssize_t, int, int, size_t, int16_t, int16_t *) noexcept nogil
        bint (*pack)(const uint8_t *, size_t, uint8_t *) noexcept nogil
        void (*unpack)(const uint8_t *, size_t, uint8_t *) noexcept nogil

    const converters **CONVERTERS


include "rows.pxi"

cdef enum:
    WHOLE = 64  # blocks; the cached walk is fastest on multiples of its group


@cython.final
cdef class Call:
    """What one thread holds while it does its share of a batch."""

    cdef Rows source, target, flags
    cdef Tile tile
    cdef int16_t *casts  # a tile's amplitudes, if the caller's are of another type
    cdef object context
    cdef Py_ssize_t left_open  # blocks that the cached walk did not settle

    def __dealloc__(self):
        free(self.tile.verdicts)
        PyBuffer_Release(&self.source.buffer)
        PyBuffer_Release(&self.target.buffer)
        PyBuffer_Release(&self.flags.buffer)


@cython.final
cdef class Engine:
    """Rows of bits to rows of amplitudes, and back. Any number of threads may share one."""

    cdef Walker cached  # goes first
    cdef InPlace in_place
    cdef const converters *convert
    cdef Py_ssize_t n, bits, size
    cdef readonly Py_ssize_t blocks  # the most in a tile
    cdef int16_t sentinel            # no amplitude has this value
    cdef readonly Py_ssize_t walked_cached, walked_in_place  # the blocks that each walk has settled

    def __cinit__(self, ParsedBlob blob not None, str backend, Walker cached=None):
        self.convert = CONVERTERS[<int>cpu.backends().index(backend)]
        self.in_place, self.cached = InPlace(blob), cached or Walker()
        self.n, self.bits = blob.shaper.header.n, blob.shaper.header.bits
        self.size = (self.bits + 7) // 8
        self.sentinel = min(set(range(blob.shaper.header.symbols + 1)) - set(blob.amplitudes))
        self.blocks = (cached or self.in_place).blocks

    cpdef size_t scratch_bytes(self, Py_ssize_t count, bint cast=True):
        """What a call allocates for tiles of `count` blocks."""
        cdef size_t walks = max(self.cached.scratch_bytes(count), self.in_place.scratch_bytes(count))
        walks = max(walks, <size_t>(3 * self.bits))
        return count * (self.size + 9) + 64 + aligned(2 * self.n * count * cast) + walks

    cdef Call open(
        self, source, target, Py_ssize_t start, Py_ssize_t stop, Job job, bint packed, bint decode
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
        cdef Py_ssize_t even = (stop - start + tiles - 1) // tiles if tiles else 0
        tile.count = min((even + WHOLE - 1) // WHOLE * WHOLE, self.blocks, stop - start)
        tile.stride = self.size + 8
        tile.verdicts = <uint8_t *>malloc(self.scratch_bytes(tile.count, cast))
        if not tile.verdicts:
            raise MemoryError
        tile.packed, tile.stop = tile.verdicts + tile.count + 8, &job.stopped
        call.context = self.cached.open()
        tile.job, tile.context = <void *>job, <void *>call.context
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
            row = byte_row(self.convert, bits, start + i, tile.scratch)
            if row and packed:
                memcpy(tile.packed + i * tile.stride, row, self.size)
            elif not row or not self.convert.pack(row, self.bits, tile.packed + i * tile.stride):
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
                self.convert.unpack(tile.packed + i * tile.stride, width, row)
            row += width
        return -1

    cdef int walk(self, Call call, bint decode) except -1 nogil:
        """The cached walk may leave any block open, but never settles one wrongly."""
        cdef Tile *tile = &call.tile
        cdef Py_ssize_t left_open = 0, i
        cdef double before = tile.progress
        memset(tile.verdicts, OPEN, tile.count)
        if decode:
            self.cached.decode(tile)
        else:
            self.cached.encode(tile)
        for i in range(tile.count):
            left_open += tile.verdicts[i] == OPEN
        if left_open and decode:
            self.in_place.decode(tile)
        elif left_open:
            self.in_place.encode(tile)
        call.left_open += left_open
        tile.progress = before + tile.count
        return poll(tile, tile.count * self.n)

    cdef void tally(self, Call call) noexcept:
        self.walked_in_place += call.left_open
        self.walked_cached += <Py_ssize_t>call.tile.progress - call.left_open

    def encode(self, bits, amplitudes, bint packed, Py_ssize_t start, Py_ssize_t stop, Job job not None):
        """Shapes the rows from `start` to `stop`. Returns the first with a bad value, or -1."""
        cdef Call call = self.open(bits, amplitudes, start, stop, job, packed, False)
        cdef Tile *tile = &call.tile
        cdef Py_ssize_t fault = -1
        with nogil:
            while start < stop:
                tile.count = min(tile.count, stop - start)
                tile.amplitudes = <int16_t *>row_at(&call.target, start)
                fault = self.read_bits(tile, &call.source, start, packed)
                if fault >= 0:
                    break
                self.walk(call, False)
                start += tile.count
        self.tally(call)
        return fault

    def decode(
        self, amplitudes, bits, valid, bint packed, Py_ssize_t start, Py_ssize_t stop, Job job not None
    ):
        """Deshapes those rows, fills `valid` and returns -1. Without it, returns the first invalid row."""
        cdef Call call = self.open(amplitudes, bits, start, stop, job, packed, True)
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
                    cast_row(self.convert, &call.source, start + i, self.sentinel, call.casts + i * self.n)
                self.walk(call, True)
                fault = self.write_bits(call, start, packed)
                start += tile.count
        self.tally(call)
        return fault
