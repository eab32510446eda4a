"""Runs the paper's two experiments into a folder of CSV files and pictures."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from ..results import write_csv
from ..simulator import Simulator
from . import figures
from .energy import energy_points
from .rates import Effort, RatePoint, RateStudy

PAPER_GAIN = 0.0425  # of generalized ESS over CCDM, in bit/symbol
FULL = Effort(target=1e-4, psnrs=tuple(18 + step / 4 for step in range(21)), errors=50, search_errors=80)
QUICK = Effort(target=1e-2, psnrs=tuple(18 + step / 2 for step in range(11)), errors=60, search_errors=80)


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    return round(value, 8) if isinstance(value, float) else value


def _write_table(path: Path, records: Sequence[Any]) -> None:
    columns = [field.name for field in fields(records[0])]
    write_csv(path, columns, (map(_cell, asdict(record).values()) for record in records))


def reproduce_energy(folder: str | os.PathLike[str]) -> None:
    """Writes energy.csv and energy.png."""
    points = energy_points()
    _write_table(Path(folder, "energy.csv"), points)
    figures.save(figures.energy_figure(points), Path(folder, "energy.png"))


def reproduce_rates(
    folder: str | os.PathLike[str],
    simulator: Simulator,
    effort: Effort = FULL,
    seed: int = 0,
    report: Callable[[RatePoint], object] = lambda point: None,
) -> list[RatePoint]:
    """Writes thresholds.csv, then rates.csv as its points come in, then rates.png."""
    study = RateStudy(simulator, effort, seed)
    _write_table(Path(folder, "thresholds.csv"), study.thresholds)
    points = []
    for point in study.points():
        points.append(point)
        _write_table(Path(folder, "rates.csv"), points)
        report(point)
    title = f"FER below {effort.target:g}"
    if effort.target > FULL.target:
        title = f"QUICK RUN: {title}, not the paper's {FULL.target:g}"
    figures.save(figures.rate_figure(points, study.thresholds, title), Path(folder, "rates.png"))
    return points
