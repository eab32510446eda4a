"""Output files that appear whole or not at all."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from .descriptors import descriptor_of


def _open_descriptor(descriptor: int) -> BinaryIO:
    """Whatever Python has printed so far comes first."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()
    return open(descriptor, "wb", closefd=False)


def can_rewind(file: BinaryIO) -> bool:
    """Whether an output can be written again from its start. One that a shell opened may be appending."""
    inherited = isinstance(getattr(file, "name", ""), int) or file is getattr(sys.stdout, "buffer", None)
    return file.seekable() and not inherited


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that replaces `path` only once the block ends without an error.

    A symbolic link is followed, and a replaced file keeps its permissions. A device or a named pipe
    cannot be replaced, so it is written directly. So is an open descriptor, such as /dev/stdout: at its
    own offset, or at the end if it appends.
    """
    if (descriptor := descriptor_of(path)) is not None:
        with _open_descriptor(descriptor) as file:
            yield file
        return
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        mode = None
    if mode is not None and not stat.S_ISREG(mode):
        with open(path, "wb") as file:
            yield file
        return
    if mode is not None and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".adess-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if mode is not None:
                os.chmod(draft, stat.S_IMODE(mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError) and error.errno and error.filename in (None, draft):
            raise type(error)(error.errno, error.strerror, os.fspath(path)) from None
        raise
