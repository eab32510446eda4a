"""`adess export`: a blob as C source, as `$readmemh` text, or as a shaper and deshaper in Verilog."""

import argparse
from typing import Any

from ...export.rtl import write_rtl
from ...export.source import blob_as_c, blob_as_mem
from ..inputs import load_blob
from ..outputs import unwinding_on_sigterm
from ..sources import add_source_arguments, source_format, source_name
from ..streams import open_output

EXAMPLES = """examples:
  adess export link.adess -o link.c      defines link_blob and link_blob_size
  adess export link.adess -o link.h      the same as static data, with macros for the buffer sizes
  adess export link.adess -o link.mem --word-bits 32
  adess export link.adess --format rtl -o core      a folder: two Verilog cores, their ROMs and a bench"""

FILE_FORMATS = ("c", "h", "mem")


def register(commands: Any) -> None:
    summary = "write a blob as a C array, as $readmemh text or as Verilog cores"
    parser = commands.add_parser("export", help=summary, description=summary, epilog=EXAMPLES)
    add_source_arguments(parser, (*FILE_FORMATS, "rtl"))
    parser.add_argument(
        "--word-bits", type=int, choices=(8, 16, 32, 64), help="of a little-endian .mem word (default: 8)"
    )
    parser.add_argument(
        "--adaptive",
        action=argparse.BooleanOptionalAction,
        help="whether the cores read their mode ports (default: for an adaptive table or rounded blob)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    form = source_format(arguments, FILE_FORMATS)
    if arguments.word_bits and form != "mem":
        arguments.usage_error("--word-bits goes with .mem output only")
    if arguments.adaptive is not None and form != "rtl":
        arguments.usage_error("--adaptive and --no-adaptive go with --format rtl only")
    if form == "rtl" and arguments.output == "-":
        arguments.usage_error("--format rtl writes a folder, so its output cannot be -")
    shaper = load_blob(arguments.blob)
    if form == "rtl":
        with unwinding_on_sigterm():
            write_rtl(shaper, arguments.output, adaptive=arguments.adaptive, name=arguments.name or "adess")
        return
    if form == "mem":
        lines = blob_as_mem(shaper, arguments.word_bits or 8)
    else:
        lines = blob_as_c(shaper, source_name(arguments), header=form == "h")
    with open_output(arguments.output, arguments.blob) as file:
        file.writelines(f"{line}\n".encode() for line in lines)
