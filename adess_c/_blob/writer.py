"""Freezing a trellis into a blob, and holding a blob against its own parameters."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.limits import MAX_LEVELS
from .._trellis.config import ORDERS, PROFILES, Config, configure
from .._trellis.levels import candidate_levels, check_levels, find_trellis, level_bound
from ..errors import BlobError, ConfigError
from . import parser
from .profiles import MODULES
from .profiles.contents import Contents, Words, count_words, to_words

HEADER_WORDS = parser.HEADER_BYTES // 4
QUICK_BYTES = 2**20  # a blob this small is counted, whatever the estimate says
AUDIT_MARGIN = 4  # an estimate is no strict bound, and must never turn a sound blob away


def _too_large(config: Config, size: str) -> ConfigError:
    advice = "; the profiles column, rounded and window are far smaller" if config.profile == "table" else ""
    return ConfigError(
        f"the {config.profile} blob would take {size} bytes, over max_bytes={config.max_bytes}{advice}"
    )


def _contents(config: Config, room: int, rows: int = 0) -> Contents:
    """Counts the trellis, once a quick estimate has shown that it may fit in `room` bytes.

    `rows` is the length of a stored LUT. More levels are refused uncounted, so that a forged threshold
    cannot cost more than the blob's size allows.
    """
    levels = lower = candidate_levels(config)
    if config.max_level is None:
        bound = level_bound(config.edge_weights, config.n, config.bits or 0)
        lower = levels[: np.searchsorted(levels, bound, "right")]
    least, likely = MODULES[config.profile].estimate(config, lower)
    if least > max(room, QUICK_BYTES):
        raise _too_large(config, f"{'more than' if len(lower) > MAX_LEVELS else 'about'} {likely}")
    check_levels(lower)
    if 0 < rows < len(levels):
        raise ConfigError(f"max_level={config.max_level} has more than {rows} levels")
    contents: Contents = MODULES[config.profile].freeze(find_trellis(config, levels))
    if config.bits is not None and contents.total.bit_length() <= config.bits:
        raise ConfigError(
            f"max_level={config.max_level} carries {contents.total.bit_length() - 1} bits, not {config.bits}"
        )
    return contents


def _sections(config: Config, contents: Contents) -> Words:
    """All that lies between the header and the payload."""
    below = contents.total - (contents.on_top if config.order == "optimum" else 0)
    totals = [to_words(total, count_words(contents.total)) for total in (contents.total, below)]
    sections: list[ArrayLike] = [config.amplitudes, np.ravel(config.edges), *totals, contents.levels]
    return np.concatenate(sections).astype(np.uint32)


def _header(config: Config, contents: Contents, size: int, payload_words: int) -> Words:
    fields = {
        "magic": parser.MAGIC,
        "version": parser.VERSION,
        "size": size,
        "profile": PROFILES.index(config.profile),
        "order": ORDERS.index(config.order),
        "n": config.n,
        "bits": contents.total.bit_length() - 1 if config.bits is None else config.bits,
        "symbols": len(config.amplitudes),
        "edges": len(config.edges),
        "scale": config.scale,
        "max_level": contents.top * config.scale if config.max_level is None else config.max_level,
        "top": contents.top,
        "rows": len(contents.levels),
        "words": count_words(contents.total),
        "payload_words": payload_words,
    }
    return np.frombuffer(parser.pack_header(fields | contents.fields), np.uint32)


def _pieces(config: Config, contents: Contents, sections: Words) -> Iterator[tuple[int, Words]]:
    """The blob less its CRC, as pieces and the words at which they start. The header comes last."""
    yield HEADER_WORDS, sections
    start = end = HEADER_WORDS + sections.size
    for piece in contents.payload:
        if 4 * (end + piece.size + 1) <= config.max_bytes:
            yield end, piece
        end += piece.size
    size = 8 * (end // 2 + 1)
    if size > config.max_bytes:
        raise _too_large(config, str(size))
    yield end, np.zeros(1 - end % 2, np.uint32)
    yield 0, _header(config, contents, size, end - start)


def freeze(config: Config) -> NDArray[np.uint8]:
    """The blob that a configuration describes. No stage is held anywhere else."""
    contents = _contents(config, config.max_bytes)
    sections = _sections(config, contents)
    words = np.empty(
        HEADER_WORDS + sections.size + min(contents.most_words, config.max_bytes // 4) + 2, np.uint32
    )
    for start, piece in _pieces(config, contents, sections):
        words[start : start + piece.size].reshape(piece.shape)[...] = piece
    words.resize(parser.unpack_header(words[:HEADER_WORDS].tobytes())["size"] // 4, refcheck=False)
    words[-1] = parser.crc32(words[:-1].view(np.uint8))
    words.flags.writeable = False
    return words.view(np.uint8)


def _inconsistent(cause: object) -> BlobError:
    return BlobError(f"the blob is inconsistent: its CRC is right, but {cause}")


def parameters(blob: parser.ParsedBlob) -> Config:
    """The configuration that a blob claims to have."""
    header = blob.header
    weights = {symbol: weight * header["scale"] for weight, symbol in blob.edges}
    try:
        return configure(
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


def audit(config: Config, blob: parser.ParsedBlob) -> None:
    """Raises BlobError unless the blob is the one of its configuration. A table is checked in place,
    a stage at a time."""
    words = np.frombuffer(blob.data, np.uint32)
    try:
        contents = _contents(config, AUDIT_MARGIN * config.max_bytes, blob.header["rows"])
        for start, piece in _pieces(config, contents, _sections(config, contents)):
            stored = words[start : start + piece.size]
            if stored.size < piece.size:
                raise _inconsistent("it is shorter than its parameters need")
            if (wrong := stored.reshape(piece.shape) != piece).any():
                where = 4 * (start + int(np.argmax(wrong)))
                raise _inconsistent(f"the word at byte {where} does not follow from its parameters")
    except ConfigError as error:
        raise _inconsistent(f"its parameters make no such blob ({error})") from None
