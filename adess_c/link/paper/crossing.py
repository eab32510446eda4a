"""Finds the setting at which a frame error rate crosses its target, from few errors.

Near the crossing, ln FER is close to a line in the setting. Each probe updates a posterior over that
line's crossing and slope, and the next probe goes to the crossing expected so far. Nearly all frames
are thus spent where they count, and a probe that is far off ends after a few errors.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..tally import Tally

# probe(setting, frames, max_errors, attempt): a run on random numbers that no other attempt shares.
Probe = Callable[[int, int, int, int], Tally]

_SLOPE = 0.12  # the prior's median gain in ln FER for one step of the setting
_SLOPES = np.linspace(-2.5, 2.5, 41)[:, None]  # in standard deviations of 0.7 in its logarithm
_MARGIN = 60  # how far past its limits the crossing may lie
_MAX_PROBES = 60


@dataclass(frozen=True)
class Crossing:
    """`setting` is the largest that stays below the target, or None if not even the lowest does.

    `error` is the standard error of the crossing, and 0 where a limit was met. `frames` and
    `frame_errors` count the probes near it.
    """

    setting: int | None
    error: float
    frames: int
    frame_errors: int


def _fit(probes: list[tuple[int, Tally]], low: int, high: int, target: float) -> tuple[float, float]:
    """The posterior mean of the crossing, and its standard deviation."""
    crossings = np.arange(low - _MARGIN, high + _MARGIN, 0.25)
    slopes = _SLOPE * np.exp(0.7 * _SLOPES)
    belief = np.zeros_like(crossings) - _SLOPES**2 / 2
    for setting, tally in probes:
        log_fer = np.minimum(math.log(target) + slopes * (setting - crossings), 0)
        # The curve bends, so a probe far above the target is trusted to only a tenth of that distance.
        distance = math.log(max(tally.fer / target, 1))
        trust = 1 / (1 + tally.frame_errors * (0.1 * distance) ** 2)
        belief += trust * (tally.frame_errors * log_fer - tally.frames * np.exp(log_fer))
    weights = np.exp(belief - belief.max()).sum(axis=0)
    mean = float(np.average(crossings, weights=weights))
    return mean, math.sqrt(np.average((crossings - mean) ** 2, weights=weights))


def find_crossing(probe: Probe, low: int, high: int, guess: float, target: float, errors: int) -> Crossing:
    """Search from `low` to `high` until `errors` errors are seen near the crossing, or a limit is clear."""
    probes: list[tuple[int, Tally]] = []
    setting = min(max(round(guess), low), high)
    while True:
        # A probe lasts for an expected quarter of the errors; after a surprise it is cut short.
        share = max(errors / 4, 6)
        probes.append((setting, probe(setting, math.ceil(share / target), math.ceil(2 * share), len(probes))))
        mean, deviation = _fit(probes, low, high, target)
        best = min(max(round(mean), low), high)
        near = [tally for x, tally in probes if abs(x - best) * _SLOPE < 0.7]
        frames, seen = sum(tally.frames for tally in near), sum(tally.frame_errors for tally in near)
        # At a limit, the counts there decide; 2.5 standard deviations of their square root are enough.
        here = [tally for x, tally in probes if x == best]
        excess = 2 * (
            math.sqrt(sum(tally.frame_errors for tally in here))
            - math.sqrt(target * sum(tally.frames for tally in here))
        )
        if best == high and excess < -2.5:
            return Crossing(high, 0, frames, seen)
        if best == low and excess > 2.5:
            return Crossing(None, 0, frames, seen)
        settled = seen >= errors and seen < 2 * target * frames
        if settled or len(probes) == _MAX_PROBES:
            return Crossing(min(math.floor(mean), high) if mean >= low else None, deviation, frames, seen)
        setting = best
        if len(probes) == 2 and all(tally.fer < 4 * target for _, tally in probes):
            setting = min(best + round(2 / _SLOPE), high)  # errors come cheaply there, and give the slope
