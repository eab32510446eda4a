"""The shaper: one blob, and all that users do with it."""

import os
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._base import checks
from ._base.lazy import lazy
from ._base.limits import MAX_BLOB_BYTES
from ._blob import audit, modes
from ._blob.parser import ParsedBlob
from ._blob.statistics import average_energy, divergence, symbol_distribution
from ._blob.writer import freeze
from ._codec.cached.cache import DEFAULT_CACHE_BYTES, Cache
from ._codec.codec import Codec
from ._io.atomic import atomic_write
from ._trellis.config import Config
from ._trellis.levels import all_levels
from .errors import BlobError, ConfigError
from .footprint import Footprint, measure
from .frame import Frame, make_frame


def _immutable(data: Any) -> bytes:
    """The kernels check a blob once and then read it in place, so any buffer that could change is copied."""
    try:
        return data if type(data) is bytes else memoryview(data).tobytes()
    except (TypeError, ValueError):
        raise BlobError(f"a blob comes as a path or a bytes-like object, got {checks.quote(data)}") from None


class Shaper:
    """Turns blocks of bits into blocks of amplitudes, and back. `build`, `load` and `mode` make one.

    It never changes, so threads may share it. It pickles as its blob.

    `Shaper(data)` is `load` for a bytes-like object. `sound` has no effect: no blob is taken on trust.
    """

    def __init__(self, data: Any, *, sound: bool = False, cache_bytes: int | None = None) -> None:
        blob = ParsedBlob(_immutable(data))
        config = audit.parameters(blob)
        self._set(config, blob, Cache(config, blob, cache_bytes), sound=False)

    def _set(self, config: Config, blob: ParsedBlob, cache: Cache, sound: bool) -> "Shaper":
        self._config, self._blob, self._cache, self._sound = config, blob, cache, sound
        return self

    @staticmethod
    def _built(blob: ParsedBlob) -> "Shaper":
        """The shaper of a blob that this process has just counted, and that nobody else holds."""
        config = audit.parameters(blob)
        return Shaper.__new__(Shaper)._set(config, blob, Cache(config, blob), sound=True)

    @property
    def n(self) -> int:
        """Amplitudes in a block."""
        return self._config.n

    @property
    def bits(self) -> int:
        """Bits in a block."""
        return self._config.bits or 0

    @property
    def max_level(self) -> int:
        """The threshold: the most that a block's weights add up to."""
        return self._config.max_level or 0

    @property
    def weights(self) -> tuple[int | None, ...]:
        """The weight of each amplitude, or None if it is never sent. The least is 0."""
        return self._config.weights

    @property
    def amplitudes(self) -> tuple[int, ...]:
        return self._config.amplitudes

    @property
    def levels(self) -> tuple[int, ...]:
        """The sums of weights up to the threshold, sorted."""
        return tuple(all_levels(self._config).tolist())

    @property
    def order(self) -> str:
        return self._config.order

    @property
    def profile(self) -> str:
        return self._config.profile

    @property
    def mantissa_bits(self) -> int | None:
        """The significant bits of a count in the rounded profile; otherwise None."""
        return self._config.mantissa_bits

    @property
    def band(self) -> int | None:
        """The rows that the rounded profile keeps of each stage; otherwise None."""
        return self._config.band

    @property
    def adaptive(self) -> bool:
        """Whether `mode` serves every shorter length and lower threshold."""
        return self._config.adaptive

    @property
    def num_sequences(self) -> Any:
        """The sequences in the trellis, as an mpz. The first 2**bits are in use."""
        return self._blob.total

    @property
    def crc(self) -> int:
        """The blob's CRC-32."""
        return int.from_bytes(bytes(self._own_blob()[-4:]), "little")

    @property
    def backend(self) -> str:
        """The kernels in use: "portable", "avx2" or "avx512"."""
        return self._codec.backend

    def check(self) -> None:
        """Raises BlobError unless every count follows from the blob's parameters.

        A loaded shaper does this by itself, once, before it first shapes or counts.
        """
        if not self._sound:
            audit.audit(self._config, self._blob)
            self._sound = True

    def mode(
        self, *, n: int | None = None, bits: int | None = None, max_level: int | None = None
    ) -> "Shaper":
        """The shaper that `build` gives for these arguments, bit for bit, on this one's memory.

        `n` defaults to this shaper's, and so does `max_level` unless `bits` is given. A mode that the blob
        cannot serve is a ConfigError.

        >>> from adess_c import build
        >>> table = build((0, 1, 3, 6), n=128, max_level=220, adaptive=True)
        >>> table.mode(n=96, bits=168).max_level
        128
        """
        if n is None and bits is None and max_level is None:
            return self
        self.check()
        config, blob = modes.select(self._config, self._blob, n, bits, max_level)
        return Shaper.__new__(Shaper)._set(config, blob, self._cache, sound=True)

    def frame(self, n: int, *, bits: int) -> Frame:
        """`n` amplitudes for exactly `bits` bits, from the fewest blocks, as even as they can be.

        >>> from adess_c import build
        >>> build((0, 1, 3, 6), n=128, max_level=220, adaptive=True).frame(1001, bits=1500)
        Frame(1500 bits in 1001 amplitudes: 1 x 188 in 126, 3 x 188 in 125, 4 x 187 in 125)
        """
        return make_frame(self, n, bits)

    @lazy
    def _codec(self) -> Codec:
        self.check()
        return Codec(self._config, self._blob, self._cache)

    def encode(self, bits: ArrayLike, *, threads: int = 1) -> NDArray[np.int16]:
        """Shapes 0s and 1s of shape (..., bits), most significant first, into amplitudes (..., n)."""
        return self._codec.encode(bits, False, threads)

    def decode(self, amplitudes: ArrayLike, *, threads: int = 1) -> NDArray[np.uint8]:
        """The bits of each block. One that `encode` cannot produce raises InvalidSequenceError."""
        return self._codec.decode(amplitudes, False, True, threads)[0]

    def try_decode(
        self, amplitudes: ArrayLike, *, threads: int = 1
    ) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """The bits of each block, and whether it is valid. The bits of an invalid one are 0."""
        return self._codec.decode(amplitudes, False, False, threads)

    def encode_packed(self, data: ArrayLike | bytes, *, threads: int = 1) -> NDArray[np.int16]:
        """As `encode`, from `numpy.packbits(bits, axis=-1)` or one block's bytes. Padding is ignored."""
        block = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else data
        return self._codec.encode(block, True, threads)

    def decode_packed(self, amplitudes: ArrayLike, *, threads: int = 1) -> NDArray[np.uint8]:
        """As `decode`, to `numpy.packbits(bits, axis=-1)`."""
        return self._codec.decode(amplitudes, True, True, threads)[0]

    def try_decode_packed(
        self, amplitudes: ArrayLike, *, threads: int = 1
    ) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
        """As `try_decode`, to `numpy.packbits(bits, axis=-1)`."""
        return self._codec.decode(amplitudes, True, False, threads)

    def encode_index(self, i: Any) -> NDArray[np.int16]:
        """The sequence with index `i`, an int or mpz below `num_sequences`."""
        return self._codec.encode_index(i)

    def decode_index(self, amplitudes: ArrayLike) -> Any:
        """The index of one sequence, as an mpz. It may be any below `num_sequences`."""
        return self._codec.decode_index(amplitudes)

    @lazy
    def _distribution(self) -> NDArray[np.float64]:
        self.check()
        return symbol_distribution(self._blob)

    def amplitude_distribution(self) -> NDArray[np.float64]:
        """The probability of each amplitude, counted over the 2**bits sequences in use."""
        return self._distribution.copy()

    def average_energy(self) -> float:
        """The mean square of an amplitude."""
        return average_energy(self._distribution, self.amplitudes)

    def rate_loss(self) -> float:
        """The entropy of the amplitude distribution less bits / n, in bit per amplitude."""
        return divergence(self._distribution, self._distribution, self.bits / self.n)

    def divergence(self, p: ArrayLike) -> float:
        """The divergence of the sequences from independent draws of `p`, in bit per amplitude."""
        target = checks.distribution(p)
        if len(target) != len(self.amplitudes):
            raise ConfigError(
                f"the shaper has {len(self.amplitudes)} amplitudes, got {len(target)} probabilities"
            )
        return divergence(self._distribution, target, self.bits / self.n)

    def footprint(self) -> Footprint:
        """The memory that it takes on a transceiver, and here once it is in full use."""
        return measure(self._codec)

    def _own_blob(self) -> bytes | NDArray[np.uint8]:
        if self._blob.is_mode:
            return freeze(replace(self._config, adaptive=False, max_bytes=MAX_BLOB_BYTES))
        return self._blob.data

    def to_bytes(self) -> bytes:
        """The blob. For a mode, it is built now, and is the one that `build` gives for that mode alone."""
        return bytes(self._own_blob())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the blob. The file appears whole or not at all."""
        with atomic_write(path) as file:
            file.write(np.frombuffer(self._own_blob(), np.uint8).data)

    def __reduce__(self) -> tuple[Any, ...]:
        limit = self._cache.limit
        make = Shaper if limit == DEFAULT_CACHE_BYTES else partial(Shaper, cache_bytes=limit)
        return make, (self.to_bytes(),)

    def __repr__(self) -> str:
        names = ("weights", "n", "bits", "max_level", "order", "profile")
        return f"Shaper({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"
