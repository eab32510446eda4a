"""The codec beside pyadess, on one thread, as whole Python calls. It needs the `peers` extra.

python benchmarks/codec.py                      all configurations
python benchmarks/codec.py ess224 --rounds 9    one of fixtures/reference/vectors.json
"""

import argparse
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyadess
from timing import in_use, median_times, print_table, random_bits

import adess_c

NAMES = ("ess224", "ess96", "fine224", "rising256", "peak256", "ask16", "ess1024")
REFERENCE = Path(__file__).parents[1] / "fixtures/reference/vectors.json"
BLOCKS, SINGLES = 20_000, 500
WAYS = ("encode", "decode")
BEST = adess_c.backends()[-1]


@dataclass(frozen=True)
class Result:
    name: str
    shaper: adess_c.Shaper
    seconds: dict[tuple[str, ...], float]  # by the task, and who did it

    def gain(self, task: str, *who: str) -> str:
        return f"{self.seconds[task, 'pyadess'] / self.seconds[(task, *who)]:.1f}"

    def micros(self, task: str, *who: str) -> str:
        micros = self.seconds[(task, *who)] / BLOCKS * 1e6
        return f"{micros:.3g}" if micros < 100 else f"{micros:.0f}"


def one_by_one(call: Callable[[Any], Any], blocks: Any) -> None:
    for block in blocks:
        call(block)


def measure(case: dict[str, Any], rounds: int) -> Result:
    build = partial(adess_c.build, case["weights"], case["n"], max_level=case["max_level"])
    build_peer = partial(pyadess.AdEss, case["max_level"], case["n"], case["weights"])
    table, peer = build(), build_peer()
    shapers = [table, build(max_level=None, bits=table.bits, profile="rounded")]
    bits = random_bits(table, BLOCKS)
    amplitudes = table.encode(bits)
    bit_lists, amplitude_lists = bits.tolist(), amplitudes.tolist()
    if not np.array_equal(peer.multi_encode(bit_lists[:SINGLES]), amplitudes[:SINGLES]):
        raise SystemExit(f"{case['name']}: pyadess gives other amplitudes")
    calls: dict[tuple[str, ...], Callable[[], Any]] = {
        ("encode", "pyadess"): partial(peer.multi_encode, bit_lists),
        ("decode", "pyadess"): partial(peer.multi_decode, amplitude_lists),
        ("one encode", "pyadess"): partial(one_by_one, peer.encode, bit_lists[:SINGLES]),
        ("one decode", "pyadess"): partial(one_by_one, peer.decode, amplitude_lists[:SINGLES]),
        ("build", "pyadess"): build_peer,
        ("one encode",): partial(one_by_one, table.encode, bits[:SINGLES]),
        ("one decode",): partial(one_by_one, table.decode, amplitudes[:SINGLES]),
        ("build",): build,
        ("first use",): lambda: build().footprint(),
        ("copy",): lambda: (bits.copy(), amplitudes.copy()),
    }
    for shaper in shapers:
        sent = shaper.encode(bits)
        for backend in adess_c.backends() if case["name"] == NAMES[0] else [BEST]:
            ready = in_use(shaper, backend)
            calls["encode", shaper.profile, backend] = partial(ready.encode, bits)
            calls["decode", shaper.profile, backend] = partial(ready.decode, sent)
    return Result(case["name"], table, median_times(calls, rounds))


def batch_rows(result: Result) -> Iterator[list[str]]:
    for task, *who in result.seconds:
        if task == "encode" and who[0] in adess_c.PROFILES:
            times = [result.seconds[(way, *who)] for way in WAYS]
            yield [
                f"{result.name}, `{who[0]}`, {who[1]}",
                *(result.gain(way, *who) for way in WAYS),
                " / ".join(result.micros(way, *who) for way in WAYS),
                " / ".join(f"{result.shaper.bits * BLOCKS / time / 1e9:.2f}" for time in times),
                " / ".join(f"{time / result.seconds['copy',]:.1f}" for time in times),
            ]


def other_row(result: Result) -> list[str]:
    footprint, seconds = result.shaper.footprint(), result.seconds
    return [
        result.name,
        *(result.gain(task) for task in ("one encode", "one decode", "build")),
        f"{footprint.blob_bytes / 1e6:.2f}",
        f"{footprint.host_bytes / 1e6:.1f} MB, {(seconds['first use',] - seconds['build',]) * 1e3:.0f} ms",
        " / ".join(result.micros(way, "pyadess") for way in WAYS),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    cases = {case["name"]: case for case in json.loads(REFERENCE.read_text())["cases"]}
    results = [measure(cases[name], arguments.rounds) for name in arguments.names]
    print_table(
        f"Batches of {BLOCKS:,} blocks. The first two figures are times as fast as pyadess.",
        ["Shaper", "Encode", "Decode", "µs a block", "Gbit/s", "Time over a copy's"],
        (row for result in results for row in batch_rows(result)),
    )
    print_table(
        "The table profile. The first three figures are times as fast as pyadess.",
        ["Shaper", "One encode", "One decode", "Build", "Blob, MB", "Speed-up tables", "pyadess, µs a block"],
        map(other_row, results),
    )


if __name__ == "__main__":
    main()
