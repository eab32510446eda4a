"""The ROMs of a hardware core: their shapes and their size, found without counting.

rtl/adess_counts.v and rtl/adess_mode.v read them, and adess_c/export/rtl fills them.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._trellis.config import ORDERS, Config
from .._trellis.levels import Levels
from . import audit
from .parser import HEADER_BYTES, ParsedBlob
from .profiles import profile_of

MAX_EDGES = 16
MAX_COUNT_BITS = 2**15 - 1  # a core adds a limb, which is no wider than a count, to a 16-bit bit position


class Rom(NamedTuple):
    name: str
    width: int
    depth: int


def address_bits(depth: int) -> int:
    """Verilog's $clog2."""
    return (depth - 1).bit_length()


@dataclass(frozen=True)
class RomLayout:
    """Stage m keeps a word for each budget from firsts[m] to lasts[m], and the stages follow each other.

    Word p of that sequence is in bank p % banks. With `modes`, there is a stage n too: the modes' roots.
    """

    n: int
    top: int
    optimum: bool
    modes: bool
    firsts: Levels
    lasts: Levels
    count_bits: int  # of the number of sequences; no walk meets a larger count
    mantissa_bits: int
    banks: int
    edge_copies: tuple[int, ...]  # the copy of the banks that each edge reads

    @property
    def exponent_bits(self) -> int:
        return (self.count_bits - self.mantissa_bits + 1).bit_length()

    @property
    def entry_bits(self) -> int:
        """The mantissa's top bit is not stored."""
        return self.exponent_bits + self.mantissa_bits - 1

    @property
    def level_bits(self) -> int:
        """Room for top + 1, which stands for any weight that no block can afford."""
        return (self.top + 1).bit_length()

    @property
    def words(self) -> int:
        return int((self.lasts - self.firsts + 1).sum())

    @property
    def depth(self) -> int:
        """Of a bank. A position is never narrower than the budget that is added to it."""
        return max(-(-self.words // self.banks), 2 ** (self.level_bits - 1) // self.banks + 1, 2)

    @property
    def position_bits(self) -> int:
        return address_bits(self.depth * self.banks)

    @property
    def copies(self) -> int:
        return max(self.edge_copies) + 1

    @property
    def roms(self) -> list[Rom]:
        """The stage records; the top levels, if modes need them; then the banks of each copy."""
        stages = Rom("stages", 2 * self.level_bits + self.position_bits, max(self.n, 2))
        tops = Rom("tops", self.count_bits.bit_length() + self.level_bits, self.words)
        width, depth = self.entry_bits << self.optimum, self.depth
        banks = [Rom(f"counts_{number:03}", width, depth) for number in range(self.copies * self.banks)]
        return [stages, *[tops] * (self.modes and self.optimum), *banks]

    @property
    def bits(self) -> int:
        return sum(rom.width * rom.depth for rom in self.roms)


def _share_banks(weights: tuple[int, ...], top: int) -> tuple[int, tuple[int, ...]]:
    """The fewest banks that need the fewest copies, and each edge's copy.

    Two weights that are equal modulo the banks need two copies. Each edge has a multiplexer over all
    banks, so there are at most four for each weight, and 32 in all.
    """
    distinct = sorted({weight for weight in weights if weight <= top})
    choices = [banks for banks in (2, 4, 8, 16, 32) if banks <= 4 << address_bits(len(distinct))]
    banks = min(choices, key=lambda banks: max(Counter(weight % banks for weight in distinct).values()))
    copies = {w: sum((w - other) % banks == 0 for other in distinct[:i]) for i, w in enumerate(distinct)}
    return banks, tuple(copies.get(weight, 0) for weight in weights)


def _band(config: Config, blob: ParsedBlob) -> tuple[Levels, Levels]:
    """The least and the most budget that a stage's band has a count for, in either part of the order."""
    header, parts = blob.header, 1 + ORDERS.index(config.order)
    payload = header["symbols"] + 2 * header["edges"] + 2 * header["words"] + header["rows"]
    records = np.frombuffer(blob.data, "<u4", 2 * parts * config.n, HEADER_BYTES + 4 * payload)
    rows = records[::2].reshape(parts, config.n).astype(np.int64)
    starts = np.append(blob.levels, header["top"] + 1).astype(np.int64)
    # In the optimum order, the first part's count for a budget r is in the word of r + 1.
    moved = np.arange(parts)[::-1, None]
    firsts, lasts = starts[rows] + moved, starts[rows + header["band"]] - 1 + moved
    return firsts.min(axis=0), np.minimum(lasts.max(axis=0), header["top"])


def has_modes(config: Config) -> bool:
    """Whether a core serves modes by default. Blobs that derive their stages are all adaptive unasked."""
    return config.adaptive and profile_of(config).random_access


def why_no_core(config: Config, blob: ParsedBlob) -> str:
    """The limit of the cores that a shaper is past, its ROM's size apart; or else nothing."""
    if len(config.edges) > MAX_EDGES:
        return f"the cores send at most {MAX_EDGES} amplitudes, and the blob sends {len(config.edges)}"
    if (bits := blob.total.bit_length()) > MAX_COUNT_BITS:
        return f"the cores take counts of at most {MAX_COUNT_BITS:,} bits, and the blob's have {bits:,}"
    return ""


def rom_layout(config: Config, blob: ParsedBlob, modes: bool) -> RomLayout:
    n, top, count_bits = config.n, blob.header["top"], int(blob.total.bit_length())
    firsts, lasts = np.zeros(n + modes, np.int64), np.full(n + modes, top, np.int64)
    if not modes:
        heaviest = max(weight for weight in config.edge_weights if weight <= top)
        firsts = np.maximum(top - heaviest * np.arange(n, 0, -1), 0)  # no walk has less budget left
        if config.band is not None:
            least, lasts = _band(config, blob)
            firsts = np.maximum(firsts, least)
    mantissa_bits = min(config.mantissa_bits or count_bits, count_bits)
    banks, copies = _share_banks(config.edge_weights, top)
    optimum = config.order == "optimum"
    return RomLayout(n, top, optimum, modes, firsts, lasts, count_bits, mantissa_bits, banks, copies)


def rom_bits(config: Config, blob: ParsedBlob) -> int:
    """The ROM of one core as it is exported by default, or 0 if there is none. A mode has its blob's."""
    if blob.is_mode:
        blob = ParsedBlob(blob.data, with_crc=False)
        config = audit.parameters(blob)
    return 0 if why_no_core(config, blob) else rom_layout(config, blob, has_modes(config)).bits
