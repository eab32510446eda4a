"""Which chunks a blob keeps, within its limit of memory, and which it makes in passing."""

import os
from collections.abc import Callable, Iterator
from itertools import pairwise
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from ..._base import checks
from ..._base.lazy import lazy
from ..._base.progress import LateBar
from ..._blob.parser import ParsedBlob
from ..._blob.profiles import profile_of
from ..._trellis.config import Config
from ..._trellis.recurrence import PIECE_BYTES, suits
from .bands import Band, Bands, Key
from .chunks import Chunk, ChunkMaker, Shelf, shelf_bytes
from .exact import ExactChunks
from .rounded import RoundedChunks

DEFAULT_CACHE_BYTES = 2**28
MOST_PASSING_BYTES = 2**25  # of a passing chunk
MOST_KEPT_BYTES = 2**30  # of a kept one, so that places within it fit 32 bits
# The symbols that an in-place walk of stored counts takes in the time that Python needs to start a chunk.
START_SYMBOLS = 2000
# A chunk has a row for every budget, and a blob one for every level. Where budgets are many, and this
# many times more than levels, the blob's own walk is quicker.
SPARSE, FEW_BUDGETS = 8, 4096


class Cache:
    """The chunks of a blob, which all its modes share. With a limit of 0 they walk the blob in place.

    It has no lock, which a forked child could inherit closed. Each change swaps in a whole new shelf.
    """

    def __init__(self, config: Config, blob: ParsedBlob, cache_bytes: int | None = None) -> None:
        self.limit = (
            DEFAULT_CACHE_BYTES if cache_bytes is None else checks.integer("cache_bytes", cache_bytes, 0)
        )
        self._config, self._blob = config, blob
        self.shelf = Shelf({})
        self.epoch = 0  # how often chunks were dropped
        self._busy: dict[int, object] = {}  # by process

    @lazy
    def maker(self) -> ChunkMaker | None:
        """None if the blob has no cached walk. The blob must be sound."""
        config, top = self._config, self._blob.header["top"]
        edges = [(weight, config.amplitudes[symbol]) for weight, symbol in config.edges if weight <= top]
        weights, amplitudes = zip(*edges, strict=True)
        levels = self._blob.header["rows"] or top  # a window has no LUT, and light weights
        if not self.limit or top > SPARSE * levels + FEW_BUDGETS or not suits(weights, config.n, top):
            return None
        if profile_of(config).exact:
            return ExactChunks(weights, amplitudes, config.n, top, self.limit)
        return RoundedChunks(weights, amplitudes, self._blob)

    @property
    def nbytes(self) -> int:
        return self.shelf.nbytes + self.maker.nbytes if self.maker else 0

    @property
    def passing_bytes(self) -> int:
        """The most that one thread holds for passing chunks: the last, the next, and the counts for that."""
        if self.maker is None:
            return 0
        left = max(self._config.n, self.maker.stages) // self.maker.stages * self.maker.stages
        sizes = (self.maker.size(x, 0, self._blob.header["top"], False) for x in (left, self._config.n))
        largest = min(max(sizes), MOST_PASSING_BYTES)
        return 3 * largest + 3 * min(largest, PIECE_BYTES)

    def unless_busy(self, task: Callable[[], None]) -> None:
        """Does a task, unless another thread of this process is doing one. Nobody waits."""
        process, claim = os.getpid(), object()
        try:
            if self._busy.setdefault(process, claim) is claim:
                task()
        finally:
            if self._busy.get(process) is claim:
                del self._busy[process]

    def keep(self, bands: Bands) -> None:
        """Widens the kept chunks to cover a mode's bands too.

        If there is no room for both, the other modes give way. If there is still none, it keeps the smallest
        chunks, which save the most time for their size.
        """
        assert self.maker is not None
        room = self.limit - self.maker.most_bytes - shelf_bytes(self._config.n)
        shelf = self.shelf
        kept = shelf.chunks
        wanted = {key: chunk.band for key, chunk in kept.items()}
        for key, (low, high) in bands.items():
            other = wanted.get(key, (low, high))
            wanted[key] = min(low, other[0]), max(high, other[1])
        if wanted != bands and sum(self._sizes(wanted, kept, False).values()) > room:
            wanted, self.epoch = bands, self.epoch + 1
            kept = {key: chunk for key, chunk in kept.items() if chunk.band == bands.get(key)}
            self.shelf = shelf = Shelf(kept)  # frees the others before any is made
        roomy = sum(self._sizes(wanted, kept, True).values()) <= room
        chunks = {}
        with LateBar(len(wanted), " chunks", "prepare") as bar:
            for key, size in sorted(self._sizes(wanted, kept, roomy).items(), key=itemgetter(1)):
                if size > min(room, MOST_KEPT_BYTES):
                    break
                room -= size
                reused = key in kept and kept[key].band == wanted[key]
                chunks[key] = kept[key] if reused else self.maker.make(*key, *wanted[key], roomy)
                bar.update()
        self.epoch += self.shelf is not shelf  # this drops what another thread has kept meanwhile
        self.shelf = Shelf(chunks)

    def _sizes(self, bands: Bands, kept: dict[Key, Chunk], roomy: bool) -> dict[Key, int]:
        assert self.maker is not None
        same = {key: chunk.nbytes for key, chunk in kept.items() if chunk.band == bands.get(key)}
        return {key: same.get(key) or self.maker.size(key[1], *band, roomy) for key, band in bands.items()}

    def passing_bands(self, left: int, budgets: NDArray[np.int32]) -> Iterator[tuple[int, int, Band | None]]:
        """Cuts some sorted budgets into runs, each with the band of a chunk to make for it. That is None if
        the run is walked sooner in place, where a symbol takes about as long as two nodes take to make."""
        maker, stored = self.maker, profile_of(self._config).random_access
        assert maker is not None
        # Across a gap as wide as a chunk reaches, two chunks have fewer nodes than one.
        gaps = np.flatnonzero(np.diff(budgets) > maker.stages * maker.heaviest) + 1
        runs = list(pairwise([0, *gaps.tolist(), len(budgets)]))
        while runs:
            start, stop = runs.pop()
            low, high = int(budgets[start]), int(budgets[stop - 1])
            if stored and (stop - start) * maker.stages < maker.nodes(left, low, high) // 2 + START_SYMBOLS:
                yield start, stop, None
            elif low == high or maker.size(left, low, high, False) <= MOST_PASSING_BYTES:
                yield start, stop, (low, high)
            else:
                middle = int(budgets.searchsorted((low + high) // 2, "right"))
                runs += [(start, middle), (middle, stop)]
