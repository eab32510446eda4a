"""`adess export`: a blob as C source or as `$readmemh` text."""

import argparse
from typing import Any

from ...export.source import blob_as_c, blob_as_mem
from ..inputs import load_blob
from ..sources import add_source_arguments, source_format, source_name
from ..streams import open_output

EXAMPLES = """examples:
  adess export link.adess -o link.c      defines link_blob and link_blob_size
  adess export link.adess -o link.h      the same as static data, with macros for the buffer sizes
  adess export link.adess -o link.mem --word-bits 32"""

FORMATS = ("c", "h", "mem")


def register(commands: Any) -> None:
    summary = "write a blob as a C array or as $readmemh text"
    parser = commands.add_parser("export", help=summary, description=summary, epilog=EXAMPLES)
    add_source_arguments(parser, FORMATS)
    parser.add_argument(
        "--word-bits", type=int, choices=(8, 16, 32, 64), help="of a little-endian .mem word (default: 8)"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    form = source_format(arguments, FORMATS)
    if arguments.word_bits and form != "mem":
        arguments.usage_error("--word-bits goes with .mem output only")
    shaper = load_blob(arguments.blob)
    if form == "mem":
        lines = blob_as_mem(shaper, arguments.word_bits or 8)
    else:
        lines = blob_as_c(shaper, source_name(arguments), header=form == "h")
    with open_output(arguments.output, arguments.blob) as file:
        file.writelines(f"{line}\n".encode() for line in lines)
