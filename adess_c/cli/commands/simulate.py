"""`adess simulate`."""

import argparse
import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from ..._base.progress import progress_bar
from ..inputs import load_blob
from ..modes import mode_sizes

if TYPE_CHECKING:
    from ...link import Channel, Link, Simulator

MAX_POINTS = 1000
EXAMPLE = """examples:
  adess simulate --scheme gess --code 2/3A --psnr 18.5 --bits 490 --frames 100000
  adess simulate --blob link.adess --code 3/4B --snr 12:15:0.5 --frames 1e7 --max-errors 100 -o sweep.csv
  adess simulate --blob table.adess --mode 64,96 --code 3/4B --snr 12 --frames 10000"""


def decibels(text: str) -> list[float]:
    """One value, a list, or FIRST:LAST:STEP."""
    try:
        if ":" not in text:
            return [float(part) for part in text.split(",")]
        first, last, step = map(float, text.split(":"))
        steps = (last - first) / step
        if 0 <= steps < MAX_POINTS:
            return [round(first + index * step, 9) for index in range(int(steps + 1e-9) + 1)]
    except (ValueError, ZeroDivisionError):
        pass
    raise argparse.ArgumentTypeError(
        f"expected dB such as 19, 18,19.5 or 18:20:0.25 (up to {MAX_POINTS} points), got {text!r}"
    )


def count(text: str) -> int:
    """A positive integer, which may be written as 1e6."""
    value = float(text)
    if not value.is_integer() or value < 1:
        raise ValueError(text)
    return int(value)


def add_run_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="decides every count (default 0)")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=count, metavar="N", help="local cores to use (default: all)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--timeout",
        type=float,
        default=30,
        metavar="SECONDS",
        help="how long to wait for a cluster that has no workers or does not answer (default 30)",
    )


@contextmanager
def open_simulator(arguments: argparse.Namespace, results: Any) -> Iterator["Simulator"]:
    """The simulator that the run options ask for. Its one error stands for the tracebacks that Dask logs."""
    from ...link import Simulator

    where = {name: getattr(arguments, name) for name in ("workers", "scheduler", "timeout")}
    disabled = logging.root.manager.disable
    logging.disable(disabled if arguments.scheduler is None else logging.CRITICAL)
    try:
        with Simulator(results=results, **where) as simulator:
            yield simulator
    finally:
        logging.disable(disabled)


def register(commands: Any) -> None:
    summary = "measure a link's frame and bit error rates"
    parser = commands.add_parser("simulate", help=summary, description=summary, epilog=EXAMPLE)
    add = parser.add_argument
    matcher = parser.add_mutually_exclusive_group(required=True)
    matcher.add_argument("--scheme", choices=("uniform", "gess", "ess", "oess", "reverse-ess", "ccdm"))
    matcher.add_argument("--blob", help="shape with this blob, in as many blocks as fill the code word")
    add(
        "--mode",
        type=mode_sizes,
        metavar="N,BITS[,L]",
        help="take this mode of the blob in its place: a block's amplitudes, bits and max level",
    )
    add("--code", required=True, type=str.upper, choices=("1/2", "2/3A", "2/3B", "3/4A", "3/4B", "5/6"))
    level = parser.add_mutually_exclusive_group(required=True)
    level.add_argument(
        "--psnr", type=decibels, metavar="DB", help="peak power over noise: 19, 18,19 or 18:20:0.25"
    )
    level.add_argument(
        "--snr", type=decibels, metavar="DB", help="average power over noise, written likewise"
    )
    add("--frames", required=True, type=count, metavar="F", help="frames for each point")
    add("--max-errors", type=count, metavar="E", help="end a point at this many frame errors")
    add(
        "--bits",
        type=int,
        metavar="K",
        help="shaped bits a frame (default: the blob's rate, or what the target distribution carries)",
    )
    add("--ask", type=int, metavar="M", help="constellation size (default 8)")
    add("-f", type=float, help="factor of the gess weights (default 32, less for a steep target)")
    add(
        "--length",
        type=int,
        default=768,
        metavar="N",
        help="code length, 576 to 2304 in steps of 96 (default 768)",
    )
    add("--iterations", type=count, default=50, metavar="I", help="decoder iterations at most (default 50)")
    add("--schedule", choices=("layered", "flooding"), default="layered")
    add("--rule", choices=("sum-product", "min-sum"), default="sum-product")
    add_run_options(parser)
    add("-o", "--output", metavar="CSV", help="keep results here as they come; the same command resumes")
    add("--json", action="store_true", help="print one JSON object a line")
    parser.set_defaults(run=partial(run, parser))


def _link(arguments: argparse.Namespace, channel: "Channel") -> "Link":
    from ...link import LdpcCode, Link, scheme_link

    code = LdpcCode(
        arguments.code, arguments.length, arguments.iterations, arguments.schedule, arguments.rule
    )
    if arguments.blob is not None:
        shaper = load_blob(arguments.blob).mode(**arguments.mode or {})
        return Link(shaper, code, "blob", bits=arguments.bits)
    ask = 8 if arguments.ask is None else arguments.ask
    return scheme_link(arguments.scheme, code, channel, arguments.bits, ask=ask, f=arguments.f)


def run(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> None:
    from ...link import AverageAwgn, PeakAwgn
    from ...link.results import describe

    if arguments.blob is not None and (arguments.ask, arguments.f) != (None, None):
        parser.error("a blob fixes --ask and -f")
    if arguments.blob is None and arguments.mode:
        parser.error("--mode needs --blob")
    if arguments.output == "-":
        parser.error("-o needs a file, since it is rewritten as results come in; --json prints them")
    channels: list[Channel] = [*map(PeakAwgn, arguments.psnr or ()), *map(AverageAwgn, arguments.snr or ())]
    link = _link(arguments, channels[0])
    with open_simulator(arguments, arguments.output) as simulator:
        for index, channel in enumerate(channels):
            link = _link(arguments, channel) if index and arguments.scheme else link
            point = f"{channel.measure} {channel.db:g} dB"
            with progress_bar(arguments.frames, "frame", f"{point} ({index + 1}/{len(channels)})") as bar:
                simulator.progress = bar.update
                tally = simulator.run(
                    link, channel, arguments.frames, max_errors=arguments.max_errors, seed=arguments.seed
                )
            low, high = tally.interval()
            line = (
                f"{point}  rate {link.rate:.4f} bit/symbol  frames {tally.frames}  "
                f"errors {tally.frame_errors}  FER {tally.fer:.2e} (95 %: {low:.2e} to {high:.2e})  "
                f"BER {tally.ber:.2e}"
            )
            record = describe(link, channel, arguments.seed, tally)
            print(json.dumps(record) if arguments.json else line, flush=True)
