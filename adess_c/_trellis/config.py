"""The checked arguments of `build`."""

import math
from dataclasses import dataclass

from .._base.lazy import lazy

# In the order of their numbers in include/adess_format.h.
ORDERS = ("lexicographic", "optimum")


@dataclass(frozen=True)
class Config:
    """What a user asked for. The least weight is 0."""

    weights: tuple[int | None, ...]
    n: int
    bits: int | None
    max_level: int | None
    amplitudes: tuple[int, ...]
    order: str
    profile: str
    mantissa_bits: int | None
    band: int | None
    max_bytes: int
    adaptive: bool = False

    @lazy
    def scale(self) -> int:
        """The weights' common factor. The trellis counts levels in this unit."""
        return math.gcd(*(weight for weight in self.weights if weight)) or 1

    @lazy
    def edges(self) -> tuple[tuple[int, int], ...]:
        """The (weight, symbol) of each edge, in the order of the enumeration."""
        return tuple(sorted((w // self.scale, j) for j, w in enumerate(self.weights) if w is not None))

    @lazy
    def edge_weights(self) -> tuple[int, ...]:
        return tuple(weight for weight, _ in self.edges)
