"""Visits the entities with given ids, or all nodes of some labels, in bounded chunks.

Cypher has no cursor, and paging by SKIP or by a range would scan the label once a page. So one scan notes
where the ids lie, and each chunk then seeks every id of a few such spans.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
from neo4j import Record

from vcc_graphdb.database.bolt.chunks import Chunk
from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.stored.declarations import Entity
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.quoting import any_of

Result = TypeVar("Result")

_IDS_PER_SPAN = 1024


def visit(
    transactions: Transactions,
    entity: Entity,
    ids: Longs,
    rest: str,
    convert: Callable[[Record], Result],
    *,
    parameters: Mapping[str, Any] | None = None,
    weight: int = 3,
    splits_rows: bool = False,
    timeout: float | None = None,
) -> list[Result]:
    """Like `Walk.collect`, for each node `n` or relationship `r` that has an `id` among these.

    `weight` is what one of them costs, counted in relationships that are read.
    """
    identity = transactions.identity
    seek = identity.seek_node("n", "id") if entity == "node" else identity.seek_relationship("r", "id")

    def fetch(chunk: Chunk) -> Result:
        sent = {
            "ids": ids[chunk.rows].tolist(),
            "parts": chunk.parts,
            "part": chunk.part,
            **(parameters or {}),
        }
        return convert(transactions.rows(f"UNWIND $ids AS id {seek} {rest}", sent, timeout=timeout)[0])

    return transactions.read(fetch, np.full(len(ids), weight), splits_rows=splits_rows)


class Walk:
    """The nodes that have any of the labels now; all nodes if there is no label."""

    def __init__(self, transactions: Transactions, labels: tuple[str, ...] = ()) -> None:
        self._transactions = transactions
        query = f"""
            MATCH (n{any_of(labels)}) WITH {transactions.identity.number("n")} AS id
            WITH id / {_IDS_PER_SPAN} AS span, min(id) AS first, max(id) AS last
            RETURN collect(first), collect(last)"""
        firsts, lasts = transactions.rows(query, timeout=SCAN_SECONDS)[0]
        self._spans = np.array(sorted(zip(firsts, lasts, strict=True)), np.int64).reshape(-1, 2)

    def collect(
        self, rest: str, convert: Callable[[Record], Result], *, splits_rows: bool = False
    ) -> list[Result]:
        """Run the `rest` of a query on each node `n`. It must return one record, which is converted at once.

        `splits_rows` says that it keeps only the relationships that are `Identity.in_part`.
        """
        transactions = self._transactions
        query = f"""
            UNWIND $spans AS span UNWIND range(span[0], span[1]) AS id
            {transactions.identity.seek_node("n", "id")}
            {rest}"""

        def fetch(chunk: Chunk) -> Result:
            parameters = {"spans": self._spans[chunk.rows].tolist(), "parts": chunk.parts, "part": chunk.part}
            return convert(transactions.rows(query, parameters)[0])

        return transactions.read(fetch, self._spans[:, 1] - self._spans[:, 0] + 1, splits_rows=splits_rows)
