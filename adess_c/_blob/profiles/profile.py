"""What the package asks of a profile."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable

from ..._trellis.config import Config
from ..._trellis.levels import Levels, Trellis
from .contents import Contents
from .workload import Origin, Workload


class Profile(ABC):
    """One way to store a trellis: its traits, its sizes, its costs and its payload.

    `levels` are those of the trellis, up to its top level. All sizes are in bytes.
    """

    name: str
    exact = True  # it has the exact code book, which all such profiles share
    random_access = True  # every stage is stored; otherwise a walk derives each from the one before
    whole_stages = True  # a stage has the counts of every budget, so blocks can share it
    options: tuple[str, ...] = ()  # the arguments of `build` that it alone takes
    smaller = ""  # advice for when its blob is too large

    @abstractmethod
    def least_bytes(self, config: Config, levels: Levels, highest: int) -> int:
        """A lower bound on the payload, if the exact trellis's top level is from levels[-1] to `highest`."""

    @abstractmethod
    def least_work_bytes(self, config: Config, payload_bytes: int) -> int:
        """A lower bound on what it adds to the C runtime's scratch, from one on the payload."""

    @abstractmethod
    def freeze(self, trellis: Trellis) -> Contents:
        """Counts what it stores, at this trellis's threshold or the next that carries the bits."""

    @abstractmethod
    def price(self, load: Workload) -> tuple[int, int]:
        """The instructions a symbol that this work takes in encoding, and in decoding."""

    def instructions(self, config: Config, levels: Levels, origin: Origin | None = None) -> tuple[int, int]:
        """About the instructions a symbol of adess_encode and adess_decode, for random bits on a Cortex-M4.

        It needs no blob. One that is built gives `origin`, which a mode needs.
        """
        return self.price(Workload(config, levels, origin))

    def stage_work(self, header: dict[str, int], heaviest: int) -> int:
        """About how many operations on words a walk needs to derive a stage, on average."""
        return 0

    def lowest_top(self, trellis: Trellis) -> int:
        """The lowest threshold that carries the bits, from the lowest exact trellis that does."""
        return trellis.top

    def lowest_stored(self, config: Config, levels: Levels, total: Callable[[int], int]) -> int | None:
        """That threshold, read from an adaptive blob with random access. None if it was not found so.

        `total(level)` is the number of sequences within a level.
        """
        row = bisect_left(levels, 1 << (config.bits or 0), key=total)
        return int(levels[row]) if row < len(levels) else None
