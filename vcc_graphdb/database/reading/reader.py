"""Reads one batch into arrays: its nodes, the relationships among them, and what earlier runs stored there.

The driver pays for each record, so each transaction returns one record of long columns. Reads see no
snapshot: a node may be gone, and a relationship may come twice or end at a node that nobody listed.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vcc_graphdb.database.bolt.chunks import Chunk
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.collecting import Collector, FactColumns, longs
from vcc_graphdb.database.reading.scope import admits, filters, leaves_nodes_out
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.database.reading.walk import visit
from vcc_graphdb.patterns.cypher import name_of
from vcc_graphdb.patterns.facts import Fact, Facts
from vcc_graphdb.stored.contents import Entities, Values
from vcc_graphdb.stored.declarations import Layout
from vcc_graphdb.support.arrays import Ints, Longs
from vcc_graphdb.support.quoting import any_of
from vcc_graphdb.support.wording import Unnamed


@dataclass(frozen=True, eq=False)
class Relationships:
    """The relationships inside a batch's partitions, with their ends as vertex numbers."""

    ids: Longs
    sources: Ints
    targets: Ints
    stored: Values
    facts: Facts
    crossing: int
    """How many more lead out of their partition."""


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes of a batch that still exist. A node's position is its vertex number."""

    entities: Entities
    facts: Facts


def read_nodes(
    transactions: Transactions,
    layout: Layout,
    ids: Longs,
    key: Sequence[str] = (),
    facts: Iterable[Fact] = (),
) -> Nodes:
    """The nodes with these ascending ids."""
    collector = Collector(layout, "node", "n")
    asked = FactColumns(facts, "node", "n", transactions.orders.scope.keys)
    columns = [*collector.columns, *asked.columns, *([f"collect({name_of('n', key)})"] if key else [])]

    def convert(record: Iterable[Any]) -> Nodes:
        found, *row = record
        found = longs(found) if columns else ids
        keys = np.array(row.pop(), np.dtypes.StringDType()) if key else None
        stored, replies = row[: len(collector.columns)], row[len(collector.columns) :]
        entities = Entities("node", found, (found,), collector.values(stored, len(found)), keys)
        return Nodes(entities, asked.facts(replies, len(found)))

    if not columns or len(ids) == 0:
        return convert([[]] * (1 + len(columns)))
    rest = f"RETURN collect(id), {', '.join(columns)}"
    parts = visit(transactions, "node", ids, rest, convert, parameters=asked.parameters)
    return Nodes(
        Entities.concatenate([part.entities for part in parts]), asked.joined([part.facts for part in parts])
    )


def read_relationships(
    transactions: Transactions,
    layout: Layout,
    batch: Batch,
    facts: Iterable[Fact],
    on_done: Callable[[int], None],
) -> Relationships:
    """The relationships among the batch's nodes. `on_done` is told the weight of each chunk that is in."""
    collector = Collector(layout, "relationship", "holder")
    asked = FactColumns(facts, "relationship", "r", transactions.orders.scope.keys)
    whole, sliced = (
        _relationship_query(transactions, collector, asked, slicing) for slicing in (False, True)
    )
    constants = {"own_keys": [one.key(layout.prefix) for one in layout.held_on("relationship")]}
    constants |= asked.parameters

    def fetch(chunk: Chunk) -> Relationships:
        starts = batch.nodes[chunk.rows].tolist()
        parameters = {"ids": starts, "count": len(starts), "parts": chunk.parts, "part": chunk.part}
        query = sliced if chunk.parts > 1 else whole
        (found, both_ends, *replies), *held = transactions.rows(query, parameters | constants)[0]
        ids, (ends, positions) = longs(found), np.divmod(longs(both_ends), len(starts))
        kept, sources, targets, crossing = number_ends(batch, ids, chunk.start + positions, ends)
        facts = {fact: column[kept] for fact, column in asked.facts(replies, len(ids)).items()}
        ids, stored = ids[kept], Values()
        if held:
            stored = collector.values(held[1:], len(held[0])).moved(_places(longs(held[0]), ids))
        return Relationships(ids, sources, targets, stored, facts, crossing)

    parts = transactions.read(fetch, batch.degrees.astype(np.int64) + 1, splits_rows=True, on_done=on_done)
    return Relationships(
        np.concatenate([np.empty(0, np.int64), *(part.ids for part in parts)]),
        np.concatenate([np.empty(0, np.int32), *(part.sources for part in parts)]),
        np.concatenate([np.empty(0, np.int32), *(part.targets for part in parts)]),
        Values.concatenate([part.stored for part in parts], [len(part.ids) for part in parts]),
        asked.joined([part.facts for part in parts]),
        sum(part.crossing for part in parts),
    )


def _relationship_query(
    transactions: Transactions, collector: Collector, asked: FactColumns, slicing: bool
) -> str:
    """Each column has its price, so the end's id and the start's position in `$ids` travel as one number.

    The first value is the list of the columns about all relationships. Few of them hold anything of ours, so
    the further columns are about those alone, their ids first. A null row ahead of these carries the list.
    """
    scope, number = transactions.orders.scope, transactions.identity.number
    conditions = [transactions.identity.in_part("r")] if slicing else []
    conditions += filters(scope, "relationship", "r")
    if scope.partition_by and leaves_nodes_out(scope):
        conditions.append(admits(scope, "m"))  # So that what is counted as crossing has both ends in scope.
    each = f"""
        UNWIND range(0, $count - 1) AS i {transactions.identity.seek_node("n", "$ids[i]")}
        MATCH (n)-[r{any_of(scope.scanned("relationship"))}]->(m)
        WHERE {" AND ".join(conditions) or "true"}"""
    columns = [f"collect({number('r')})", f"collect({number('m')} * $count + i)", *asked.columns]
    if not collector.columns:
        return f"{each} RETURN [{', '.join(columns)}]"
    holds = "any(key IN keys(r) WHERE key IN $own_keys)"  # One look, however many properties are ours.
    return f"""
        {each} WITH [{", ".join(columns)}] AS columns, collect(CASE WHEN {holds} THEN r END) AS holders
        UNWIND [null] + holders AS holder
        RETURN collect(CASE WHEN holder IS NULL THEN columns END)[0],
            collect({number("holder")}), {", ".join(f"{column}[1..]" for column in collector.columns)}"""


def _places(sought: Longs, ids: Longs) -> Longs:
    """Where each of the `sought` is among the distinct `ids`; -1 if it is not, or was sought before."""
    places = np.full(len(sought), -1)
    _, among_sought, among_ids = np.intersect1d(sought, ids, return_indices=True)
    places[among_sought] = among_ids
    return places


def number_ends(batch: Batch, ids: Longs, starts: Longs, ends: Longs) -> tuple[Longs, Ints, Ints, int]:
    """Keep each relationship once, in the order of start and id, if it ends in its start's partition.

    Returns their rows, sources and targets, and how many others there were.
    """
    _, once = np.unique(ids, return_index=True)
    sources = starts[once].astype(np.int32)
    targets = batch.nearest(ends[once])
    inside = (batch.nodes[targets] == ends[once]) & (
        batch.partition_of[targets] == batch.partition_of[sources]
    )
    kept = np.flatnonzero(inside)
    kept = kept[np.argsort(sources[kept], kind="stable")]
    return once[kept], sources[kept], targets[kept], len(once) - len(kept)


def read_names(transactions: Transactions, nodes: ArrayLike) -> list[str]:
    """What people call the nodes with these ids. One without the key is called by its id, like `#12`."""
    ids, key = np.asarray(nodes, np.int64), transactions.orders.scope.keys
    rest = f"""
        WITH id, n, {name_of("n", key)} AS name
        RETURN collect(id), collect(CASE name WHEN '' THEN labels(n) ELSE name END)"""
    parts = visit(transactions, "node", ids, rest, lambda row: zip(*row, strict=True), weight=1)
    found = dict(chain.from_iterable(parts))
    names = ((node, found.get(node, ())) for node in ids.tolist())
    return [name if isinstance(name, str) else Unnamed.of(node, name) for node, name in names]
