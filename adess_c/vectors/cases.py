"""One golden case, and its forms in the C interface."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from .._base.progress import progress_bar
from ..shaper import Shaper

REASONS = ("symbol", "level", "rounding", "index", "length")  # a .mem file numbers them from 1
MAX_AMPLITUDES = 1 << 22  # over all the cases of one file


class Mode(NamedTuple):
    """A mode of an adaptive blob, as `adess_select` takes it."""

    n: int
    max_level: int
    bits: int

    @staticmethod
    def of(shaper: Shaper) -> "Mode":
        return Mode(shaper.n, shaper.max_level, shaper.bits)

    def select(self, shaper: Shaper) -> Shaper:
        return shaper if self == Mode.of(shaper) else shaper.mode(**self._asdict())


@dataclass(frozen=True)
class Case:
    """A block, with the index that it carries or else the reason why it is invalid."""

    id: int
    comment: str
    amplitudes: tuple[int, ...]
    index: int | None = None
    reason: str | None = None
    mode: Mode | None = None  # None: the blob's own

    def __str__(self) -> str:
        return f"case {self.id} ({self.comment})" if self.comment else f"case {self.id}"

    def packed_bits(self, shaper: Shaper) -> bytes:
        """The index as `numpy.packbits` packs its bits; zeros for an invalid case."""
        bits = (self.mode or shaper).bits
        return ((self.index or 0) << (-bits % 8)).to_bytes((bits + 7) // 8, "big")

    def symbols(self, shaper: Shaper) -> bytes:
        """Positions in the amplitude list; an unknown amplitude gets the first position past it."""
        positions = {amplitude: position for position, amplitude in enumerate(shaper.amplitudes)}
        return bytes(positions.get(amplitude, len(positions)) for amplitude in self.amplitudes)


def collect(source: Iterable[Case]) -> list[Case]:
    """The cases as a list, under a progress bar."""
    cases = []
    with progress_bar(None, " cases", "vectors") as bar:
        for case in source:
            cases.append(case)
            bar.update()
    return cases


def has_modes(cases: Sequence[Case]) -> bool:
    return any(case.mode for case in cases)


def code_book(shaper: Shaper) -> dict[str, Any]:
    """The parameters that fix which block an index gives. The three exact profiles share them."""
    return {
        "weights": list(shaper.weights),
        "amplitudes": list(shaper.amplitudes),
        "n": shaper.n,
        "bits": shaper.bits,
        "max_level": shaper.max_level,
        "order": shaper.order,
        "mantissa_bits": shaper.mantissa_bits,
        "band": shaper.band,
    }


def first_difference(found: Sequence[object], expected: Sequence[object]) -> str:
    """Where two unequal blocks part."""
    for position, (one, other) in enumerate(zip(found, expected, strict=False)):
        if one != other:
            return f"{one} at position {position}, expected {other}"
    return f"{len(found)} values, expected {len(expected)}"
