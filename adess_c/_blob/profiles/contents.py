"""What a profile puts into a blob."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._trellis.levels import Levels, Trellis

Words = NDArray[np.uint32]


@dataclass(frozen=True)
class Contents:
    top: int  # the top level
    levels: Levels  # the LUT
    total: Any  # the number of sequences
    on_top: Any  # those of them on the top level; only the optimum order needs it
    payload: Iterable[Words]  # piece by piece; each is good until the next is drawn
    most_words: int  # a bound on the payload
    fields: dict[str, int] = field(default_factory=dict)  # the profile's own header fields


def exact_contents(trellis: Trellis, payload: Iterable[Words], most_words: int) -> Contents:
    return Contents(trellis.top, trellis.levels, trellis.total, trellis.on_top, payload, most_words)


def count_words(total: Any) -> int:
    """The header's `words`: those that hold twice the number of sequences."""
    return int(total.bit_length()) // 32 + 1


def words_of_bits(bits: NDArray[np.float64]) -> NDArray[np.int64]:
    """The words that hold numbers with these logarithms to base 2."""
    return bits.astype(np.int64) // 32 + 1


def to_words(value: Any, words: int) -> Words:
    """A number in two's complement."""
    return np.frombuffer(value.to_bytes(4 * words, "little", signed=True), np.uint32)
