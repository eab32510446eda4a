"""Independent statements of what a shaper must do, and ways to make its input."""

import itertools
import os
import re
import subprocess
import sys
import textwrap
import zlib
from functools import cache
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]


def to_bits(indices, bits):
    rows = [[int(index) >> place & 1 for place in reversed(range(bits))] for index in indices]
    return np.array(rows, np.uint8).reshape(len(rows), bits)


def random_bits(shaper, count, seed=0):
    return np.random.default_rng(seed).integers(0, 2, (count, shaper.bits), np.uint8)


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
