"""Paths that name an open file descriptor, such as /dev/stdout."""

import os

_MOST_LINKS = 40  # as many as Linux follows


def descriptor_of(path: str | os.PathLike[str]) -> int | None:
    """The descriptor of this process that a path names, directly or through symbolic links.

    Opening such a path makes a second, independent descriptor, which neither appends nor shares the offset.
    """
    folders = {os.path.realpath(folder) for folder in ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")}
    path = os.fsdecode(path)
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        if os.path.realpath(folder) in folders and name.isdigit() and os.path.lexists(path):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None
