"""Plain-text tables and summaries."""

from collections.abc import Sequence

from ..shaper import Shaper


def format_table(rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns: the first to the left, the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows)
    return "\n".join(line.rstrip() for line in lines)


def describe_read(plural: str, values: Sequence[float | None], amplitudes: Sequence[int] | None) -> str:
    """What was read from a file, so that a user sees it if the file meant something else."""
    shown = ",".join(f"{value:.6g}" if isinstance(value, float) else str(value).lower() for value in values)
    labels = ",".join(map(str, amplitudes or range(1, 2 * len(values), 2)))
    return f"read the {plural} {shown} for the {'' if amplitudes else 'default '}amplitudes {labels}"


def describe(shaper: Shaper) -> str:
    """A shaper's parameters in one line."""
    weights = ",".join(str(weight).lower() for weight in shaper.weights)
    if shaper.amplitudes != tuple(range(1, 2 * len(shaper.amplitudes), 2)):
        weights += f" for the amplitudes {','.join(map(str, shaper.amplitudes))}"
    rounding = f" ({shaper.mantissa_bits} mantissa bits, band {shaper.band})" if shaper.mantissa_bits else ""
    return (
        f"{shaper.profile} profile{rounding}, {shaper.order} order, weights {weights}, "
        f"max level {shaper.max_level}, {shaper.bits} bits in {shaper.n} amplitudes"
    )
