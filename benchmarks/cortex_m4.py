"""Measures the C runtime on a Cortex-M4 and two more cores in QEMU, and rewrites docs/firmware.md's tables.

    python benchmarks/cortex_m4.py             all tables
    python benchmarks/cortex_m4.py worst       one of them
    python benchmarks/cortex_m4.py -O2 cost    at another level than -Os; this only prints

It needs the compilers and emulators that docs/firmware.md names. Every figure is a count, so any host with
the same compilers gives the same tables.
"""

import argparse
import re
import tempfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from cortex_m4_rig import CALLS, PROCESSORS, ROOT, Rig
from cortex_m4_worst import WAYS, worst

import adess_c

PAGE = ROOT / "docs/firmware.md"
PROFILES = ("rounded", "table", "window", "column")  # the fastest first
BLOCKS = {"rounded": 256, "table": 256, "window": 8, "column": 8}
ESS224 = dict(weights=(0, 1, 3, 6), n=224, bits=336)
ADAPTIVE, MODE = dict(weights=(0, 1, 3, 6), n=128, max_level=220, adaptive=True), dict(n=90, bits=140)
SHAPERS: dict[str, dict[str, Any]] = {
    "Optimum order: (0, 1, 3, 6), 345 bits in 230": dict(ESS224, n=230, bits=345, order="optimum"),
    "Rising: (10, 5, 2, 0), 384 bits in 256": dict(weights=(10, 5, 2, 0), n=256, bits=384),
    "Sparse levels: (0, 5, 14, 28), 336 bits in 224": dict(ESS224, weights=(0, 5, 14, 28)),
    "16-ASK, 320 bits in 128": dict(weights=adess_c.ask_weights(16), n=128, bits=320),
    "Adaptive to 128 and level 220; mode of 140 bits in 90": ADAPTIVE,
}
Row = list[str]


class Bench:
    """Each method gives the rows of a table, with its heading first."""

    def __init__(self, folder: Path, level: str = "s") -> None:
        @cache
        def rig(profiles: tuple[str, ...], processor: str = "Cortex-M4", flags: str = "") -> Rig:
            return Rig(Path(tempfile.mkdtemp(dir=folder)), profiles, processor, f"-O{level} {flags}")

        self.rig = rig

    @staticmethod
    def means(rig: Rig, profile: str, arguments: dict[str, Any]) -> tuple[adess_c.Shaper, dict[str, float]]:
        """A blob, and the instructions of its calls. Encode and decode are those of a mean symbol."""
        blob = adess_c.build(profile=profile, **arguments)
        mode = blob.mode(**MODE) if arguments is ADAPTIVE else blob
        bits = np.random.default_rng(0).integers(2, size=(BLOCKS[profile], mode.bits), dtype=np.uint8)
        counts = rig.count(blob, mode, bits)
        return blob, {call: found.mean() / (mode.n if call in WAYS else 1) for call, found in counts.items()}

    def cost(self, lengths: Sequence[int] = (224, 1024)) -> Iterator[Row]:
        yield ["Profile", "N", "Code, B", "Stack, B", "Scratch, B", "Blob, B", "Encode", "Decode", "Open"]
        for n in lengths:
            for profile in PROFILES:
                rig = self.rig((profile,))
                blob, found = self.means(rig, profile, dict(ESS224, n=n, bits=3 * n // 2))
                size = len(blob.to_bytes())
                figures = [rig.code, rig.stack, found["scratch"], size, found["encode"], found["decode"]]
                opening = f"{found['open'] / size:.1f}" if "open" in found else "not counted"
                yield [f"`{profile}`", str(n), *map(cell, figures), opening]

    def shapers(self) -> Iterator[Row]:
        yield ["Shaper", *(f"`{profile}`" for profile in PROFILES)]
        for name, arguments in SHAPERS.items():
            yield [name, *(both(self.means(self.rig((p,)), p, arguments)[1]) for p in PROFILES)]

    def builds(self) -> Iterator[Row]:
        yield ["Build", *(f"`{profile}`" for profile in PROFILES), "Most code, B", "Most stack, B"]
        choices = {name: [self.rig((p,), name) for p in PROFILES] for name in list(PROCESSORS)[1:]}
        choices["Cortex-M4, all profiles"] = [self.rig(PROFILES)] * len(PROFILES)
        for name, rigs in choices.items():
            speeds = [both(self.means(rig, p, ESS224)[1]) for rig, p in zip(rigs, PROFILES, strict=True)]
            yield [name, *speeds, cell(max(rig.code for rig in rigs)), cell(max(rig.stack for rig in rigs))]

    def modes(self) -> Iterator[Row]:
        yield ["Mode of", "Select", "Encode / decode", "Code without, B", "Code with, B", "Stack with, B"]
        for profile, seeding in [*((p, False) for p in PROFILES), ("window", True), ("column", True)]:
            rig = self.rig((profile,), flags="-DADESS_SEEDING=1") if seeding else self.rig((profile,))
            _, found = self.means(rig, profile, ADAPTIVE)
            sizes = [rig.code, *rig.sizes("selecting", [*CALLS, "select"])]
            yield [
                f"`{profile}`" + ", seeding" * seeding,
                cell(found["select"]),
                both(found),
                *map(cell, sizes),
            ]

    def worst(self) -> Iterator[Row]:
        yield ["Worst block", *(f"`{profile}`" for profile in PROFILES)]
        for order in adess_c.ORDERS:
            arguments = dict(ESS224, n=230, bits=345) if order == "optimum" else ESS224
            row = [f"{order.capitalize()} order, N = {arguments['n']}"]
            for profile in PROFILES:
                shaper = adess_c.build(profile=profile, order=order, **arguments)
                rounds = 150 if BLOCKS[profile] > 8 else 40
                found = worst(self.rig((profile,)), shaper, rounds, BLOCKS[profile])
                row.append(both({way: most / shaper.n for way, most in zip(WAYS, found, strict=True)}))
            yield row


TABLES = ("cost", "shapers", "builds", "modes", "worst")


def cell(figure: float) -> str:
    return f"{figure:,.0f}"


def both(found: dict[str, float]) -> str:
    return " / ".join(cell(found[way]) for way in WAYS)


def line(row: Row) -> str:
    return f"| {' | '.join(row)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("-O", dest="level", default="s")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.level)
        for name in arguments.tables or TABLES:
            heading, *rows = getattr(bench, name)()
            table = "\n".join([line(heading), "|---|" + "--:|" * (len(heading) - 1), *map(line, rows)])
            print(table, end="\n\n", flush=True)
            if arguments.level == "s":
                PAGE.write_text(re.sub(re.escape(line(heading)) + r"(\n\|.*)*", table, PAGE.read_text()))


if __name__ == "__main__":
    main()
