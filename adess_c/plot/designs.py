"""The designer's trade-off."""

from itertools import cycle

from .._blob.profiles import PROFILES
from ..designer.search import Designer
from .common import COLOURS, Axes, axes

LINEAR = 1e-5  # the axis is linear below this gap, so that it can show 0


def trade_off(designer: Designer, *, ax: Axes | None = None) -> Axes:
    """Divergence against flash, a line for each profile. Hollow points are over the budget.

    Divergence is shown as the gap to the least in the picture, since the first digits are all the same.
    """
    rows, chosen = designer.trade_off(), designer.chosen
    ax, least = axes(ax), min(row.divergence for row in rows)
    for profile, colour, marker in zip(PROFILES, cycle(COLOURS), cycle("os^Dv<>")):
        if own := [row for row in rows if row.profile == profile]:
            points = [row.blob_bytes for row in own], [row.divergence - least for row in own]
            ax.plot(*points, color=colour, linewidth=1, drawstyle="steps-post")
            fills = [colour if row.fits else "white" for row in own]
            ax.scatter(*points, s=22, c=fills, marker=marker, edgecolors=colour, zorder=3)
            ax.plot([], [], color=colour, linewidth=1, marker=marker, markersize=4, label=profile)
    if not all(row.fits for row in rows):
        ax.scatter([], [], s=22, c="white", edgecolors="0.3", label="over the budget")
    ring = {"facecolors": "none", "edgecolors": "black", "linewidths": 1.5, "zorder": 4}
    ax.scatter(chosen.blob_bytes, chosen.divergence - least, s=160, label=f"chosen: f = {chosen.f:g}", **ring)
    if designer.flash_bytes is not None:
        ax.axvline(designer.flash_bytes, color="0.4", linestyle=":", label="flash budget")
    ax.set_xscale("log")
    ax.set_yscale("symlog", linthresh=LINEAR, linscale=0.5)
    ax.set_ylim(-0.6 * LINEAR, 3 * max(LINEAR, *(row.divergence - least for row in rows)))
    ax.set(xlabel="blob bytes", ylabel=f"divergence − {least:.6f}, bit/amplitude")  # noqa: RUF001
    ax.set_title(f"Trade-off: {designer.bits} bits in {designer.n} amplitudes")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False, labelspacing=0.9)
    return ax
