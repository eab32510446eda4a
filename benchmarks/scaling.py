"""How time and memory grow with the block length, the batch and the threads, for 8-ASK at 1.5 bit.

python benchmarks/scaling.py
"""

import multiprocessing
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import ESS, in_use, median_times, print_table, random_bits

import adess_c

ROUNDS = 5
SYMBOLS = {"table": 4_000_000, "rounded": 4_000_000, "column": 1_000_000, "window": 8192}  # in a batch


def build(n: int, profile: str = "table") -> adess_c.Shaper:
    return adess_c.build(ESS, n, bits=3 * n // 2, profile=profile)


def both_ways(shaper: adess_c.Shaper, blocks: int, rounds: int = ROUNDS) -> list[float]:
    """Seconds a block, to encode and to decode."""
    bits = random_bits(shaper, blocks)
    calls = {"encode": partial(shaper.encode, bits), "decode": partial(shaper.decode, shaper.encode(bits))}
    return [seconds / blocks for seconds in median_times(calls, rounds).values()]


def by_length() -> Iterator[list[str]]:
    for profile, symbols in SYMBOLS.items():
        for n in (96, 224, 1024, 2048 if profile == "table" else 4096):  # a table of 4096 takes 5 GB
            shaper = build(n, profile)
            footprint = shaper.footprint()
            times = both_ways(shaper, symbols // n, ROUNDS if n < 2048 else 1)
            yield [
                f"`{profile}`",
                str(n),
                f"{symbols // n:,}",
                " / ".join(f"{seconds / n * 1e9:,.1f}" for seconds in times),
                *(f"{size / 1e3:,.1f}" for size in (footprint.blob_bytes, footprint.host_bytes)),
                f"{footprint.batch_bytes / 1e3:,.0f}",
            ]


def peak_bytes() -> int:
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def working_bytes(blocks: int) -> int:
    """How far a call raises the resident memory of this process, beyond its result. Linux only."""
    shaper = in_use(build(224))
    bits = random_bits(shaper, blocks)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = peak_bytes()
    amplitudes = shaper.encode(bits)
    return max(peak_bytes() - before - amplitudes.nbytes, 0)


def by_batch() -> Iterator[list[str]]:
    shaper = in_use(build(224))
    for blocks in (10**power for power in range(7)):
        with multiprocessing.get_context("spawn").Pool(1) as fresh:
            memory = fresh.apply(working_bytes, (blocks,))
        times = " / ".join(f"{seconds * 1e6:.2f}" for seconds in both_ways(shaper, blocks))
        yield [f"{blocks:,}", times, f"{memory / 1e6:.1f}"]


def by_threads() -> Iterator[list[str]]:
    for profile in ("table", "rounded"):
        shaper = in_use(build(224, profile))
        bits = random_bits(shaper, 20_000)
        ways = {"encode": partial(shaper.encode, bits), "decode": partial(shaper.decode, shaper.encode(bits))}
        calls = {(way, count): partial(ways[way], threads=count) for way in ways for count in (1, 2)}
        seconds = median_times(calls, 3 * ROUNDS)
        yield [f"`{profile}`", *(f"{seconds[way, 1] / seconds[way, 2]:.2f}" for way in ways)]


if __name__ == "__main__":
    print_table("Two threads over one: N=224, 20,000 blocks.", ["Profile", "Encode", "Decode"], by_threads())
    print_table("The batch: `table`, N=224.", ["Blocks", "µs a block", "Working memory, MB"], by_batch())
    columns = ["Profile", "N", "Blocks", "ns an amplitude", "Blob, kB", "Speed-up tables, kB", "Scratch, kB"]
    print_table("The block length.", columns, by_length())
