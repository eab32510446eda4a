"""How time and memory grow with the block length, the batch and the threads, for 8-ASK at 1.5 bit.

python benchmarks/scaling.py          all tables; under two minutes
python benchmarks/scaling.py length   any of length, single, batch and threads
"""

import argparse
import contextlib
import io
import multiprocessing
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from timing import ESS, best_times, in_use, pair, print_table, random_bits

import adess_c
from adess_c import cli

ROUNDS = 5
WAYS = ("encode", "decode")
LENGTHS, LONG_BATCH = (224, 2048, 4096), 2000


def build(n: int, profile: str = "table") -> adess_c.Shaper:
    return adess_c.build(ESS, n, bits=3 * n // 2, profile=profile)


def both_ways(shaper: adess_c.Shaper, blocks: int) -> dict[str, Callable[..., Any]]:
    bits = random_bits(shaper, blocks)
    return {"encode": partial(shaper.encode, bits), "decode": partial(shaper.decode, shaper.encode(bits))}


def once(call: Callable[[], Any]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def peak_bytes() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def in_new_process(task: Callable[..., Any], *arguments: Any) -> Any:
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        return fresh.apply(task, arguments)


def first_use(n: int, profile: str) -> tuple[float, int]:
    """The seconds of a shaper's first call, and the process's peak memory once it has also decoded."""
    shaper = build(n, profile)
    bits = random_bits(shaper, LONG_BATCH)
    seconds = once(partial(shaper.encode, bits))
    shaper.decode(shaper.encode(bits))
    return seconds, peak_bytes()


def by_length() -> Iterator[list[str]]:
    for profile in ("column", "window", "rounded"):
        shapers = {n: build(n, profile) for n in LENGTHS}
        calls = {(n, way): call for n in LENGTHS for way, call in both_ways(shapers[n], LONG_BATCH).items()}
        each = {
            (n, way): seconds / (n * LONG_BATCH) for (n, way), seconds in best_times(calls, ROUNDS).items()
        }
        for n, shaper in shapers.items():
            seconds, peak = in_new_process(first_use, n, profile)
            yield [
                f"`{profile}`",
                str(n),
                pair((each[n, way] * 1e9 for way in WAYS), ".1f"),
                pair((each[n, way] / each[LENGTHS[0], way] for way in WAYS), ".1f"),
                f"{seconds:.2f}",
                f"{shaper.footprint().host_bytes / 1e6:.0f}",
                f"{peak / 1e6:.0f}",
            ]


def verify(blob: bytes) -> None:
    with tempfile.NamedTemporaryFile() as file, contextlib.redirect_stdout(io.StringIO()):
        Path(file.name).write_bytes(blob)
        if cli.main(["verify", file.name]):
            raise SystemExit("the blob failed its verification")


def singles() -> Iterator[list[str]]:
    """Each task gets a shaper of its own, which has been checked but not used."""
    for profile, n in [("column", 4480), ("column", 16384), ("window", 16384), ("rounded", 16384)]:
        built = build(n, profile)
        bits = random_bits(built, 1)
        tasks: list[Callable[[adess_c.Shaper], Any]] = [
            partial(adess_c.Shaper.encode, bits=bits),
            partial(adess_c.Shaper.decode, amplitudes=built.encode(bits)),
            partial(adess_c.Shaper.encode_index, i=built.num_sequences // 3),
            adess_c.Shaper.average_energy,
        ]
        row = [f"`{profile}`", str(n)]
        for task in tasks:
            shaper = adess_c.load(built.to_bytes())
            shaper.check()
            row.append(f"{once(partial(task, shaper)):.2f}")
        yield [*row, f"{once(partial(verify, built.to_bytes())):.0f}" if profile == "window" else ""]


def working_bytes(blocks: int) -> int:
    """How far a call raises the resident memory of this process, beyond its result."""
    shaper = in_use(build(224))
    bits = random_bits(shaper, blocks)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = peak_bytes()
    amplitudes = shaper.encode(bits)
    return max(peak_bytes() - before - amplitudes.nbytes, 0)


def by_batch() -> Iterator[list[str]]:
    shaper = in_use(build(224))
    for blocks in (1, 10, 100, 1000, 10_000, 1_000_000):
        seconds = best_times(both_ways(shaper, blocks), 3)
        memory = in_new_process(working_bytes, blocks)
        yield [
            f"{blocks:,}",
            pair((seconds[way] / blocks * 1e6 for way in WAYS), ".2f"),
            f"{memory / 1e6:.1f}",
        ]


def by_threads() -> Iterator[list[str]]:
    for profile in ("table", "rounded"):
        ways = both_ways(in_use(build(224, profile)), 20_000)
        calls = {(way, count): partial(ways[way], threads=count) for way in ways for count in (1, 2)}
        seconds = best_times(calls, ROUNDS)
        yield [f"`{profile}`", *(f"{seconds[way, 1] / seconds[way, 2]:.2f}" for way in ways)]


TABLES = {
    "length": (
        f"The block length: {LONG_BATCH:,} blocks.",
        ["Profile", "N", "ns an amplitude", "Over N=224", "First call, s", "Cache, MB", "Process, MB"],
        by_length,
    ),
    "single": (
        "One long block, in seconds.",
        ["Profile", "N", "`encode`", "`decode`", "`encode_index`", "Statistics", "`adess verify`"],
        singles,
    ),
    "batch": ("The batch: `table`, N=224.", ["Blocks", "µs a block", "Working memory, MB"], by_batch),
    "threads": ("Two threads over one: N=224, 20,000 blocks.", ["Profile", "Encode", "Decode"], by_threads),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", default=list(TABLES))
    names = parser.parse_args().tables
    if unknown := set(names) - set(TABLES):
        parser.error(f"{', '.join(sorted(unknown))} is not one of {', '.join(TABLES)}")
    for title, columns, rows in map(TABLES.__getitem__, names):
        print_table(title, columns, rows())
