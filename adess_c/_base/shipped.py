"""Where the sources are that ship with the package."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """A top folder of the project: inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder


def get_include() -> str:
    """The folder that holds adess.h, for a compiler's -I."""
    return str(shipped("include"))
