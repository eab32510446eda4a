"""Golden cases over several modes of one blob."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from random import Random

from ..errors import AdessError
from ..shaper import Shaper
from .cases import MAX_AMPLITUDES, Case, Mode
from .generate import CHOSEN_CASES, generate_cases

MAX_CASES = 1 << 16  # so that a file stays within the reader's limit on lists and objects, three a case


def random_modes(shaper: Shaper, number: int, seed: int = 0) -> list[Mode]:
    """The shaper's own mode, the corners of its range, then modes at random. Repeats are left out."""
    random, n = Random(seed), shaper.n
    level = min(shaper.max_level, n * max(weight or 0 for weight in shaper.weights))
    sizes = [(1, level), (n, 0), (max(n - 1, 1), level), (n, max(level - 1, 0))]
    while len(sizes) < number:
        length = random.randint(1, n)
        sizes.append((length, random.randint(0, min(level, 2 * level * length // n))))
    modes = [shaper, *(shaper.mode(n=length, max_level=most) for length, most in sizes[: max(number - 1, 0)])]
    return list(dict.fromkeys(map(Mode.of, modes[:number])))


def generate_mode_cases(
    shaper: Shaper, modes: Sequence[Mode], random_cases: int = 8, seed: int = 0
) -> Iterator[Case]:
    """The cases of `generate_cases` for one mode after another, each marked with its mode."""
    each = random_cases + CHOSEN_CASES
    if len(modes) * each > MAX_CASES or sum(mode.n + 1 for mode in modes) * each > MAX_AMPLITUDES:
        raise AdessError(
            f"{len(modes):,} modes of up to {each:,} cases are too many: the limits are {MAX_CASES:,} cases "
            f"and {MAX_AMPLITUDES:,} amplitudes"
        )
    ids = count(1)
    for mode in modes:
        for case in generate_cases(mode.select(shaper), random_cases, seed):
            yield replace(case, id=next(ids), mode=mode)
