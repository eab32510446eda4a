"""`adess footprint`: the memory that a shaper takes."""

import argparse
import json
from dataclasses import asdict
from typing import Any

from ... import PROFILES, build
from ...errors import AdessError, ConfigError
from ...shaper import Shaper
from ..inputs import add_blob_argument, byte_size, load_blob
from ..tables import describe, format_table

EXAMPLES = """A SIZE is bytes, or has a unit: kB and MB count in 1000s; K, KiB, M and MiB in 1024s.

examples:
  adess footprint link.adess --compare
  adess footprint link.adess --flash 24kB --ram 2KiB"""

_LABELS = {
    "header_bytes": "header",
    "lut_bytes": "level LUT",
    "table_bytes": "table",
    "blob_bytes": "whole blob (flash)",
    "work_bytes": "C scratch (RAM)",
    "host_bytes": "Python, beside the blob",
    "batch_bytes": "Python, during a batch",
}


def register(commands: Any) -> None:
    summary = "report the memory that a shaper takes"
    parser = commands.add_parser("footprint", help=summary, description=summary, epilog=EXAMPLES)
    add_blob_argument(parser)
    parser.add_argument("--json", action="store_true", help="print JSON; with --compare, a list")
    parser.add_argument(
        "--compare", action="store_true", help="build the other profiles and set them beside it"
    )
    parser.add_argument("--flash", type=byte_size, metavar="SIZE", help="exit 1 if the blob is larger")
    parser.add_argument("--ram", type=byte_size, metavar="SIZE", help="exit 1 if the C scratch is larger")
    parser.add_argument(
        "--max-bytes",
        type=byte_size,
        default=2**28,
        metavar="SIZE",
        help="--compare builds no larger table (default: 256MiB)",
    )
    parser.set_defaults(run=run)


def _in_profile(shaper: Shaper, profile: str, max_bytes: int) -> dict[str, Any]:
    """The footprint of the same weights, length, bits and order in a profile, or why there is none."""
    if profile == shaper.profile:
        return asdict(shaper.footprint())
    same_code_book = "rounded" not in (profile, shaper.profile)
    try:
        other = build(
            shaper.weights,
            shaper.n,
            bits=shaper.bits,
            max_level=shaper.max_level if same_code_book else None,
            amplitudes=shaper.amplitudes,
            order=shaper.order,
            profile=profile,
            max_bytes=max_bytes,
        )
    except ConfigError as error:
        return {"profile": profile, "error": str(error)}
    return asdict(other.footprint())


def _overruns(footprint: dict[str, Any], flash: int | None, ram: int | None) -> list[str]:
    needs = (("flash", footprint["blob_bytes"], flash), ("RAM", footprint["work_bytes"], ram))
    return [
        f"{need:,} bytes of {memory} are over the budget of {budget:,}"
        for memory, need, budget in needs
        if budget is not None and need > budget
    ]


def _print_table(footprints: list[dict[str, Any]], flash: int | None, ram: int | None) -> None:
    built = [footprint for footprint in footprints if "error" not in footprint]
    rows = [["bytes", *(footprint["profile"] for footprint in built)]]
    rows += [[label, *(f"{footprint[key]:,}" for footprint in built)] for key, label in _LABELS.items()]
    if (flash, ram) != (None, None):
        rows.append(["fits the budget", *("no" if _overruns(one, flash, ram) else "yes" for one in built)])
    print(format_table(rows))
    for footprint in footprints:
        if "error" in footprint:
            print(f"no {footprint['profile']} profile: {footprint['error']}")


def run(arguments: argparse.Namespace) -> None:
    shaper = load_blob(arguments.blob)
    own = asdict(shaper.footprint())
    profiles = PROFILES if arguments.compare else [shaper.profile]
    footprints = [_in_profile(shaper, profile, arguments.max_bytes) for profile in profiles]
    if arguments.json:
        print(json.dumps(footprints if arguments.compare else own, indent=2))
    else:
        print(describe(shaper), end="\n\n")
        _print_table(footprints, arguments.flash, arguments.ram)
    if overruns := _overruns(own, arguments.flash, arguments.ram):
        raise AdessError("; ".join(overruns))
