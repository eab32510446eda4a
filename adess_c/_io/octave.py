"""The text that Octave's `save` writes by default: for each variable, `# key: value` lines, then numbers."""

import math
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .._base.checks import quote
from ..errors import AdessError
from .variables import Variable

_START = re.compile(r"^[ \t]*[#%] name: *(\S+)\s+[#%] type: *(?:global )?(.*)", re.MULTILINE)
_FIELD = re.compile(r"[#%] (rows|columns|ndims|length): *(\d{1,9})\b")
_REAL = re.compile(r"(?:(?:float|u?int\d+) )?(?:scalar|matrix)")
_TEXT = re.compile(r".*string|bool.*|null_matrix")
_ROUNDING = 1e-9  # of a step: 0:0.1:0.3 has four values, though 0.3 / 0.1 is just under 3


def is_octave(text: str) -> bool:
    return _START.search(text) is not None


def read_octave(text: str, most: int) -> Iterator[Variable]:
    """The variables, with their numbers as text. A range of more than `most` values is not spelled out."""
    pieces = _START.split(text)
    blocks = zip(pieces[1::3], map(str.strip, pieces[2::3]), pieces[3::3], strict=True)
    for block in blocks:
        try:
            yield from _variables(*block, blocks, most)
        except (ValueError, KeyError, ArithmeticError, RecursionError):
            raise AdessError(f"the variable {quote(block[0])} is not as its header describes it") from None


def _variables(
    name: str, kind: str, body: str, rest: Iterator[tuple[str, str, str]], most: int
) -> Iterator[Variable]:
    """One variable. The members of a struct or a cell array follow it as blocks of their own."""
    fields = {key: int(value) for key, value in _FIELD.findall(body)}
    words = re.sub(r"[#%].*", "", body).split()
    shape = [fields.get("rows", 1), fields.get("columns", 1)]
    if "ndims" in fields and not _TEXT.fullmatch(kind):  # the sizes, then the numbers column by column
        shape, words = list(map(int, words[: fields["ndims"]])), words[fields["ndims"] :]
    if kind.endswith("struct"):
        for field, member, text in islice(rest, fields["length"]):
            yield from _variables(f"{name}.{field}", member, text, rest, most)
    elif kind == "cell":
        members = [
            variable
            for place, (_, member, text) in enumerate(islice(rest, math.prod(shape)), 1)
            for variable in _variables(f"{name}{{{place}}}", member, text, rest, most)
        ]
        scalars = [value.item() for _, value in members if not isinstance(value, str) and value.size == 1]
        if len(scalars) == math.prod(shape):
            members = [(name, np.array(scalars, object).reshape(shape, order="F"))]
        yield from members
    elif kind.endswith("range"):
        base, limit, step = map(float, words[:3])
        count = math.floor((limit - base) / step + _ROUNDING) + 1
        values = (f"{base + place * step:.15g}" for place in range(count))
        yield name, np.array(list(values), object) if count <= most else f"a range of {count:,} values"
    elif _REAL.fullmatch(kind):
        if len(words) != math.prod(shape):
            raise ValueError
        yield name, np.array(words, object).reshape(shape, order="F" if "ndims" in fields else "C")
    elif not _TEXT.fullmatch(kind) and not kind.endswith(("scalar", "handle")):
        yield name, f"of type {quote(kind)}"
