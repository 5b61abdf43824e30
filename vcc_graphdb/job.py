"""A run from start to end: take the lease, then read, analyse and write each batch of the scope."""

import logging
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from vcc_graphdb.answers.catalogue import ANSWERS, asked_by, declarations
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.names import check_names, check_patterns
from vcc_graphdb.database.runs.lease import Lease, refuse_if_held
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.database.writing.guard import GuardLostError, hold_guard
from vcc_graphdb.database.writing.indexes import create_indexes
from vcc_graphdb.errors import InputError, VccError
from vcc_graphdb.settings import Settings
from vcc_graphdb.stages.allocator import returning_freed_memory
from vcc_graphdb.stages.examine import Failure
from vcc_graphdb.stages.opening import completed, opened, remembered, to_remember
from vcc_graphdb.stages.plan import Plan, check_counts_fit, make_plan, partitions_in_words
from vcc_graphdb.stages.store import Store
from vcc_graphdb.stages.workers import Workers, hire
from vcc_graphdb.summary import Summary
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.logs import noting_warnings
from vcc_graphdb.support.progress import Progress
from vcc_graphdb.support.wording import joined

log = logging.getLogger(__name__)

MOST_PASSES = 3
"""How often a run starts to read before it gives up on a guard that keeps getting lost."""


def run(settings: Settings | None = None) -> Summary:
    """Analyse the graph in Neo4j once, and store the answers on its nodes and relationships.

    Raises `InputError` for bad settings, `LeaseHeldError` if the prefix is busy, and else `VccError`.
    """
    return run_with_progress(settings or Settings(), Progress())


@returning_freed_memory()
def run_with_progress(settings: Settings, progress: Progress) -> Summary:
    """`run`, for a caller that shows the progress."""
    with noting_warnings() as warnings, opened(settings) as (first, history):
        if not settings.dry_run:
            refuse_if_held(history, settings.prefix)
        settings = _again(settings, history) if settings.again else settings
        with Transactions(first.database, settings.orders()) as transactions:
            check_names(transactions, history.scopes, declarations())
            check_patterns(transactions, transactions.orders.scope.filters | transactions.orders.selectors)
            _warn_of_dropped_answers(settings, history)
            return _run(transactions, settings, history, progress, list(warnings))


def _run(
    transactions: Transactions, settings: Settings, history: History, progress: Progress, caveats: list[str]
) -> Summary:
    with hire(settings) as workers:
        check_counts_fit(transactions, workers.memory())
        with _keep_ledger(transactions, settings, history) as ledger:
            summary, store = _pass_until_guarded(transactions, ledger, workers, progress)
            if settings.create_indexes and not settings.dry_run:
                create_indexes(transactions, declarations())
            summary = summary.with_caveats(caveats)
            ledger.finish(summary, store.fingerprints)
            return summary


def _again(settings: Settings, history: History) -> Settings:
    if history.last_owner_run is None:
        raise InputError(
            f"No run of the prefix {settings.prefix} is on record, so --again has nothing to repeat. "
            "Give the flags themselves, or check --prefix."
        )
    whole = completed(settings, history).replaced({"again": False})
    if whole.dask and not whole.partition_by:
        raise InputError("--dask hands partitions to workers, and the last run had no --partition-by.")
    return whole


def _warn_of_dropped_answers(settings: Settings, history: History) -> None:
    if (last := history.last_owner_run) is None:
        return
    now = asked_by(settings.orders())
    if dropped := [
        one.key(settings.prefix) for one in dict.fromkeys(asked_by(last.orders)) if one not in now
    ]:
        answers = [one.name for one in ANSWERS if not set(one.asked(last.orders)) <= set(now)]
        changed = {
            name: value
            for name, value in remembered(last).items()
            if value != Settings.model_fields[name].default
        }
        changed |= {} if last.certificates else {"certificates": "none"}
        log.warning(
            "This run %s %s that the last run stored (%s), as it does not ask for them. "
            "To bring them back: %s",
            "would erase" if settings.dry_run else "erases",
            joined(answers, len(answers)),
            ", ".join(dict.fromkeys(dropped)),
            as_command(["vcc-graphdb", "run", *as_words(changed | settings.place)]),
        )


@contextmanager
def _keep_ledger(transactions: Transactions, settings: Settings, history: History) -> Iterator[Ledger]:
    if settings.dry_run:
        yield Ledger(history, None)
    else:
        with Lease(transactions).held("run", **to_remember(settings)) as lease:
            yield Ledger(lease.history, lease)


def _pass_until_guarded(
    run: Transactions, ledger: Ledger, workers: Workers, progress: Progress
) -> tuple[Summary, Store]:
    """Once the guard is lost, no id that was read can be trusted, so all is read again."""
    passes = 1
    while True:
        try:
            with Transactions(run.database, run.orders, run.run_id) as transactions:
                return _one_pass(transactions, ledger, workers, progress)
        except GuardLostError:
            if passes == MOST_PASSES:
                raise
        passes += 1
        log.warning("The guard against the reuse of ids was lost. Reading the graph again.")


def _one_pass(
    transactions: Transactions, ledger: Ledger, workers: Workers, progress: Progress
) -> tuple[Summary, Store]:
    with hold_guard(transactions) as guard:
        with progress.phase("survey"):
            plan = make_plan(transactions, ledger, workers)
            _try_risks(transactions, plan, workers)
        for name in ("read", "analyse", "write"):
            progress.phase(name, plan.survey.weight)

        store, failures = Store(transactions, plan, guard, ledger), []
        results = workers.examine(transactions, plan.tasks, progress)
        for task, foreign_ids, result in zip(plan.tasks, plan.foreign_ids, results, strict=True):
            if isinstance(result, Failure):
                failures.append(f"{partitions_in_words(task.batch)} ({result.reason.rstrip('.')})")
            else:
                store.add(task, result, foreign_ids, progress.phase("write"))
        if failures:
            raise VccError(
                f"These kept failing, and keep their old labels: {'; '.join(failures[:10])}. "
                "All other partitions are written. See the workers' logs, then run again."
            )

        with progress.phase("sweep"):
            store.sweep()
        return store.summary(progress.seconds()), store


def _try_risks(transactions: Transactions, plan: Plan, workers: Workers) -> None:
    """Lists of risks that grow too long are refused before the first write, in whichever batch they are."""
    if transactions.orders.question and transactions.orders.question.fails_together and plan.tasks[1:]:
        deque(workers.examine(transactions, plan.tasks[1:], Progress(logging.DEBUG)), maxlen=0)
