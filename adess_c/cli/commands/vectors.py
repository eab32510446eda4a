"""`adess vectors`: golden vectors for a blob."""

import argparse
from typing import Any

from ...export.source import vectors_as_c, vectors_as_mem
from ...vectors import Mode, generate_cases, generate_mode_cases, random_modes, vectors_as_json
from ...vectors.cases import collect
from ..inputs import load_blob, whole_number
from ..modes import add_mode_arguments, mode_sizes, select_mode
from ..sources import add_source_arguments, source_format, source_name
from ..streams import open_output

EXAMPLES = """examples:
  adess vectors link.adess -o link.json          for 'adess verify'
  adess vectors link.adess -o golden.h           for firmware
  adess vectors link.adess -o golden.mem --random 1000 --seed 7
  adess vectors table.adess -o mode.json -n 90 --bits 140       one mode, as for a blob of its own
  adess vectors table.adess -o modes.h --mode 128,192 --mode 90,140 --random-modes 20"""

FORMATS = ("json", "c", "h", "mem")


def register(commands: Any) -> None:
    summary = "write golden vectors as JSON, C or $readmemh text"
    parser = commands.add_parser("vectors", help=summary, description=summary, epilog=EXAMPLES)
    add_source_arguments(parser, FORMATS)
    parser.add_argument(
        "--random",
        type=whole_number(0, 100_000),
        default=8,
        metavar="COUNT",
        help="random cases, for each mode (default: 8)",
    )
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=0, help="default: 0")
    add_mode_arguments(parser)
    parser.add_argument(
        "--mode",
        type=mode_sizes,
        action="append",
        default=[],
        metavar="N,BITS[,L]",
        help="one of many modes in the file, whose cases then name theirs; L is its max level",
    )
    parser.add_argument(
        "--random-modes",
        type=whole_number(1, 1000),
        default=0,
        metavar="COUNT",
        help="so many more: the blob's own, the corners of its range, then at random",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    form = source_format(arguments, FORMATS, default="json")
    shaper = select_mode(load_blob(arguments.blob), arguments)
    modes = [Mode.of(shaper.mode(**sizes)) for sizes in arguments.mode]
    modes = list(dict.fromkeys(modes + random_modes(shaper, arguments.random_modes, arguments.seed)))
    options = arguments.random, arguments.seed
    source = generate_mode_cases(shaper, modes, *options) if modes else generate_cases(shaper, *options)
    with open_output(arguments.output, arguments.blob) as file:
        cases = collect(source)
        if form == "json":
            lines = vectors_as_json(shaper, cases)
        elif form == "mem":
            lines = vectors_as_mem(shaper, cases)
        else:
            lines = vectors_as_c(shaper, cases, source_name(arguments), header=form == "h")
        file.writelines(f"{line}\n".encode() for line in lines)
