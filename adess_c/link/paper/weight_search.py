"""A search for the weights of least frame error rate at a fixed number of bits.

The threshold follows from the bits, so only the ratios of the weights matter. Small integers reach
them closely enough, and keep the trellis small.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

Weights = tuple[int, ...]

_SCALE = 6  # the largest weight of a starting point
_MAX_ROUNDS = 3
_FINALISTS = 3
_FINAL_EFFORT = 3


def _reduced(weights: Sequence[int]) -> Weights:
    shifted = [weight - min(weights) for weight in weights]
    return tuple(weight // (math.gcd(*shifted) or 1) for weight in shifted)


def _coarse(weights: Sequence[int]) -> list[int]:
    reduced = _reduced(weights)
    return [round(weight * _SCALE / max(*reduced, 1)) for weight in reduced]


def _neighbours(weights: Weights, step: int) -> set[Weights]:
    coarse = _coarse(weights)
    moved = (
        [*coarse[:j], weight + move, *coarse[j + 1 :]]
        for j, weight in enumerate(coarse)
        for move in (-step, step)
    )
    return {_reduced(candidate) for candidate in moved if len(set(candidate)) > 1}


def search_weights(trial: Callable[[Weights, int], float], starts: Sequence[Sequence[int]]) -> Weights:
    """Move one weight at a time from the best of `starts`, and let the best few play off.

    `trial(weights, effort)` estimates the error rate; a larger `effort` asks for that many times the
    errors, on other random numbers. The winner's score is flattered by its selection: measure it again.
    """
    score = cache(lambda weights: trial(weights, 1))
    seen = {_reduced(start) for start in starts}

    def ranking() -> list[Weights]:
        return sorted(sorted(seen), key=score)

    step = 2
    for _ in range(_MAX_ROUNDS):
        best = ranking()[0]
        seen |= _neighbours(best, step)
        if ranking()[0] == best:
            if step == 1:
                break
            step = 1
    return min(ranking()[:_FINALISTS], key=lambda w: score(w) + _FINAL_EFFORT * trial(w, _FINAL_EFFORT))
