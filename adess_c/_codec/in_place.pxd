from libc.stdint cimport int16_t, uint8_t

from .._blob.runtime cimport adess_shaper, adess_walk, adess_word
from .tile cimport Tile, Walker
from .._blob.parser cimport ParsedBlob


ctypedef struct Group:
    Py_ssize_t count    # blocks that cross the stages together
    Py_ssize_t *blocks  # where each is in the tile
    adess_walk *walks
    uint8_t *symbols    # `stride` bytes for each
    adess_word *work


cdef class InPlace(Walker):
    cdef ParsedBlob blob
    cdef const adess_shaper *shaper
    cdef int16_t amplitudes[64]
    cdef int lowest
    cdef uint8_t[::1] symbols
    cdef Py_ssize_t stride, stage_work
    cdef readonly Py_ssize_t blocks

    cdef Py_ssize_t gather(self, Tile *tile, Py_ssize_t start, Group *group) noexcept nogil
    cdef int walk_each(self, Tile *tile, Group *group, bint decoding) except -1 nogil
    cdef int walk_together(self, Tile *tile, Group *group, bint decoding) except -1 nogil
    cdef int walk(self, Tile *tile, Group *group, bint decoding) except -1 nogil
