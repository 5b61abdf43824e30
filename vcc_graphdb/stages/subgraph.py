"""One batch as a graph in memory, together with what is stored on it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from vcc_graphdb.analysis.meaning import facts_needed, oriented, resolved_question
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.certificates import stored_certificates
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.reader import Relationships, read_names, read_nodes, read_relationships
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.patterns.facts import Fact, Facts
from vcc_graphdb.stored.contents import Entities, Positions, Scalars, Values, union
from vcc_graphdb.stored.declarations import Entity, Layout
from vcc_graphdb.support.arrays import Ints, Longs


@dataclass(frozen=True, eq=False)
class Subgraph:
    """Vertex v is the node `nodes.ids[v]`, and edge i is the relationship `relationships.ids[i]`."""

    graph: Digraph
    nodes: Entities
    relationships: Relationships
    """With their ends as they are stored, which `--reverse` turns round in the graph."""
    question: ResolvedQuestion | None
    partition_of: Ints | None
    facts: Facts

    @property
    def stored(self) -> Values:
        return Values(self.nodes.stored | self.relationships.stored)

    def study(self, orders: Orders, on_step: Callable[[str], None] = lambda name: None) -> Study:
        return Study(
            self.graph, orders, self.question, self.partition_of, stored_certificates(self.stored), on_step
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
        relationships = Entities("relationship", self.relationships.ids[edges], ends, renumbered(stored))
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
    question = transactions.orders.question
    found = read_relationships(transactions, layout, batch, needed, on_done)
    facts = {**nodes.facts, **found.facts}
    graph = oriented(len(ids), found.sources, found.targets, scope, facts)
    return Subgraph(
        graph,
        nodes.entities,
        found if scope.reverse else replace(found, sources=graph.sources, targets=graph.targets),
        resolved_question(question, facts, lambda vertex: read_names(transactions, [ids[vertex]])[0]),
        batch.partition_of if scope.partition_by else None,
        facts,
    )
