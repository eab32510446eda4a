"""The arguments that choose one mode of a blob."""

import argparse

from .._base.limits import MAX_LEVEL
from ..shaper import Shaper
from .inputs import whole_number


def add_mode_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "mode", "a shorter block, fewer bits or a lower threshold than the blob's own"
    )
    group.add_argument("-n", type=int, help="amplitudes in a block")
    group.add_argument("--bits", type=int, metavar="K", help="bits in a block")
    group.add_argument("--max-level", type=int, metavar="L", help="the most that a block may weigh")


def mode_sizes(text: str) -> dict[str, int]:
    """An argparse type: N,BITS or N,BITS,MAX_LEVEL, as the arguments of `Shaper.mode`."""
    sizes = [whole_number(0, MAX_LEVEL)(part.strip()) for part in text.split(",")]
    if len(sizes) not in (2, 3):
        raise argparse.ArgumentTypeError(f"{text!r} is not N,BITS or N,BITS,MAX_LEVEL")
    return dict(zip(("n", "bits", "max_level"), sizes, strict=False))


def select_mode(shaper: Shaper, arguments: argparse.Namespace) -> Shaper:
    """The mode that the arguments ask for, or the shaper itself if they ask for none."""
    if (arguments.n, arguments.bits, arguments.max_level) == (None, None, None):
        return shaper
    return shaper.mode(n=arguments.n, bits=arguments.bits, max_level=arguments.max_level)
