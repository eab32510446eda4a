"""Whole frames a second on one core, for each scheme and back end.

python benchmarks/link.py                   speed, near a frame error rate of 1e-4
python benchmarks/link.py --against FOLDER  the same, beside another checkout that is built in place
python benchmarks/link.py --published       the decoder beside every error rate that AFF3CT publishes
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from adess_c import backends
from adess_c.link import LdpcCode, PeakAwgn, Simulator, Tally, add_noise, scheme_link

SETTINGS = [
    ("uniform", "2/3A", 19.35, None),
    ("uniform", "5/6", 22.41, None),
    ("gess", "2/3A", 19.0, 500),
    ("gess", "5/6", 22.0, 476),
    ("reverse-ess", "2/3A", 19.0, 479),
    ("ccdm", "2/3A", 19.0, 490),
]
FRAMES, ROUNDS = 8192, 7
ROOT = Path(__file__).resolve().parents[1]
PUBLISHED = ROOT / "fixtures/reference/wimax_bpsk_fer.json"


def one_round(seed: int) -> list[tuple[str, float]]:
    """Each setting's label and frames a CPU second, after a batch that fills the shaper's cache."""
    rates = []
    with Simulator(workers=1) as simulator:
        for backend in backends():
            os.environ["ADESS_BACKEND"] = backend
            for scheme, code, psnr, bits in SETTINGS:
                link, channel = scheme_link(scheme, code, PeakAwgn(psnr), bits), PeakAwgn(psnr)
                simulator.run(link, channel, 2048)
                start = time.process_time()
                simulator.run(link, channel, FRAMES, seed=seed)
                label = f"{backend:9} {scheme:12} {code:5} {psnr:5.2f}"
                rates.append((label, FRAMES / (time.process_time() - start)))
    return rates


def speed(against: Path | None) -> None:
    """Each side gets its best round. The sides take turns, so that a busy moment does not fall on one."""
    sides = [ROOT, against.resolve()] if against else [ROOT]
    best: dict[str, list[float]] = {}
    for seed in range(ROUNDS):
        for index, side in enumerate(sides):
            environment = os.environ | {"PYTHONPATH": str(side), "OPENBLAS_NUM_THREADS": "1"}
            printed = subprocess.check_output([sys.executable, __file__, f"--round={seed}"], env=environment)
            for label, rate in json.loads(printed):
                found = best.setdefault(label, [0.0] * len(sides))
                found[index] = max(found[index], rate)
    print(
        f"{'back end':9} {'scheme':12} {'code':5} {'PSNR':>5} frames/s" + "    other  ratio" * bool(against)
    )
    for label, (ours, *others) in best.items():
        print(f"{label} {ours:8.0f}", *(f"{other:8.0f} {ours / other:6.2f}" for other in others))


def published(errors: int = 100) -> None:
    rng = np.random.default_rng(0)
    for point in json.loads(PUBLISHED.read_text())["points"]:
        schedule, rule = point["decoder"].split()[:2]
        rule = "sum-product" if rule == "SPA" else "min-sum"
        code = LdpcCode(point["code"], point["n"], point["iterations"], schedule, rule)
        variance = code.n / (2 * code.k * 10 ** (point["ebn0_db"] / 10))
        frames = failed = 0
        while failed < errors:
            words = code.encode(rng.integers(2, size=(2048, code.k), dtype=np.uint8))
            llrs = add_noise(1 - 2 * words.view(np.int8), variance, rng) * np.float32(2 / variance)
            failed += int((code.decode(llrs).bits != words)[:, : code.k].any(axis=1).sum())
            frames += len(words)
        low, high = Tally(code.k, frames, failed).interval()
        print(
            f"{code.name} {point['decoder']:18} {point['ebn0_db']} dB  published {point['fer']:.2e}  "
            f"here {failed / frames:.2e} ({low:.2e} to {high:.2e})",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--published", action="store_true")
    parser.add_argument("--against", type=Path, metavar="FOLDER")
    parser.add_argument("--round", type=int, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.against and not (arguments.against / "adess_c").is_dir():
        parser.error(f"{arguments.against} has no adess_c")
    if arguments.published:
        published()
    elif arguments.round is not None:
        print(json.dumps(one_round(arguments.round)))
    else:
        speed(arguments.against)
