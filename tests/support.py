"""Independent statements of what a shaper must do, and ways to make its input."""

import itertools
import os
import re
import subprocess
import sys
import textwrap
import zlib
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

ROOT = Path(__file__).resolve().parents[1]


def to_bits(indices, bits):
    rows = [[int(index) >> place & 1 for place in reversed(range(bits))] for index in indices]
    return np.array(rows, np.uint8).reshape(len(rows), bits)


def random_bits(shaper, count, seed=0):
    return np.random.default_rng(seed).integers(0, 2, (count, shaper.bits), np.uint8)


def warm(shaper):
    """The shaper, with its cache filled."""
    shaper.footprint()
    return shaper


def in_place(shaper):
    """A shaper of the same blob that takes the C runtime's walk."""
    return type(shaper)(shaper.to_bytes(), cache_bytes=0)


@contextmanager
def walked(shaper):
    """Counts the blocks that each walk settles, and the cached walk's crossings of each kind."""

    def totals():
        engines, walk = {shaper._codec.engine, shaper._codec.cold_engine}, shaper._codec.walk
        return {
            "cached": sum(engine.walked_cached for engine in engines),
            "in_place": sum(engine.walked_in_place for engine in engines),
            "passed": walk.passed if walk else 0,
            "corrected": walk.corrected if walk else 0,
            "by_heads": walk.by_heads if walk else 0,
        }

    count, before = SimpleNamespace(), totals()
    yield count
    vars(count).update({name: total - before[name] for name, total in totals().items()})


def edges(weights):
    """(weight, amplitude) in the order of the enumeration."""
    return sorted((weight, 2 * j + 1) for j, weight in enumerate(weights) if weight is not None)


def enumerate_sequences(weights, n, max_level, order="lexicographic"):
    """The code book, by brute force."""
    book = [
        (sum(weight for weight, _ in path), tuple(amplitude for _, amplitude in path))
        for path in itertools.product(edges(weights), repeat=n)
    ]
    book = [entry for entry in book if entry[0] <= max_level]
    if order == "optimum":
        top = max(level for level, _ in book)
        book.sort(key=lambda entry: entry[0] == top)
    return [sequence for _, sequence in book]


def enumerate_rounded(weights, n, max_level, mantissa_bits):
    """The lexicographic code book if every node keeps only a round number of its first sequences."""

    @cache
    def node(left, budget):
        if not left:
            return [()]
        book = [(a, *rest) for w, a in edges(weights) if w <= budget for rest in node(left - 1, budget - w)]
        dropped = max(len(book).bit_length() - mantissa_bits, 0)
        return book[: len(book) >> dropped << dropped]

    return node(n, max_level)


def reseal(blob):
    """A blob with the CRC that its contents have."""
    return bytes(blob[:-4]) + zlib.crc32(blob[:-4]).to_bytes(4, "little")


def run_python(code, memory=None):
    """What `code` prints in a new process, which has `adess` and `np`, within `memory` bytes."""
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({memory}, {memory}))" if memory else ""
    script = f"{limit}\nimport adess_c as adess, numpy as np\n{textwrap.dedent(code)}"
    # Each thread of OpenBLAS reserves address space.
    environment = os.environ | {"PYTHONPATH": str(ROOT), "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return done.stdout


def blocks(page, language):
    """The code blocks of a page of the manual."""
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
