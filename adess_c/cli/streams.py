"""Opening the files that commands name, where "-" is a pipe."""

import argparse
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, BinaryIO

from .._base.limits import MAX_THREADS
from .._base.progress import progress_bar
from .._io.descriptors import descriptor_of
from .._io.text import naming
from ..errors import AdessError
from ..shaper import Shaper
from .inputs import add_blob_argument, load_blob, whole_number
from .modes import add_mode_arguments, select_mode
from .outputs import open_output

__all__ = ["add_stream_arguments", "load_mode", "open_input", "open_output"]


def add_stream_arguments(parser: argparse.ArgumentParser, source: str, target: str) -> None:
    """The arguments of both `encode` and `decode`."""
    add_blob_argument(parser)
    parser.add_argument("input", metavar="IN", help=f"{source}, or - for standard input")
    parser.add_argument("output", metavar="OUT", help=f"{target}, or - for standard output")
    parser.add_argument(
        "--format",
        choices=("npy", "mat", "csv", "txt", "raw"),
        help="of the amplitudes (default: by the file)",
    )
    parser.add_argument(
        "--threads", type=whole_number(1, MAX_THREADS), default=1, metavar="T", help="default: 1"
    )
    add_mode_arguments(parser)


def load_mode(arguments: argparse.Namespace) -> Shaper:
    """The shaper that those arguments name."""
    if all(path == "-" or descriptor_of(path) == 0 for path in (arguments.blob, arguments.input)):
        raise AdessError("standard input can be BLOB or IN, but not both")
    return select_mode(load_blob(arguments.blob), arguments)


class _Metered(io.RawIOBase):
    """Reports the bytes read to a progress bar, and names the file when a read fails."""

    def __init__(self, file: Any, name: str, bar: Any) -> None:
        self._file, self._name, self._bar = file, name, bar

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return bool(self._file.seekable())

    def seek(self, offset: int, whence: int = 0) -> int:
        return int(self._file.seek(offset, whence))

    def readinto(self, buffer: Any) -> int:
        try:
            count: int = self._file.readinto(buffer)
        except OSError as error:
            raise OSError(error.errno, error.strerror, self._name) from None
        self._bar.update(count)
        return count


@contextmanager
def open_input(path: str, label: str) -> Iterator[BinaryIO]:
    """An input whose reading moves a progress bar, and whose name heads any complaint about it."""
    name = "standard input" if path == "-" else path
    with ExitStack() as stack:
        file = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        status = os.fstat(file.fileno())
        bar = stack.enter_context(
            progress_bar(status.st_size if stat.S_ISREG(status.st_mode) else None, "B", label)
        )
        with naming(name):
            yield io.BufferedReader(_Metered(file, name, bar))
