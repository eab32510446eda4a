"""Error counts, and the rates that they estimate."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from . import checks


@dataclass(frozen=True)
class Tally:
    """What `frames` frames of `data_bits` bits each came to."""

    data_bits: int
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def ber(self) -> float:
        """Of the data bits, after deshaping."""
        return self.bit_errors / max(self.frames * self.data_bits, 1)

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Wilson's score interval for the frame error rate."""
        z = NormalDist().inv_cdf(0.5 + checks.number("confidence", confidence, 0.01, 1 - 1e-12) / 2)
        errors, scale = self.frame_errors, self.frames + z * z
        centre, reach = errors + z * z / 2, z * math.sqrt(errors * (1 - self.fer) + z * z / 4)
        return (
            (centre - reach) / scale if errors else 0.0,
            (centre + reach) / scale if errors < self.frames else 1.0,
        )
