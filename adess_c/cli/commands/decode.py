"""`adess decode`: restore a file from its amplitudes."""

import argparse
from typing import Any

from ...files.stream import deshape_stream, format_of, read_amplitudes
from ..inputs import split_choice
from ..streams import add_stream_arguments, load_mode, open_input, open_output

EXAMPLES = """IN may also be .npz, and IN:NAME chooses a variable. Give the mode that 'adess encode' had.
Damaged or truncated amplitudes, or the wrong blob or mode, give an error and leave OUT as it was.

examples:
  adess decode link.adess shaped.npy photo.jpg
  adess decode table.adess shaped.npy photo.jpg -n 90 --bits 140"""


def register(commands: Any) -> None:
    summary = "restore a file from its amplitudes, byte for byte"
    parser = commands.add_parser("decode", help=summary, description=summary, epilog=EXAMPLES)
    add_stream_arguments(parser, "the amplitudes from 'adess encode'", "the restored file")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    shaper = load_mode(arguments)
    path, variable = split_choice(arguments.input)
    form = arguments.format or format_of(path)
    with (
        open_output(arguments.output, arguments.input, arguments.blob) as target,
        open_input(path, "decode") as source,
    ):
        pieces = read_amplitudes(source, form, shaper.amplitudes, shaper.n, variable)
        for data in deshape_stream(shaper, pieces, arguments.threads):
            target.write(data)
