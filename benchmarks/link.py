"""Whole frames a second on one core, for each scheme and back end.

python benchmarks/link.py                 speed, near a frame error rate of 1e-4
python benchmarks/link.py --published     the decoder beside every error rate that AFF3CT publishes
"""

import argparse
import json
import os
import statistics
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
FRAMES, ROUNDS = 8192, 9
PUBLISHED = Path(__file__).parents[1] / "fixtures/reference/wimax_bpsk_fer.json"


def speed() -> None:
    """Rounds take turns over all settings, so that a busy moment does not fall on one of them."""
    links, rates = {}, {}
    for backend in backends():
        os.environ["ADESS_BACKEND"] = backend
        for scheme, code, psnr, bits in SETTINGS:
            links[backend, scheme, code, psnr] = scheme_link(scheme, code, PeakAwgn(psnr), bits)
    with Simulator(workers=1) as simulator:
        for seed in range(ROUNDS):
            for setting, link in links.items():
                os.environ["ADESS_BACKEND"] = setting[0]
                start = time.process_time()
                simulator.run(link, PeakAwgn(setting[3]), FRAMES, seed=seed)
                rates.setdefault(setting, []).append(FRAMES / (time.process_time() - start))
    print(
        f"{'back end':9} {'scheme':12} {'code':5} {'PSNR':>5} {'median':>8} {'best':>8}  frames a CPU second"
    )
    for (backend, scheme, code, psnr), found in rates.items():
        print(
            f"{backend:9} {scheme:12} {code:5} {psnr:5.2f} {statistics.median(found):8.0f} {max(found):8.0f}"
        )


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
    published() if parser.parse_args().published else speed()
