"""`adess vectors`: golden vectors for a blob."""

import argparse
from typing import Any

from ..._base.progress import progress_bar
from ...export.source import vectors_as_c, vectors_as_mem
from ...vectors import generate_cases, vectors_as_json
from ..inputs import load_blob, whole_number
from ..sources import add_source_arguments, source_format, source_name
from ..streams import open_output

EXAMPLES = """examples:
  adess vectors link.adess -o link.json          for 'adess verify'
  adess vectors link.adess -o golden.h           for firmware
  adess vectors link.adess -o golden.mem --random 1000 --seed 7"""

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
        help="random cases (default: 8)",
    )
    parser.add_argument("--seed", type=whole_number(0, 2**64 - 1), default=0, help="default: 0")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    form = source_format(arguments, FORMATS, default="json")
    shaper = load_blob(arguments.blob)
    with open_output(arguments.output, arguments.blob) as file:
        cases = []
        with progress_bar(None, " cases", "vectors") as bar:
            for case in generate_cases(shaper, arguments.random, arguments.seed):
                cases.append(case)
                bar.update()
        if form == "json":
            lines = vectors_as_json(shaper, cases)
        elif form == "mem":
            lines = vectors_as_mem(shaper, cases)
        else:
            lines = vectors_as_c(shaper, cases, source_name(arguments), header=form == "h")
        file.writelines(f"{line}\n".encode() for line in lines)
