"""Where batches of frames run: on this machine's cores, or on a Dask cluster."""

import asyncio
import os
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.pool import ThreadPool
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import AdessError, ConfigError
from .chain import Link

# Waits for a batch that was started, and returns what Link.run_batch did.
Pending = Callable[[], NDArray[np.int64]]

DEFAULT_TIMEOUT = 30
_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.5
_TIMEOUTS = (TimeoutError, asyncio.TimeoutError)  # two classes before Python 3.11


class Threads:
    """The kernels release the GIL, and threads share one trellis. Being daemons, they never delay an exit."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool, self._process = ThreadPool(count), os.getpid()

    def window(self) -> int:
        """How many batches to keep under way."""
        return 2 * self._count - 1

    def start(self, link: Link, *batch: Any) -> Pending:
        if self._process != os.getpid():  # a forked child has the pool, but none of its threads
            self._pool, self._process = ThreadPool(self._count), os.getpid()
        return self._pool.apply_async(link.run_batch, batch).get

    def close(self) -> None:
        self._pool.terminate()


class _RemoteLink:
    """A link on a Dask worker, which gets its batches as bytes.

    A task thus names nothing of this package. If it did, one thread of a new worker would import the package
    for the task while another imports it for the link, and Python's import locks can deadlock on that.
    """

    def __init__(self, link: Link) -> None:
        self._link = link

    def run(self, batch: bytes) -> NDArray[np.int64]:
        return self._link.run_batch(*pickle.loads(batch))


class Cluster:
    """Dask runs a lost worker's batches again, and cancels those that nobody waits for.

    No wait is endless: a scheduler that is silent, or has no workers, for `timeout` seconds is an error.
    """

    def __init__(self, address: str, timeout: float = DEFAULT_TIMEOUT) -> None:
        if not isinstance(address, str) or not address.strip():
            raise ConfigError(f"the scheduler must be an address such as tcp://HOST:8786, got {address!r}")
        try:
            from distributed import Client
        except ImportError:
            raise AdessError("a scheduler needs Dask: install adess-c with its 'cluster' extra") from None
        try:
            self._client = Client(address, timeout=min(timeout, _CONNECT_SECONDS), set_as_default=False)
        except Exception as error:
            raise AdessError(f"cannot use the Dask scheduler at {address!r}: {_cause(error)}") from None
        self._address, self._timeout = address, timeout
        self._link: Link | None = None
        self._remote_link: Any = None

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """What Dask raises for a lost scheduler depends on the moment, so anything counts."""
        try:
            yield
        except Exception as error:
            raise AdessError(f"lost the Dask scheduler at {self._address}: {_cause(error)}") from error

    def _threads(self) -> int:
        with self._connected():
            return int(sum(self._client.nthreads(callback_timeout=self._timeout).values()))

    def window(self) -> int:
        """How many batches to keep under way. It waits for a worker if there is none."""
        if not (threads := self._threads()):
            scheduler, end = f"the Dask scheduler at {self._address}", time.monotonic() + self._timeout
            warnings.warn(f"{scheduler} has no workers; waiting {self._timeout:g} s for one", stacklevel=1)
            while not (threads := self._threads()):
                if time.monotonic() > end:
                    raise AdessError(
                        f"{scheduler} had no workers for {self._timeout:g} s: start one, or give a longer "
                        "timeout"
                    )
                time.sleep(_POLL_SECONDS)
        return max(4, 2 * threads)

    def start(self, link: Link, *batch: Any) -> Pending:
        task = methodcaller("run", _pickled(batch))
        if link is not self._link:
            pickled = _pickled(_RemoteLink(link))
            # A task and not scattered data, which would be lost with the workers that hold it.
            with warnings.catch_warnings(), self._connected():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._remote_link = self._client.submit(pickle.loads, pickled, pure=False)
            self._link = link
        with self._connected():
            future = self._client.submit(task, self._remote_link, pure=False)
        return lambda: self._result(future)

    def _result(self, future: Any) -> NDArray[np.int64]:
        while True:
            try:
                errors: NDArray[np.int64] = future.result(self._timeout if future.done() else _POLL_SECONDS)
                return errors
            except Exception as error:
                if future.status == "error" or not isinstance(error, _TIMEOUTS):
                    self._threads()  # a lost scheduler is the better explanation
                    message = f"a batch failed on the cluster at {self._address}: {error!r}"
                    raise AdessError(message) from error
            self.window()  # a slow batch is no fault, as long as somebody can run it

    def close(self) -> None:
        with suppress(Exception):  # as a lost scheduler cannot say goodbye
            self._client.close(min(self._timeout, _CONNECT_SECONDS))


def _pickled(value: object) -> bytes:
    try:
        return pickle.dumps(value)
    except (pickle.PickleError, TypeError, AttributeError) as error:
        raise ConfigError(f"a link and its channel must pickle to run on a cluster: {error}") from error


def _cause(error: Exception) -> str:
    return "it does not answer" if isinstance(error, _TIMEOUTS) else str(error) or type(error).__name__
