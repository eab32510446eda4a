"""`adess reproduce`."""

import argparse
from pathlib import Path
from typing import Any

from ..._base.progress import progress_bar
from .simulate import add_run_options, open_simulator

EXAMPLE = """examples:
  adess reproduce --quick -o quick
  adess reproduce -o figures --scheduler tcp://127.0.0.1:8786

After a stop, the same command goes on from the runs.csv in its folder."""


def register(commands: Any) -> None:
    summary = "draw the paper's energy and maximum-rate figures"
    parser = commands.add_parser("reproduce", help=summary, description=summary, epilog=EXAMPLE)
    add = parser.add_argument
    add(
        "-o",
        "--output",
        type=Path,
        default="figures",
        metavar="FOLDER",
        help="for the PNG and CSV files (default: figures)",
    )
    add(
        "--quick", action="store_true", help="a frame error rate of 1e-2 in place of 1e-4, at half the points"
    )
    add("--only", choices=("energy", "rates"), help="draw one figure")
    add_run_options(parser)
    parser.set_defaults(run=run)


def _rates(arguments: argparse.Namespace) -> None:
    from ...link.paper.rates import RatePoint, mean_gain
    from ...link.paper.reproduce import FULL, PAPER_GAIN, QUICK, reproduce_rates

    effort, runs = QUICK if arguments.quick else FULL, arguments.output / "runs.csv"
    with (
        progress_bar(None, "frame", "uniform thresholds") as bar,
        open_simulator(arguments, runs) as simulator,
    ):
        simulator.progress = bar.update

        def report(point: RatePoint) -> None:
            bar.clear()
            rate = f"{point.rate:.4f} +/- {point.rate_error:.4f} bit/symbol"
            print(f"PSNR {point.psnr:5.2f} dB  {point.scheme:11}  {point.code:4}  {rate}", flush=True)
            bar.set_description(f"PSNR {effort.psnrs.index(point.psnr) + 1}/{len(effort.psnrs)}")

        points = reproduce_rates(arguments.output, simulator, effort, arguments.seed, report)
    print(f"Mean gains at FER {effort.target:g}, in bit/symbol with one standard error:")
    gain, error = mean_gain(points, "gess", "ccdm")
    paper = f"the paper, at {FULL.target:g}: {PAPER_GAIN}"
    print(f"  generalized ESS over CCDM: {gain:.4f} +/- {error:.4f} ({paper})")
    gain, error = mean_gain(points, "searched", "gess")
    print(f"  searched weights over the paper's: {gain:.4f} +/- {error:.4f}")


def run(arguments: argparse.Namespace) -> None:
    from ...link.paper.reproduce import reproduce_energy

    arguments.output.mkdir(parents=True, exist_ok=True)
    if arguments.only != "rates":
        reproduce_energy(arguments.output)
    if arguments.only != "energy":
        _rates(arguments)
    print(f"The figures are in {arguments.output}")
