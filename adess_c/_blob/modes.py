"""Finding a mode in a blob: a shorter length, a lower threshold, or other bits."""

from dataclasses import replace

import numpy as np

from .._base import checks
from .._trellis.config import Config
from .._trellis.levels import candidate_levels, find_trellis
from ..errors import ConfigError
from .arguments import check_bits
from .parser import ParsedBlob
from .profiles import profile_of


def _not_adaptive(own: Config, wanted: Config) -> ConfigError:
    size = f"{wanted.bits} bits" if wanted.max_level is None else f"max_level={wanted.max_level}"
    return ConfigError(
        f"the blob serves only n={own.n} with max_level={own.max_level}, got n={wanted.n} with {size}; "
        "build it with adaptive=True (--adaptive)"
    )


def _select(own: Config, blob: ParsedBlob, wanted: Config, max_level: int) -> ParsedBlob:
    """The mode of the wanted length at a threshold, as yet with no bits."""
    if (mode := blob.select(wanted.n, max_level)) is None:
        raise _not_adaptive(own, wanted)
    return mode


def _lowest_level(own: Config, blob: ParsedBlob, wanted: Config) -> int:
    """The `max_level` that `build` finds for the wanted length and bits; the blob's own if that is lower."""
    profile, scale, top = profile_of(own), own.scale, None
    if own.adaptive and profile.random_access:

        def total(level: int) -> int:
            return int(_select(own, blob, wanted, level * scale).total)

        top = profile.lowest_stored(wanted, blob.levels.astype(np.int64), total)
    elif not own.adaptive and wanted.n != own.n:
        raise _not_adaptive(own, wanted)
    if top is None:
        try:
            levels = candidate_levels(replace(wanted, max_level=own.max_level))
            top = profile.lowest_top(find_trellis(wanted, levels))
        except ConfigError:
            return own.max_level or 0
    return min(top * scale, own.max_level or 0)


def select(
    own: Config, blob: ParsedBlob, n: int | None, bits: int | None, max_level: int | None
) -> tuple[Config, ParsedBlob]:
    """A mode of a sound blob: its configuration, and the blob as that mode reads it."""
    n = own.n if n is None else checks.integer("n of a mode", n, 1, own.n)
    bits = None if bits is None else check_bits(bits, n, len(own.edges))
    if max_level is not None:
        max_level = checks.integer("max_level of a mode", max_level, 0, own.max_level or 0)
    elif bits is None:
        max_level = own.max_level
    wanted = replace(own, n=n, bits=bits, max_level=max_level)
    if max_level is None:
        max_level = _lowest_level(own, blob, wanted)
    # The runtime's top level may be one that n symbols skip, where that makes no difference to a walk.
    top = int(candidate_levels(replace(wanted, max_level=max_level))[-1])
    mode = _select(own, blob, wanted, top * own.scale)
    carried = int(mode.total.bit_length()) - 1
    if bits is not None and bits > carried:
        whose = "the blob's " if max_level == own.max_level else ""
        raise ConfigError(
            f"{whose}max_level={max_level} carries {carried} bits in {n} amplitudes, not {bits}"
        )
    bits = carried if bits is None else bits
    mode.settle(bits, max_level)
    band = own.band and min(own.band, len(mode.levels))
    return replace(wanted, bits=bits, max_level=max_level, band=band), mode
