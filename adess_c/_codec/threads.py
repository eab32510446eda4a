"""Spreading the rows of a batch over threads."""

from collections.abc import Callable
from functools import partial
from threading import Thread
from typing import Any

from .._base import checks
from .._base.limits import MAX_THREADS
from .tile import Job

LEAST_ROWS = 16  # for a thread of its own


def spread(task: Callable[..., int], arguments: tuple[Any, ...], count: int, threads: int, label: str) -> int:
    """Calls task(*arguments, start, stop, job) in each thread. Returns the first faulty row, or -1."""
    if threads != 1 or type(threads) is not int:
        threads = min(checks.integer("threads", threads, 1, MAX_THREADS), count // LEAST_ROWS)
    job = Job(count, label)
    try:
        if threads <= 1:
            return task(*arguments, 0, count, job)
        return _in_threads(partial(task, *arguments), count, threads, job)
    finally:
        job.close()


def _in_threads(task: Callable[[int, int, Job], int], count: int, threads: int, job: Job) -> int:
    """The calling thread takes the first share. No pool outlives the call, so a fork inherits none."""
    faults, started = [-1] * threads, []
    errors: list[BaseException] = []

    def work(share: int) -> None:
        try:
            faults[share] = task(count * share // threads, count * (share + 1) // threads, job)
        except BaseException as error:
            errors.append(error)
            job.stopped = True

    for share in range(1, threads):
        thread = Thread(target=work, args=(share,))
        try:
            thread.start()
            started.append(thread)
        except RuntimeError:  # the system has no thread to spare
            work(share)
    work(0)
    for thread in started:
        thread.join()
    if errors:
        raise errors[0]
    return next((fault for fault in faults if fault >= 0), -1)
