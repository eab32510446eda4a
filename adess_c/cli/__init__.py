"""The `adess` command: parsing and printing only."""

import argparse
import importlib
import io
import os
import pkgutil
import re
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, NoReturn

from .. import __version__
from ..errors import AdessError
from . import commands
from .outputs import reports_kept_out_of


class Parser(argparse.ArgumentParser):
    """Keeps the examples in help as typed, and reports bad usage in one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, **options)
        self._negative_number_matcher = re.compile(r"-[\d.,]")  # "-3,-1,1,3" is a value, not an option

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see '{self.prog} --help')\n")


def _parser() -> Parser:
    parser = Parser(
        prog="adess",
        description="Generalized enumerative sphere shaping from frozen trellis blobs.",
        epilog="example:\n  adess build --ask 8 -n 224 --bits 336 -o link.adess\n"
        "  adess encode link.adess photo.jpg shaped.npy\n  adess decode link.adess shaped.npy back.jpg",
    )
    parser.add_argument("--version", action="version", version=f"adess-c {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    return parser


def _prepare_streams() -> None:
    """Stand in for a stream that the shell closed, and let any file name be printed."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_RDWR), mode))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _flush_or_drop() -> None:
    """Python flushes stdout once more as it exits, which must not fail again."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _report(kind: str, message: object) -> None:
    print(f"adess: {kind}:", *str(message).splitlines(), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0, or 1 for bad data or a failed check; bad usage exits with 2."""
    _prepare_streams()
    try:
        with warnings.catch_warnings():
            if not sys.warnoptions:
                warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            arguments = _parser().parse_args(argv)
            output = getattr(arguments, "output", None)
            with nullcontext() if output is None else reports_kept_out_of(os.fspath(output)):
                status: int = arguments.run(arguments) or 0
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        return 1
    except KeyboardInterrupt:
        _report("error", "interrupted")
        return 130
    except (AdessError, Warning) as error:  # a warning is raised under -W error
        cause = str(error)
    except MemoryError:
        cause = "out of memory"
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
    finally:
        _flush_or_drop()
    _report("error", cause)
    return 1
