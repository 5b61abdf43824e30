"""What a node or a relationship is known by when its database id and its values are gone."""

from collections.abc import Collection, Sequence

import numpy as np

from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.labels import read_labels
from vcc_graphdb.database.reading.names import labels_of
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.stored.contents import Entities, Positions, union
from vcc_graphdb.support.arrays import Longs, hashed
from vcc_graphdb.support.wording import Unnamed

_MIXER = 0x2545F4914F6CDD1D


def name_hashes(
    transactions: Transactions, batch: Batch, both: Sequence[Entities], wanted: Sequence[Positions]
) -> tuple[Longs, Longs]:
    """Of a node's name and partition, and of a relationship's type and ends. 0 if unwanted, or unnamed."""
    (nodes, relationships), (vertices, edges) = both, wanted
    ends = np.searchsorted(nodes.ids, [ids[edges] for ids in relationships.named_by])
    vertices = union([vertices, *ends])
    names = read_names(transactions, nodes.ids[vertices])
    partitions = hashed(batch.partitions)[
        batch.partition_of[np.searchsorted(batch.nodes, nodes.ids[vertices])]
    ]
    of_nodes, of_relationships = np.zeros_like(nodes.ids), np.zeros_like(relationships.ids)
    of_nodes[vertices] = np.where(
        [isinstance(name, Unnamed) for name in names], 0, hashed(names) + partitions
    )
    if len(edges):
        pairs = of_nodes[ends]
        if relationships.two_way is not None:  # Which way round it is stored means nothing.
            pairs = np.where(relationships.two_way[edges], np.sort(pairs, axis=0), pairs)
        types = hashed(_types(transactions, relationships.ids[edges]))
        of_relationships[edges] = (pairs[0] * _MIXER + pairs[1] + types) * pairs.all(axis=0)
    return of_nodes, of_relationships


def _types(transactions: Transactions, ids: Longs) -> Collection[str]:
    """The type of each, or just one if there is no other."""
    possible = transactions.orders.scope.scanned("relationship") or labels_of(transactions, "relationship")
    return (
        possible if len(possible) == 1 else list(map("".join, read_labels(transactions, "relationship", ids)))
    )
