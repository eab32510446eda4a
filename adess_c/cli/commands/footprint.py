"""`adess footprint`: the memory that a shaper takes."""

import argparse
import json
import warnings
from dataclasses import asdict
from typing import Any

from ... import PROFILES, build
from ..._blob.profiles import BY_NAME
from ...errors import AdessError, ConfigError
from ...shaper import Shaper
from ..inputs import add_blob_argument, byte_size, load_blob
from ..modes import add_mode_arguments, select_mode
from ..tables import describe, format_table

EXAMPLES = """A SIZE is bytes, or has a unit: kB and MB count in 1000s; K, KiB, M and MiB in 1024s.

examples:
  adess footprint link.adess --compare
  adess footprint link.adess --flash 24kB --ram 2KiB
  adess footprint table.adess -n 90 --bits 140"""

_RANGE = "adaptive: any n from 1 to {n} and max level from 0 to {max_level}, up to {bits} bits"
_LABELS = {
    "header_bytes": "header",
    "lut_bytes": "level LUT",
    "table_bytes": "table",
    "blob_bytes": "whole blob (flash)",
    "work_bytes": "C scratch (RAM)",
    "host_bytes": "Python, beside the blob",
    "batch_bytes": "Python, during a batch",
    "rom_bits": "FPGA core's ROM, in bits",
    "encode_instructions": "instructions a symbol to encode (est.)",
    "decode_instructions": "instructions a symbol to decode (est.)",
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
    add_mode_arguments(parser)
    parser.set_defaults(run=run)


def _report(blob: Shaper, arguments: argparse.Namespace) -> dict[str, Any]:
    """The footprint of the chosen mode, and the most that the modes of an adaptive blob can have."""
    report = asdict(select_mode(blob, arguments).footprint())
    if blob.adaptive:
        most = blob.num_sequences.bit_length() - 1
        report["modes"] = {"n": blob.n, "max_level": blob.max_level, "bits": most}
    return report


def _in_profile(blob: Shaper, profile: str, arguments: argparse.Namespace) -> dict[str, Any]:
    """The footprint of the same weights, length, bits and order in a profile, or why there is none."""
    own, other = BY_NAME[blob.profile], BY_NAME[profile]
    # Blobs that derive their stages are all adaptive, so of those only a mode shows that it is wanted.
    adaptive = blob.adaptive and (own.random_access or select_mode(blob, arguments) is not blob)
    same_code_book = own.exact and other.exact
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a threshold that the user did not give now
            built = build(
                blob.weights,
                blob.n,
                bits=blob.bits,
                max_level=blob.max_level if same_code_book else None,
                amplitudes=blob.amplitudes,
                order=blob.order,
                profile=profile,
                adaptive=adaptive,
                max_bytes=arguments.max_bytes,
            )
        return _report(built, arguments)
    except ConfigError as error:
        return {"profile": profile, "error": str(error)}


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
    blob = load_blob(arguments.blob)
    shaper = select_mode(blob, arguments)
    own = _report(blob, arguments)
    profiles = PROFILES if arguments.compare else [shaper.profile]
    footprints = [own if name == blob.profile else _in_profile(blob, name, arguments) for name in profiles]
    if arguments.json:
        print(json.dumps(footprints if arguments.compare else own, indent=2))
    else:
        print(describe(blob))
        if blob.adaptive:
            print(_RANGE.format_map(own["modes"]))
        if shaper is not blob:
            print(f"mode: max level {shaper.max_level}, {shaper.bits} bits in {shaper.n} amplitudes")
        print()
        _print_table(footprints, arguments.flash, arguments.ram)
    if overruns := _overruns(own, arguments.flash, arguments.ram):
        raise AdessError("; ".join(overruns))
