"""One sound blob at work: arrays go through the kernels, and single indices through the oracle."""

from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from .._base import checks
from .._base.lazy import lazy
from .._blob.parser import ParsedBlob, Stage
from .._blob.profiles import profile_of
from .._blob.stages import DerivedStage, first_stage
from .._simd import cpu
from .._trellis.config import Config
from ..errors import AdessError, ConfigError, InvalidSequenceError
from . import oracle
from .arrays import as_blocks, block_at
from .batch import Engine
from .cached.bands import typical_bands
from .cached.cache import Cache
from .cached.walk import CachedWalk
from .threads import spread

WARM_BLOCKS = 256  # shaped or deshaped in all before the cache is worth filling
COLD_CALL_BLOCKS = 32  # what a call that must derive its counts adds to those, at least


class Codec:
    """A blob, or a mode of one. `cache` is that of the whole blob."""

    def __init__(self, config: Config, blob: ParsedBlob, cache: Cache) -> None:
        self.config, self.blob, self.cache, self.backend = config, blob, cache, cpu.backend()
        self.n, self.bits = config.n, blob.header["bits"]
        self.size = (self.bits + 7) // 8
        self.edges = {config.amplitudes[symbol]: edge for edge, (_, symbol) in enumerate(config.edges)}
        self.profile = profile_of(config)
        self._cold_blocks, self._warm_blocks = 0, WARM_BLOCKS
        self._warm_since: int | None = None  # the cache's epoch when it took this mode's bands

    @lazy
    def walk(self) -> CachedWalk | None:
        return CachedWalk(self.blob, self.cache, self.backend) if self.cache.maker else None

    @lazy
    def engine(self) -> Engine:
        return Engine(self.blob, self.backend, self.walk)

    @lazy
    def cold_engine(self) -> Engine:
        """For the first few blocks. Stored counts are then read fastest where they are."""
        return Engine(self.blob, self.backend) if self.profile.random_access else self.engine

    def in_place(self) -> "Codec":
        """A codec of the same blob that has no cache, and so walks it as firmware does."""
        return Codec(self.config, self.blob, Cache(self.config, self.blob, 0))

    def footprint(self) -> tuple[int, int]:
        """The bytes that are held in full use, and the most scratch that one thread of a call allocates."""
        self.warm()
        return self.cache.nbytes, self.engine.scratch_bytes(self.engine.blocks) + self.cache.passing_bytes

    def warm(self) -> None:
        """Gives the cache the chunks that this mode's blocks need, unless it still has them."""
        if self._warm_since == self.cache.epoch:
            return
        if self.cache.maker:
            self.cache.keep(typical_bands(self.blob, self.engine, self.cache.maker.stages))
        self._warm_since, self._cold_blocks = self.cache.epoch, 0
        self._warm_blocks *= 8  # so modes that crowd each other out do so ever more rarely

    def _engine_for(self, blocks: int) -> Engine:
        """The engine for so many more blocks. Once there have been enough, this fills the cache."""
        if self._warm_since == self.cache.epoch:
            return self.engine
        self._cold_blocks += blocks if self.profile.random_access else max(blocks, COLD_CALL_BLOCKS)
        if self._cold_blocks < self._warm_blocks:
            return self.cold_engine
        self.cache.unless_busy(self.warm)
        return self.engine

    def encode(self, bits: Any, packed: bool, threads: int) -> NDArray[np.int16]:
        blocks = as_blocks(bits, self.size, "bytes") if packed else as_blocks(bits, self.bits, "bits")
        amplitudes = np.empty((*blocks.shape[:-1], self.n), np.int16)
        count = amplitudes.size // self.n
        task = self._engine_for(count).encode
        if (block := spread(task, (blocks, amplitudes, packed), count, threads, "encode")) >= 0:
            rule, most = ("bytes must be from 0 to 255", 255) if packed else ("bits must be 0 or 1", 1)
            position, value = next(
                (i, x) for i, x in enumerate(block_at(bits, block)) if x not in range(most + 1)
            )
            raise AdessError(f"{rule}, got {checks.quote(value)} at position {position} of block {block}")
        return amplitudes

    def decode(
        self, amplitudes: Any, packed: bool, strict: bool, threads: int
    ) -> tuple[NDArray[np.uint8], Any]:
        """The bits, and which blocks are valid. If `strict`, an invalid one raises instead."""
        blocks = as_blocks(amplitudes, self.n, "amplitudes")
        shape, count = blocks.shape[:-1], blocks.size // self.n
        bits = np.empty((*shape, self.size if packed else self.bits), np.uint8)
        valid = None if strict else np.empty(count, np.bool_)
        task = self._engine_for(count).decode
        if (block := spread(task, (blocks, bits, valid, packed), count, threads, "decode")) >= 0:
            needed = self._index(amplitudes, block).bit_length()
            raise _invalid(block, "index", f"its index needs {needed} bits, and a block has {self.bits}")
        return bits, None if valid is None else valid.reshape(shape)

    def encode_index(self, index: Any) -> NDArray[np.int16]:
        number, total = checks.integer("the index", index, 0), sum(part[0] for part in self.blob.parts)
        if number >= total:
            raise ConfigError(
                f"the index must be below {checks.quote(int(total))}, got {checks.quote(number)}"
            )
        return np.array(list(self.edges), np.int16)[oracle.shape(self.blob, self._first_stage(), mpz(number))]

    def decode_index(self, amplitudes: Any) -> Any:
        blocks = as_blocks(amplitudes, self.n, "amplitudes")
        if blocks.ndim > 1:
            raise InvalidSequenceError(f"decode_index takes one block, got shape {blocks.shape}", "length")
        return self._index(amplitudes, 0)

    def _first_stage(self) -> Stage | DerivedStage:
        if self.profile.random_access or not self.cache.maker:
            return Stage(self.blob)
        return first_stage(self.blob, self.cache.maker.counts)

    def _index(self, amplitudes: Any, block: int) -> Any:
        """The index of one block. If it has none, the error says why."""
        config, values = self.config, block_at(amplitudes, block)
        if not self.edges.keys() >= set(values):
            position = next(i for i, value in enumerate(values) if value not in self.edges)
            given = values[position]
            advice = "; drop the signs first" if given < 0 and -given in self.edges else ""
            sent = ", ".join(map(str, sorted(self.edges)))
            where = f"amplitude {checks.quote(given)} at position {position}"
            raise _invalid(block, "symbol", f"{where} is not one of {sent}{advice}")
        path = [self.edges[value] for value in values]
        level = sum(config.edge_weights[edge] for edge in path)
        if level > self.blob.header["top"]:
            weight = level * config.scale
            raise _invalid(
                block, "level", f"its weight level {weight} is over the threshold {config.max_level}"
            )
        if (index := oracle.deshape(self.blob, self._first_stage(), path, not self.profile.exact)) is None:
            raise _invalid(block, "rounding", "the rounded trellis leaves it out, by its band or by rounding")
        return index


def _invalid(block: int, reason: str, cause: str) -> InvalidSequenceError:
    return InvalidSequenceError(f"block {block} is invalid: {cause}", reason, block)
