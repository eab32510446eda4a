"""The paper's two figures. Only this module needs matplotlib."""

import os
from collections.abc import Sequence
from itertools import groupby
from typing import Literal

from ..._io.atomic import atomic_write
from ...errors import AdessError
from .energy import BITS, LAMBDA, EnergyPoint, N
from .rates import PAPER_CODES, SYMBOLS, RatePoint, Threshold

try:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
except ImportError:
    raise AdessError("figures need matplotlib: install adess-c with its 'plot' extra") from None

_CURVES: dict[str, tuple[str, str, Literal["-", "--", ":", "-."]]] = {
    "searched": ("Generalized ESS, searched weights", "#7b3294", "-"),
    "gess": ("Generalized ESS", "#d55e00", "-"),
    "ccdm": ("CCDM", "#009e73", "--"),
    "reverse-ess": ("Reverse ESS", "#e69f00", ":"),
    "uniform": ("Uniform", "#0072b2", "-."),
}
_MARKERS = dict(zip(PAPER_CODES, "^sDp", strict=True))


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format="png", dpi=130, metadata={"Software": None})


def energy_figure(points: Sequence[EnergyPoint]) -> Figure:
    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.subplots()
    curve = [point for point in points if point.scheme == "gess"]
    for point, style in zip((point for point in points if point.f is None), ("-", "--"), strict=True):
        label = f"{point.scheme.upper()} ({point.average_energy:.5f})"
        axes.axhline(point.average_energy, color="black", linestyle=style, linewidth=1, label=label)
    factors, energies = [point.f or 0 for point in curve], [point.average_energy for point in curve]
    axes.plot(factors, energies, "d:", color="#0072b2", markersize=4, label="Generalized ESS")
    axes.set(
        xlabel="Factor f in the weight function", ylabel="Average energy", xlim=(0, 6.2), ylim=(7.68, 7.9)
    )
    axes.set_title(f"8-ASK, N = {N}, {BITS / N} bit/amplitude, Maxwell-Boltzmann target with λ = {LAMBDA}")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def rate_figure(points: Sequence[RatePoint], thresholds: Sequence[Threshold], title: str) -> Figure:
    """The rates, and below them each scheme's lead over generalized ESS. Bars are one standard error."""
    figure = Figure(figsize=(7.5, 8), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=(5, 2))
    psnrs = sorted({point.psnr for point in points})
    ends = [threshold.psnr for threshold in thresholds[1:]] + [psnrs[-1] + 1]
    for threshold, end in zip(thresholds, ends, strict=True):
        top.plot([threshold.psnr, end], [threshold.rate] * 2, color=_CURVES["uniform"][1], linestyle="-.")
        top.plot(
            threshold.psnr, threshold.rate, _MARKERS[threshold.code], color=_CURVES["uniform"][1], zorder=3
        )
    paper = {point.psnr: point for point in points if point.scheme == "gess"}
    for scheme, (_, color, style) in reversed(list(_CURVES.items())[:-1]):
        curve = [point for point in points if point.scheme == scheme and point.code]
        top.plot([p.psnr for p in curve], [p.rate for p in curve], color=color, linestyle=style)
        for code, group in groupby(curve, lambda point: point.code):
            part = list(group)
            x, y, errors = [p.psnr for p in part], [p.rate for p in part], [p.rate_error for p in part]
            top.errorbar(x, y, errors, fmt=_MARKERS[code], color=color, markersize=4, elinewidth=1)
        if scheme in ("searched", "ccdm"):
            leads = [p.rate - paper[p.psnr].rate for p in curve]
            errors = [abs(complex(p.rate_error, paper[p.psnr].rate_error)) for p in curve]
            bottom.errorbar([p.psnr for p in curve], leads, errors, color=color, linestyle=style, marker=".")
    bottom.axhline(0, color=_CURVES["gess"][1])
    legend = [
        Line2D([], [], color=color, linestyle=style, label=name) for name, color, style in _CURVES.values()
    ]
    for code, marker in _MARKERS.items():
        legend.append(Line2D([], [], color="black", linestyle="", marker=marker, label=f"LDPC code {code}"))
    top.legend(handles=legend, loc="lower right")
    top.set(ylabel="Maximum rate (bit/symbol)", xlim=(psnrs[0] - 0.1, psnrs[-1] + 0.1))
    top.set_title(f"{SYMBOLS} symbols of 8-ASK under a peak-power limit\n{title}")
    bottom.set(xlabel="PSNR (dB)", ylabel="Lead over generalized ESS\n(bit/symbol)")
    for axes in (top, bottom):
        axes.grid(alpha=0.3)
    return figure
