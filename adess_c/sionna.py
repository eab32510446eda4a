"""Shaped 5G QAM as two Sionna blocks, around Sionna's own LDPC code. It needs the `sionna` extra.

Shaping and demapping run on the CPU, outside autograd and `torch.compile`'s graphs.
"""

from typing import Any

from ._base.checks import integer
from .errors import ConfigError
from .link.layout import group_labels
from .link.matchers import Matcher, Uniform
from .link.pas import QamPas, qam_symbols
from .link.qam import axis_of

try:
    import torch
    from sionna.phy import Block
    from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder
except ImportError as error:
    raise ImportError(
        f"adess_c.sionna needs Sionna 2 and PyTorch: install adess-c with its 'sionna' extra ({error})"
    ) from error

__all__ = ["Receiver", "Transmitter"]

# What LDPC5GEncoder takes.
_MIN_K, _MAX_K = 12, 8448
_MAX_RATE = 0.95
_LIFTING_SIZES = sorted(a << j for a in (2, 3, 5, 7, 9, 11, 13, 15) for j in range(8) if a << j <= 384)


def _punctured(k: int, n: int) -> int | None:
    """The 2 Z information bits that the 5G code never sends, or None if Sionna has no code of these sizes.

    The base graph and the lifting size Z follow TS 38.212, 7.2.2 and 5.2.2. An encoder would tell as well,
    but the search for a k that works cannot build thousands.
    """
    rate = k / n
    if k <= 292 or (k <= 3824 and rate <= 0.67) or rate <= 0.25:  # base graph 2
        columns, most, least_rate = 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6, 3840, 1 / 5
    else:
        columns, most, least_rate = 22, _MAX_K, 1 / 3
    if not (_MIN_K <= k <= most and least_rate <= rate <= _MAX_RATE):
        return None
    return 2 * next(z for z in _LIFTING_SIZES if z * columns >= k)


def _obstacle(k: int, n: int, shaped: int) -> str | None:
    """Why the 5G code of these sizes cannot send `shaped` information bits, if it cannot."""
    if (punctured := _punctured(k, n)) is None:
        return (
            f"Sionna's 5G code takes k from {_MIN_K} to {_MAX_K}, at rates from 1/5 (1/3 for k past 3824) "
            f"to {_MAX_RATE}"
        )
    if k - punctured < shaped:
        return (
            f"the code never sends its first {punctured} information bits, and the other {k - punctured} "
            f"cannot hold the {shaped} shaped label bits"
        )
    return None


def _require_layout(k: int, n: int, shaped: int) -> None:
    if obstacle := _obstacle(k, n, shaped):
        working = [other for other in range(_MAX_K, 0, -1) if not _obstacle(other, n, shaped)]
        advice = "No k works: change the frame's length, or take a matcher of fewer amplitudes"
        if working:
            advice = f"The nearest k that works is {min(working, key=lambda other: abs(other - k))}"
        raise ConfigError(f"k = {k} does not work for {n} code bits: {obstacle}. {advice}")


class Transmitter(Block):  # type: ignore[misc]
    """(..., data_bits) bits to (..., matcher.n // 2) QAM symbols of TS 38.211, at unit mean power.

    The 5G LDPC code with `k` information bits fills the symbols. If an axis of the QAM has more amplitudes
    than the matcher, the low amplitude bits are unshaped and may carry parity. With a `Uniform` matcher
    this is the standard's own chain: code, bit interleaver and mapper.

    `rate` is the data bits a symbol. `encoder` is Sionna's, and `pas` is the `QamPas` around it.
    """

    def __init__(
        self,
        matcher: Matcher,
        *,
        num_bits_per_symbol: int,
        k: int,
        precision: str | None = None,
        device: str | None = None,
    ) -> None:
        super().__init__(precision=precision, device=device)
        axis, self.k = axis_of(num_bits_per_symbol), integer("k", k)
        self.num_bits_per_symbol, self.num_symbols = 2 * axis.bits_per_symbol, qam_symbols(matcher)
        self.n = self.num_symbols * self.num_bits_per_symbol
        shaped = matcher.n * (group_labels(matcher, axis).bits_per_symbol - 1)
        _require_layout(self.k, self.n, 0 if isinstance(matcher, Uniform) else shaped)
        # Without num_bits_per_symbol, so without the interleaver, which would move the labels.
        self.encoder = LDPC5GEncoder(self.k, self.n, precision=self.precision, device=self.device)
        self.pas = QamPas(
            matcher, self.k, bits_per_symbol=self.num_bits_per_symbol, punctured=2 * self.encoder.z
        )
        self.data_bits, self.rate = self.pas.data_bits, self.pas.rate

    @torch.compiler.disable  # type: ignore[untyped-decorator]
    def call(self, bits: torch.Tensor) -> torch.Tensor:
        words = _by_rows(self.encoder, self.pas.shape(bits), self.n)
        return torch.as_tensor(self.pas.modulate(words), dtype=self.cdtype, device=self.device)


class Receiver(Block):  # type: ignore[misc]
    """`(y, no)` to (..., data_bits) bits. `y` is (..., num_symbols) equalized symbols.

    `no` is the complex noise variance: one number, or a tensor that broadcasts to `y`, as in Sionna's
    `Demapper`. With `return_valid`, a second result says for each frame whether the matcher could have
    sent it; the shaped bits of one that it could not are 0. Other keywords go to `LDPC5GDecoder`.
    """

    def __init__(self, transmitter: Transmitter, *, return_valid: bool = False, **decoder: Any) -> None:
        if not isinstance(transmitter, Transmitter):
            raise ConfigError(f"a Receiver needs its Transmitter, got {transmitter!r}")
        if fixed := sorted(decoder.keys() & {"hard_out", "return_infobits", "return_state", "harq_mode"}):
            raise ConfigError(f"deshaping takes one decision for each information bit, so {fixed[0]} is set")
        place = {name: decoder.pop(name, getattr(transmitter, name)) for name in ("precision", "device")}
        super().__init__(**place)
        self.pas, self.return_valid = transmitter.pas, return_valid
        self.decoder = LDPC5GDecoder(transmitter.encoder, **place, **decoder)

    @torch.compiler.disable  # type: ignore[untyped-decorator]
    def llrs(self, y: torch.Tensor, no: torch.Tensor | float) -> torch.Tensor:
        """(..., n) LLRs of the code word under the symbols' priors, with Sionna's sign: ln P(1) / P(0)."""
        return torch.as_tensor(-self.pas.demap(y, no), dtype=self.dtype, device=self.device)

    @torch.compiler.disable  # type: ignore[untyped-decorator]
    def call(
        self, y: torch.Tensor, no: torch.Tensor | float
    ) -> torch.Tensor | tuple[torch.Tensor, torch.Tensor]:
        data, valid = self.pas.deshape(_by_rows(self.decoder, self.llrs(y, no), self.pas.k))
        bits = torch.as_tensor(data, dtype=self.dtype, device=self.device)
        return (bits, torch.as_tensor(valid, device=self.device)) if self.return_valid else bits


def _by_rows(block: Block, frames: Any, length: int) -> torch.Tensor:
    """A block's `length` outputs for each frame, in a batch of any shape, even an empty one."""
    rows = torch.as_tensor(frames, dtype=block.dtype, device=block.device).reshape(-1, frames.shape[-1])
    return (block(rows) if len(rows) else rows.new_empty(0)).reshape(*frames.shape[:-1], length)
