"""The output of a command, where "-" is a pipe: it replaces no input, and no report goes into it."""

import os
import signal
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import IO, Any, BinaryIO, TextIO

from .._io.atomic import atomic_write
from .._io.descriptors import descriptor_of
from ..errors import AdessError
from .inputs import split_choice


def _status(path: str, standard: IO[Any]) -> os.stat_result | None:
    try:
        return os.fstat(standard.fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):  # no such file, or a stream without a descriptor
        return None


def _same(one: os.stat_result | None, other: os.stat_result | None) -> bool:
    """Whether two are one file or pipe. A terminal and /dev/null keep nothing, so they may be shared."""
    return bool(one and other and os.path.samestat(one, other) and not stat.S_ISCHR(one.st_mode))


def is_standard_output(path: str) -> bool:
    """Whether an output is standard output, under any name."""
    named = path == "-" or descriptor_of(path) == 1
    return named or _same(_status(path, sys.stdout), _status("-", sys.stdout))


class _Diverted:
    """A standard stream whose text goes elsewhere, or nowhere. Its `buffer` still leads to the stream."""

    def __init__(self, stream: TextIO, target: TextIO | None) -> None:
        self._stream, self._target = stream, target

    def write(self, text: str) -> int:
        return len(text) if self._target is None else self._target.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def reports_kept_out_of(path: str) -> Iterator[None]:
    """While it lasts, nothing printed reaches the output: stdout yields to stderr, and stderr to silence."""
    with ExitStack() as stack:
        if _same(_status(path, sys.stdout), _status("-", sys.stderr)):
            stack.enter_context(redirect_stderr(_Diverted(sys.stderr, None)))
        if is_standard_output(path):
            stack.enter_context(redirect_stdout(_Diverted(sys.stdout, sys.stderr)))
        yield


@contextmanager
def unwinding_on_sigterm() -> Iterator[None]:
    """Turn SIGTERM into an exit that removes the draft of an output."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def open_output(path: str, *sources: str | None) -> Iterator[BinaryIO]:
    """An output that appears whole or not at all, and never in the place of one of its `sources`.

    Those are the values of all the options that can name an input, with None for one that is not given.
    """
    output = _status(path, sys.stdout)
    if output and stat.S_ISREG(output.st_mode):
        for source in filter(None, sources):
            if _same(output, _status(split_choice(source)[0], sys.stdin)):
                name = "standard output" if path == "-" else f"the output {path}"
                raise AdessError(f"{name} is also an input; choose another name")
    if path == "-" or descriptor_of(path) == 1:
        yield sys.stdout.buffer
        return
    with unwinding_on_sigterm(), atomic_write(path) as file:
        yield file
