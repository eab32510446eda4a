"""The interface of the ways through a trellis."""


cdef class Walker:
    """Shapes and deshapes the blocks of a tile, and gives a verdict on those that it can settle.

    This one settles none. `nbytes` is the size of a walker's own tables.
    """

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        return 0

    cdef int encode(self, Tile *tile) except -1 nogil:
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        return 0
