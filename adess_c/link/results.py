"""The results file: a CSV with one row for each run, from which a stopped run goes on."""

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from .._io.atomic import atomic_write
from ..errors import AdessError
from .chain import Link
from .channel import Channel
from .tally import Tally

COUNTS = ("data_bits", "frames", "frame_errors", "bit_errors")
COLUMNS = (
    *("scheme", "code", "length", "measure", "db", "rate", *COUNTS),
    *("fer", "fer_low", "fer_high", "ber", "seed", "finished", "key"),
)


def describe(link: Link, channel: Channel, seed: int, tally: Tally) -> dict[str, object]:
    """A run as plain values. The interval has 95 % confidence."""
    setting = link.name, link.code.name, int(link.code.n), channel.measure, channel.db, link.rate
    counts = [getattr(tally, name) for name in COUNTS]
    return dict(
        zip(COLUMNS, (*setting, *counts, tally.fer, *tally.interval(), tally.ber, seed), strict=False)
    )


def _as_text(value: object) -> object:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@")) else value


def write_csv(path: str | os.PathLike[str], columns: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    with atomic_write(path) as file:
        file.write(text.getvalue().encode())


class ResultsFile:
    """Rows are found by `key`, a digest of all that decides a run's counts. Those of other runs are kept."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._rows: dict[str, Mapping[str, object]] = {}
        self._tallies: dict[str, Tally] = {}
        if self._path.is_file():
            self._read()
        elif self._path.exists():
            raise AdessError(f"{path}: results need a regular file, since it is rewritten as they come in")
        self.save()  # a path that cannot be written fails before any work is done

    def _read(self) -> None:
        with open(self._path, encoding="utf-8-sig", errors="replace", newline="") as file:
            header = file.readline(1000).strip()
            if header != ",".join(COLUMNS) and self._path.stat().st_size:
                raise AdessError(f"{self._path} exists and is not a results file, so it is left alone")
            reader = csv.reader(file)
            try:
                for cells in filter(None, reader):
                    row = dict(zip(COLUMNS, cells, strict=True))
                    tally = Tally(*(int(row[name]) for name in COUNTS))
                    if not (0 <= tally.frame_errors <= tally.frames and tally.bit_errors >= 0):
                        raise ValueError("its counts are impossible")
                    self._rows[row["key"]], self._tallies[row["key"]] = row, tally
            except (ValueError, csv.Error):
                raise AdessError(f"{self._path}: line {reader.line_num + 1} is damaged; delete it") from None

    def tally(self, key: str) -> Tally | None:
        """How far an earlier attempt came."""
        return self._tallies.get(key)

    def record(self, key: str, description: Mapping[str, object], tally: Tally, finished: bool) -> None:
        """Note a run's state for the next `save`."""
        row = {name: _as_text(value) for name, value in description.items()}
        self._rows[key], self._tallies[key] = {**row, "finished": int(finished), "key": key}, tally

    def save(self) -> None:
        write_csv(self._path, COLUMNS, (row.values() for row in self._rows.values()))
