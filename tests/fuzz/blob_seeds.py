"""Small blobs of every profile and order, for the blob fuzzers to start from.

python tests/fuzz/blob_seeds.py FOLDER
"""

import itertools
import sys
from pathlib import Path

import adess_c

TRELLISES = [
    dict(weights=(0, 1, 1, 3), n=4, max_level=3),
    dict(weights=(0, 1, 3, 6), n=22, bits=33),
    dict(weights=(0, 0, None, 2, 6), n=6, max_level=40),
    dict(weights=(19, 0, 7), amplitudes=(-5, 0, 300), n=5, bits=6),
    dict(weights=(0, 0, 0, 1), n=40, max_level=2),
    dict(weights=(0, 0), n=3, max_level=0),
    dict(weights=(4,), n=1, bits=0),
]


def write_seeds(folder):
    folder.mkdir(parents=True, exist_ok=True)
    choices = itertools.product(enumerate(TRELLISES), adess_c.PROFILES, adess_c.ORDERS)
    for (number, trellis), profile, order in choices:
        shaper = adess_c.build(profile=profile, order=order, **trellis)
        (folder / f"{profile}-{order}-{number}.adess").write_bytes(shaper.to_bytes())
    return folder


if __name__ == "__main__":
    write_seeds(Path(sys.argv[1]))
