"""A blob seen through the C runtime: its validator, its header and its counts."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport frexp
from libc.stdint cimport uint8_t, uint32_t

from . cimport runtime as c

import zlib

import numpy as np
from gmpy2 import mpz

from ..errors import BlobError

MAGIC = c.ADESS_MAGIC
VERSION = c.ADESS_VERSION
HEADER_BYTES = sizeof(c.adess_header)


def pack_header(dict fields):
    """The bytes of a header. Fields that are not given are 0."""
    cdef c.adess_header header = unpack_header(bytes(HEADER_BYTES)) | fields
    return (<char *>&header)[:sizeof(header)]


def unpack_header(bytes data):
    """The fields of a header, unchecked."""
    data = data.ljust(HEADER_BYTES, b"\0")
    return (<c.adess_header *><char *>data)[0]


def diagnose(bytes start, size):
    """Raises BlobError if a blob of `size` bytes cannot begin with `start`, its header."""
    header = unpack_header(start)
    if not MAGIC.to_bytes(4, "little").startswith(start[:4]):
        raise BlobError(f"not an adess blob: it starts with {start[:4]!r}, not b'ADES'")
    if len(start) < HEADER_BYTES:
        raise BlobError(f"the blob is truncated: {len(start)} bytes, and its header alone has {HEADER_BYTES}")
    if header["version"] != VERSION:
        advice = "; a newer adess-c may read it" if header["version"] > VERSION else ""
        raise BlobError(f"the blob has format version {header['version']}, not {VERSION}{advice}")
    if size is not None and size != header["size"]:
        problem = "is truncated" if size < header["size"] else "has bytes past its end"
        raise BlobError(f"the blob {problem}: {size} bytes, and its header says {header['size']}")


cdef object to_mpz(const c.adess_number *number):
    value = mpz.from_bytes((<const char *>number.words)[:4 * number.length], "little")
    return value << 32 * number.skip if number.skip else value


cdef double split(const c.adess_number *number, int *exponent) noexcept nogil:
    """As frexp does, from the top three words."""
    cdef int length = c.adess_trim(number.words, number.length), low = max(length - 3, 0), i
    cdef double value = 0
    for i in range(length - 1, low - 1, -1):
        value = value * 4294967296.0 + number.words[i]
    value = frexp(value, exponent)
    if length:
        exponent[0] += 32 * (low + number.skip)
    return value


@cython.final
cdef class ParsedBlob:
    """A blob that the validator has passed. `data` must be aligned to 8 bytes and never change."""

    def __init__(self, const uint8_t[::1] data, bint with_crc=True):
        cdef size_t size = data.shape[0]
        diagnose(bytes(data[:HEADER_BYTES]), size)
        self.data = data.base
        if with_crc:  # by zlib, which is many times faster than the runtime's small loop
            stored, found = int.from_bytes(data[size - 4:], "little"), zlib.crc32(data[:size - 4])
            if found != stored:
                raise BlobError(f"the blob is damaged: its CRC-32 is {found:08x}, and it says {stored:08x}")
        cdef c.adess_status status = c.adess_validate(&self.shaper, &data[0], size, False)
        if status == c.ADESS_ERROR_PROFILE:
            raise BlobError(f"the blob has the unknown profile {self.shaper.header.profile}")
        if status != c.ADESS_OK:
            raise BlobError(
                "the blob is inconsistent: its CRC is right, but its fields contradict each other"
            )

    @property
    def header(self):
        return self.shaper.header

    @property
    def amplitudes(self):
        return tuple([c.adess_amplitude(&self.shaper, j) for j in range(self.shaper.header.symbols)])

    @property
    def edges(self):
        """The (weight, symbol) of each edge, in the order of the enumeration."""
        return tuple([
            (c.adess_weight(&self.shaper, edge), c.adess_symbol(&self.shaper, edge))
            for edge in range(self.shaper.header.edges)
        ])

    @property
    def levels(self):
        """The LUT, in place, up to the top level. It is empty if the profile has none."""
        cdef const uint8_t[::1] data = self.data
        if not self.shaper.header.rows:
            return np.empty(0, np.uint32)
        start = <const uint8_t *>self.shaper.levels - &data[0]
        levels = np.frombuffer(self.data, np.uint32, self.shaper.header.rows, start)
        return levels[:levels.searchsorted(np.uint32(self.shaper.header.top), "right")]

    @property
    def adaptive(self):
        """Whether it has the counts of every shorter length and lower threshold."""
        return c.adess_is_adaptive(&self.shaper)

    cdef object part_size(self, uint32_t part):
        cdef uint32_t words = self.shaper.header.words
        cdef bytearray work = bytearray(4 * (words + self.shaper.work_words))
        cdef c.adess_word *size = <c.adess_word *><char *>work
        cdef c.adess_number number = c.adess_number(size, words, 0)
        c.adess_part_size(&self.shaper, part, size, size + words)
        return to_mpz(&number)

    @property
    def parts(self):
        """The (sequences, budget, exact) of each part of the enumeration, in order."""
        cdef int top = self.shaper.header.top, order = self.shaper.header.order
        if self.known_parts is None:
            budgets = (max(top - order, 0), top)[:1 + order]
            self.known_parts = tuple([(self.part_size(i), r, bool(i)) for i, r in enumerate(budgets)])
        return self.known_parts

    @property
    def total(self):
        """The number of sequences."""
        return sum([part[0] for part in self.parts])

    def select(self, uint32_t n, uint32_t max_level):
        """A mode on the same memory, with no bits until `settle`. None if the blob does not serve it."""
        cdef ParsedBlob mode = ParsedBlob.__new__(ParsedBlob)
        cdef bytearray work = bytearray(c.adess_work_size(&self.shaper))
        if c.adess_select(&mode.shaper, &self.shaper, n, max_level, 0, <char *>work, len(work)) != c.ADESS_OK:
            return None
        mode.data, mode.is_mode = self.data, True
        return mode

    def settle(self, uint32_t bits, uint32_t max_level):
        """Gives a new mode its bits, and its threshold as it was asked for."""
        if not self.is_mode or not self.total >> bits:
            raise ValueError("not a mode that carries these bits")
        self.shaper.header.bits, self.shaper.header.max_level = bits, max_level

    @property
    def work_bytes(self):
        return c.adess_work_size(&self.shaper)


@cython.final
cdef class Stage:
    """The counts of one stage after another. Budgets only fall, and never exceed the top level."""

    def __cinit__(self, ParsedBlob blob not None):
        cdef uint32_t[::1] scratch = np.empty(blob.shaper.work_words, np.uint32)
        self.blob, self.scratch = blob, scratch
        c.adess_start(&self.stage, &blob.shaper, &scratch[0])

    cpdef void advance(self, uint32_t budget):
        """Goes on by one symbol. No later call may have a larger budget."""
        if not self.stage.left or budget > self.blob.shaper.header.top:
            raise IndexError("past the end of the trellis")
        c.adess_seek(&self.stage, self.stage.left - 1, budget)
        PyErr_CheckSignals()

    cpdef object count(self, uint32_t budget, bint exact):
        """How many sequences of the remaining length weigh `budget` or less, or exactly that."""
        cdef c.adess_number number
        c.adess_count(&self.stage, budget, exact, &number)
        return to_mpz(&number)

    def approximate(self, const long long[::1] budgets, bint exact):
        """The counts of many budgets, as the fractions and exponents of frexp. Negative budgets count 0."""
        cdef c.adess_number number
        cdef double[::1] fractions = np.zeros(len(budgets))
        cdef int[::1] exponents = np.zeros(len(budgets), np.intc)
        cdef Py_ssize_t i
        for i in range(len(budgets)):
            if budgets[i] >= 0:
                c.adess_count(&self.stage, budgets[i], exact, &number)
                fractions[i] = split(&number, &exponents[i])
        return fractions.base, exponents.base
