"""Writing a set of files into a folder: all of them or none, and over none that is not ours."""

import os
import shutil
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from ...errors import AdessError


def _check(folder: Path, files: Mapping[str, bytes], earlier: Collection[str]) -> None:
    for name, data in files.items():
        path = folder / name
        for parent in (folder, path.parent):
            if os.path.lexists(parent) and not parent.is_dir():
                raise AdessError(f"{parent} is not a folder; choose another name")
        if os.path.lexists(path) and not (path.is_file() and (name in earlier or path.read_bytes() == data)):
            raise AdessError(f"{path} is not from an earlier export; move it, or choose another folder")


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        folder.mkdir()
        undo.callback(folder.rmdir)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    """The way back is noted first, so that an interrupt between the two loses nothing."""

    def back() -> None:
        if not os.path.lexists(source):
            os.rename(target, source)

    undo.callback(back)
    os.rename(source, target)


def write_folder(folder: Path, files: Mapping[str, bytes], earlier: Collection[str]) -> None:
    """Puts `files` in the place of the `earlier` ones. Both have names relative to the folder.

    Everything is first written under hidden names, and only then renamed. An error undoes each step.
    """
    _check(folder, files, earlier)
    hidden = f".adess-{os.urandom(6).hex()}.tmp"
    drafts = {parent: parent / hidden for parent in {(folder / name).parent for name in (*files, *earlier)}}
    try:
        with ExitStack() as undo:
            for draft in drafts.values():
                _make_folder(draft / "old", undo)
            for name, data in files.items():
                path = drafts[(folder / name).parent] / Path(name).name
                undo.callback(path.unlink, missing_ok=True)
                with open(path, "xb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
            for path in (folder / name for name in {*files, *earlier}):
                if os.path.lexists(path):
                    _move(path, drafts[path.parent] / "old" / path.name, undo)
            for path in (folder / name for name in files):
                _move(drafts[path.parent] / path.name, path, undo)
            undo.pop_all()
    except OSError as error:
        raise type(error)(error.errno, error.strerror, os.fspath(folder)) from None
    for draft in drafts.values():
        with suppress(OSError):
            shutil.rmtree(draft)
