"""The scope as it is now, with names, for commands that only look. No lease is taken, nothing written."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

from vcc_graphdb.answers.catalogue import marks_of
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.labels import read_labels
from vcc_graphdb.database.reading.locating import locate, narrowed, shared_names
from vcc_graphdb.database.reading.names import check_patterns, check_properties, some_names
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.reading.survey import survey
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Scope
from vcc_graphdb.patterns.tree import id_in, without_ids
from vcc_graphdb.settings import Settings
from vcc_graphdb.sources.graph import LastRun, Lookups, NamedGraph
from vcc_graphdb.sources.lookup import no_such_node, with_ids_matched
from vcc_graphdb.stages.changes import ChangeFinder
from vcc_graphdb.stages.memory import check_fits, memory_of_this_machine
from vcc_graphdb.stages.opening import checked, completed, opened, take_census
from vcc_graphdb.stages.ownership import stored_layout
from vcc_graphdb.stages.plan import check_counts_fit
from vcc_graphdb.stages.subgraph import read_subgraph
from vcc_graphdb.stored.contents import Values
from vcc_graphdb.stored.declarations import Layout
from vcc_graphdb.summary import Tally
from vcc_graphdb.support.logs import noting_warnings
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
        with opened(self._settings) as (first, history), ExitStack() as stack:
            with noting_warnings() as warnings:
                settings = completed(self._settings, history)
                lookups = lookups_of(settings) if lookups_of else Lookups()
                given, settings = (
                    self._settings.model_copy(update=lookups.instead),
                    settings.replaced(lookups.instead, lookups.given),
                )
                whole = stack.enter_context(checked(first, history, given, settings, by_id=True))
                check_patterns(whole, without_ids(lookups.flags))
                check_properties(whole, [fact.key for fact in lookups.values if fact.key])
                layout = Layout(settings.prefix) if lookups_of else stored_layout(whole, history.claimed)
                named = _read(whole, history, layout, lookups, progress)
            question, origins = whole.orders.question, named.question.origins if named.question else None
            if lookups_of and question and origins is not None and not origins.any():
                check_patterns(whole, {question.flag: question.origins})  # So far, it was only warned of.
            yield replace(named, flags=self._flags, warnings=warnings)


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
    ids, found, is_part = subgraph.nodes.ids, subgraph.relationships, scope != orders.scope
    subgraph = replace(
        subgraph, facts=with_ids_matched(subgraph.facts, names, ids, None if is_part else str(scope))
    )
    study = subgraph.study(whole, progress.phase("compute").step)

    def last_run(values: Values, tally: Tally) -> LastRun:
        finder, run = ChangeFinder(whole, history), history.last_finished
        if run is None or run.summary is None or orders.differences(run.under(scope.keys).orders):
            return LastRun()
        holders, values = subgraph.holders(values)
        finder.add(
            batch,
            (subgraph.nodes, holders),
            Values(values | marks_of(study)),
            same_graph=False,
            as_left=False,
        )
        return LastRun(run.finished_at, (run.summary.changes, run.summary.comparison), finder.result(tally))

    return NamedGraph(
        study,
        names,
        ids,
        (found.sources[: study.graph.m], found.targets[: study.graph.m]),
        subgraph.facts,
        partial(take_census, whole),
        lambda vertices: read_labels(whole, "node", ids[vertices]),
        title=str(Scope(scope.labels, scope.types)),
        partitions=batch.partitions if partitioned else (),
        shared=partial(shared_names, whole) if is_part else lambda names: (),
        last_run=last_run,
    )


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
