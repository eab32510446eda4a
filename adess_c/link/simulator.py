"""Monte Carlo runs whose counts depend on the seed alone."""

import hashlib
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from .._base.checks import integer
from ..errors import ConfigError
from .chain import BATCH_FRAMES, Link
from .channel import Channel
from .checks import number
from .results import ResultsFile, describe
from .tally import Tally
from .workers import DEFAULT_TIMEOUT, Cluster, Pending, Threads

MAX_FRAMES = 10**15
MAX_WORKERS = 1024
MAX_TIMEOUT = 10**6
_SAVE_SECONDS = 1.0
_STREAM_VERSION = 1  # in every key: counts from another way of drawing frames are never continued


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Simulator:
    """Runs links on `workers` local cores (all by default), or on the Dask cluster at `scheduler`.

    With `results`, counts go to that CSV file as they come in, and a run found there goes on from where
    it stopped. `progress` is called with the number of frames after each batch. A cluster that has no
    workers gets a warning; one that has none, or does not answer, for `timeout` seconds is an error.
    """

    def __init__(
        self,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        results: str | os.PathLike[str] | None = None,
        progress: Callable[[int], object] | None = None,
        timeout: float = DEFAULT_TIMEOUT,
    ) -> None:
        if workers is not None and scheduler is not None:
            raise ConfigError("give local workers or a scheduler, not both")
        count = _cores() if workers is None else integer("workers", workers, 1, MAX_WORKERS)
        timeout = number("timeout", timeout, 0.1, MAX_TIMEOUT)
        self._results = None if results is None else ResultsFile(results)
        self._workers = Threads(count) if scheduler is None else Cluster(scheduler, timeout)
        self.progress = progress

    def __enter__(self) -> "Simulator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._workers.close()

    def run(
        self, link: Link, channel: Channel, frames: int, *, max_errors: int | None = None, seed: int = 0
    ) -> Tally:
        """Send exactly `frames` frames, or stop at the frame that makes `max_errors` errors."""
        if not isinstance(link, Link) or not isinstance(channel, Channel):
            raise ConfigError(f"a run needs a Link and a Channel, got {link!r} and {channel!r}")
        frames = integer("frames", frames, 1, MAX_FRAMES)
        limit = frames if max_errors is None else integer("max_errors", max_errors, 1, MAX_FRAMES)
        seed = integer("seed", seed, 0, 2**64 - 1)
        identity = _STREAM_VERSION, link.name, link.fingerprint, channel, frames, limit, seed
        key = "k" + hashlib.sha256(repr(identity).encode()).hexdigest()[:20]
        results, saved = self._results, time.monotonic()
        tally = earlier = (results and results.tally(key)) or Tally(link.pas.data_bits)
        self._report(tally.frames)
        try:
            for ahead in self._advance(link, channel, seed, tally, frames, limit):
                sent, tally = ahead.frames - tally.frames, ahead
                if results:
                    finished = tally.frames == frames or tally.frame_errors == limit
                    results.record(key, describe(link, channel, seed, tally), tally, finished)
                    if time.monotonic() - saved > _SAVE_SECONDS:
                        results.save()
                        saved = time.monotonic()
                self._report(sent)
        finally:
            if results and tally is not earlier:
                results.save()
        return tally

    def sweep(
        self,
        link: Link,
        channels: Iterable[Channel],
        frames: int,
        *,
        max_errors: int | None = None,
        seed: int = 0,
    ) -> list[Tally]:
        """`run` on each channel in turn."""
        return [self.run(link, channel, frames, max_errors=max_errors, seed=seed) for channel in channels]

    def _report(self, frames: int) -> None:
        if self.progress:
            self.progress(frames)

    def _advance(
        self, link: Link, channel: Channel, seed: int, tally: Tally, frames: int, limit: int
    ) -> Iterator[Tally]:
        """The tally after each further batch. Batches count in their own order, whichever ends first."""
        started = (
            self._workers.start(link, channel, seed, first // BATCH_FRAMES, min(BATCH_FRAMES, frames - first))
            for first in range(tally.frames, frames, BATCH_FRAMES)
        )
        pending: deque[Pending] = deque()
        while tally.frames < frames and tally.frame_errors < limit:
            pending.extend(islice(started, max(0, self._workers.window() - len(pending))))
            errors = pending.popleft()()[: limit - tally.frame_errors]
            total = tally.frame_errors + len(errors)
            sent = int(errors[-1, 0]) + 1 if total == limit else min(BATCH_FRAMES, frames - tally.frames)
            tally = Tally(
                tally.data_bits, tally.frames + sent, total, tally.bit_errors + int(errors[:, 1].sum())
            )
            yield tally


def simulate(
    link: Link,
    channel: Channel,
    frames: int,
    *,
    max_errors: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Tally:
    """One run on local cores; see `Simulator.run`."""
    with Simulator(workers=workers) as simulator:
        return simulator.run(link, channel, frames, max_errors=max_errors, seed=seed)
