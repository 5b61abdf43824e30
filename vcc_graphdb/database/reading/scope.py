"""Which nodes and relationships a run is about, as Cypher. Conditions need `Transactions.pattern_values`."""

from vcc_graphdb.orders import Scope
from vcc_graphdb.patterns.cypher import condition
from vcc_graphdb.patterns.facts import Match
from vcc_graphdb.stored.declarations import RUN_LABEL, Entity
from vcc_graphdb.support.quoting import any_of, quote


def admits(scope: Scope, node: str) -> str:
    """The condition that a node has the right label and passes the filters, be it in a partition or not.

    `coalesce` hides it from the planner, which might else scan the label once for each node of a batch.
    """
    labelled = f"{node}{any_of(scope.labels)} AND " if scope.labels else ""
    return " AND ".join([f"coalesce({labelled}NOT {node}:{RUN_LABEL}, false)", *filters(scope, "node", node)])


def filters(scope: Scope, entity: Entity, variable: str) -> list[str]:
    """The conditions that `--only` and `--without` put on one kind of entity."""
    signed = ("", Match.of(entity, scope.only).patterns), ("NOT ", Match.of(entity, scope.without).patterns)
    return [sign + condition(patterns, variable, scope.keys) for sign, patterns in signed if patterns]


def leaves_nodes_out(scope: Scope) -> bool:
    return bool(scope.labels or filters(scope, "node", "n"))


def partition(scope: Scope, node: str) -> str:
    """The value that says which partition a node is in. Without partitions it is the same for all."""
    return f"{node}.{quote(scope.partition_by)}" if scope.partition_by else "0"


def together(scope: Scope, node: str, other: str) -> str:
    """The condition that two nodes are in one partition. Neither null nor NaN equals itself."""
    return f"coalesce({partition(scope, node)} = {partition(scope, other)}, false)"


def holds_node(scope: Scope, node: str) -> str:
    """The condition that a node is in the scope."""
    return admits(scope, node) + (f" AND {together(scope, node, node)}" if scope.partition_by else "")


def holds_relationship(scope: Scope, start: str, relationship: str, end: str) -> str:
    """The condition that a relationship with these ends is in the scope."""
    conditions = [f"{relationship}{any_of(scope.types)}"] if scope.types else []
    conditions += filters(scope, "relationship", relationship)
    conditions += [admits(scope, start), admits(scope, end)] if leaves_nodes_out(scope) else []
    conditions += [together(scope, start, end)] if scope.partition_by else []
    return " AND ".join(conditions) or "true"
