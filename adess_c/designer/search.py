"""The shaper of least divergence that fits a memory budget."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, product, takewhile
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .._base import checks
from .._base.lazy import lazy
from .._base.limits import MAX_BLOB_BYTES
from .._blob.parser import ParsedBlob
from .._blob.profiles import BY_NAME, PROFILES
from .._blob.statistics import average_energy, divergence, symbol_distribution
from .._blob.writer import freeze
from .._trellis.config import ORDERS, Config
from ..errors import ConfigError
from ..shaper import Shaper
from .costs import least_bytes, work_per_symbol
from .forecast import EQUAL
from .weight_sets import CodeBook, Target, Weights

EXACT_PROFILES = tuple(name for name in PROFILES if BY_NAME[name].exact)
DEFAULT_FLASH_BYTES = 2**29
VISIBLE = 1e-6  # the least gain that earns a row of the trade-off
INEXACT_BYTES = 2**18  # of the blobs with a code book of their own that are counted, which is slow
LUCK = 0.25  # the most that rounding is taken to gain, in bits a block
COARSEST = 8  # the weight sets among which the smallest shapers are sought


@dataclass(frozen=True)
class Candidate:
    """One row of the trade-off. `build(weights, n, bits=bits, order=order, profile=profile)` makes it."""

    f: float
    weights: Weights
    order: str
    profile: str
    max_level: int
    blob_bytes: int
    work_bytes: int
    divergence: float  # bit per amplitude
    rate_loss: float  # bit per amplitude
    average_energy: float
    work_per_symbol: int  # an estimate of the C encoder's instructions on a Cortex-M4
    dense: bool  # every level up to the threshold exists, so none is searched for
    fits: bool


class _Size(NamedTuple):
    blob_bytes: int
    work_bytes: int
    max_level: int


def _names(kind: str, given: str | Iterable[str], options: tuple[str, ...]) -> tuple[str, ...]:
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = {checks.choice(f"each {kind}", name, options) for name in listed}
    if not names:
        raise ConfigError(f"name at least one {kind} of {', '.join(options)}")
    return tuple(name for name in options if name in names)


class Designer:
    """The search behind `design`, with the shaper that it chose and the trade-off around it.

    `orders` narrows the search, and `max_f` sets how far it goes. Divergences within `tolerance` bit per
    amplitude of the least count as equal. `rule` is that of `weights_from_distribution`.
    """

    def __init__(
        self,
        p: ArrayLike,
        n: int,
        bits: int,
        *,
        flash_bytes: int | None = None,
        ram_bytes: int | None = None,
        profiles: str | Iterable[str] = EXACT_PROFILES,
        orders: str | Iterable[str] = ORDERS,
        amplitudes: ArrayLike | None = None,
        rule: str = "reference",
        max_f: float | None = None,
        tolerance: float = 0.0,
    ) -> None:
        self._target = Target(p, rule)
        self._request = self._target.check(n, checks.integer("bits", bits), amplitudes=amplitudes)
        self.n, self.bits = self._request.n, self._request.bits or 0
        self.flash_bytes = None if flash_bytes is None else checks.integer("flash_bytes", flash_bytes, 0)
        self.ram_bytes = None if ram_bytes is None else checks.integer("ram_bytes", ram_bytes, 0)
        self._flash = DEFAULT_FLASH_BYTES if self.flash_bytes is None else self.flash_bytes
        self._ram = math.inf if self.ram_bytes is None else self.ram_bytes
        self._profiles, orders = _names("profile", profiles, PROFILES), _names("order", orders, ORDERS)
        self._tolerance = checks.real("tolerance", tolerance) + EQUAL
        if tolerance < 0:
            raise ConfigError(f"tolerance must not be negative, got {checks.quote(tolerance)}")
        fs = self._target.shortlist(self.n, self.bits, self._target.reach(self.n, self.bits, max_f))
        self._books = [book for f in fs for book in self._target.code_books(f, self.n, self.bits, orders)]
        self._sizes: dict[tuple[Weights, str, str], _Size | None] = {}
        self._rows: dict[tuple[Weights, str, str], Candidate] = {}
        self._latest: tuple[Config, ParsedBlob] | None = None

    def _config(self, book: CodeBook | Candidate, profile: str) -> Config:
        most = min(max(self._flash, DEFAULT_FLASH_BYTES), MAX_BLOB_BYTES)
        return replace(self._request, weights=book.weights, order=book.order, profile=profile, max_bytes=most)

    def _blob(self, config: Config) -> ParsedBlob:
        """Only the latest blob is kept. It is nearly always the winner's."""
        if self._latest is None or self._latest[0] != config:
            self._latest = None
            self._latest = config, ParsedBlob(freeze(config), with_crc=False)
        return self._latest[1]

    def _size(self, book: CodeBook, profile: str) -> _Size | None:
        """The exact sizes, read from the blob by the C runtime. None if the profile has no such blob."""
        key = book.weights, book.order, profile
        if key not in self._sizes:
            try:
                blob = self._blob(self._config(book, profile))
                self._sizes[key] = _Size(blob.header["size"], blob.work_bytes, blob.header["max_level"])
            except ConfigError:
                self._sizes[key] = None
        return self._sizes[key]

    def _row(self, book: CodeBook, profile: str) -> Candidate | None:
        key, config = (book.weights, book.order, profile), self._config(book, profile)
        if key not in self._rows and (size := self._size(book, profile)):
            # An inexact profile has a code book of its own, which must be counted.
            sent = book.distribution if BY_NAME[profile].exact else symbol_distribution(self._blob(config))
            self._rows[key] = Candidate(
                f=book.f,
                weights=book.weights,
                order=book.order,
                profile=profile,
                **size._asdict(),
                divergence=divergence(sent, self._target.p, self.bits / self.n),
                rate_loss=divergence(sent, sent, self.bits / self.n),
                average_energy=average_energy(sent, config.amplitudes),
                work_per_symbol=work_per_symbol(config, book.top),
                dense=1 in config.edge_weights or not size.max_level,
                fits=self._fits(size.blob_bytes, size.work_bytes),
            )
        return self._rows.get(key)

    def _fits(self, flash: float, ram: float) -> bool:
        return flash <= self._flash and ram <= self._ram

    def _fitting(self, options: Iterable[tuple[CodeBook, str]]) -> Iterator[Candidate]:
        """Those that fit. Bounds dismiss most of the others unbuilt."""
        for book, profile in options:
            size = (
                self._size(book, profile) if self._fits(*least_bytes(self._config(book, profile))) else None
            )
            if size and self._fits(size.blob_bytes, size.work_bytes) and (row := self._row(book, profile)):
                yield row

    def _with_inexact(
        self, profile: str, ranked: list[CodeBook], finalists: list[Candidate]
    ) -> list[Candidate]:
        """Adds the shapers of an inexact profile that fit, best weights first, until enough are counted."""

        def promising(book: CodeBook) -> bool:
            least = min((row.divergence for row in finalists), default=math.inf)
            counted = sum(row.blob_bytes for row in finalists if row.profile == profile)
            return counted < INEXACT_BYTES and book.divergence <= least + self._tolerance + LUCK / self.n

        for row in self._fitting((book, profile) for book in takewhile(promising, ranked)):
            finalists = [*finalists, row]
        return finalists

    @lazy
    def chosen(self) -> Candidate:
        """The winner. Raises ConfigError, which says what would fit, if nothing does."""
        ranked = sorted(self._books, key=lambda book: book.divergence)
        # Any exact profile shows whether a code book fits, and those that store least are quickest built.
        exact = sorted(set(EXACT_PROFILES) & set(self._profiles), key=lambda p: (BY_NAME[p].random_access, p))
        finalists = list(islice(self._fitting(product(ranked, exact)), 1))
        best_exact = finalists[0].divergence if finalists else math.inf
        for profile in self._profiles:
            if profile not in exact:
                finalists = self._with_inexact(profile, ranked, finalists)
        if not finalists:
            raise ConfigError(self._advice())
        goal = min(row.divergence for row in finalists) + self._tolerance

        def effort(option: tuple[CodeBook, str]) -> tuple[int, int, float]:
            book, profile = option
            return work_per_symbol(self._config(*option), book.top), PROFILES.index(profile), book.f

        equals = [book for book in ranked if best_exact <= book.divergence <= goal]
        fastest = islice(self._fitting(sorted(product(equals, exact), key=effort)), 1)
        inexact = (row for row in finalists if row.profile not in exact and row.divergence <= goal)
        winner = min([*fastest, *inexact], key=lambda row: (row.work_per_symbol, row.blob_bytes))
        if not any(winner.weights) and ranked[0].divergence < winner.divergence - self._tolerance:
            warnings.warn("the budget admits only equal weights, which shape nothing", stacklevel=1)
        return winner

    @lazy
    def shaper(self) -> Shaper:
        """The chosen shaper."""
        return Shaper._built(self._blob(self._config(self.chosen, self.chosen.profile)))

    def _advice(self) -> str:
        flash = self._flash if self.ram_bytes is None else self.flash_bytes
        budgets = (flash, "flash"), (self.ram_bytes, "RAM")
        given = " and ".join(f"{size} bytes of {kind}" for size, kind in budgets if size is not None)
        coarsest = [book for book in self._books if book.order == self._books[0].order][:COARSEST]
        sizes = {
            size: option[1] for option in product(coarsest, self._profiles) if (size := self._size(*option))
        }
        if not sizes:
            return f"no shaper fits {given}; allow more flash or other profiles"
        # The least flash within the RAM budget, and the least RAM within the flash budget, or nearest to it.
        ways = (
            min(sizes, key=lambda size: (max(size.work_bytes, self._ram), size)),
            min(sizes, key=lambda size: (max(size.blob_bytes, self._flash), size.work_bytes, size)),
        )
        offers = (
            f"{way.blob_bytes} bytes of flash and {way.work_bytes} of RAM ({sizes[way]})" for way in ways
        )
        return f"no shaper fits {given}; the least that would do is {', or '.join(dict.fromkeys(offers))}"

    def _records(self, profile: str) -> list[CodeBook]:
        """Code books that beat every smaller f, thinned so that each halves the gap to the best."""
        # The optimum order doubles an inexact blob. Exact counts give both its parts, so it takes no room.
        books = [book for book in self._books if book.order == self._books[0].order or BY_NAME[profile].exact]
        records: list[CodeBook] = []
        for book in sorted(books, key=lambda book: (book.f, book.divergence)):
            config = self._config(book, profile)
            gains = not records or book.divergence < records[-1].divergence - VISIBLE
            if gains and least_bytes(config)[0] <= config.max_bytes:
                records.append(book)
        floor, kept = min(book.divergence for book in books) - VISIBLE, records[-1:]
        for book in reversed(records):
            if book.divergence - floor >= 2 * (kept[-1].divergence - floor):
                kept.append(book)
        return kept[::-1]

    def trade_off(self) -> list[Candidate]:
        """Profile by profile, the candidates that beat every smaller blob, whether or not they fit.

        The chosen one is always among them.
        """
        chosen, rows = self.chosen, []
        for profile in self._profiles:
            counted = 0
            for book in self._records(profile):
                if counted < INEXACT_BYTES and (row := self._row(book, profile)):
                    counted += 0 if BY_NAME[profile].exact else row.blob_bytes
            found = [row for row in self._rows.values() if row.profile == profile]
            record = math.inf
            for row in sorted(found, key=lambda row: (row.blob_bytes, row.divergence)):
                if row.divergence < record - VISIBLE or row == chosen:
                    rows.append(row)
                    record = min(record, row.divergence)
        return rows


def design(
    p: ArrayLike,
    n: int,
    bits: int,
    *,
    flash_bytes: int | None = None,
    ram_bytes: int | None = None,
    profiles: str | Iterable[str] = EXACT_PROFILES,
    **options: Any,
) -> Shaper:
    """The shaper of least divergence from `p` whose blob and scratch fit; of equals, the fastest.

    `flash_bytes` bounds its `blob_bytes` (by default to 512 MiB), and `ram_bytes` its `work_bytes`. If
    nothing fits, a ConfigError says what would. The search covers the weight sets that f can give, both
    orders and `profiles`: "rounded" takes part only when named. `Designer` has the other `options`.

    >>> shaper = design([0.4, 0.3, 0.2, 0.1], n=32, bits=48, flash_bytes=1000, max_f=10)
    >>> shaper.weights, shaper.order, shaper.profile
    ((0, 3, 7, 14), 'optimum', 'window')
    """
    designer = Designer(
        p, n, bits, flash_bytes=flash_bytes, ram_bytes=ram_bytes, profiles=profiles, **options
    )
    return designer.shaper
