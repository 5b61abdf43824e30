"""The unit of a run's cost: bare statements that read the same columns and write the same values.

They check nothing, keep no record and compute nothing. They use the job's own transaction sizes and two
connections, but one alone for relationships, as two would deadlock. All that they send is ready before the
clock starts.
"""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from vcc_graphdb.database.bolt.connection import Database

Statement = tuple[str, dict[str, Any]]

_NODES_PER_READ = 4_000
_ROWS_PER_WRITE = 10_000


class Floor:
    """For what a finished run of `prefix` has stored on a graph of `(:N)-[:R]->(:N)`."""

    def __init__(self, database: Database, prefix: str) -> None:
        self._database, self._prefix = database, prefix
        own = "[key IN keys(x) WHERE key STARTS WITH $prefix | [substring(key, size($prefix)), x[key]]]"
        self._held = {
            pattern: database.query(
                f"MATCH {pattern} WITH x, {own} AS own WHERE own <> [] RETURN collect([id(x), own])",
                {"prefix": f"{prefix}_"},
            )[0][0]
            for pattern in ("(x)", "()-[x]->()")
        }
        self._nodes = sorted(node for node, _ in self._held["(x)"])
        self._writes = {pattern: self._statements(pattern) for pattern in self._held}

    def first_run(self) -> None:
        """Reads the graph, and writes all values again under a new prefix."""
        self._read([], [])
        self._in_threads(self._writes["(x)"], 2)
        self._in_threads(self._writes["()-[x]->()"], 1)

    def rerun(self) -> None:
        """Reads the graph and the stored values."""
        self._read(*(sorted({key for _, own in held for key, _ in own}) for held in self._held.values()))

    def erase(self) -> None:
        for pattern, held in self._held.items():
            keys = ", ".join(
                f"x.floor_{self._prefix}_{key}" for key in {key for _, own in held for key, _ in own}
            )
            query = f"UNWIND $ids AS id MATCH {pattern} WHERE id(x) = id REMOVE {keys}"
            self._database.query(query, {"ids": [entity for entity, _ in held]})

    def _read(self, on_nodes: list[str], on_relationships: list[str]) -> None:
        self._database.query("MATCH (n:N) RETURN collect(id(n))")
        each = "UNWIND $ids AS id MATCH (n) WHERE id(n) = id"
        columns = "".join(f", collect(r.{self._prefix}_{key})" for key in on_relationships)
        queries = [f"{each} MATCH (n)-[r]->(m) RETURN collect(id(r)), collect(id(m) * $count + id){columns}"]
        if on_nodes:
            queries.append(
                f"{each} RETURN {', '.join(f'collect(n.{self._prefix}_{key})' for key in on_nodes)}"
            )
        starts = range(0, len(self._nodes), _NODES_PER_READ)
        chunks = [
            {"ids": self._nodes[start : start + _NODES_PER_READ], "count": self._nodes[-1] + 1}
            for start in starts
        ]
        self._in_threads([(query, chunk) for query in queries for chunk in chunks], 2)

    def _statements(self, pattern: str) -> list[Statement]:
        """One kind of statement for each set of keys, with a literal where all have the same flag."""
        by_keys = defaultdict(list)
        for entity, own in sorted(self._held[pattern]):
            by_keys[tuple(sorted(key for key, _ in own))].append({"id": entity, **dict(own)})
        statements = []
        for keys, rows in by_keys.items():
            sent = [key for key in keys if not all(row[key] is True for row in rows)]
            values = ", ".join(
                f"x.floor_{self._prefix}_{key} = {f'${key}[i]' if key in sent else 'true'}" for key in keys
            )
            query = f"UNWIND range(0, size($id) - 1) AS i MATCH {pattern} WHERE id(x) = $id[i] SET {values}"
            for start in range(0, len(rows), _ROWS_PER_WRITE):
                part = rows[start : start + _ROWS_PER_WRITE]
                statements.append((query, {key: [row[key] for row in part] for key in ("id", *sent)}))
        return statements

    def _in_threads(self, statements: list[Statement], threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            for _ in pool.map(lambda statement: self._database.query(*statement), statements):
                pass
