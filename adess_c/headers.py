"""Where the C runtime is."""

from pathlib import Path


def get_include() -> str:
    """The folder that holds adess.h, for a compiler's -I."""
    package = Path(__file__).resolve().parent
    installed = package / "include"
    return str(installed if installed.is_dir() else package.parent / "include")
