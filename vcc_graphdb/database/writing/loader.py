"""Adds to a database whatever it lacks of a graph, and changes nothing that is there.

A node is known by its labels and `name`. Two nodes get as many relationships of a type as the graph has
between them, so parallel ones are kept and yet a second load adds nothing. The comparison is made here and
the ends are found by id, which needs neither MERGE nor an index. It holds only while no other load writes,
so all loads share one lease, under a prefix that no run can have.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from neo4j import Record, Transaction
from neo4j.exceptions import DriverError, Neo4jError

from vcc_graphdb.database.bolt.chunks import Chunk, Limit, in_chunks
from vcc_graphdb.database.bolt.connection import Database
from vcc_graphdb.database.bolt.transactions import Transactions, records_of
from vcc_graphdb.database.reading.walk import Walk
from vcc_graphdb.database.runs.lease import Lease
from vcc_graphdb.database.writing.guard import Guard, GuardLostError, hold_guard
from vcc_graphdb.database.writing.load_nodes import MISSING, TWIN_KEY, Columns, Details, Labels, Nodes
from vcc_graphdb.errors import InputError, LeaseHeldError, VccError
from vcc_graphdb.orders import Orders
from vcc_graphdb.stored.declarations import RUN_LABEL
from vcc_graphdb.support.arrays import Ints, Longs, pair_codes
from vcc_graphdb.support.progress import Progress
from vcc_graphdb.support.quoting import any_of, quote

Key = TypeVar("Key", bound=Hashable)

_PREFIX = "(load)"
_LONGEST_LEASE_SECONDS = 15  # So long the next load waits for one that was killed.
_RESUME = "Load the file again: that adds only what is missing."


class Loaded(NamedTuple):
    """What a load had to add."""

    nodes_created: int
    relationships_created: int


def load_graph(
    database: Database,
    names: Sequence[str],
    sources: Ints,
    targets: Ints,
    *,
    label: str,
    relationship_type: str,
    details: Details | None = None,
    orders: Orders | None = None,
    progress: Progress | None = None,
) -> Loaded:
    """Load the graph whose relationship i runs from `names[sources[i]]` to `names[targets[i]]`.

    `label` and `relationship_type` are for the entities to which `details` gives none.
    """
    if label == RUN_LABEL:
        raise InputError(f"{RUN_LABEL} nodes are the records of runs. Choose another --label.")
    details, progress = details or Details(), progress or Progress()
    details.check()
    nodes = Nodes(names, [own or (label,) for own in details.labels or [()] * len(names)], details.ids)
    by_type = {relationship_type: np.arange(len(sources))}
    if details.types:
        by_type = _grouped(own[0] if own else relationship_type for own in details.types)
    pairs = pair_codes(sources, targets)
    with _opened(database, orders or Orders()) as store:
        with progress.phase("compare"):
            ids, present = store.find(nodes, by_type)
            lacking = {kind: edges[_lacking(pairs[edges], present[kind])] for kind, edges in by_type.items()}
        new = np.flatnonzero(ids == MISSING)
        loaded = Loaded(len(new), sum(map(len, lacking.values())))
        with progress.phase("write", sum(loaded)) as phase:
            for labels, places in _grouped(nodes.labels[vertex] for vertex in new.tolist()).items():
                vertices = new[places]
                ids[vertices] = store.create_nodes(
                    nodes, labels, vertices, details.node_properties, phase.advance
                )
            for kind, edges in lacking.items():
                ends = ids[sources[edges]], ids[targets[edges]]
                store.create_relationships(kind, ends, edges, details.relationship_properties, phase.advance)
    return loaded


@contextmanager
def _opened(database: Database, orders: Orders) -> Iterator["_Store"]:
    pace = replace(orders.pace, lease_seconds=min(orders.pace.lease_seconds, _LONGEST_LEASE_SECONDS))
    with (
        Transactions(database, replace(orders, prefix=_PREFIX, pace=pace)) as transactions,
        Lease(transactions).borrowed("load") as lease,
        hold_guard(transactions) as guard,
    ):
        yield _Store(transactions, lease, guard, Limit(pace.batch_size))


def _grouped(keys: Iterable[Key]) -> dict[Key, Longs]:
    """The positions at which each key stands."""
    groups = defaultdict(list)
    for position, key in enumerate(keys):
        groups[key].append(position)
    return {key: np.array(positions, np.int64) for key, positions in groups.items()}


def _lacking(wanted: Longs, present: Longs) -> Longs:
    """The positions in `wanted`, sorted by pair, that are left when each of `present` takes a first copy."""
    order = np.argsort(wanted, kind="stable")
    wanted, present = wanted[order], np.sort(present)
    earlier_copies = np.arange(len(wanted)) - np.searchsorted(wanted, wanted)
    copies_present = np.searchsorted(present, wanted, "right") - np.searchsorted(present, wanted)
    lacking: Longs = order[earlier_copies >= copies_present]
    return lacking


def _maps(columns: Columns, positions: list[int]) -> list[dict[str, object]]:
    return [
        {key: value for key, column in columns.items() if (value := column[i]) is not None} for i in positions
    ]


@dataclass(frozen=True)
class _Store:
    """The database, for as long as this load alone may add to it."""

    transactions: Transactions
    lease: Lease
    guard: Guard
    limit: Limit

    def find(self, nodes: Nodes, types: Collection[str]) -> tuple[Longs, dict[str, Longs]]:
        """Each node's database id or `MISSING`, and by type the pairs of the relationships among them."""
        walk = Walk(self.transactions, tuple({labels[0] for labels in set(nodes.labels)}))
        rest = f"""
            WITH n, id, toStringOrNull(n.name) AS name WHERE name IS NOT NULL
            RETURN collect([id, name, name = n.name, labels(n), toStringOrNull(n.{TWIN_KEY})])"""
        ids = nodes.among(row for rows in walk.collect(rest, lambda record: record[0]) for row in rows)
        found = {kind: [np.empty(0, np.int64)] for kind in types}
        if np.any(ids != MISSING):
            for part in self._find_pairs(walk, ids, list(types)):
                for kind, pairs in part.items():
                    found[kind].append(pairs)
        return ids, {kind: np.concatenate(parts) for kind, parts in found.items()}

    def _find_pairs(self, walk: Walk, ids: Longs, types: list[str]) -> list[dict[str, Longs]]:
        by_id = np.argsort(ids)
        sorted_ids = ids[by_id]

        def pairs(ends: Longs) -> Longs:
            places = np.searchsorted(sorted_ids, ends).clip(max=len(ids) - 1)
            sources, targets = by_id[places[:, np.all(sorted_ids[places] == ends, axis=0)]]
            return pair_codes(sources, targets)

        identity = self.transactions.identity
        rest = f"""
            MATCH (n)-[r{any_of(types)}]->(m) WHERE {identity.in_part("r")}
            WITH type(r) AS type, collect(id) AS starts, collect({identity.number("m")}) AS ends
            RETURN collect([type, starts, ends])"""
        return walk.collect(
            rest,
            lambda record: {kind: pairs(np.array(ends, np.int64)) for kind, *ends in record[0]},
            splits_rows=True,
        )

    def create_nodes(
        self, nodes: Nodes, labels: Labels, vertices: Longs, columns: Columns, on_done: Callable[[int], None]
    ) -> Longs:
        """The ids of the new nodes, in the order of the vertices."""
        has_maps = bool(columns or nodes.twins)
        query = f"""
            UNWIND range(0, size($names) - 1) AS i
            CREATE (n:{":".join(map(quote, labels))} {{name: $names[i]}}) {"SET n += $maps[i]" * has_maps}
            WITH n, i ORDER BY i
            RETURN count(*), collect({self.transactions.identity.number("n")})"""

        def parameters(rows: slice) -> dict[str, Any]:
            batch = vertices[rows].tolist()
            maps = _maps(columns, batch) if has_maps else []
            for vertex, properties in zip(batch, maps, strict=False):
                if vertex in nodes.twins:
                    properties[TWIN_KEY] = nodes.twins[vertex]
            return {"names": [nodes.names[vertex] for vertex in batch], "maps": maps}

        records = self._create(query, len(vertices), parameters, on_done)
        return np.array([node for record in records for node in record[1]], np.int64)

    def create_relationships(
        self,
        kind: str,
        ends: tuple[Longs, Longs],
        edges: Longs,
        columns: Columns,
        on_done: Callable[[int], None],
    ) -> None:
        seek = self.transactions.identity.seek_node
        query = f"""
            UNWIND range(0, size($starts) - 1) AS i {seek("a", "$starts[i]")}
            WITH a, i {seek("b", "$ends[i]")}
            CREATE (a)-[r:{quote(kind)}]->(b) {"SET r = $maps[i]" * bool(columns)}
            RETURN count(*)"""

        def parameters(rows: slice) -> dict[str, Any]:
            maps = _maps(columns, edges[rows].tolist()) if columns else []
            return {"starts": ends[0][rows].tolist(), "ends": ends[1][rows].tolist(), "maps": maps}

        self._create(query, len(edges), parameters, on_done)

    def _create(
        self,
        query: str,
        count: int,
        parameters: Callable[[slice], dict[str, Any]],
        on_done: Callable[[int], None],
    ) -> list[Record]:
        """One record per batch, whose first value is the number of entities created."""

        def write(chunk: Chunk) -> Record:
            def work(transaction: Transaction) -> Record:
                [record] = records_of(transaction, query, parameters(chunk.rows))
                if record[0] != chunk.weight:
                    raise VccError(f"Another client deleted nodes during the load. {_RESUME}")
                self._commit(transaction)
                return record

            return self.transactions.run(work)

        # Two writers would wait for each other's locks on the nodes.
        return in_chunks(write, np.broadcast_to(np.int64(1), count), self.limit, threads=1, on_done=on_done)

    def _commit(self, transaction: Transaction) -> None:
        """A commit may have gone through whatever error it reports, so its batch is never sent again."""
        try:
            self.lease.fence(transaction, {})
        except LeaseHeldError:
            raise LeaseHeldError(f"This load stalled, and another took over. {_RESUME}") from None
        try:
            self.guard.check(transaction)
            transaction.commit()
        except (GuardLostError, Neo4jError, DriverError) as error:
            cause = str(error).partition("\n")[0]
            raise VccError(
                f"The load was interrupted, and Neo4j did not confirm a batch ({cause}). {_RESUME}"
            ) from error
