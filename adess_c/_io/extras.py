"""The libraries of the `files` extra, which are loaded only when a file needs them."""

import importlib
from typing import Any

from ..errors import AdessError


def library(module: str, kind: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise AdessError(f"{kind} needs {module.split('.')[0]}: pip install 'adess-c[files]'") from None
