"""Threads for work whose kernels release the interpreter lock."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event, local
from time import monotonic
from typing import TypeVar

from fesolver.numerics.machine import usable_cores

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_LONGEST_WAIT = 0.1  # s

_worker = local()


def thread_count() -> int:
    """The cores this process may use, or FESOLVER_THREADS. Results do not depend on it."""
    asked = os.environ.get("FESOLVER_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return usable_cores()


def in_threads(work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """`work` applied to each item, in order."""
    workers = min(getattr(_worker, "most_threads", None) or thread_count(), len(items))
    if workers <= 1:
        return [work(item) for item in items]
    with _pool_of(workers) as pool:
        futures = [pool.submit(work, item) for item in items]
        return [wait_for(future) for future in futures]


@contextmanager
def spare_threads() -> Iterator[Callable[[Callable[[], None]], None]]:
    """Gives a function that starts work beside the block, on one thread fewer; the block's end waits for it.

    With one thread the work is never done, so it must be such as only saves time later.
    """
    spare, started = thread_count() - 1, []
    with _pool_of(1) as pool:

        def on_fewer_threads(work: Callable[[], None]) -> None:
            _worker.most_threads = spare
            work()

        def start(work: Callable[[], None]) -> None:
            if spare:
                started.append(pool.submit(on_fewer_threads, work))

        yield start
        for future in started:
            wait_for(future)


@contextmanager
def _pool_of(workers: int) -> Iterator[ThreadPoolExecutor]:
    # Within a worker, an interruption of the outer work must reach this work too.
    abandoned = Event()
    events = (*getattr(_worker, "abandoned", ()), abandoned)
    pool = ThreadPoolExecutor(workers, initializer=setattr, initargs=(_worker, "abandoned", events))
    try:
        yield pool
    finally:
        abandoned.set()
        pool.shutdown(cancel_futures=True)


def wait_for(future: Future[Outcome], seconds: float | None = None) -> Outcome:
    """Its result, or TimeoutError after `seconds`. On Windows, Ctrl-C is heard only between waits, so each is short."""
    start = monotonic()
    while not wait([future], _LONGEST_WAIT).done:
        if seconds is not None and monotonic() - start > seconds:
            raise TimeoutError
    return future.result(timeout=0)


def stop_if_abandoned() -> None:
    """Called in long loops, since Ctrl-C and a sibling's error reach only the waiting thread."""
    for event in getattr(_worker, "abandoned", ()):
        if event.is_set():
            raise KeyboardInterrupt
