"""How often each amplitude occurs in the first 2**bits sequences, by counting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from .._base.progress import watched
from .groups import follow
from .parser import ParsedBlob, Stage
from .stages import first_stage


def _count_exact(
    blob: ParsedBlob, weights: Sequence[int], used: Any, budget: int, exact: bool
) -> NDArray[np.float64]:
    """The mean count of each edge in the first `used` sequences of a part.

    They are the last of them, and the whole subtrees that its path passes by. Within a subtree of m symbols
    all positions are alike, so an edge occurs m times as often as it comes first.
    """
    n = blob.header["n"]
    stage, index, earlier = first_stage(blob), used - 1, budget
    totals = [mpz(0)] * len(weights)
    passed: list[int] = []  # the budgets of the subtrees passed at the stage before
    for left in watched(range(n - 1, -1, -1), " symbols", "statistics"):
        stage.advance(earlier)
        needed = {root - weight for root in (*passed, budget) for weight in weights if weight <= root}
        counts = {child: stage.count(child, exact) for child in sorted(needed, reverse=True)}
        for edge, weight in enumerate(weights if passed else ()):
            totals[edge] += (left + 1) * sum(counts.get(root - weight, 0) for root in passed)
        passed, edge = [], 0
        while index >= (count := counts[budget - weights[edge]]):
            index -= count
            totals[edge] += count
            passed.append(budget - weights[edge])
            edge += 1
        totals[edge] += index + 1
        earlier, budget = budget, budget - weights[edge]
    return np.array([int(total) / int(used) for total in totals])


def _count_rounded(
    blob: ParsedBlob, weights: Sequence[int], used: Any, budget: int, exact: bool, sequences: Any
) -> NDArray[np.float64]:
    """The same for a rounded trellis, where every node keeps only the first of its children's sequences.

    This follows groups of sequences forward, from the one of all that are used.
    """
    stage, totals = Stage(blob), np.zeros(len(weights))
    budgets, length = np.array([budget], np.longlong), sequences.bit_length()
    fractions, exponents = np.array([int(sequences) / (1 << length)]), np.array([length], np.intc)
    nodes, parts, shares = np.zeros(1, np.intp), np.array([int(used) / int(sequences)]), np.ones(1)
    for _ in watched(range(blob.header["n"]), " symbols", "statistics"):
        stage.advance(budget)
        parents = fractions[:, None], exponents[:, None]
        budgets, children = np.unique(budgets[:, None] - weights, return_inverse=True)
        children = children.reshape(-1, len(weights))
        fractions, exponents = stage.approximate(budgets, exact)
        sizes = np.ldexp(fractions[children] / parents[0], exponents[children] - parents[1])
        nodes, parts, shares = follow(nodes, parts, shares, children, sizes, totals)
        live = np.bincount(nodes, minlength=len(budgets)) > 0
        nodes = (live.cumsum() - 1)[nodes]
        budgets, fractions, exponents = budgets[live], fractions[live], exponents[live]
    return totals


def symbol_distribution(blob: ParsedBlob) -> NDArray[np.float64]:
    """The probability of each symbol, for uniform bits."""
    header = blob.header
    weights, symbols = zip(*blob.edges, strict=True)
    distribution = np.zeros(header["symbols"])
    remaining = everything = 1 << header["bits"]
    for sequences, budget, exact in blob.parts:
        if used := min(remaining, int(sequences)):
            if header["mantissa_bits"]:
                counts = _count_rounded(blob, weights, used, budget, exact, sequences)
            else:
                counts = _count_exact(blob, weights, used, budget, exact)
            distribution[list(symbols)] += counts * (used / everything) / header["n"]
            remaining -= used
    return distribution


def cross_entropy(distribution: NDArray[np.float64], target: NDArray[np.float64]) -> float:
    """In bits. It is infinite if `distribution` has an outcome that `target` has not."""
    used = distribution > 0
    with np.errstate(divide="ignore"):
        return 0.0 - float(distribution[used] @ np.log2(target[used]))


def divergence(distribution: NDArray[np.float64], target: NDArray[np.float64], rate: float) -> float:
    """Of a code book from independent draws of `target`, in bit per amplitude.

    With its own distribution as the target, this is its rate loss.
    """
    return max(cross_entropy(distribution, target) - rate, 0.0)


def average_energy(distribution: NDArray[np.float64], amplitudes: Sequence[int]) -> float:
    return float(distribution @ np.square(amplitudes, dtype=np.float64))
