"""Finds what holds values but was not read: by the last run's footprint, or by a full pass.

What was read counts, and not what is in scope by now. So whatever keeps a value is in the new footprint.
"""

import logging

import numpy as np

from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.counters import is_everything, size_at_most
from vcc_graphdb.database.runs.footprint import Footprint, packed, recall
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.database.writing.sweep import Holders
from vcc_graphdb.orders import Scope
from vcc_graphdb.stored.contents import Entities
from vcc_graphdb.stored.declarations import ENTITIES, Entity, Layout
from vcc_graphdb.support.arrays import Longs

log = logging.getLogger(__name__)

SMALL_DATABASE = 20_000
"""Up to so many nodes and relationships, a full pass costs next to nothing, and it finds more."""


class Tracker:
    """Follows a run's batches."""

    def __init__(self) -> None:
        self.footprint = Footprint()
        """All that holds a value after this run, or may."""
        self._found = Footprint()
        """All in scope that held one before it."""
        self._nodes_read = 0

    def note(self, entities: Entities) -> None:
        """Take note of entities that hold values or are about to."""
        holders = entities.ids[entities.stored.holders()]
        self.footprint.texts[entities.on].append(text := packed(entities.ids))
        self._found.texts[entities.on].append(text if len(holders) == len(entities.ids) else packed(holders))
        self._nodes_read += len(entities.ids) if entities.on == "node" else 0

    def strays(self, transactions: Transactions, history: History, layout: Layout) -> list[Entities]:
        """The nodes, then the relationships, that must lose their values."""
        scope = transactions.orders.scope
        if not layout.held:
            return []
        database = size_at_most(transactions, Scope())
        if (self._nodes_read == database.nodes or not scope.labels) and is_everything(transactions, scope):
            return []
        holders = Holders(transactions, layout)
        if not transactions.orders.pace.full_sweep and sum(database) > SMALL_DATABASE:
            last = recall(transactions, history)
            # Values where the last run left none show that ids have changed, or that someone copies values.
            if last and not any(len(self._found.beyond(last, entity)) for entity in ENTITIES):
                return self._since(last, holders, scope)
            log.info("It is not known for sure what the last run labelled, so the sweep takes a full pass.")
        return [self._unread(holders, entity, holders.anywhere(entity)) for entity in ENTITIES]

    def _since(self, last: Footprint, holders: Holders, scope: Scope) -> list[Entities]:
        """Neo4j changes a relationship's type or end by copying it, values and all, under a new id.

        So if one has vanished, a copy may hang on a node of the last run's, and lead to a copied node.
        """
        nodes, lost = last.beyond(self.footprint, "node"), last.beyond(self._found, "relationship")
        relationships = self._unread(holders, "relationship", lost)
        if len(relationships.ids) < len(lost):
            copies = holders.around(last.ids("node"), scope)
            relationships = self._unread(holders, "relationship", np.union1d(relationships.ids, copies))
            nodes = np.union1d(nodes, relationships.named_by)
        return [self._unread(holders, "node", nodes), relationships]

    def _unread(self, holders: Holders, entity: Entity, ids: Longs) -> Entities:
        return holders.among(entity, ids[~np.isin(ids, self.footprint.ids(entity))] if len(ids) else ids)
