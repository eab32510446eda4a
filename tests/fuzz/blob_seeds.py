"""Blobs of every profile and order, for the blob fuzzers to start from.

python tests/fuzz/blob_seeds.py FOLDER [--large]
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
ADAPTIVE = [dict(trellis, adaptive=True) for trellis in TRELLISES[:4]]
LARGE = [
    dict(weights=(0, 1, 3, 6), n=160, bits=240),
    dict(weights=(0, 1, 3, 6), n=96, bits=144, adaptive=True),
    dict(weights=(0, 0, 9, 13), n=80, bits=130, adaptive=True),
    dict(weights=(0, 1), n=3000, max_level=12),
]


def write_seeds(folder, large=False):
    folder.mkdir(parents=True, exist_ok=True)
    trellises = LARGE if large else TRELLISES + ADAPTIVE
    for (number, trellis), order in itertools.product(enumerate(trellises), adess_c.ORDERS):
        options = [dict(profile=profile) for profile in adess_c.PROFILES]
        options += [dict(profile="rounded", mantissa_bits=bits) for bits in (3, 20, 32) if number == 1]
        for variant, option in enumerate(options):
            shaper = adess_c.build(order=order, **trellis, **option)
            (folder / f"{shaper.profile}-{order}-{number}-{variant}.adess").write_bytes(shaper.to_bytes())
    return folder


if __name__ == "__main__":
    write_seeds(Path(sys.argv[1]), "--large" in sys.argv[2:])
