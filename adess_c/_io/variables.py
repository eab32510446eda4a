"""Files of named arrays: .npz, .mat and Octave's text."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, TypeVar

from numpy.typing import NDArray

from ..errors import AdessError

T = TypeVar("T")

# A name and its array of real numbers, or else what it is instead, such as "complex". Text is left out.
Variable = tuple[str, NDArray[Any] | str]

MAX_VARIABLES = 1000


def listed(variables: Iterable[T]) -> list[T]:
    found = list(islice(variables, MAX_VARIABLES + 1))
    if len(found) > MAX_VARIABLES:
        raise AdessError(f"the file is past the limit of {MAX_VARIABLES:,} variables")
    return found
