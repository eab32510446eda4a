"""The codec beside pyadess, on one thread, as whole Python calls. It needs the `peers` extra.

python benchmarks/codec.py                     the code books of docs/performance.md; under two minutes
python benchmarks/codec.py ask16 --rounds 9    any of CODE_BOOKS
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyadess
from timing import ESS, best_times, in_use, pair, print_table, random_bits

import adess_c

BLOCKS, SINGLES = 20_000, 500
WAYS = ("encode", "decode")


class CodeBook(NamedTuple):
    weights: Sequence[int]
    n: int
    bits: int
    profiles: Sequence[str] = ("table", "column")
    adaptive: bool = False  # a mode of the blob for n=128 and max_level=220
    on_every_backend: Sequence[str] = ()  # of the profiles


CODE_BOOKS = {
    "ess224": CodeBook(
        ESS, 224, 336, ("table", "column", "window", "rounded"), on_every_backend=("table", "rounded")
    ),
    "mode128": CodeBook(ESS, 128, 192, ("table", "rounded"), adaptive=True, on_every_backend=("rounded",)),
    "mode90": CodeBook(ESS, 90, 140, ("table", "rounded"), adaptive=True, on_every_backend=("rounded",)),
    "fine256": CodeBook((0, 17, 41, 82), 256, 460),
    "ask32": CodeBook(adess_c.ask_weights(32), 128, 460),
    "ask64": CodeBook(adess_c.ask_weights(64), 64, 290),
    "ask16": CodeBook(adess_c.ask_weights(16), 256, 640),
    "ess1024": CodeBook(ESS, 1024, 1536, ("table", "window", "rounded")),
}
DEFAULT = list(CODE_BOOKS)[:6]
HEADLINE = "ess224"  # also with packed bits, and block by block

Calls = dict[tuple[str, str], Callable[[], Any]]  # by who does it, and the way


def ready(book: CodeBook, profile: str, backend: str | None = None) -> adess_c.Shaper:
    if book.adaptive:
        whole = adess_c.build(book.weights, 128, max_level=220, profile=profile, adaptive=True)
        return in_use(whole, backend, n=book.n, bits=book.bits)
    return in_use(adess_c.build(book.weights, book.n, bits=book.bits, profile=profile), backend)


def peer_of(table: adess_c.Shaper) -> Any:
    return pyadess.AdEss(table.max_level, table.n, list(table.weights))


def batch_rows(name: str, rounds: int) -> Iterator[list[str]]:
    book = CODE_BOOKS[name]
    table = ready(book, "table")
    peer, bits = peer_of(table), random_bits(table, BLOCKS)
    blocks = table.encode(bits)
    bit_lists = np.pad(bits, [(0, 0), (peer.num_data_bits() - book.bits, 0)]).tolist()
    if not np.array_equal(peer.multi_encode(bit_lists[:SINGLES]), blocks[:SINGLES]):
        raise SystemExit(f"{name}: pyadess gives other amplitudes")
    calls: Calls = {
        ("pyadess", "encode"): partial(peer.multi_encode, bit_lists),
        ("pyadess", "decode"): partial(peer.multi_decode, blocks.tolist()),
    }
    shapers = {f"`{profile}`": ready(book, profile) for profile in book.profiles}
    others = [backend for backend in reversed(adess_c.backends()) if backend != table.backend]
    for profile in book.on_every_backend:
        for backend in others:
            shapers[f"`{profile}`, {backend}"] = ready(book, profile, backend)
    for who, shaper in list(shapers.items()):
        sent = shaper.encode(bits)
        calls[who, "encode"], calls[who, "decode"] = (
            partial(shaper.encode, bits),
            partial(shaper.decode, sent),
        )
        if name == HEADLINE and shaper.profile == "rounded":
            shapers[packed := f"{who}, packed bits"] = shaper
            calls[packed, "encode"] = partial(shaper.encode_packed, np.packbits(bits, axis=1))
            calls[packed, "decode"] = partial(shaper.decode_packed, sent)
    seconds = best_times(calls, rounds)
    for who, shaper in shapers.items():
        yield [
            f"{name}, {who}",
            *(f"{seconds['pyadess', way] / seconds[who, way]:.0f}" for way in WAYS),
            pair((seconds[who, way] / BLOCKS * 1e6 for way in WAYS), ".3g"),
            pair((book.bits * BLOCKS / seconds[who, way] / 1e9 for way in WAYS), ".2f"),
            f"{shaper.footprint().host_bytes / 1e6:.1f}",
            pair((seconds["pyadess", way] / BLOCKS * 1e6 for way in WAYS), ".0f"),
        ]


def one_by_one(call: Callable[[Any], Any], blocks: Any) -> None:
    for block in blocks:
        call(block)


def single_rows(rounds: int) -> Iterator[list[str]]:
    book = CODE_BOOKS[HEADLINE]
    table = ready(book, "table")
    peer, bits = peer_of(table), random_bits(table, SINGLES)
    blocks, build = (
        table.encode(bits),
        partial(adess_c.build, book.weights, book.n, max_level=table.max_level),
    )
    tasks = {
        "Encode one block": (
            partial(one_by_one, table.encode, bits),
            partial(one_by_one, peer.encode, bits.tolist()),
            SINGLES,
        ),
        "Decode one block": (
            partial(one_by_one, table.decode, blocks),
            partial(one_by_one, peer.decode, blocks.tolist()),
            SINGLES,
        ),
        "Build": (build, partial(peer_of, table), 1),
        "Build, and fill the cache": (lambda: build().footprint(), partial(peer_of, table), 1),
    }
    for task, (ours, theirs, count) in tasks.items():
        seconds = best_times({"ours": ours, "pyadess": theirs}, rounds)
        yield [task, f"{seconds['pyadess'] / seconds['ours']:.1f}", f"{seconds['ours'] / count * 1e6:,.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=DEFAULT)
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(CODE_BOOKS):
        parser.error(f"{', '.join(sorted(unknown))} is not one of {', '.join(CODE_BOOKS)}")
    backend = adess_c.build(ESS, 4, bits=4).backend
    print_table(
        f"Batches of {BLOCKS:,} blocks, on {backend}. The first two figures are times as fast as pyadess.",
        ["Shaper", "Encode", "Decode", "µs a block", "Gbit/s", "Cache, MB", "pyadess, µs"],
        (row for name in arguments.names for row in batch_rows(name, arguments.rounds)),
    )
    if HEADLINE in arguments.names:
        print_table(
            f"{HEADLINE} as a `table`.", ["Task", "Times pyadess", "µs"], single_rows(arguments.rounds)
        )


if __name__ == "__main__":
    main()
