"""`adess verify`: check a blob, and an implementation, against golden vectors."""

import argparse
from dataclasses import replace
from typing import Any

from ...vectors import Mode, generate_cases, read_vectors, verify_cases, verify_program
from ...vectors.cases import collect
from ..inputs import add_blob_argument, load_blob, whole_number
from ..modes import add_mode_arguments, select_mode
from ..streams import open_input

EXAMPLES = """Without VECTORS, the cases are those that 'adess vectors' would write.

examples:
  adess verify link.adess link.json
  adess verify link.adess link.json --exec './adess_exec link.adess'
  adess verify table.adess mode.json -n 90 --bits 140"""


def register(commands: Any) -> None:
    summary = "check a blob against its own parameters, then against golden vectors"
    parser = commands.add_parser("verify", help=summary, description=summary, epilog=EXAMPLES)
    add_blob_argument(parser)
    parser.add_argument("vectors", metavar="VECTORS", nargs="?", help="a JSON file from 'adess vectors'")
    parser.add_argument("--exec", metavar="CMD", help="also run the cases through this shell command")
    parser.add_argument(
        "--timeout",
        type=whole_number(1, 86_400),
        default=10,
        metavar="SECONDS",
        help="how long CMD may take over one answer (default: 10)",
    )
    add_mode_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    whole = load_blob(arguments.blob)
    shaper = select_mode(whole, arguments)
    print(f"ok: {arguments.blob} is what its parameters build", flush=True)

    if arguments.vectors is None:
        cases = collect(generate_cases(shaper))
        verify_cases(shaper, cases, plain=False)
    else:
        with open_input(arguments.vectors, "verify") as file:
            parameters, cases = read_vectors(file)
            verify_cases(shaper, cases, parameters)
    invalid = sum(case.index is None for case in cases)
    origin = "generated cases" if arguments.vectors is None else "cases"
    print(f"ok: {len(cases)} {origin} pass ({len(cases) - invalid} valid, {invalid} invalid)", flush=True)

    if arguments.exec is not None:
        marked = [replace(case, mode=case.mode or Mode.of(shaper)) for case in cases]
        verify_program(whole, marked, arguments.exec, arguments.timeout)
        print(f"ok: {len(cases)} {origin} pass through {arguments.exec}")
