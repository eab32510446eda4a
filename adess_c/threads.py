"""Spreading the rows of a batch over threads."""

from collections.abc import Callable
from threading import Thread

from .kernels.batch import Flag

Task = Callable[[int, int, Flag], int]  # does the rows from start to stop; returns a faulty one, or -1

LEAST_ROWS = 16  # for a thread of its own
_NEVER = Flag()


def _run(task: Task, start: int, stop: int, step: int, flag: Flag) -> int:
    for first in range(start, stop, step):
        if flag.raised:
            break
        if (fault := task(first, min(first + step, stop), flag)) >= 0:
            return first + fault
    return -1


def spread(task: Task, count: int, step: int, threads: int) -> int:
    """Does `count` rows, at most `step` in a call. Returns the first faulty one, or -1."""
    threads = min(threads, count // LEAST_ROWS)
    if threads <= 1:
        return _run(task, 0, count, step, _NEVER)
    flag, faults = Flag(), [-1] * threads
    errors: list[BaseException] = []

    def work(share: int) -> None:
        try:
            faults[share] = _run(task, count * share // threads, count * (share + 1) // threads, step, flag)
        except BaseException as error:
            errors.append(error)
            flag.raised = True

    started = []
    try:
        for share in range(1, threads):
            thread = Thread(target=work, args=(share,))
            try:
                thread.start()
            except RuntimeError:  # the system has no thread to spare
                work(share)
            else:
                started.append(thread)
        work(0)
        for thread in started:
            thread.join()
    finally:
        flag.raised = True
    if errors:
        raise errors[0]
    return next((fault for fault in faults if fault >= 0), -1)
