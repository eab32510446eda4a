"""Holding a blob against its own parameters."""

from dataclasses import replace

import numpy as np

from .._trellis.config import ORDERS, Config
from .._trellis.levels import candidate_levels
from ..errors import BlobError, ConfigError
from . import parser
from .arguments import configure
from .profiles import PROFILES
from .writer import count, pieces


def _inconsistent(cause: object) -> BlobError:
    return BlobError(f"the blob is inconsistent: its CRC is right, but {cause}")


def parameters(blob: parser.ParsedBlob) -> Config:
    """The configuration that a blob claims to have."""
    header = blob.header
    weights = {symbol: weight * header["scale"] for weight, symbol in blob.edges}
    try:
        config = configure(
            [weights.get(symbol) for symbol in range(header["symbols"])],
            header["n"],
            bits=header["bits"],
            max_level=header["max_level"],
            amplitudes=blob.amplitudes,
            order=ORDERS[header["order"]],
            profile=PROFILES[header["profile"]],
            mantissa_bits=header["mantissa_bits"] or None,
            band=header["band"] or None,
            max_bytes=header["size"],
        )
    except ConfigError as error:
        raise _inconsistent(error) from None
    return replace(config, adaptive=blob.adaptive)


def audit(config: Config, blob: parser.ParsedBlob) -> None:
    """Raises BlobError unless the blob is the one of its configuration.

    Nothing is counted unless the true blob could be as small as this one, and has no more levels. So a
    forged blob costs about what a sound one of its size does. A table is checked a stage at a time.
    """
    words = np.frombuffer(blob.data, np.uint32)
    try:
        levels = candidate_levels(config)
        if 0 < blob.header["rows"] < len(levels):
            raise ConfigError(f"max_level={config.max_level} has more than {blob.header['rows']} levels")
        for start, piece in pieces(config, count(config, levels)):
            stored = words[start : start + piece.size]
            if stored.size < piece.size:
                raise _inconsistent("it is shorter than its parameters need")
            if (wrong := stored.reshape(piece.shape) != piece).any():
                where = 4 * (start + int(np.argmax(wrong)))
                raise _inconsistent(f"the word at byte {where} does not follow from its parameters")
    except ConfigError as error:
        raise _inconsistent(f"its parameters make no such blob ({error})") from None
