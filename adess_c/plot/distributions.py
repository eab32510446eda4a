"""The distributions of a shaper's amplitudes and of its blocks' energies."""

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks
from ..shaper import Shaper
from .common import COLOURS, Axes, axes, sample

MOST_BINS = 60
MOST_TICKS = 8


def _legend(ax: Axes) -> None:
    """In a strip of its own, over the bars."""
    ax.margins(y=0.18)
    ax.legend(loc="upper center", ncols=2, fontsize="small", framealpha=1)


def distribution(shaper: Shaper, p: ArrayLike | None = None, *, ax: Axes | None = None) -> Axes:
    """The probability of each amplitude, beside the target `p` if that is given."""
    title, series = f"Rate loss {shaper.rate_loss():.4f}", {"achieved": shaper.amplitude_distribution()}
    if p is not None:
        title += f", divergence {shaper.divergence(p):.4f}"
        series = {"target": checks.distribution(p)} | series
    ax, amplitudes = axes(ax), sorted(shaper.amplitudes)
    width = 0.8 * min(np.diff(amplitudes), default=1) / len(series)
    for place, (label, values) in enumerate(series.items()):
        centres = np.add(shaper.amplitudes, (place - (len(series) - 1) / 2) * width)
        ax.bar(centres, values, width, label=label, color="#b0b0b0" if label == "target" else COLOURS[0])
    ax.set_xticks(amplitudes[:: -(-len(amplitudes) // MOST_TICKS)])
    ax.set(xlabel="amplitude", ylabel="probability", title=f"{title} bit/amplitude")
    _legend(ax)
    return ax


def block_energy(shaper: Shaper, *, blocks: int | None = None, ax: Axes | None = None) -> Axes:
    """A histogram of each block's mean square amplitude, with the exact average.

    It takes `blocks` random blocks, or all if there are no more. The default is a million amplitudes,
    and at least 256 blocks.
    """
    blocks = max(2**20 // shaper.n, 256) if blocks is None else checks.integer("blocks", blocks, 1)
    energies = np.square(sample(shaper, blocks), dtype=np.int64).sum(axis=1)
    # Energies lie on a lattice. Each bin takes equally many of its points, and the last ends on the highest.
    spacing = int(np.gcd.reduce(energies.max() - energies)) or shaper.n
    points = (energies.max() - energies) // spacing
    per_bin = points.max() // MOST_BINS + 1
    shares = np.bincount(points // per_bin) / len(energies)
    centres = energies.max() - spacing * (per_bin * np.arange(len(shares)) + (per_bin - 1) / 2)

    ax, average = axes(ax), shaper.average_energy()
    label = (
        f"all {len(energies):,} blocks" if len(energies) == 1 << shaper.bits else f"{blocks:,} random blocks"
    )
    ax.bar(centres / shaper.n, shares, 0.9 * per_bin * spacing / shaper.n, color=COLOURS[0], label=label)
    ax.axvline(average, color=COLOURS[1], linestyle="--", label=f"average {average:.6g}")
    ax.set(xlabel="energy per amplitude of a block", ylabel="share of the blocks", title="Block energy")
    _legend(ax)
    return ax
