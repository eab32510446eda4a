"""A whole link, and the way of one batch of frames through it."""

import hashlib
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from .._base.checks import integer
from .._base.lazy import lazy
from ..errors import ConfigError
from ..shaper import Shaper
from .ask import Ask
from .channel import Channel, add_noise
from .checks import Bits
from .ldpc import LdpcCode
from .matchers import Matcher, require_matcher
from .pas import Pas

BATCH_FRAMES = 2048  # part of what a seed means: each batch has its own random streams


def _random_bits(rng: np.random.Generator, frames: int, length: int) -> Bits:
    words = rng.integers(2**64, size=(frames, length // 64 + 1), dtype=np.uint64)
    return np.unpackbits(words.view(np.uint8), axis=1, count=length)


def _fill(matcher: Matcher, code: LdpcCode, bits: int | None) -> Matcher:
    """The matcher for a whole code word: this one, or a frame of its blocks."""
    width = Ask(matcher.amplitudes).bits_per_symbol
    n, spare = divmod(code.n, width)
    misfit = f"{matcher.n} symbols hold {matcher.n * width} code bits, but the code has {code.n}"
    if spare:
        raise ConfigError(f"{misfit}, which do not fill symbols of {width} bits")
    if n == matcher.n and bits in (None, matcher.bits):
        return matcher
    if not isinstance(matcher, Shaper):
        raise ConfigError(misfit if n != matcher.n else f"the matcher takes {matcher.bits} bits, not {bits}")
    if n % matcher.n and not matcher.adaptive:
        raise ConfigError(f"{misfit}: build an adaptive blob, or one whose n divides {n}")
    if bits is not None:
        return matcher.frame(n, bits=bits)
    for most in range(n * matcher.bits // matcher.n, 0, -1):  # shorter blocks may carry a few bits less
        with suppress(ConfigError):
            return matcher.frame(n, bits=most)
    return matcher.frame(n, bits=0)


class Link:
    """A matcher and an LDPC code, joined by PAS. `name` labels it in results files.

    A `Shaper` of another length than the code word fills it through `Shaper.frame`, with `bits` shaped
    bits. By default these are the most that it carries without passing its own rate.
    """

    def __init__(
        self, matcher: Matcher, code: LdpcCode | str, name: str = "", *, bits: int | None = None
    ) -> None:
        self.code = code if isinstance(code, LdpcCode) else LdpcCode(code)
        bits = None if bits is None else integer("bits", bits, 0)
        self.pas = Pas(_fill(require_matcher(matcher), self.code, bits), self.code.k)
        self.name = name or type(matcher).__name__.lower()

    @property
    def rate(self) -> float:
        """Data bits a symbol."""
        return self.pas.rate

    @lazy
    def fingerprint(self) -> str:
        """Tells links apart by what they do, so it needs nothing from a matcher but its protocol."""
        data = _random_bits(np.random.default_rng(0), 16, self.pas.data_bits)
        settings = repr((self.code, self.pas.ask.amplitudes, self.pas.prior.round(9).tolist()))
        return hashlib.sha256(settings.encode() + self.pas.shape(data).tobytes()).hexdigest()

    def run_batch(self, channel: Channel, seed: int, batch: int, frames: int) -> NDArray[np.int64]:
        """Send the first `frames` frames of a batch. Returns (frame, wrong data bits) for each in error."""
        pas, code = self.pas, self.code
        # glibc maps large arrays anew each time, with a page fault every 4 kB, until it has freed a larger
        # one of less than 32 MiB. The largest below is the LLRs: 2048 * 2304 * 4 bytes = 18 MiB.
        np.empty(19 * 2**20, np.uint8)
        source, noise = (
            np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(batch, stream))))
            for stream in range(2)
        )
        variance = channel.variance(pas.ask.amplitudes, pas.prior)
        data = _random_bits(source, frames, pas.data_bits)
        received = add_noise(pas.modulate(code.encode(pas.shape(data))), variance, noise)
        restored, valid = pas.deshape(code.decode(pas.demap(received, variance)).bits[:, : code.k])
        wrong = restored != data
        failed = np.flatnonzero(wrong.any(axis=1) | ~valid)
        return np.column_stack([failed, wrong[failed].sum(axis=1)])
