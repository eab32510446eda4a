"""One sound blob at work: arrays go through the kernels, and single indices through the oracle."""

from threading import Lock
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from .._base import checks
from .._blob.parser import ParsedBlob
from .._simd import cpu
from .._trellis.config import Config
from ..errors import AdessError, ConfigError, InvalidSequenceError
from . import oracle
from .arrays import as_blocks, block_at
from .batch import Engine
from .budget import CacheBudget
from .planning import shortcut_for
from .threads import spread

PLAN_BLOCKS = 256  # shaped or deshaped in all before a plan is worth making


class Codec:
    def __init__(self, config: Config, blob: ParsedBlob, budget: CacheBudget | None = None) -> None:
        self.budget = budget or CacheBudget()
        self.config, self.blob, self.engine = config, blob, Engine(blob, cpu.backend())
        self.n, self.bits = config.n, blob.header["bits"]
        self.size = (self.bits + 7) // 8
        self.edges = {config.amplitudes[symbol]: edge for edge, (_, symbol) in enumerate(config.edges)}
        self._unplanned: int | None = 0 if self.budget.limit else None
        self._planning = Lock()

    @property
    def backend(self) -> str:
        return self.engine.backend

    def in_place(self) -> "Codec":
        """A codec of the same blob that has no cache, and so walks it as firmware does."""
        return Codec(self.config, self.blob, CacheBudget(0))

    def footprint(self) -> tuple[int, int]:
        """The bytes that are held in full use, and the most scratch that one thread of a call allocates."""
        engine = self.prepare()
        return engine.nbytes, engine.scratch_bytes(engine.blocks)

    def prepare(self, blocks: int = PLAN_BLOCKS) -> Engine:
        """The engine for so many more blocks. It gains a plan once there have been enough."""
        if self._unplanned is not None:
            with self._planning:
                if self._unplanned is not None:
                    self._unplanned += blocks
                    if self._unplanned >= PLAN_BLOCKS:
                        self.engine = Engine(
                            self.blob, self.engine.backend, shortcut_for(self.blob, self.engine)
                        )
                        self._unplanned = None
        return self.engine

    def encode(self, bits: Any, packed: bool, threads: int) -> NDArray[np.int16]:
        blocks = as_blocks(bits, self.size, "bytes") if packed else as_blocks(bits, self.bits, "bits")
        amplitudes = np.empty((*blocks.shape[:-1], self.n), np.int16)
        count = amplitudes.size // self.n
        if (block := spread(self.prepare(count).encode, (blocks, amplitudes, packed), count, threads)) >= 0:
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
        if (block := spread(self.prepare(count).decode, (blocks, bits, valid, packed), count, threads)) >= 0:
            needed = self._index(amplitudes, block).bit_length()
            raise _invalid(block, "index", f"its index needs {needed} bits, and a block has {self.bits}")
        return bits, None if valid is None else valid.reshape(shape)

    def encode_index(self, index: Any) -> NDArray[np.int16]:
        number, total = checks.integer("the index", index, 0), sum(part[0] for part in self.blob.parts)
        if number >= total:
            raise ConfigError(
                f"the index must be below {checks.quote(int(total))}, got {checks.quote(number)}"
            )
        return np.array(list(self.edges), np.int16)[oracle.shape(self.blob, mpz(number))]

    def decode_index(self, amplitudes: Any) -> Any:
        blocks = as_blocks(amplitudes, self.n, "amplitudes")
        if blocks.ndim > 1:
            raise InvalidSequenceError(f"decode_index takes one block, got shape {blocks.shape}", "length")
        return self._index(amplitudes, 0)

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
        if (index := oracle.deshape(self.blob, path)) is None:
            raise _invalid(block, "rounding", "the rounded trellis leaves it out, by its band or by rounding")
        return index


def _invalid(block: int, reason: str, cause: str) -> InvalidSequenceError:
    return InvalidSequenceError(f"block {block} is invalid: {cause}", reason, block)
