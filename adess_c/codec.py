"""Shaping and deshaping with one sound blob: arrays through the kernels, single indices through the oracle."""

from threading import Lock
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from . import checks
from .arrays import AMPLITUDE, BYTE, Blocks
from .config import Config
from .errors import AdessError, ConfigError, InvalidSequenceError
from .kernels import cpu, oracle
from .kernels.batch import Engine, Flag
from .kernels.view import View
from .limits import MAX_THREADS
from .planning import plan_for
from .threads import spread

CAST_VALUES = 2**20  # cast at one time, unless a tile has more
PLAN_BLOCKS = 256  # shaped or deshaped in all before a plan is worth making


class Codec:
    def __init__(self, config: Config, blob: View) -> None:
        self.config, self.blob, self.engine = config, blob, Engine(blob, cpu.backend())
        self.bits = blob.header["bits"]
        self.edges = {config.amplitudes[symbol]: edge for edge, (_, symbol) in enumerate(config.edges)}
        self.stranger = next(value for value in range(len(self.edges) + 1) if value not in self.edges)
        self._unplanned: int | None = 0  # the blocks so far, until planning is done
        self._planning = Lock()

    def prepare(self, blocks: int = PLAN_BLOCKS) -> Engine:
        """The engine for so many more blocks. It gains a plan once there have been enough."""
        if self._unplanned is not None:
            with self._planning:
                if self._unplanned is not None:
                    self._unplanned += blocks
                    if self._unplanned >= PLAN_BLOCKS:
                        self.engine = Engine(self.blob, self.engine.backend, plan_for(self.blob, self.engine))
                        self._unplanned = None
        return self.engine

    def _width(self, packed: bool) -> int:
        return (self.bits + 7) // 8 if packed else self.bits

    def _step(self, blocks: Blocks) -> int:
        return (blocks.count or 1) if blocks.ready else max(self.engine.blocks, CAST_VALUES // self.config.n)

    def encode(self, bits: Any, packed: bool, threads: int) -> NDArray[np.int16]:
        blocks = Blocks(bits, self._width(packed), BYTE, "bytes" if packed else "bits")
        engine = self.prepare(blocks.count)
        amplitudes = np.empty((blocks.count, self.config.n), AMPLITUDE)

        def task(start: int, stop: int, flag: Flag) -> int:
            rows, whole = blocks.cast(start, stop, 2)
            if packed and not whole:
                return int(np.argmax((rows != blocks.given(start, stop)).any(axis=1)))
            return engine.encode(rows, amplitudes[start:stop], packed, flag)

        if (block := spread(task, blocks.count, self._step(blocks), _threads(threads))) >= 0:
            given, cast = blocks.given(block, block + 1)[0], blocks.cast(block, block + 1, 2)[0][0]
            position = int(np.argmax(cast != given if packed else cast > 1))
            rule = "bytes must be from 0 to 255" if packed else "bits must be 0 or 1"
            raise AdessError(f"{rule}, got {checks.quote(given[position])} at position {position} of block {block}")
        return amplitudes.reshape((*blocks.shape, self.config.n))

    def decode(self, amplitudes: Any, packed: bool, strict: bool, threads: int) -> tuple[NDArray[np.uint8], Any]:
        """The bits, and which blocks are valid. If `strict`, an invalid one raises instead."""
        blocks = Blocks(amplitudes, self.config.n, AMPLITUDE, "amplitudes")
        engine = self.prepare(blocks.count)
        bits = np.empty((blocks.count, self._width(packed)), BYTE)
        valid = None if strict else np.empty(blocks.count, BYTE)

        def task(start: int, stop: int, flag: Flag) -> int:
            rows, _ = blocks.cast(start, stop, self.stranger)
            return engine.decode(rows, bits[start:stop], None if valid is None else valid[start:stop], packed, flag)

        if (block := spread(task, blocks.count, self._step(blocks), _threads(threads))) >= 0:
            needed = self._index(blocks, block).bit_length()
            raise _invalid(block, "index", f"its index needs {needed} bits, and a block has {self.bits}")
        flags = None if valid is None else valid.view(np.bool_).reshape(blocks.shape)
        return bits.reshape((*blocks.shape, bits.shape[1])), flags

    def encode_index(self, index: Any) -> NDArray[np.int16]:
        number, total = checks.integer("the index", index, 0), sum(part[0] for part in self.blob.parts)
        if number >= total:
            raise ConfigError(
                f"the index must be below num_sequences ({checks.quote(int(total))}), got {checks.quote(number)}"
            )
        return np.array(list(self.edges), AMPLITUDE)[oracle.shape(self.blob, mpz(number))]

    def decode_index(self, amplitudes: Any) -> Any:
        blocks = Blocks(amplitudes, self.config.n, AMPLITUDE, "amplitudes")
        if blocks.shape:
            raise InvalidSequenceError(f"decode_index takes one block, got shape {np.shape(amplitudes)}", "length")
        return self._index(blocks, 0)

    def _index(self, blocks: Blocks, block: int) -> Any:
        """The index of one block. If it has none, the error says why."""
        config, values = self.config, blocks.cast(block, block + 1, self.stranger)[0][0].tolist()
        if not self.edges.keys() >= set(values):
            position = next(i for i, value in enumerate(values) if value not in self.edges)
            given = checks.quote(blocks.given(block, block + 1)[0, position])
            signed = values[position] < 0 and -values[position] in self.edges
            advice = "; drop the signs first" if signed else ""
            sent = ", ".join(map(str, sorted(self.edges)))
            raise _invalid(block, "symbol", f"amplitude {given} at position {position} is not one of {sent}{advice}")
        path = [self.edges[value] for value in values]
        level = sum(config.edge_weights[edge] for edge in path)
        if level > self.blob.header["top"]:
            weight = level * config.scale
            raise _invalid(block, "level", f"its weight level {weight} is over the threshold {config.max_level}")
        if (index := oracle.deshape(self.blob, path)) is None:
            raise _invalid(block, "rounding", "the rounded trellis leaves it out, by its band or by rounding")
        return index


def _threads(threads: Any) -> int:
    return 1 if type(threads) is int and threads == 1 else checks.integer("threads", threads, 1, MAX_THREADS)


def _invalid(block: int, reason: str, cause: str) -> InvalidSequenceError:
    return InvalidSequenceError(f"block {block} is invalid: {cause}", reason, block)
