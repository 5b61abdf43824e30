"""Many small jobs shared among threads, of which only the calling one reports progress."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from vcc_graphdb.connectivity.threads import MOST_THREADS_FOR_NEEDS, Threads

Job = TypeVar("Job")
Result = TypeVar("Result")
OnProgress = Callable[[float], None]
"""Hears the share that is done, in the calling thread, and may raise."""


def share(
    jobs: Sequence[Job], work: Callable[[Iterator[Job]], Result], threads: Threads, on_progress: OnProgress
) -> list[Result]:
    """Each thread calls `work` once, with the jobs that fall to it."""
    waiting = deque(jobs)

    def taken(report: OnProgress) -> Iterator[Job]:
        while True:
            try:
                job = waiting.popleft()
            except IndexError:
                return
            yield job
            report(1 - len(waiting) / len(jobs))

    def run(report: OnProgress) -> list[Result]:
        try:
            return [work(taken(report))]
        finally:
            waiting.clear()  # After an error, this stops the other threads.

    def with_helpers(helpers: int) -> list[Result]:
        if not helpers or len(waiting) < 2:
            return run(on_progress)
        mine, other = threads.both(
            lambda: with_helpers(helpers - 1), lambda: run(lambda _: None) if waiting else []
        )
        return mine + other

    return with_helpers(MOST_THREADS_FOR_NEEDS - 1)
