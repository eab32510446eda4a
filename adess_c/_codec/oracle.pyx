"""The paper's Algorithms 1 and 2, stated plainly on mpz. Every faster path is tested against these."""

from gmpy2 cimport import_gmpy2, mpz
from libc.stdint cimport uint32_t

from .._blob.parser cimport ParsedBlob
from .._blob.runtime cimport adess_weight

from .._base.progress import watched
from ..errors import BlobError

import_gmpy2()


def shape(ParsedBlob blob not None, stage, mpz index not None):
    """The edges that the sequence with this index takes. `stage` stands before the first symbol."""
    cdef uint32_t budget = 0, weight = 0, edge
    cdef bint exact = False
    cdef mpz count
    cdef list path = []
    for part in blob.parts:
        count, budget, exact = part
        if index < count:
            break
        index -= count
    for _ in watched(range(blob.shaper.header.n), " symbols", "encode"):
        stage.advance(budget)
        for edge in range(blob.shaper.header.edges):
            weight = adess_weight(&blob.shaper, edge)
            if weight <= budget:
                count = stage.count(budget - weight, exact)
                if index < count:
                    break
                index -= count
        else:
            raise BlobError("the blob is inconsistent: a node counts more sequences than its edges lead to")
        budget -= weight
        path.append(edge)
    return path


def deshape(ParsedBlob blob not None, stage, list path, bint rounded):
    """The index of the sequence that takes these edges, or None if rounding has left it out.

    The path must be within the threshold.
    """
    cdef uint32_t budget = 0, edge, taken, level = 0
    cdef bint exact = False
    cdef mpz index = mpz(0), room, count
    for taken in path:
        level += adess_weight(&blob.shaper, taken)
    for part in blob.parts:
        room, budget, exact = part
        if exact or level + blob.shaper.header.order <= blob.shaper.header.top:
            break
        index += room
    for taken in watched(path, " symbols", "decode"):
        stage.advance(budget)
        for edge in range(taken):
            count = stage.count(budget - adess_weight(&blob.shaper, edge), exact)
            index += count
            room -= count
        budget -= adess_weight(&blob.shaper, taken)
        if rounded:
            # `room` is how many sequences with this prefix the nodes so far have kept.
            room = min(room, stage.count(budget, exact))
            if room <= 0:
                return None
    return index
