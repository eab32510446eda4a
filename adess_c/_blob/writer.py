"""Freezing a trellis into a blob."""

import zlib
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._trellis.bounds import least_level, most_level
from .._trellis.config import ORDERS, Config
from .._trellis.levels import Levels, candidate_levels, check_levels, find_trellis
from ..errors import ConfigError
from . import parser
from .profiles import PROFILES, profile_of
from .profiles.contents import Contents, Words, count_words, to_words

HEADER_WORDS = parser.HEADER_BYTES // 4


def _too_large(config: Config, size: str) -> ConfigError:
    advice = profile_of(config).smaller
    return ConfigError(
        f"the {config.profile} blob would take {size} bytes, over max_bytes={config.max_bytes}"
        + (f"; {advice}" if advice else "")
    )


def _check_room(config: Config, levels: Levels, highest: int) -> None:
    """Refuses a blob that cannot fit, if its top level is from levels[-1] to `highest`."""
    if (least := profile_of(config).least_bytes(config, levels, highest)) > config.max_bytes:
        raise _too_large(config, f"more than {least}")
    check_levels(levels)


def count(config: Config, levels: Levels) -> Contents:
    """Counts the trellis within the `candidate_levels`, unless a bound shows that its blob cannot fit."""
    if config.max_level is None:  # finding the threshold takes long counts too
        request = config.edge_weights, config.n, config.bits or 0
        lower = levels[: np.searchsorted(levels, least_level(*request), "right")]
        _check_room(config, lower, most_level(*request))
    trellis = find_trellis(config, levels)
    _check_room(config, trellis.levels, trellis.top)
    contents = profile_of(config).freeze(trellis)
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


def pieces(config: Config, contents: Contents) -> Iterator[tuple[int, Words]]:
    """The blob less its CRC, as pieces and the words at which they start. The header comes last."""
    sections = _sections(config, contents)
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
    contents = count(config, candidate_levels(config))
    around = HEADER_WORDS + _sections(config, contents).size + 2  # the padding and the CRC are the 2
    words = np.empty(around + min(contents.most_words, config.max_bytes // 4), np.uint32)
    for start, piece in pieces(config, contents):
        words[start : start + piece.size].reshape(piece.shape)[...] = piece
    words.resize(parser.unpack_header(words[:HEADER_WORDS].tobytes())["size"] // 4, refcheck=False)
    words[-1] = zlib.crc32(words[:-1].data)
    words.flags.writeable = False
    return words.view(np.uint8)
