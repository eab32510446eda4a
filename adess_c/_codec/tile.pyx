"""One call's job, and the interface of the ways through a trellis."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from .._base.progress import LateBar


@cython.final
cdef class Job:
    """What the threads of one call share. Setting `stopped` ends their work with InterruptedError."""

    def __cinit__(self, Py_ssize_t blocks, str label):
        self.blocks, self.label = blocks, label

    cdef int report(self, Tile *tile) except -1:
        PyErr_CheckSignals()
        if self.bar is None:
            self.bar = LateBar(self.blocks, " blocks", self.label)
        self.bar.update(tile.progress - tile.reported)
        tile.reported = tile.progress
        return 0

    def close(self):
        self.stopped = True
        if self.bar is not None:
            self.bar.close()


cdef class Walker:
    """Shapes and deshapes the blocks of a tile, and gives a verdict on those that it can settle.

    This one settles none. `nbytes` is the size of a walker's own tables.
    """

    cdef object open(self):
        """What one thread's share of a call must hold on to. Each of its tiles has that as its context."""
        return None

    cdef size_t scratch_bytes(self, Py_ssize_t count) noexcept nogil:
        return 0

    cdef int encode(self, Tile *tile) except -1 nogil:
        return 0

    cdef int decode(self, Tile *tile) except -1 nogil:
        return 0
