"""`adess plot`: pictures of a shaper and of the designer's trade-off."""

import argparse
import os
from typing import Any

from ... import load
from ...errors import AdessError
from ..inputs import read_pmf
from ..outputs import open_output
from .design import add_search_arguments, search

KINDS = ("distribution", "trellis", "energy", "trade-off")
FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg")
INCHES = 5.6, 4.0  # of one picture

EXAMPLES = """Without BLOB, it draws the shaper that 'adess design' chooses for the same options.

examples:
  adess plot link.adess -o link.png
  adess plot link.adess --pmf target.csv --kind distribution -o distribution.pdf
  adess plot --pmf target.csv -n 224 --bits 336 --flash 24kB --kind trade-off -o choice.svg"""


def register(commands: Any) -> None:
    summary = "draw a shaper or the designer's trade-off"
    parser = commands.add_parser("plot", help=summary, description=summary, epilog=EXAMPLES)
    parser.add_argument("blob", nargs="?", metavar="BLOB", help="the shaper, from 'adess build'")
    parser.add_argument(
        "--kind",
        action="append",
        choices=KINDS,
        help="may be repeated (default: all, but a BLOB gets no trade-off)",
    )
    add_search_arguments(parser, required=False)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help=f"{', '.join(FORMATS)}; - is PNG to a pipe"
    )
    parser.set_defaults(run=run, usage_error=parser.error)


def _settle(arguments: argparse.Namespace) -> tuple[list[str], str]:
    """The pictures and the file's format."""
    kinds = list(dict.fromkeys(arguments.kind or KINDS[: 4 if arguments.blob is None else 3]))
    if arguments.blob is None and None in (arguments.pmf, arguments.n, arguments.bits):
        arguments.usage_error("give a BLOB, or --pmf, -n and --bits")
    if arguments.blob is not None and (arguments.n, arguments.bits, arguments.amplitudes) != (None,) * 3:
        arguments.usage_error("-n, --bits and --amplitudes come from the BLOB")
    if "trade-off" in kinds and arguments.pmf is None:
        arguments.usage_error("the trade-off needs --pmf")
    suffix = os.path.splitext(arguments.output)[1][1:].lower() or "png"
    if suffix not in FORMATS:
        arguments.usage_error(f"the output must end in one of {', '.join(FORMATS)}, got {arguments.output!r}")
    return kinds, suffix


def run(arguments: argparse.Namespace) -> None:
    from ... import plot
    from ...plot.common import matplotlib

    kinds, suffix = _settle(arguments)
    rows, columns = (2, 2) if len(kinds) == 4 else (1, len(kinds))
    figure = matplotlib("figure").Figure((INCHES[0] * columns, INCHES[1] * rows), layout="constrained")
    p, amplitudes = (None, None) if arguments.pmf is None else read_pmf(arguments.pmf, arguments.amplitudes)
    with open_output(arguments.output, arguments.blob, arguments.pmf, arguments.amplitudes) as file:
        if arguments.blob is None:
            designer = search(arguments, p, amplitudes, arguments.n, arguments.bits)
            shaper = designer.shaper
        else:
            shaper = load(arguments.blob)
            if p and amplitudes:
                if set(amplitudes) != set(shaper.amplitudes):
                    raise AdessError(f"--pmf has the amplitudes {amplitudes}, the blob {shaper.amplitudes}")
                p = tuple(p[amplitudes.index(amplitude)] for amplitude in shaper.amplitudes)
            if "trade-off" in kinds:
                designer = search(arguments, p, shaper.amplitudes, shaper.n, shaper.bits)
        pictures = {
            "distribution": lambda ax: plot.distribution(shaper, p, ax=ax),
            "trellis": lambda ax: plot.trellis(shaper, ax=ax),
            "energy": lambda ax: plot.block_energy(shaper, ax=ax),
            "trade-off": lambda ax: plot.trade_off(designer, ax=ax),
        }
        for kind, ax in zip(kinds, figure.subplots(rows, columns, squeeze=False).flat, strict=True):
            pictures[kind](ax)
        figure.savefig(file, format=suffix, dpi=110)
