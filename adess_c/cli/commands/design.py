"""`adess design`: the best shaper for a distribution and a memory budget."""

import argparse
import json
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any

from ... import ORDERS, PROFILES, Candidate, Designer
from ...designer.search import EXACT_PROFILES
from ..inputs import byte_size, is_file, read_pmf
from ..outputs import open_output
from ..tables import describe, describe_read, format_table

EXAMPLES = """A SIZE is bytes, or has a unit: kB and MB count in 1000s; K, KiB, M and MiB in 1024s.

examples:
  adess design --pmf 0.4,0.3,0.2,0.1 -n 256 --bits 384 -o link.adess
  adess design --pmf target.csv -n 224 --bits 336 --flash 24kB --ram 2KiB -o link.adess
  adess design --pmf target.csv -n 224 --bits 336 --flash 64kB --profiles table,rounded"""

KEY = """* chosen   - over the budget   dense: no level is searched for
Rate loss and divergence are in bit per amplitude. Work is about the C encoder's instructions."""

SHOWN_WEIGHTS = 8


def _profiles(text: str) -> tuple[str, ...]:
    names = PROFILES if text == "all" else tuple(name.strip() for name in text.split(","))
    if not set(names) <= set(PROFILES):
        raise argparse.ArgumentTypeError(f"{text!r} is not 'all' or a list of {', '.join(PROFILES)}")
    return names


def add_search_arguments(parser: argparse.ArgumentParser, *, required: bool) -> None:
    """The arguments of both `design` and `plot`."""
    add = parser.add_argument
    add("--pmf", required=required, metavar="P", help="the target distribution: a list or a file")
    add("--amplitudes", metavar="A", help="a list or a file (default: 1,3,5,...)")
    add("-n", type=int, required=required, help="amplitudes in a block")
    add("--bits", type=int, required=required, metavar="K", help="bits in a block")
    add("--flash", type=byte_size, metavar="SIZE", help="the most for the blob (default: 512MiB)")
    add("--ram", type=byte_size, metavar="SIZE", help="the most for the C scratch (default: any)")
    add(
        "--profiles",
        "--profile",
        type=_profiles,
        default=EXACT_PROFILES,
        metavar="LIST",
        help=f"those to try, or 'all', which adds rounded (default: {','.join(EXACT_PROFILES)})",
    )
    add("--order", choices=ORDERS, help="try only this one")
    add("--rule", choices=("reference", "paper"), default="reference", help="from --pmf to weights")
    add("--max-f", type=float, metavar="F", help="the largest f to try (default: chosen)")
    add("--tolerance", type=float, default=0.0, metavar="D", help="the divergence to give up for speed")


def search(arguments: argparse.Namespace, p: Any, amplitudes: Any, n: int, bits: int) -> Designer:
    return Designer(
        p,
        n,
        bits,
        flash_bytes=arguments.flash,
        ram_bytes=arguments.ram,
        profiles=arguments.profiles,
        orders=arguments.order or ORDERS,
        amplitudes=amplitudes,
        rule=arguments.rule,
        max_f=arguments.max_f,
        tolerance=arguments.tolerance,
    )


def register(commands: Any) -> None:
    summary = "choose f, order and profile for a memory budget"
    parser = commands.add_parser("design", help=summary, description=summary, epilog=EXAMPLES)
    add_search_arguments(parser, required=True)
    parser.add_argument("--json", action="store_true", help="print the trade-off as JSON")
    parser.add_argument("-o", "--output", metavar="BLOB", help="write the chosen shaper")
    parser.set_defaults(run=run)


def _cells(row: Candidate, chosen: bool) -> list[str]:
    weights = [str(weight).lower() for weight in row.weights]
    if len(weights) > SHOWN_WEIGHTS:
        weights[SHOWN_WEIGHTS - 2 : -1] = ["..."]
    return [
        f"{'*' if chosen else ' ' if row.fits else '-'} {row.profile}",
        str(row.f).removesuffix(".0"),
        ",".join(weights),
        "dense" if row.dense else "sparse",
        row.order,
        f"{row.blob_bytes:,}",
        f"{row.work_bytes:,}",
        f"{row.rate_loss:.6f}",
        f"{row.divergence:.6f}",
        f"{row.work_per_symbol:,}",
    ]


def run(arguments: argparse.Namespace) -> None:
    p, amplitudes = read_pmf(arguments.pmf, arguments.amplitudes)
    sources = arguments.pmf, arguments.amplitudes
    from_file = any(map(is_file, sources))
    if from_file and not arguments.json:
        print(describe_read("probabilities", p, amplitudes), end="\n\n")
    with nullcontext() if arguments.output is None else open_output(arguments.output, *sources) as file:
        designer = search(arguments, p, amplitudes, arguments.n, arguments.bits)
        shaper, chosen, rows = designer.shaper, designer.chosen, designer.trade_off()
        if file is not None:
            file.write(shaper.to_bytes())
    if arguments.json:
        report: dict[str, object] = {"chosen": asdict(chosen), "trade_off": list(map(asdict, rows))}
        if from_file:
            report["read"] = {"probabilities": p, "amplitudes": shaper.amplitudes}
        print(json.dumps(report, indent=2))
        return
    heads = ["  profile", "f", "weights", "levels", "order", "flash bytes", "RAM bytes"]
    heads += ["rate loss", "divergence", "work/symbol"]
    print(format_table([heads, *(_cells(row, row == chosen) for row in rows)]), KEY, sep="\n\n")
    name = arguments.output or "chosen (-o writes it)"
    energy = f"average energy {chosen.average_energy:.6g}"
    print(f"\n{name}: {chosen.blob_bytes:,} bytes, {describe(shaper)}, {energy}")
