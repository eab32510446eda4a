"""Choosing golden cases. Expected values come from the plain walk, never from the cached walk."""

import itertools
from collections.abc import Iterator
from random import Random

from .._blob.profiles import BY_NAME
from ..errors import AdessError, InvalidSequenceError
from ..shaper import Shaper
from .cases import MAX_AMPLITUDES, Case

Block = tuple[int, ...]

CHOSEN_CASES = 40  # at most, beside the random ones
_SEARCH_BITS = 400  # a search takes a walk for each bit, so wider ones are left out


def _block(shaper: Shaper, index: int) -> Block:
    return tuple(map(int, shaper.encode_index(index)))


def _weights(shaper: Shaper) -> dict[int, int]:
    """The amplitudes that are sent, with their weights, in the order of a node's edges."""
    pairs = [
        (a, weight) for a, weight in zip(shaper.amplitudes, shaper.weights, strict=True) if weight is not None
    ]
    return dict(sorted(pairs, key=lambda pair: pair[1]))


def _subtree_start(shaper: Shaper, index: int, block: Block, depth: int) -> int:
    """An index whose block starts with `block[:depth]` while the one before does not; 0 if none is found."""
    weights = _weights(shaper)
    if BY_NAME[shaper.profile].exact:
        return int(shaper.decode_index(block[:depth] + (next(iter(weights)),) * (shaper.n - depth)))

    def inside(other: int) -> bool:
        return other >= 0 and _block(shaper, other)[:depth] == block[:depth]

    step = 2
    while inside(index - step):
        step *= step
    low, high = max(index - step, -1), index
    for _ in range(_SEARCH_BITS):
        if not inside(high - 1):
            return high
        # Rounded counts end in zeros, so the roundest number between the bounds is the best guess.
        zeros = max((max(low, 0) ^ (high - 1)).bit_length() - 1, 0)
        middle = (high - 1) >> zeros << zeros
        low, high = (low, middle) if inside(middle) else (middle, high)
    return 0


def _top_level_start(shaper: Shaper) -> int:
    """In optimum order, the first index on the top level; 0 if the search would be long."""
    if shaper.bits > _SEARCH_BITS:
        return 0
    weights = _weights(shaper)
    low, high = -1, int(shaper.num_sequences) - 1
    top = sum(map(weights.__getitem__, _block(shaper, high)))
    while high - low > 1:
        middle = (low + high) // 2
        on_top = sum(map(weights.__getitem__, _block(shaper, middle))) == top
        low, high = (low, middle) if on_top else (middle, high)
    return high


def _valid_indices(shaper: Shaper, random_cases: int, random: Random) -> Iterator[tuple[str, int]]:
    last = (1 << shaper.bits) - 1
    yield from (
        ("first index", 0),
        ("last index", last),
        ("second index", 1),
        ("last index but one", last - 1),
    )
    for depth in sorted({1, 2, 3, shaper.n // 2, shaper.n - 2, shaper.n - 1} & set(range(1, shaper.n))):
        index = last if depth == 1 else random.getrandbits(shaper.bits)
        if edge := _subtree_start(shaper, index, _block(shaper, index), depth):
            yield f"before a subtree edge at depth {depth}", edge - 1
            yield f"after a subtree edge at depth {depth}", edge
    if shaper.order == "optimum" and (edge := _top_level_start(shaper)):
        yield from (("last below the top level", edge - 1), ("first on the top level", edge))
    for _ in range(random_cases):
        yield "random", random.getrandbits(shaper.bits)


def _reason(shaper: Shaper, block: Block) -> str | None:
    try:
        return "index" if shaper.decode_index(block) >> shaper.bits else None
    except InvalidSequenceError as error:
        return error.reason


def _just_over(shaper: Shaper, block: Block) -> Block:
    """Move amplitudes one edge up, from the end, until the block passes the threshold."""
    weights, raised = _weights(shaper), list(block)
    heavier = dict(itertools.pairwise(weights))
    spare = shaper.max_level - sum(map(weights.__getitem__, block))
    for position in reversed(range(shaper.n)):
        while spare >= 0 and raised[position] in heavier:
            spare -= weights[heavier[raised[position]]] - weights[raised[position]]
            raised[position] = heavier[raised[position]]
    return tuple(raised)


def _dropped_by_rounding(shaper: Shaper, valid: list[Block]) -> Iterator[tuple[str, Block]]:
    """Rearranged blocks keep their level, so only rounding or the index can make them invalid."""
    weights = _weights(shaper)
    for heavy_first in (False, True):
        block = tuple(sorted(valid[-1], key=weights.__getitem__, reverse=heavy_first))
        if _reason(shaper, block) == "rounding":
            yield f"{'heavy' if heavy_first else 'light'} amplitudes first", block
    # Rounding drops the last sequences of a subtree, which lie just past the block before an edge.
    neighbours = (
        (*block[:at], block[at + 1], block[at], *block[at + 2 :])
        for back in range(2, min(shaper.n, 40) + 1)
        for block in valid[:CHOSEN_CASES]
        if weights[block[(at := shaper.n - back)]] < weights[block[at + 1]]
    )
    dropped = (block for block in itertools.islice(neighbours, 200) if _reason(shaper, block) == "rounding")
    for block in itertools.islice(dropped, 3):
        yield "two amplitudes of a valid block swapped", block


def _suspect_blocks(shaper: Shaper, valid: list[Block]) -> Iterator[tuple[str, Block]]:
    """Blocks that are invalid for most shapers; the walk says which are, and why."""
    weights, first, typical = _weights(shaper), valid[0], valid[-1]
    unknown = next(value for value in itertools.count(2) if value not in shaper.amplitudes)
    yield "unknown amplitude first", (unknown, *typical[1:])
    yield "unknown amplitude last", (*typical[:-1], unknown)
    for amplitude in [amplitude for amplitude in shaper.amplitudes if amplitude not in weights][:2]:
        yield "an amplitude that is never sent", (*first[:-1], amplitude)
    yield "just over the threshold", _just_over(shaper, typical)
    yield "the heaviest amplitude throughout", (list(weights)[-1],) * shaper.n
    if shaper.num_sequences > 1 << shaper.bits:
        yield "first index past the bits", _block(shaper, 1 << shaper.bits)
        yield "last sequence of the trellis", _block(shaper, shaper.num_sequences - 1)
    if not BY_NAME[shaper.profile].exact:
        yield from _dropped_by_rounding(shaper, valid)
    yield "one amplitude short", typical[:-1]
    yield "one amplitude too many", (*typical, first[0])


def generate_cases(shaper: Shaper, random_cases: int = 8, seed: int = 0) -> Iterator[Case]:
    """The first and last indices, subtree edges, random indices, then invalid blocks. None comes twice."""
    most = MAX_AMPLITUDES // (shaper.n + 1) - CHOSEN_CASES
    if random_cases > most:
        raise AdessError(
            f"{random_cases:,} random cases are too many for n={shaper.n}: the limit is {most:,}"
        )
    ids = itertools.count(1)
    valid: dict[int, Block] = {}
    for comment, index in _valid_indices(shaper, random_cases, Random(seed)):
        if 0 <= index < 1 << shaper.bits and index not in valid:
            valid[index] = _block(shaper, index)
            yield Case(next(ids), comment, valid[index], index=index)
    invalid: set[Block] = set()
    for comment, block in _suspect_blocks(shaper, list(valid.values())):
        if block not in invalid and (reason := _reason(shaper, block)):
            invalid.add(block)
            yield Case(next(ids), comment, block, reason=reason)
