"""One batch as a graph in memory, together with what is stored on it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from vcc_graphdb.analysis.meaning import Stored, facts_needed, meaning_of, resolved_question
from vcc_graphdb.analysis.risks import risks_of
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.certificates import stored_certificates
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.labels import fed_from_outside
from vcc_graphdb.database.reading.reader import Relationships, read_names, read_nodes, read_relationships
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.outage.question import assemblies
from vcc_graphdb.patterns.facts import Fact, Facts
from vcc_graphdb.stored.contents import Entities, Positions, Scalars, Values, union
from vcc_graphdb.stored.declarations import Entity, Layout
from vcc_graphdb.support.arrays import Ints, Longs, flags_at


@dataclass(frozen=True, eq=False)
class Subgraph:
    """Vertex v is the node `nodes.ids[v]`, and edge i is the relationship `relationships.ids[i]`."""

    graph: Digraph
    nodes: Entities
    relationships: Relationships
    """With their ends as they are stored. Behind the edges come those that `--mirrored` has made spare."""
    partition_of: Ints | None
    facts: Facts

    @property
    def stored(self) -> Values:
        return Values(self.nodes.stored | self.relationships.stored)

    def study(self, transactions: Transactions, on_step: Callable[[str], None] = lambda name: None) -> Study:
        """For the orders of these transactions, whose scope may be wider than what was read."""
        orders, graph, ids = transactions.orders, self.graph, self.nodes.ids
        question = resolved_question(
            orders.question, graph, self.facts, lambda vertex: read_names(transactions, [ids[vertex]])[0]
        )
        scope = orders.scope
        leaves_out = scope.labels or scope.filters or scope.partition_by
        if question and orders.question and leaves_out and (found := assemblies(graph, question)).any():
            found[found] = ~fed_from_outside(transactions, scope, orders.question, ids[found])
            question = replace(question, may_assemble=found)
        prefer = {kind: edges[edges < graph.m] for kind, edges in stored_certificates(self.stored).items()}
        return Study(
            graph, orders, question, self.partition_of, prefer, on_step, risks_of(orders.question, self.facts)
        )

    def named_by(self, entity: Entity, positions: Positions) -> tuple[Longs, ...]:
        """The database ids of these vertices, or of the starts and of the ends of these edges."""
        if entity == "node":
            return (self.nodes.ids[positions],)
        ends = self.relationships.sources[positions], self.relationships.targets[positions]
        return tuple(self.nodes.ids[vertices] for vertices in ends)

    def holders(self, found: Values) -> tuple[Entities, Values]:
        """The few relationships that hold a value or are to get one, and `found` by position among those."""
        stored, wanted = self.relationships.stored, found.on("relationship")
        edges = union([stored.holders(), wanted.holders()])

        def renumbered(values: Values) -> Values:
            return Values(
                (declared, Scalars(np.searchsorted(edges, column.positions).astype(np.int32), column.codes))
                for declared, column in values.items()
            )

        ends = self.named_by("relationship", edges)
        two_way = None if self.graph.two_way is None else self.graph.two_way.take(edges, mode="clip")
        relationships = Entities(
            "relationship", self.relationships.ids[edges], ends, renumbered(stored), two_way=two_way
        )
        return relationships, Values(found | renumbered(wanted))


def read_subgraph(
    transactions: Transactions,
    layout: Layout,
    batch: Batch,
    on_done: Callable[[int], None],
    further: Iterable[Fact] = (),
) -> Subgraph:
    """Read the batch. What `on_done` is told adds up to the batch's weight, unless nodes have vanished."""
    scope, needed = transactions.orders.scope, [*facts_needed(transactions.orders), *further]
    nodes = read_nodes(transactions, layout, batch.nodes, scope.key, needed)
    ids = nodes.entities.ids
    if len(ids) < len(batch.nodes):
        left = np.searchsorted(batch.nodes, ids)
        batch = replace(batch, nodes=ids, degrees=batch.degrees[left], partition_of=batch.partition_of[left])
    found = read_relationships(transactions, layout, batch, needed, on_done)
    nothing = np.zeros(len(found.ids), bool)
    holds = flags_at(found.stored.holders(), len(found.ids)) if scope.mirrored else nothing
    as_stored = Stored(len(ids), found.sources, found.targets, found.ids, holds, nothing)
    graph, edges, facts = meaning_of(as_stored, scope, {**nodes.facts, **found.facts})
    if scope.mirrored:
        order = np.argsort(~flags_at(np.asarray(edges), len(found.ids)), kind="stable")
        stored = found.stored.moved(np.argsort(order))
        found = replace(
            found,
            ids=found.ids[order],
            sources=found.sources[order],
            targets=found.targets[order],
            stored=stored,
        )
    elif not scope.reverse:  # The graph has its own copy.
        found = replace(found, sources=graph.sources, targets=graph.targets)
    return Subgraph(graph, nodes.entities, found, batch.partition_of if scope.partition_by else None, facts)
