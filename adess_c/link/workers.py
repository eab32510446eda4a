"""Where batches of frames run: on this machine's cores, or on a Dask cluster."""

import pickle
import warnings
from collections.abc import Callable
from multiprocessing.pool import ThreadPool
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import AdessError, ConfigError
from .chain import Link

# Waits for a batch that was started, and returns what Link.run_batch did.
Pending = Callable[[], NDArray[np.int64]]


class Threads:
    """The kernels release the GIL, and threads share one trellis. Being daemons, they never delay an exit."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool = ThreadPool(count)

    def window(self) -> int:
        """How many batches to keep under way."""
        return 2 * self._count - 1

    def start(self, link: Link, *batch: Any) -> Pending:
        return self._pool.apply_async(link.run_batch, batch).get

    def close(self) -> None:
        self._pool.terminate()


class Cluster:
    """Dask runs a lost worker's batches again, and cancels those that nobody waits for."""

    def __init__(self, address: str) -> None:
        if not isinstance(address, str) or not address.strip():
            raise ConfigError(f"the scheduler must be an address such as tcp://HOST:8786, got {address!r}")
        try:
            from distributed import Client
        except ImportError:
            raise AdessError("a scheduler needs Dask: install adess-c with its 'cluster' extra") from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise AdessError(f"cannot use the Dask scheduler at {address!r}: {error}") from None
        self._address = address
        self._link: Link | None = None
        self._remote_link: Any = None

    def window(self) -> int:
        return max(4, 2 * int(sum(self._client.nthreads().values())))

    def start(self, link: Link, *batch: Any) -> Pending:
        if link is not self._link:
            # A task and not scattered data, which would be lost with the workers that hold it.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._remote_link = self._client.submit(pickle.loads, pickle.dumps(link), pure=False)
            self._link = link
        future = self._client.submit(Link.run_batch, self._remote_link, *batch, pure=False)

        def wait() -> NDArray[np.int64]:
            try:
                errors: NDArray[np.int64] = future.result()
            except Exception as error:
                raise AdessError(f"a batch failed on the cluster at {self._address}: {error!r}") from error
            return errors

        return wait

    def close(self) -> None:
        self._client.close()
