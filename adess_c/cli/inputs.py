"""Arguments that several commands share: blobs, lists or files of values, counts and sizes."""

import argparse
import os
import re
import sys
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TypeVar

from .._io.cells import is_data
from .._io.text import naming
from ..errors import AdessError
from ..factory import load
from ..files.tables import parse_amplitude_list, parse_distribution, parse_weights, read_file
from ..shaper import Shaper

T = TypeVar("T")
Amplitudes = tuple[int, ...] | None

_UNITS = {"": 1, "b": 1, "kb": 10**3, "mb": 10**6, "gb": 10**9}
_UNITS |= {prefix + tail: 1024**power for power, prefix in enumerate("kmg", 1) for tail in ("", "ib")}


def add_blob_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("blob", metavar="BLOB", help="the shaper, from 'adess build'")


def load_blob(path: str) -> Shaper:
    """The shaper in a file or on standard input ("-"), checked at once so that a fault names the blob."""
    shaper = load("/dev/stdin" if path == "-" else path)
    with naming(path):
        shaper.check()
    return shaper


def split_choice(argument: str) -> tuple[str, str | None]:
    """The file and the name in FILE:NAME, which chooses a variable, sheet or column. A real path wins."""
    if not os.path.exists(argument):
        for colon in reversed(list(re.finditer(":", argument))):
            path = argument[: colon.start()]
            if path == "-" or os.path.exists(path):
                return path, argument[colon.end() :]
    return argument, None


def is_file(argument: str | None) -> bool:
    """Whether the value of an option names a file or standard input, and is no list itself."""
    if argument is None:
        return False
    path = split_choice(argument)[0]
    first = re.split(r"[,;\s]", path.strip())[0]
    listed = not first or is_data(first) or "," in path or first[0] in "[({"
    return path == "-" or os.path.exists(path) or not listed


def _read(option: str, argument: str, parse: Callable[[bytes, str | None], T]) -> T:
    if not is_file(argument):
        try:
            return parse(os.fsencode(argument), None)
        except AdessError as error:
            raise AdessError(f"{option}: {re.sub(r'^(line|row) 1: ', '', str(error))}") from None
    path, name = split_choice(argument)
    if path == "-":
        with naming("standard input"):
            return parse(read_file(sys.stdin.buffer), name)
    with open(path, "rb") as file, naming(argument):
        return parse(read_file(file), name)


def _with_amplitudes(found: Amplitudes, argument: str | None) -> Amplitudes:
    given = read_amplitude_list(argument)
    if found and given and found != given:
        raise AdessError(f"the table has the amplitudes {found}, but --amplitudes gives {given}")
    return found or given


def read_amplitude_list(argument: str | None) -> Amplitudes:
    """The value of `--amplitudes`."""
    return None if argument is None else _read("--amplitudes", argument, parse_amplitude_list)


def read_pmf(argument: str, amplitudes: str | None = None) -> tuple[tuple[float, ...], Amplitudes]:
    """The probabilities of `--pmf`, summing to 1, and the amplitudes of its table or of `--amplitudes`."""
    values, found = _read("--pmf", argument, partial(parse_distribution, labelled=amplitudes is not None))
    return values, _with_amplitudes(found, amplitudes)


def read_weights(argument: str, amplitudes: str | None = None) -> tuple[tuple[int | None, ...], Amplitudes]:
    """The weights of `--weights`, and the amplitudes from its table or from `--amplitudes`."""
    values, found = _read("--weights", argument, partial(parse_weights, labelled=amplitudes is not None))
    return values, _with_amplitudes(found, amplitudes)


def byte_size(text: str) -> int:
    """An argparse type. kB, MB and GB are powers of 1000; K, M, G, KiB, MiB and GiB are powers of 1024.

    >>> byte_size("24kB"), byte_size("1.5K"), byte_size("0x100")
    (24000, 1536, 256)
    """
    if re.fullmatch(r"0x[0-9a-f]{1,16}", text.lower()):
        return int(text, 16)
    match = re.fullmatch(r"(\d{1,20}(?:\.\d{1,20})?(?:e\d\d?)?) ?([a-z]*)", text.strip().lower())
    if match is None or match[2] not in _UNITS:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 4096, 24kB or 64KiB")
    return int(Decimal(match[1]) * _UNITS[match[2]])


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """An argparse type for a whole number in a range."""

    def convert(text: str) -> int:
        if not re.fullmatch(r"\d{1,20}", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return convert
