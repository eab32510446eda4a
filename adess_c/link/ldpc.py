"""The LDPC codes of IEEE 802.16e (WiMAX)."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.checks import choice, integer
from ..errors import ConfigError
from . import checks
from ._kernels import link as kernel
from .checks import Bits

CODES = ("1/2", "2/3A", "2/3B", "3/4A", "3/4B", "5/6")
LENGTHS = tuple(range(576, 2305, 96))
SCHEDULES = ("layered", "flooding")
RULES = ("sum-product", "min-sum")
MAX_ITERATIONS = 1000
_COLUMNS = 24
_UPDATES_PER_CALL = 2**27  # at worst; Python sees Ctrl-C between two calls


class Decoded(NamedTuple):
    """For each frame: all n decisions, whether they are a code word, and the iterations it took."""

    bits: Bits
    converged: NDArray[np.bool_]
    iterations: NDArray[np.int32]


class _Graph(NamedTuple):
    shifts: NDArray[np.int16]  # the base matrix at this length; -1 is a zero block
    degrees: NDArray[np.uint8]  # of each check
    variables: NDArray[np.uint16]  # the code bits of each check in turn


@cache
def _graph(name: str, n: int) -> _Graph:
    standard = json.loads((files("adess_c.link") / "wimax.json").read_bytes())
    code, z = standard["codes"][name], n // _COLUMNS
    base = np.array(code["base"], np.int16)
    scaled = base % z if code["scaling"] == "mod" else base * z // standard["z0"]
    shifts = np.where(base < 0, base, scaled)
    layers = [np.flatnonzero(row >= 0) * z + (np.arange(z)[:, None] + row[row >= 0]) % z for row in shifts]
    return _Graph(
        shifts,
        np.repeat((shifts >= 0).sum(axis=1), z).astype(np.uint8),
        np.concatenate(layers, axis=None).astype(np.uint16),
    )


@dataclass(frozen=True)
class LdpcCode:
    """A WiMAX code of length `n`, with its decoder's settings. `scale` multiplies min-sum's messages.

    >>> code = LdpcCode("3/4B")
    >>> word = code.encode(np.ones(code.k))
    >>> llrs = 4.0 - 8.0 * word
    >>> llrs[:20] = 0
    >>> bool((code.decode(llrs).bits == word).all())
    True
    """

    name: str
    n: int = 768
    iterations: int = 50
    schedule: str = "layered"
    rule: str = "sum-product"
    scale: float = 0.825

    def __post_init__(self) -> None:
        choice("the code", self.name, CODES)
        choice("schedule", self.schedule, SCHEDULES)
        choice("rule", self.rule, RULES)
        numbers = {
            "n": integer("the code length", self.n, LENGTHS[0], LENGTHS[-1]),
            "iterations": integer("iterations", self.iterations, 1, MAX_ITERATIONS),
            "scale": checks.number("scale", self.scale, 0.1, 1),
        }
        if self.n not in LENGTHS:
            raise ConfigError(f"the code length must be a multiple of 96, got {self.n}")
        for name, value in numbers.items():
            object.__setattr__(self, name, value)

    @property
    def k(self) -> int:
        """Information bits. They are the first `k` bits of a code word."""
        return self.n - len(_graph(self.name, self.n).degrees)

    def parity_check_matrix(self) -> Bits:
        """H, of shape (n - k, n)."""
        graph = _graph(self.name, self.n)
        matrix = np.zeros((self.n - self.k, self.n), np.uint8)
        matrix[np.repeat(np.arange(len(matrix)), graph.degrees), graph.variables] = 1
        return matrix

    def encode(self, information: ArrayLike) -> Bits:
        """(..., k) bits to (..., n): the same bits, then the parity."""
        rows, batch = checks.bit_rows("information bits", information, self.k)
        words = np.empty((len(rows), self.n), np.uint8)
        kernel.encode_words(_graph(self.name, self.n).shifts, rows, words)
        return words.reshape(*batch, self.n)

    def decode(self, llrs: ArrayLike) -> Decoded:
        """Decode (..., n) LLRs, each ln P(0) / P(1). A frame stops as soon as it is a code word."""
        rows, batch = checks.sample_rows("LLRs", llrs, self.n)
        backend, (shifts, degrees, variables) = checks.backend_index(), _graph(self.name, self.n)
        bits, used = np.empty(rows.shape, np.uint8), np.empty(len(rows), np.int32)
        settings = self.iterations, self.schedule == "flooding", self.rule == "min-sum", self.scale
        step = max(16, _UPDATES_PER_CALL // (len(variables) * self.iterations))
        for start in range(0, len(rows), step):
            part = slice(start, start + step)
            kernel.decode_llrs(
                backend, shifts, degrees, variables, *settings, rows[part], bits[part], used[part]
            )
        return Decoded(bits.reshape(*batch, self.n), (used > 0).reshape(batch), abs(used).reshape(batch))
