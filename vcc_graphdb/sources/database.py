"""The scope as it is now, with names, for commands that only look. No lease is taken, nothing written."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.locating import locate, narrowed, shared_names
from vcc_graphdb.database.reading.names import check_patterns, check_properties, some_names
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.reading.survey import survey
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Scope
from vcc_graphdb.settings import Settings
from vcc_graphdb.sources.graph import LastRun, Lookups, NamedGraph
from vcc_graphdb.sources.lookup import id_in, no_such_node
from vcc_graphdb.stages.changes import changes_since, more_names, turnover
from vcc_graphdb.stages.memory import check_fits, memory_of_this_machine
from vcc_graphdb.stages.opening import checked, completed, opened, take_census
from vcc_graphdb.stages.ownership import stored_layout
from vcc_graphdb.stages.plan import check_counts_fit
from vcc_graphdb.stages.subgraph import Subgraph, read_subgraph
from vcc_graphdb.stored.contents import Values
from vcc_graphdb.stored.declarations import Layout
from vcc_graphdb.summary import Tally
from vcc_graphdb.support.progress import Progress


class DatabaseSource:
    """Reads afresh each time. What the settings leave open is as the last run had it."""

    read_as = None

    def __init__(self, settings: Settings, flags: Sequence[str] = ()) -> None:
        self._settings, self._flags = settings, flags

    @contextmanager
    def read(
        self, lookups_of: Callable[[Settings], Lookups] | None, progress: Progress
    ) -> Iterator[NamedGraph]:
        """The partitions that the lookups concern. Without lookups all of them, with their stored values."""
        with opened(self._settings) as (first, history):
            settings = completed(self._settings, history)
            lookups = lookups_of(settings) if lookups_of else Lookups()
            given = self._settings.model_copy(update=lookups.instead)
            with checked(first, history, given, settings.replaced(lookups.instead)) as whole:
                check_patterns(whole, lookups.to_check)
                check_properties(whole, [amount.key for amount in lookups.amounts])
                layout = Layout(settings.prefix) if lookups_of else stored_layout(whole, history.claimed)
                named = _read(whole, history, layout, lookups, progress)
                question, origins = whole.orders.question, named.question.origins if named.question else None
                if lookups_of and question and origins is not None and not origins.any():
                    check_patterns(whole, {question.flag: question.origins})  # So far, it was only warned of.
                yield replace(named, flags=self._flags)


def _read(
    whole: Transactions, history: History, layout: Layout, lookups: Lookups, progress: Progress
) -> NamedGraph:
    orders, partitioned = whole.orders, bool(whole.orders.scope.partition_by)
    scope = _concerned(whole, lookups) if partitioned and lookups.about else orders.scope
    with Transactions(whole.database, replace(orders, scope=scope)) as transactions:
        check_counts_fit(transactions, memory_of_this_machine())
        [batch] = survey(transactions, scope, sys.maxsize // 2).batches
        check_fits(orders, memory_of_this_machine(), batch.size, batch.size.nodes, "The scope")
        with progress.phase("read", batch.weight) as phase:
            subgraph = read_subgraph(transactions, layout, batch, phase.advance, lookups.facts)
            names = read_names(transactions, subgraph.nodes.ids)
    return NamedGraph(
        subgraph.study(orders, progress.phase("compute").step),
        names,
        subgraph.nodes.ids,
        (subgraph.relationships.sources, subgraph.relationships.targets),
        subgraph.facts,
        partial(take_census, whole),
        title=str(Scope(scope.labels, scope.types)),
        partitions=batch.partitions if partitioned else (),
        shared=partial(shared_names, whole) if partitioned else lambda names: (),
        last_run=partial(_last_run, whole, history, subgraph),
    )


def _last_run(
    transactions: Transactions, history: History, subgraph: Subgraph, values: Values, tally: Tally
) -> LastRun:
    orders, run = transactions.orders, history.last_finished
    if not run or not run.summary or (run.scope, run.orders.question) != (orders.scope, orders.question):
        return LastRun()
    holders, values = subgraph.holders(values)
    counts, names = {}, {}
    for entities in (subgraph.nodes, holders):
        for kind, positions in turnover(entities, values, run.summary):
            counts[kind] = len(positions)
            names[kind] = more_names([], entities, positions, partial(read_names, transactions))
    return LastRun(run.finished_at, run.summary.changes, changes_since(run.summary, tally, counts, names))


def _concerned(transactions: Transactions, lookups: Lookups) -> Scope:
    scope = transactions.orders.scope
    found = locate(transactions, {one: id_in(one.name) for group in lookups.about for one in group})
    for pattern, partitions in found.items():
        if pattern.name is not None and not partitions:
            raise InputError(no_such_node(pattern.name, some_names(transactions, scope), str(scope)))
    first, *others = (
        {key: value for one in group for key, value in found[one].items()} for group in lookups.about
    )
    return narrowed(scope, (value for key, value in first.items() if all(key in other for other in others)))
