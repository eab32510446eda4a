"""The results file: a CSV with one record for each run, from which a stopped run goes on."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from .._io.atomic import atomic_write
from .._io.descriptors import descriptor_of
from ..errors import AdessError
from .chain import Link
from .channel import Channel
from .tally import Tally

COUNTS = ("data_bits", "frames", "frame_errors", "bit_errors")
COLUMNS = (
    *("scheme", "code", "length", "measure", "db", "rate", *COUNTS),
    *("fer", "fer_low", "fer_high", "ber", "seed", "finished", "key"),
)
_NUL = "\\x00"
_RETURN = "\ud800"  # stands in for a carriage return; decoding never gives this surrogate


def describe(link: Link, channel: Channel, seed: int, tally: Tally) -> dict[str, object]:
    """A run as plain values. The interval has 95 % confidence."""
    setting = link.name, link.code.name, int(link.code.n), channel.measure, channel.db, link.rate
    counts = [getattr(tally, name) for name in COUNTS]
    return dict(
        zip(COLUMNS, (*setting, *counts, tally.fer, *tally.interval(), tally.ber, seed), strict=False)
    )


def _as_text(name: str) -> str:
    """A name as a cell that stays text.

    What would start a formula in a spreadsheet gets an apostrophe, as does the same behind apostrophes, so
    that it can be taken off again. NUL and lone surrogates, which are not text, become Python's escapes.
    """
    visible = "".join(filter(str.isprintable, name)).lstrip("' ")
    formula = unicodedata.normalize("NFKC", visible[:1]) in tuple("=+-@")
    return "'" * formula + name.replace("\0", _NUL).encode(errors="backslashreplace").decode()


def _field(value: object) -> str:
    """The csv module would leave a carriage return bare, and what other locales take for a separator."""
    text = "" if value is None else str(value)
    return text if text.isprintable() and not set(text) & set(',;"') else '"' + text.replace('"', '""') + '"'


def write_csv(path: str | os.PathLike[str], columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    text = "".join(",".join(map(_field, row)) + "\n" for row in [columns, *rows])
    with atomic_write(path) as file:
        file.write(text.encode(errors="surrogateescape"))  # bytes that were not UTF-8 go back as they came


class ResultsFile:
    """Records are found by `key`, a digest of all that decides a run's counts. Those of other runs stay."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._records: dict[str, Mapping[str, object]] = {}
        self._tallies: dict[str, Tally] = {}
        if descriptor_of(path) is not None or (self._path.exists() and not self._path.is_file()):
            raise AdessError(f"{path}: results need a regular file, since it is rewritten as they come in")
        if self._path.exists():
            self._read()
        self.save()  # a path that cannot be written fails before any work is done

    def _read(self) -> None:
        with open(self._path, encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
            header = file.readline(1000)
            if header.strip() != ",".join(COLUMNS) and self._path.stat().st_size:
                raise AdessError(
                    f"{self._path} exists and is not a results file, so it is left alone: its first line "
                    f"must be {','.join(COLUMNS)} in UTF-8"
                )
            text = file.read().replace("\0", _NUL)
        if not header.endswith("\r"):  # so a carriage return on its own is part of a name, even unquoted
            text = re.sub("\r(?!\n|$)", _RETURN, text)
        reader = csv.reader(io.StringIO(text, newline=""))
        limit = csv.field_size_limit(max(len(text), csv.field_size_limit()))
        try:
            for cells in (cells for cells in reader if "".join(cells).strip()):
                record = dict(zip(COLUMNS, (cell.replace(_RETURN, "\r") for cell in cells), strict=True))
                tally = Tally(*(int(record[name]) for name in COUNTS))
                if not (record["key"] and 0 <= tally.frame_errors <= tally.frames and tally.bit_errors >= 0):
                    raise ValueError("it has no key, or its counts are impossible")
                self._records[record["key"]], self._tallies[record["key"]] = record, tally
        except (ValueError, csv.Error):
            raise AdessError(f"{self._path}: line {reader.line_num + 1} is damaged; delete it") from None
        finally:
            csv.field_size_limit(limit)

    def tally(self, key: str) -> Tally | None:
        """How far an earlier attempt came."""
        return self._tallies.get(key)

    def record(self, key: str, description: Mapping[str, object], tally: Tally, finished: bool) -> None:
        """Note a run's state for the next `save`."""
        record = {**description, "scheme": _as_text(str(description["scheme"]))}
        self._records[key], self._tallies[key] = {**record, "finished": int(finished), "key": key}, tally

    def save(self) -> None:
        write_csv(self._path, COLUMNS, (record.values() for record in self._records.values()))
