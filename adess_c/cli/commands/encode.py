"""`adess encode`: shape any file into amplitudes."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..._io.text import read_chunks
from ...files.stream import format_of, shape_stream, symbols_of, write_amplitudes
from ...shaper import Shaper
from ..outputs import is_standard_output
from ..streams import add_stream_arguments, load_mode, open_input, open_output
from ..tables import format_table

EXAMPLES = """OUT is an int16 array of shape (blocks, n) if it ends in .npy or .mat, a block a line if it ends
in .csv or .txt, and otherwise one byte a symbol: its position in the amplitude list.

examples:
  adess encode link.adess photo.jpg shaped.npy
  adess encode table.adess photo.jpg shaped.npy -n 90 --bits 140
  tar c notes | adess encode link.adess - - --format csv | head -1"""


def register(commands: Any) -> None:
    summary = "shape any file into amplitudes"
    parser = commands.add_parser("encode", help=summary, description=summary, epilog=EXAMPLES)
    add_stream_arguments(parser, "any file", "the amplitudes")
    parser.add_argument(
        "--stats",
        action=argparse.BooleanOptionalAction,
        help="print the measured and the exact distribution to stderr (default: on a terminal)",
    )
    parser.set_defaults(run=run)


def _exact_distribution(shaper: Shaper) -> Any:
    """It can take far longer than the encoding, so a terminal says what it waits for."""
    notice = "counting the exact distribution; Ctrl-C or --no-stats skips it" * sys.stderr.isatty()
    print(notice, end="", file=sys.stderr, flush=True)
    try:
        return shaper.amplitude_distribution()
    finally:
        print(notice and f"\r{' ' * len(notice)}\r", end="", file=sys.stderr)


def _print_stats(shaper: Shaper, size: int, counts: list[int]) -> None:
    total = sum(counts)
    print(f"{size:,} bytes shaped into {total // shaper.n:,} x {shaper.n} amplitudes", file=sys.stderr)
    columns = zip(shaper.amplitudes, counts, _exact_distribution(shaper), strict=True)
    rows = [[str(amplitude), f"{count / total:.5f}", f"{exact:.5f}"] for amplitude, count, exact in columns]
    energy = sum(count * int(a) ** 2 for a, count in zip(shaper.amplitudes, counts, strict=True)) / total
    rows.append(["energy", f"{energy:.4f}", f"{shaper.average_energy():.4f}"])
    print(format_table([["amplitude", "measured", "exact"], *rows]), file=sys.stderr)


def run(arguments: argparse.Namespace) -> None:
    shaper = load_mode(arguments)
    stats = sys.stderr.isatty() if arguments.stats is None else arguments.stats
    to_terminal = is_standard_output(arguments.output) and sys.stdout.isatty()
    form = arguments.format or ("txt" if to_terminal else format_of(arguments.output) or "raw")
    size, counts = 0, np.zeros(len(shaper.amplitudes), np.int64)

    def sized(chunks: Iterable[bytes]) -> Iterator[bytes]:
        nonlocal size
        for chunk in chunks:
            size += len(chunk)
            yield chunk

    def counted(batch: Any) -> Any:
        if stats:
            counts[:] += np.bincount(symbols_of(batch, shaper.amplitudes).ravel(), minlength=len(counts))
        return batch

    with (
        open_output(arguments.output, arguments.input, arguments.blob) as target,
        open_input(arguments.input, "encode") as source,
    ):
        batches = shape_stream(shaper, sized(read_chunks(source)), arguments.threads)
        write_amplitudes(target, form, map(counted, batches), shaper.amplitudes, shaper.n)
    if stats:
        _print_stats(shaper, size, counts.tolist())
