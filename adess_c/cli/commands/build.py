"""`adess build`: freeze a shaper into a blob."""

import argparse
from typing import Any

import adess_c

from ... import ORDERS, PROFILES
from ..._base.limits import DEFAULT_MAX_BYTES
from ..._blob.profiles import BY_NAME
from ..._trellis.weights import RULES
from ..inputs import byte_size, is_file, read_amplitude_list, read_pmf, read_weights
from ..outputs import open_output
from ..tables import describe, describe_read

EXAMPLES = """examples:
  adess build --ask 8 -n 224 --bits 336 -o link.adess
  adess build --ask 8 -n 96 --max-energy 1120 -o link.adess
  adess build --ask 8 -n 128 --max-level 220 --adaptive -o table.adess
  adess build --pmf 0.4,0.3,0.2,0.1 -f 5 -n 256 --bits 384 -o link.adess
  adess build --weights weights.csv -n 96 --max-level 120 --profile column -o link.adess"""


def register(commands: Any) -> None:
    summary = "freeze a shaper into a blob"
    parser = commands.add_parser("build", help=summary, description=summary, epilog=EXAMPLES)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--pmf", metavar="P", help="the target distribution: a list or a file")
    source.add_argument("--weights", metavar="W", help="a list or a file; 'none' is never sent")
    source.add_argument("--ask", type=int, metavar="M", help="classical ESS for M-ASK")
    parser.add_argument("-f", type=float, help="how finely the weights follow --pmf (default: chosen)")
    parser.add_argument("--rule", choices=RULES, help="from --pmf to weights (default: reference)")
    parser.add_argument("--amplitudes", metavar="A", help="a list or a file (default: 1,3,5,...)")
    parser.add_argument("-n", type=int, required=True, help="amplitudes in a block")
    parser.add_argument("--bits", type=int, metavar="K", help="bits in a block")
    threshold = parser.add_mutually_exclusive_group()
    threshold.add_argument("--max-level", type=int, metavar="L", help="the most that a block may weigh")
    threshold.add_argument(
        "--max-energy",
        type=float,
        metavar="E",
        help="classical ESS: the most that a block's squared amplitudes add up to, E_max",
    )
    parser.add_argument(
        "--adaptive", action="store_true", help="also serve every shorter block and lower threshold"
    )
    parser.add_argument("--order", choices=ORDERS, default="lexicographic", help="default: %(default)s")
    parser.add_argument("--profile", choices=PROFILES, default="table", help="default: %(default)s")
    parser.add_argument(
        "--mantissa-bits", type=int, metavar="B", help="rounded profile: bits kept of a count"
    )
    parser.add_argument("--band", type=int, metavar="ROWS", help="rounded profile: rows kept of a stage")
    parser.add_argument(
        "--max-bytes",
        type=byte_size,
        default=DEFAULT_MAX_BYTES,
        metavar="SIZE",
        help="refuse a larger table (default: 2GiB)",
    )
    parser.add_argument("-o", "--output", required=True, metavar="BLOB", help="the file to write")
    parser.set_defaults(run=run, usage_error=parser.error)


def _check_usage(arguments: argparse.Namespace) -> None:
    if (arguments.bits, arguments.max_level, arguments.max_energy) == (None, None, None):
        arguments.usage_error("give --bits, --max-level or both; --max-energy may stand for --max-level")
    if arguments.max_energy is not None and arguments.pmf is not None and arguments.f is None:
        arguments.usage_error("--max-energy needs the weights of classical ESS: give --ask, or --max-level")
    if arguments.pmf is None and (arguments.f is not None or arguments.rule):
        arguments.usage_error("-f and --rule go with --pmf only")
    own = BY_NAME[arguments.profile].options
    for name, profile in BY_NAME.items():
        if any(option not in own and getattr(arguments, option) is not None for option in profile.options):
            flags = " and ".join(f"--{option.replace('_', '-')}" for option in profile.options)
            arguments.usage_error(f"{flags} go with --profile {name} only")


def run(arguments: argparse.Namespace) -> None:
    _check_usage(arguments)
    size = {"bits": arguments.bits, "max_level": arguments.max_level}
    sources = arguments.pmf, arguments.weights, arguments.amplitudes
    show = print if any(map(is_file, sources)) else lambda _: None
    if arguments.pmf is not None:
        p, amplitudes = read_pmf(arguments.pmf, arguments.amplitudes)
        show(describe_read("probabilities", p, amplitudes))
        f, rule = arguments.f, arguments.rule or "reference"
        if f is None:
            f = adess_c.choose_f(p, arguments.n, rule=rule, **size)
            print(f"chose f = {f}")
        weights = adess_c.weights_from_distribution(p, f, rule=rule)
    elif arguments.weights is not None:
        weights, amplitudes = read_weights(arguments.weights, arguments.amplitudes)
        show(describe_read("weights", weights, amplitudes))
    else:
        weights, amplitudes = adess_c.ask_weights(arguments.ask), read_amplitude_list(arguments.amplitudes)
        show(f"read the amplitudes {','.join(map(str, amplitudes or ()))}")

    with open_output(arguments.output, *sources) as file:
        shaper = adess_c.build(
            weights,
            arguments.n,
            max_energy=arguments.max_energy,
            amplitudes=amplitudes,
            order=arguments.order,
            profile=arguments.profile,
            adaptive=arguments.adaptive,
            mantissa_bits=arguments.mantissa_bits,
            band=arguments.band,
            max_bytes=arguments.max_bytes,
            **size,
        )
        written = file.write(shaper.to_bytes())
    print(f"{arguments.output}: {written:,} bytes, {describe(shaper)}{', adaptive' * arguments.adaptive}")
