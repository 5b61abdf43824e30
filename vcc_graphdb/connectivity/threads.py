"""Running two independent steps side by side. Kernels release the GIL, so threads use separate cores."""

import os
from collections import deque
from collections.abc import Callable
from threading import Semaphore
from typing import Any, TypeVar

from vcc_graphdb.support.background import Errand

First = TypeVar("First")
Second = TypeVar("Second")

# On fewer edges than this, starting a thread takes longer than the step.
_LEAST_EDGES = 20_000

MOST_THREADS_FOR_NEEDS = 8
"""Each takes about 100 bytes a vertex."""


class Threads:
    """The threads that one analysis may use, however its steps nest."""

    def __init__(self, edges: int, most: int | None = None) -> None:
        self._spare = Semaphore((most or cores()) - 1 if edges >= _LEAST_EDGES else 0)
        self._waiting: deque[Errand[Any]] = deque()

    def both(self, first: Callable[[], First], second: Callable[[], Second]) -> tuple[First, Second]:
        """The results of two steps. The second starts once a thread is free, or else after the first."""
        other = Errand(second)
        self._waiting.append(other)
        if self._spare.acquire(blocking=False):
            self._start_next()
        try:
            result = first()
        finally:
            withdrawn = self._withdraw(other)
        return result, second() if withdrawn else other.result()

    def _start_next(self) -> None:
        try:
            errand = self._waiting.popleft()
        except IndexError:
            self._spare.release()
        else:
            errand.add_done_callback(lambda _: self._start_next())
            errand.thread.start()

    def _withdraw(self, errand: Errand[Any]) -> bool:
        try:
            self._waiting.remove(errand)
        except ValueError:
            return False
        del errand.thread  # The two refer to each other, which would keep the step's arrays alive.
        return True


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
