"""Where batches are examined: in this process, or on a Dask cluster."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from functools import cache, partial
from typing import Protocol

from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.errors import InputError
from vcc_graphdb.settings import Settings
from vcc_graphdb.stages.examine import Examined, Failure, Task, examine
from vcc_graphdb.stages.memory import memory_of_this_machine
from vcc_graphdb.support.background import finish, in_background
from vcc_graphdb.support.progress import Progress

# Reading so many nodes and relationships takes about as long as loading the kernels, which may not be needed.
_LONG_READ = 200_000


class Workers(Protocol):
    """Something that examines batches."""

    def memory(self) -> int:
        """The bytes that the examination of one batch may take."""

    def examine(
        self, transactions: Transactions, tasks: Sequence[Task], progress: Progress
    ) -> Iterator[Examined | Failure]:
        """The result of each task, in the order of the tasks, on which the new ids depend."""


class ThisProcess:
    """Examines the next batch while the caller writes the last one."""

    def memory(self) -> int:
        return memory_of_this_machine()

    def examine(
        self, transactions: Transactions, tasks: Sequence[Task], progress: Progress
    ) -> Iterator[Examined]:
        # Even with one thread the work is not done in the main one, which must stay free for signals.
        started = (in_background(partial(examine, transactions, task, progress)) for task in tasks)
        overlap = transactions.orders.threads != 1
        is_long = sum(task.batch.weight for task in tasks) > _LONG_READ
        loading = [in_background(_load_kernels)] if overlap and is_long else []
        current: Future[Examined] | None = next(started, None)
        while current:
            examined = current.result()
            ahead = next(started, None) if overlap else None
            yield examined
            current = ahead or next(started, None)
        finish(loading)


@cache
def _load_kernels() -> None:
    from vcc_graphdb.analysis.pipeline import warm_up

    warm_up()


@contextmanager
def hire(settings: Settings) -> Iterator[Workers]:
    """The workers that the settings ask for."""
    if settings.dask is None:
        yield ThisProcess()
        return
    try:
        from vcc_graphdb.stages.cluster import join_cluster
    except ModuleNotFoundError as error:
        raise InputError(
            f"--dask needs the `dask` extra, and {error.name} is missing. "
            "Install it here and on the workers: pip install 'vcc-graphdb[dask]'"
        ) from None
    with join_cluster(settings.dask, settings) as cluster:
        yield cluster
