"""The words of a core's ROMs. adess_c/_blob/rom.py has their shapes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._blob.parser import Stage
from ..._blob.rom import RomLayout, address_bits
from ...shaper import Shaper

Numbers = NDArray[Any]  # of Python integers
LEAST_LIMB = 16


def _bit_lengths(numbers: Numbers) -> NDArray[np.int64]:
    return np.fromiter(map(int.bit_length, numbers), np.int64, len(numbers))


class Contents:
    """The ROMs of a shaper whose blob stores every stage.

    `counts[m][part, r - firsts[m]]` is the number of sequences of m symbols for a budget r. In the optimum
    order, part 0 has those that weigh less than r, and part 1 those that weigh just r. Stage n has the roots.
    """

    def __init__(self, shaper: Shaper, layout: RomLayout) -> None:
        self.layout, self._blob, self._weights = layout, shaper._blob, shaper._config.edge_weights
        self._firsts = layout.firsts.tolist() + [layout.top] * (not layout.modes)
        self.counts = list(self._stored_stages())[::-1]
        sums = sum(self._children(layout.n, weight) for weight in self._weights)
        self.counts.append(self._round_down(np.asarray(sums)))

    def _stored_stages(self) -> Iterator[Numbers]:
        """From the first symbol's children down."""
        layout, stage, total = self.layout, Stage(self._blob), self._blob.total
        levels = np.append(-1, self._blob.levels)

        def part(budgets: NDArray[np.int64], exact: bool) -> Numbers:
            below = levels[np.searchsorted(levels, budgets, "right") - 1]
            asked, places = np.unique(np.where(exact & (below != budgets), -1, below), return_inverse=True)
            counts = (stage.count(level, exact) if level >= 0 else 0 for level in asked.tolist())
            # A node is no smaller than its children, so no path leads from a root to a larger count.
            found: Numbers = np.array([int(count) if count <= total else 0 for count in counts], object)
            return found[places]

        for left in reversed(range(layout.n)):
            stage.advance(layout.top)
            budgets = np.arange(layout.firsts[left], layout.lasts[left] + 1)
            first = part(budgets - layout.optimum, False)
            yield np.stack([first, part(budgets, True)] if layout.optimum else [first])

    def _children(self, left: int, weight: int) -> Numbers:
        """For each node of a stage, the count that an edge leads to."""
        counts = self.counts[left - 1]
        last = self.layout.lasts[left] if left < self.layout.n else self.layout.top
        places = np.arange(self._firsts[left], last + 1) - weight - self._firsts[left - 1]
        return np.where((places >= 0) & (places < counts.shape[1]), counts.take(places, 1, mode="clip"), 0)

    def _shifts(self, counts: Numbers) -> NDArray[np.int64]:
        return np.maximum(_bit_lengths(counts.ravel()).reshape(counts.shape) - self.layout.mantissa_bits, 0)

    def _round_down(self, counts: Numbers) -> Numbers:
        shifts = self._shifts(counts).astype(object)
        rounded: Numbers = counts >> shifts << shifts
        return rounded

    def words(self, left: int) -> Numbers:
        """The ROM words of a stage. Adding lets the mantissa's top bit raise the exponent field by 1."""
        counts, layout = self.counts[left], self.layout
        shifts = self._shifts(counts).astype(object)
        entries = (counts >> shifts) + (shifts << layout.mantissa_bits - 1)
        words: Numbers = entries[0] | entries[1] << layout.entry_bits if layout.optimum else entries[0]
        return words

    def limb_bits(self) -> int:
        """The cores' LIMB: a power of 2, and no less than the shift falls in any step that an index takes."""
        layout, fall = self.layout, 0
        for left in range(1, layout.n + 1) if layout.exponent_bits > 1 else ():
            nodes = self.counts[left]
            shifts, start = self._shifts(nodes), np.zeros_like(nodes)
            if layout.optimum and (layout.modes or left == layout.n):
                # Where the indices can reach into the second part, both parts start in the higher page.
                both = _bit_lengths(nodes[0] + nodes[1]) > _bit_lengths(nodes[0])
                higher = np.where(both, shifts.max(axis=0), shifts)
                fall, shifts = max(fall, (higher - shifts)[nodes != 0].max(initial=0)), higher
            for weight in self._weights:
                children = self._children(left, weight)
                reached = (start < nodes) & (children != 0)
                fall = max(fall, (shifts - self._shifts(children))[reached].max(initial=0))
                start = start + children
        return 1 << address_bits(max(int(fall), LEAST_LIMB))

    def _records(self) -> list[int]:
        """For each stage: its last budget, its first, and the position that budget 0 would have."""
        layout, records, position = self.layout, [], 0
        for first, last in zip(layout.firsts.tolist(), layout.lasts.tolist(), strict=True):
            origin = (position - first) % 2**layout.position_bits
            records.append((last << layout.level_bits | first) << layout.position_bits | origin)
            position += last - first + 1
        return records[: layout.n]

    def _tops(self) -> Iterator[int]:
        """For each length and limit: the most bits of that mode, and the gap down to its top level.

        A rounded count is 0 only where the exact one is, so the second part shows which levels are reached.
        """
        for below, on_top in self.counts:
            limits = np.arange(len(on_top))
            tops = np.maximum.accumulate(np.where(on_top != 0, limits, 0))
            most = _bit_lengths(below + on_top)[tops] - 1
            yield from (most << self.layout.level_bits | limits - tops).tolist()

    def roms(self) -> list[list[int]]:
        """The words of each of the layout's ROMs. Zeros fill them up."""
        layout = self.layout
        words = np.concatenate([self.words(left) for left in range(len(layout.firsts))]).tolist()
        tops = [list(self._tops())] if layout.modes and layout.optimum else []
        banks = [words[bank :: layout.banks] for bank in range(layout.banks)]
        filled = zip(layout.roms, [self._records(), *tops, *banks * layout.copies], strict=True)
        return [used + [0] * (rom.depth - len(used)) for rom, used in filled]
