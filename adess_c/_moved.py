"""Import paths of earlier releases, which programs and pickles still name.

Each becomes, when it is imported, a module with the names of the modules that took its
place. Nothing is loaded for a path that nobody uses.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "arrays": "_codec.arrays",
    "blob": "_blob.writer _blob.audit",
    "checks": "_base.checks",
    "cli.progress": "_base.progress",
    "codec": "_codec.codec",
    "config": "_trellis.config _blob.arguments",
    "files.amplitudes": "files.stream.amplitudes",
    "files.atomic": "_io.atomic",
    "files.cells": "_io.cells",
    "files.documents": "_io.documents",
    "files.framing": "files.stream.framing",
    "files.npy": "_io.npy",
    "files.text": "_io.text",
    "files.values": "files.tables.values",
    "headers": "_base.shipped",
    "kernels": "",
    "kernels.counting": "_trellis.counting",
    "kernels.cpu": "_simd.cpu",
    "limits": "_base.limits",
    "link.crossing": "link.paper.crossing",
    "link.energy": "link.paper.energy",
    "link.figures": "link.paper.figures",
    "link.rates": "link.paper.rates",
    "link.reproduce": "link.paper.reproduce",
    "link.weight_search": "link.paper.weight_search",
    "profiles": "_blob.profiles",
    "profiles.column": "_blob.profiles.column",
    "profiles.contents": "_blob.profiles.contents",
    "profiles.rounded": "_blob.profiles.rounded",
    "profiles.table": "_blob.profiles.table",
    "profiles.window": "_blob.profiles.window",
    "statistics": "_blob.statistics",
    "threads": "_codec.threads",
    "trellis": "_trellis.levels _trellis.bounds",
    "weights": "_trellis.weights",
}
PREFIX = "adess_c."


class _Importer:
    """A finder and a loader, as `importlib` calls them."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith(PREFIX) or name.removeprefix(PREFIX) not in MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for successor in reversed(MOVED[module.__name__.removeprefix(PREFIX)].split()):
            names = vars(import_module(PREFIX + successor))
            vars(module).update({name: value for name, value in names.items() if not name.startswith("__")})


def install() -> None:
    sys.meta_path.append(_Importer())


def moved_module(package: str, name: str) -> ModuleType:
    """For a package's `__getattr__`: a submodule that it used to load by itself."""
    if f"{package}.{name}".removeprefix(PREFIX) not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(f"{package}.{name}")
