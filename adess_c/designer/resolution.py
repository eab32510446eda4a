"""A sensible f, for those who name none."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from numpy.typing import ArrayLike

from .._blob.statistics import cross_entropy
from .._trellis.config import Config
from .._trellis.levels import candidate_levels, find_trellis
from .weight_sets import MOST_WEIGHT, CodeBook, Target

GOOD_ENOUGH = 0.002  # bit per amplitude, about 0.01 dB


def _for_bits(target: Target, n: int, bits: int) -> float:
    def books(fs: Iterable[float]) -> Iterator[CodeBook]:
        return (book for f in fs for book in target.code_books(f, n, bits, ("lexicographic",)))

    fs = target.shortlist(n, bits, target.reach(n, bits))[1:]  # the first rounds every weight to 0
    goal = min(book.divergence for book in islice(books(reversed(fs)), 4)) + GOOD_ENOUGH
    return next(book.f for book in books(fs) if book.divergence <= goal)


def _for_threshold(target: Target, request: Config, bits: int) -> float:
    def too_fine(f: float) -> bool:
        config = replace(request, weights=target.weights(f))
        return bool(find_trellis(config, candidate_levels(config)).total.bit_length() <= bits)

    # Past the last of these, every weight that is not 0 is over the threshold.
    most = min(((request.max_level or 0) + 2) / target.costs[target.costs >= 1e-9].min(), MOST_WEIGHT / 2000)
    fs = [float(f"{digits}e{power}") for power in range(-6, 6) for digits in range(100, 1000)]
    fs = fs[: bisect_left(fs, most) + 1]
    return fs[bisect_left(fs, True, lo=1, key=too_fine) - 1]


def choose_f(
    p: ArrayLike, n: int, bits: int | None = None, max_level: int | None = None, rule: str = "reference"
) -> float:
    """An f for `weights_from_distribution` that suits blocks of `n` amplitudes.

    It is the smallest that comes within 0.002 bit per amplitude of the divergence of very fine weights.
    With `max_level`, it is the largest at which that threshold carries the bits. `bits` defaults to n times
    the entropy of `p`. `design` searches further, and within a memory budget.

    >>> choose_f([0.4, 0.3, 0.2, 0.1], n=256, bits=384)
    2.0
    """
    target = Target(p, rule)
    request = target.check(n, 0 if bits is None else bits, max_level=max_level)
    if target.uniform:
        return 1.0
    bits = int(request.n * cross_entropy(target.p, target.p)) if bits is None else request.bits or 0
    return _for_bits(target, request.n, bits) if max_level is None else _for_threshold(target, request, bits)
