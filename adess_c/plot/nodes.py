"""The trellis, drawn as in the paper: stages to the right, weight levels upwards."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._blob.parser import ParsedBlob, Stage
from ..shaper import Shaper
from .common import COLOURS, Axes, axes, matplotlib, sample

MOST_STAGES, MOST_LEVELS, MOST_COUNT = 10, 12, 10**5  # up to which the counts can be read
PIXELS = 400  # of a heat map, each way
WALKS = 512
DROPPED = "#d9d9d9"


def _stages(blob: ParsedBlob) -> Iterator[tuple[int, Stage]]:
    """Each stage after the first."""
    stage = Stage(blob)
    for place in range(1, blob.header["n"] + 1):
        stage.advance(blob.header["top"])
        yield place, stage


def _nodes(blob: ParsedBlob) -> dict[tuple[int, int], int]:
    """The count of each (stage, level) that a sequence passes."""
    parts = [part for part in blob.parts if part[0]]
    nodes, levels = {(0, 0): sum(int(part[0]) for part in parts)}, {0}
    for place, stage in _stages(blob):
        counts = {
            level: sum(int(stage.count(root - level, exact)) for _, root, exact in parts if level <= root)
            for level in {level + weight for level in levels for weight, _ in blob.edges}
        }
        levels = {level for level, count in counts.items() if count}
        nodes |= {(place, level): counts[level] for level in levels}
    return nodes


def _draw_counts(blob: ParsedBlob, ax: Axes) -> None:
    nodes, scale = _nodes(blob), blob.header["scale"]
    rows = {level: row for row, level in enumerate(sorted({level for _, level in nodes}))}
    ties, drawn, along = Counter(weight for weight, _ in blob.edges), Counter[int](), np.linspace(0, 1, 16)
    for edge, (weight, symbol) in enumerate(blob.edges):
        # Edges of one weight join the same nodes, so they bow apart.
        bow = 0.8 * ((drawn[weight] + 0.5) / ties[weight] - 0.5) * 2 * along * (1 - along)
        drawn[weight] += 1
        curves = [
            np.column_stack([place + along, rows[level] + (rows[level + weight] - rows[level]) * along + bow])
            for place, level in nodes
            if (place + 1, level + weight) in nodes
        ]
        if curves:
            style = {"color": COLOURS[edge % len(COLOURS)], "linewidth": 1, "zorder": 1}
            label = f"{blob.amplitudes[symbol]} ({weight * scale})"
            ax.add_collection(matplotlib("collections").LineCollection(curves, label=label, **style))
    box = {"boxstyle": "round,pad=0.25", "facecolor": "white", "edgecolor": "0.3"}
    for (place, level), count in nodes.items():
        ax.text(
            place, rows[level], count, ha="center", va="center", bbox=box, fontsize="small", color="black"
        )
    ax.set_xticks(range(blob.header["n"] + 1))
    ax.set_yticks(list(rows.values()), [level * scale for level in rows])
    ax.set(xlim=(-0.6, blob.header["n"] + 0.5), ylim=(-0.5, len(rows) - 0.5))
    ax.legend(title="amplitude\n(weight)", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _log_counts(
    blob: ParsedBlob, places: NDArray[np.int64], levels: NDArray[np.int64]
) -> NDArray[np.float64]:
    """log2 of the counts, by level and stage."""
    logs = np.full((len(levels), len(places)), -np.inf)
    logs[0, 0] = math.log2(sum(int(part[0]) for part in blob.parts))
    columns = {place: column for column, place in enumerate(places.tolist())}
    for place, stage in _stages(blob):
        for sequences, root, exact in blob.parts if place in columns else ():
            fractions, exponents = stage.approximate((root - levels).astype(np.longlong), exact)
            with np.errstate(divide="ignore"):
                part = np.log2(fractions * bool(sequences)) + exponents
            logs[:, columns[place]] = np.logaddexp2(logs[:, columns[place]], part)
    return logs


def _draw_heat(shaper: Shaper, blob: ParsedBlob, ax: Axes) -> None:
    n, scale, heaviest = shaper.n, blob.header["scale"], blob.edges[-1][0]
    places, levels = (
        np.unique(np.linspace(0, end, PIXELS).round().astype(np.int64)) for end in (n, blob.header["top"])
    )
    logs, reached = _log_counts(blob, places, levels), levels[:, None] <= places * heaviest
    kept = reached & np.isfinite(logs)
    extent = -0.5, n + 0.5, -0.5 * scale, (levels[-1] + 0.5) * scale
    grid = {"extent": extent, "origin": "lower", "aspect": "auto", "interpolation": "nearest"}
    image = ax.imshow(np.ma.array(logs, mask=~kept), cmap="viridis", **grid)
    ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), label="log2 of the count")
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(
            matplotlib("ticker").MaxNLocator(6, steps=[1, 2, 5], integer=True, min_n_ticks=1)
        )
    if shaper.band is not None and (dropped := reached & ~kept).any():
        grey = matplotlib("colors").ListedColormap([DROPPED])
        ax.imshow(np.ma.array(dropped, mask=~dropped), cmap=grey, **grid)
        ax.fill([], [], color=DROPPED, label=f"outside the band of {shaper.band} rows")

    weights = np.zeros(2**16, np.int64)
    weights[list(shaper.amplitudes)] = [weight or 0 for weight in shaper.weights]
    walks = np.pad(weights[sample(shaper, WALKS)].cumsum(axis=1), ((0, 0), (1, 0)))[:, places]
    low, high = np.percentile(walks, [5, 95], axis=0)
    ax.plot(places, low, color="#ff4d4d", linewidth=1, label="90 % of the blocks")
    ax.plot(places, high, color="#ff4d4d", linewidth=1)
    ax.legend(loc="lower right", fontsize="small")


def trellis(shaper: Shaper, *, ax: Axes | None = None) -> Axes:
    """The trellis: with its counts if it is small, else as a heat map that shows where the blocks run,
    and a rounded shaper's band."""
    shaper.check()
    ax, blob = axes(ax), shaper._blob
    reached = sum(level <= blob.header["top"] * blob.header["scale"] for level in shaper.levels)
    if shaper.n <= MOST_STAGES and reached <= MOST_LEVELS and shaper.num_sequences < MOST_COUNT:
        _draw_counts(blob, ax)
    else:
        _draw_heat(shaper, blob, ax)
    title = f"Trellis: {shaper.bits} bits in {shaper.n} amplitudes, {shaper.profile}"
    ax.set(xlabel="stage", ylabel="weight level", title=title)
    return ax
