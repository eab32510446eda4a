"""Refusing a shaper that the cores cannot take, with advice on what would fit."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from ..._blob import audit
from ..._blob.parser import ParsedBlob
from ..._blob.profiles import BY_NAME, profile_of
from ..._blob.rom import RomLayout, rom_layout, why_no_core
from ..._blob.writer import freeze
from ..._trellis.config import Config
from ...errors import ConfigError

MAX_ROM_BITS = 2**24


def _bits_if_it_fits(config: Config, modes: bool) -> int:
    """The ROM of another shaper, or 0. Only a blob of up to a byte for each bit of the limit is built."""
    try:
        blob = ParsedBlob(freeze(replace(config, adaptive=modes, max_bytes=MAX_ROM_BITS)), with_crc=False)
    except ConfigError:
        return 0
    bits = rom_layout(audit.parameters(blob), blob, modes).bits
    return 0 if why_no_core(config, blob) or bits > MAX_ROM_BITS else bits


def _longest(config: Config, modes: bool) -> Config | None:
    """The longest block that fits at the same rate. The search doubles the length, then bisects."""

    def shortened(n: int) -> Config:
        return replace(config, n=n, bits=(config.bits or 0) * n // config.n, max_level=None)

    def too_large(n: int) -> bool:
        return not _bits_if_it_fits(shortened(n), modes)

    n = 1
    while n <= config.n and not too_large(n):
        n *= 2
    longest = bisect_left(range(min(n, config.n + 1)), True, n // 2 + 1, key=too_large) - 1
    return shortened(longest) if longest else None


def _what_fits(config: Config, blob: ParsedBlob, modes: bool) -> Iterator[str]:
    if modes and (bits := rom_layout(config, blob, False).bits) <= MAX_ROM_BITS:
        yield f"its own mode alone ({bits:,} bits, with --no-adaptive)"
    if profile_of(config).exact:
        for name in (name for name, profile in BY_NAME.items() if not profile.exact):
            if bits := _bits_if_it_fits(replace(config, profile=name, max_level=None), modes):
                yield f"the profile {name} ({bits:,} bits, with a code book of its own)"
    if 0 < 2 * len(blob.levels) <= (top := blob.header["top"]):
        yield f"smaller weights (a stage has a word for each budget, here up to {top:,})"
    if shorter := _longest(config, modes):
        yield f"n={shorter.n} with bits={shorter.bits}, at the lowest threshold that carries them"


def checked_layout(config: Config, blob: ParsedBlob, modes: bool) -> RomLayout:
    """The layout of a core that is within every limit."""
    if reason := why_no_core(config, blob):
        raise ConfigError(reason)
    layout = rom_layout(config, blob, modes)
    if layout.bits > MAX_ROM_BITS:
        advice = "; or ".join(_what_fits(config, blob, modes)) or "a lower threshold"
        raise ConfigError(
            f"a core's ROM would take {layout.bits:,} bits, over the limit of {MAX_ROM_BITS:,}. "
            f"What would fit: {advice}"
        )
    return layout
