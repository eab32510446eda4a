"""Spreading the rows of a batch over threads."""

import _thread
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from typing import Any

from .._base import checks
from .._base.limits import MAX_THREADS
from .batch import Flag

LEAST_ROWS = 16  # for a thread of its own
_NEVER = Flag()


def spread(task: Callable[..., int], arguments: tuple[Any, ...], count: int, threads: int) -> int:
    """Calls task(*arguments, start, stop, flag) in each thread. Returns the first faulty row, or -1."""
    if threads != 1 or type(threads) is not int:
        threads = min(checks.integer("threads", threads, 1, MAX_THREADS), count // LEAST_ROWS)
    if threads <= 1:
        return task(*arguments, 0, count, _NEVER)
    return _in_threads(partial(task, *arguments), count, threads)


def _in_threads(task: Callable[[int, int, Flag], int], count: int, threads: int) -> int:
    flag, faults = Flag(), [-1] * threads
    errors: list[BaseException] = []
    done: SimpleQueue[int] = SimpleQueue()

    def work(share: int) -> None:
        try:
            faults[share] = task(count * share // threads, count * (share + 1) // threads, flag)
        except BaseException as error:
            errors.append(error)
            flag.raised = True
        done.put(share)

    try:
        for share in range(1, threads):
            try:
                _thread.start_new_thread(work, (share,))  # threading.Thread would wait until it runs
            except RuntimeError:  # the system has no thread to spare
                work(share)
        work(0)
        for _ in range(threads):
            done.get()
    finally:
        flag.raised = True
    if errors:
        raise errors[0]
    return next((fault for fault in faults if fault >= 0), -1)
