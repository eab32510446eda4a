"""How often each amplitude occurs in the first 2**bits sequences, by counting."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpz
from numpy.typing import NDArray

from .parser import ParsedBlob, Stage

NEGLIGIBLE = 2.0**-80  # a share of all sequences that no float64 result shows


def _count_exact(
    blob: ParsedBlob, weights: Sequence[int], used: Any, budget: int, exact: bool
) -> NDArray[np.float64]:
    """The mean count of each edge in the first `used` sequences of a part.

    They are the last of them, and the whole subtrees that its path passes by. Within a subtree of m symbols
    all positions are alike, so an edge occurs m times as often as it comes first.
    """
    n = blob.header["n"]
    stage, index, earlier = Stage(blob), used - 1, budget
    totals = [mpz(0)] * len(weights)
    passed: list[int] = []  # the budgets of the subtrees passed at the stage before
    for left in range(n - 1, -1, -1):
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

    This follows groups of sequences forward: each is the first `part` of a node's, and has a `share` of
    all. Groups that fill their node merge; a cut one shrinks at each stage until it no longer shows.
    """
    stage, totals = Stage(blob), np.zeros(len(weights))
    budgets, node = np.array([budget]), np.zeros(1, np.intp)
    length = sequences.bit_length()
    fractions, exponents = np.array([int(sequences) / (1 << length)]), np.array([length])
    part, share = np.array([int(used) / int(sequences)]), np.ones(1)
    for _ in range(blob.header["n"]):
        stage.advance(budget)
        budgets, child = np.unique(budgets[:, None] - weights, return_inverse=True)
        child = child.reshape(-1, len(weights))[node]
        parents = fractions[node, None], exponents[node, None]
        fractions, exponents = stage.approximate(budgets.astype(np.longlong), exact)
        sizes = np.ldexp(fractions[child] / parents[0], exponents[child] - parents[1])
        kept = np.clip(part[:, None] - (sizes.cumsum(axis=1) - sizes), 0, sizes)
        shares = kept * (share / part)[:, None]
        totals += shares.sum(axis=0)
        cut = (kept < sizes) & (shares > NEGLIGIBLE)
        whole = np.bincount(child[~cut], shares[~cut], len(budgets))
        filled = np.flatnonzero(whole)
        live, node = np.unique(np.concatenate([filled, child[cut]]), return_inverse=True)
        budgets, fractions, exponents = budgets[live], fractions[live], exponents[live]
        part = np.concatenate([np.ones(len(filled)), kept[cut] / sizes[cut]])
        share = np.concatenate([whole[filled], shares[cut]])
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
