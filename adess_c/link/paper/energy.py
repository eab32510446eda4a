"""The paper's other experiment: the average energy of generalized ESS over the factor f."""

import math
from dataclasses import dataclass

from ... import build, weights_from_distribution
from ..schemes import ess, oess

N, BITS, LAMBDA = 224, 336, 0.1
FACTORS = tuple(tenths / 10 for tenths in range(1, 62))


@dataclass(frozen=True)
class EnergyPoint:
    """The mean energy of an amplitude; classical ESS and OESS have no `f`."""

    scheme: str
    f: float | None
    weights: tuple[int | None, ...]
    bits: int
    average_energy: float


def energy_points() -> list[EnergyPoint]:
    """ESS, OESS, and for each f the lowest threshold that carries BITS, with all the bits it carries."""
    target = [math.exp(-LAMBDA * amplitude**2) for amplitude in (1, 3, 5, 7)]
    points = [
        EnergyPoint(name, None, shaper.weights, shaper.bits, shaper.average_energy())
        for name, shaper in (("ess", ess(N, BITS)), ("oess", oess(N, BITS)))
    ]
    for f in FACTORS:
        weights = weights_from_distribution(target, f)
        shaper = build(weights, N, max_level=build(weights, N, bits=BITS).max_level)
        points.append(EnergyPoint("gess", f, weights, shaper.bits, shaper.average_energy()))
    return points
