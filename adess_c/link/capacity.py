"""The capacity of a discrete memoryless channel, by Blahut and Arimoto's algorithm."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import AdessError, ConfigError
from . import checks
from .checks import Probabilities

_MAX_STEPS = 200_000
_LEAST_LOG = -600.0  # float64 ends near e**-708, so an input this rare is not 0 and can still come back


@dataclass(frozen=True, eq=False)
class Capacity:
    """`rate` in bit per channel use, and the `distribution` of the inputs that reaches it."""

    rate: float
    distribution: Probabilities

    @property
    def amplitude_distribution(self) -> Probabilities:
        """For inputs that are ascending ± pairs: the probability of each amplitude, smallest first."""
        if len(self.distribution) % 2:
            raise ConfigError(f"{len(self.distribution)} inputs do not pair up into amplitudes")
        folded: Probabilities = self.distribution + self.distribution[::-1]
        return folded[len(folded) // 2 :]


def _within_budget(logs: Probabilities, excess: Probabilities, price: float) -> tuple[Probabilities, float]:
    """Normalise exp(logs - price * excess) at the lowest price that makes the mean excess at most 0."""
    low, high = 0.0, math.inf
    for _ in range(200):
        tilted = logs - price * excess
        p = np.exp(np.maximum(tilted - tilted.max(), _LEAST_LOG))
        p /= p.sum()
        mean = float(p @ excess)
        if abs(mean) < 1e-13 or (mean < 0 and price == 0):
            break
        low, high = (price, high) if mean > 0 else (low, price)
        newton = min(max(price + mean / max(float(p @ (excess - mean) ** 2), 1e-300), 0), 2 * price + 1)
        price = newton if low < newton < high or newton == low == 0 else (low + min(high, 2 * price + 2)) / 2
    return p, price


def blahut_arimoto(
    transitions: ArrayLike,
    *,
    costs: ArrayLike | None = None,
    budget: float | None = None,
    tolerance: float = 1e-7,
) -> Capacity:
    """The capacity of the channel with P(y | x) = `transitions[x, y]`, to within `tolerance` bit.

    With `costs`, one for each input, the mean cost is held to `budget` at most.

    >>> round(blahut_arimoto([[0.75, 0.25, 0], [0, 0.25, 0.75]]).rate, 6)
    0.75
    """
    matrix = checks.real_array("transitions", transitions).astype(np.float64)
    if matrix.ndim != 2 or not matrix.size:
        raise ConfigError(
            f"transitions must be a matrix with one row for each input, got shape {matrix.shape}"
        )
    for x, row in enumerate(matrix):
        if not (row.min() >= 0 and abs(row.sum() - 1) < 1e-5):
            raise ConfigError(
                f"each row of transitions must be a distribution, but row {x} sums to {row.sum():g} "
                f"and its least entry is {row.min():g}"
            )
    matrix /= matrix.sum(axis=1, keepdims=True)
    tolerance = checks.number("tolerance", tolerance, 1e-12, 1) * math.log(2)
    excess = np.zeros(len(matrix))
    if costs is not None or budget is not None:
        if (
            costs is None
            or np.shape(costs) != excess.shape
            or not np.isfinite(checks.real_array("costs", costs)).all()
        ):
            raise ConfigError(f"a budget needs {len(matrix)} finite costs, one for each input, got {costs!r}")
        excess = np.array(costs, np.float64)
        excess -= checks.number("budget", budget, excess.min(), 1e300)
        excess /= abs(excess).max() or 1

    negentropies = (matrix * np.log(np.maximum(matrix, 1e-300))).sum(axis=1)
    p, price = _within_budget(np.zeros(len(matrix)), excess, 0)
    last, last_rate, run = p, 0.0, 0
    for _step in range(_MAX_STEPS):
        gains = negentropies - matrix @ np.log(np.maximum(p @ matrix, 1e-300))
        rate = float(p @ gains)
        step, price = _within_budget(np.log(p) + gains, excess, price)
        if (gains - price * excess).max() - rate < tolerance:  # the first term bounds the capacity
            return Capacity(max(rate, 0) / math.log(2), p)
        # Nesterov's momentum on top of the plain step, dropped whenever it loses.
        run = run + 1 if rate >= last_rate - 1e-13 else 0
        p, _ = _within_budget(np.log(step) + run / (run + 3) * np.log(step / last), excess, 0)
        last, last_rate = step, rate
    raise AdessError(f"the capacity did not settle in {_MAX_STEPS} steps; give a larger tolerance")
