"""The arguments of the commands that write source files: `export` and `vectors`."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from .inputs import add_blob_argument


def _identifier(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a C name: a letter, then letters, digits or _")
    return text


def add_source_arguments(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    add_blob_argument(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="or - for standard output")
    parser.add_argument("--format", choices=formats, help="default: the extension of FILE")
    parser.add_argument("--name", type=_identifier, help="starts every C name (default: from FILE)")
    parser.set_defaults(usage_error=parser.error)


def source_format(arguments: argparse.Namespace, formats: Sequence[str], default: str = "") -> str:
    suffix = Path(arguments.output).suffix[1:].lower()
    form: str = arguments.format or (suffix if suffix in formats else default)
    if not form:
        arguments.usage_error(f"{arguments.output!r} ends in none of .{', .'.join(formats)}; give --format")
    return form


def source_name(arguments: argparse.Namespace) -> str:
    """`--name`, or a C name made of the output's. Nothing else of a user's text reaches the source."""
    name = "_".join(re.findall(r"[A-Za-z0-9]+", Path(arguments.output).stem))
    return str(arguments.name or (name if name[:1].isalpha() else f"shaper_{name}".rstrip("_")))
