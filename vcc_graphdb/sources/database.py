"""The scope as it is now, with names, for commands that only look. No lease is taken, nothing written."""

import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Census
from vcc_graphdb.answers.catalogue import find_all
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.counters import size_at_most
from vcc_graphdb.database.reading.locating import locate, narrowed, shared_names
from vcc_graphdb.database.reading.names import check_patterns, check_properties, some_names
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.reading.survey import Batch, survey
from vcc_graphdb.database.runs.records import RunRecord
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders, Scope
from vcc_graphdb.patterns.facts import Fact
from vcc_graphdb.settings import Settings
from vcc_graphdb.sources.graph import Lookups, NamedGraph
from vcc_graphdb.sources.lookup import id_in, no_such_node
from vcc_graphdb.stages.changes import changes_since, more_names, turnover
from vcc_graphdb.stages.memory import check_fits, memory_of_this_machine
from vcc_graphdb.stages.opening import as_the_last_run, take_census
from vcc_graphdb.stages.ownership import stored_layout
from vcc_graphdb.stages.subgraph import Subgraph, read_subgraph
from vcc_graphdb.stored.declarations import Layout
from vcc_graphdb.summary import Changes
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.progress import Progress


@dataclass(frozen=True, eq=False)
class Snapshot:
    """All partitions side by side in one graph."""

    orders: Orders
    names: list[str]
    """By vertex."""
    last_run: RunRecord | None
    """The last one that finished."""
    subgraph: Subgraph
    census: Census

    def changes(self, study: Study) -> Changes | None:
        """What came and went between the last finished run and this study of the graph now."""
        if self.last_run is None or (before := self.last_run.summary) is None:
            return None
        values, tally = find_all(study)
        holders, values = self.subgraph.holders(values)
        counts, names = {}, {}
        for entities in (self.subgraph.nodes, holders):
            for kind, positions in turnover(entities, values, before):
                counts[kind] = len(positions)
                names[kind] = more_names([], entities, positions, self._names_of)
        return changes_since(before, tally, counts, names)

    def _names_of(self, ids: Longs) -> list[str]:
        return [self.names[vertex] for vertex in np.searchsorted(self.subgraph.nodes.ids, ids)]


def read_snapshot(settings: Settings, progress: Progress | None = None) -> Snapshot:
    """Read the scope, with its stored values. What the settings leave open is as the last run had it."""
    with as_the_last_run(settings) as (transactions, history):
        layout = stored_layout(transactions, history.claimed)
        _, subgraph, names = _read(transactions, layout, progress=progress)
        census = take_census(transactions)
    return Snapshot(transactions.orders, names, history.last_finished, subgraph, census)


@contextmanager
def subject_in_database(settings: Settings, inquire: Callable[[Orders], Lookups]) -> Iterator[NamedGraph]:
    """The same without stored values, and of the partitions only those that the inquiry concerns."""
    with as_the_last_run(settings) as (whole, _):
        orders = whole.orders
        lookups = inquire(orders)
        check_patterns(whole, lookups.to_check)
        check_properties(whole, [amount.key for amount in lookups.amounts])
        scope = _concerned(whole, lookups) if orders.scope.partition_by else orders.scope
        with Transactions(whole.database, replace(orders, scope=scope)) as transactions:
            batch, subgraph, names = _read(transactions, Layout(orders.prefix), lookups.facts)
        asked, question = orders.question, subgraph.question
        if asked and question and question.origins is not None and not question.origins.any():
            check_patterns(whole, {asked.flag: asked.origins})  # The door only warns of the last run's.
        yield NamedGraph(
            orders,
            subgraph.graph,
            subgraph.question,
            names,
            subgraph.nodes.ids,
            (subgraph.relationships.sources, subgraph.relationships.targets),
            subgraph.facts,
            partial(take_census, whole),
            batch.partitions if orders.scope.partition_by else (),
            subgraph.partition_of,
            partial(shared_names, whole) if orders.scope.partition_by else lambda names: (),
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


def _read(
    transactions: Transactions, layout: Layout, further: Iterable[Fact] = (), progress: Progress | None = None
) -> tuple[Batch, Subgraph, list[str]]:
    """All in one batch, and the nodes' names."""
    orders = transactions.orders
    if not orders.scope.filters:
        size = size_at_most(transactions, orders.scope)
        check_fits(orders, memory_of_this_machine(), size, size.nodes, "The scope")
    [batch] = survey(transactions, orders.scope, sys.maxsize // 2).batches
    check_fits(orders, memory_of_this_machine(), batch.size, batch.size.nodes, "The scope")
    with (progress or Progress(logging.DEBUG)).phase("read", batch.weight) as phase:
        subgraph = read_subgraph(transactions, layout, batch, phase.advance, further)
        return batch, subgraph, read_names(transactions, subgraph.nodes.ids)
