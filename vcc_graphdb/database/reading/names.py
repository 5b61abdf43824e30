"""Holds the names and patterns that a user gave against what the database has."""

from collections.abc import Collection, Iterable, Mapping
from functools import partial

from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.database.reading.counters import size_at_most
from vcc_graphdb.database.reading.scope import holds_node, holds_relationship
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Question, Scope
from vcc_graphdb.patterns.cypher import condition, name_of, parameters
from vcc_graphdb.patterns.tree import Entity, Pattern, comparable
from vcc_graphdb.patterns.unmatched import Vocabulary, complain, warn_of_unknown_at_least
from vcc_graphdb.stored.declarations import ENTITIES, RUN_LABEL, Property
from vcc_graphdb.support.quoting import any_of
from vcc_graphdb.support.wording import offer

_MOST_NAMES_COMPARED = 50_000


def property_keys(transactions: Transactions) -> set[str]:
    """Every property key that the database has ever stored."""
    return {row[0] for row in transactions.rows("CALL db.propertyKeys()")}


def labels_of(transactions: Transactions, entity: Entity) -> set[str]:
    """The labels that nodes have now, or the types of relationships."""
    if entity == "node":
        return {row[0] for row in transactions.rows("CALL db.labels()")} - {RUN_LABEL}
    return {row[0] for row in transactions.rows("CALL db.relationshipTypes()")}


def count_labelled(transactions: Transactions, entity: Entity, label: str) -> int:
    """At most how many of the scope's nodes have a label, or of its relationships a type, with no scan."""
    if entity == "node":
        return size_at_most(transactions, Scope((label,))).nodes
    return size_at_most(
        transactions, Scope(transactions.orders.scope.scanned("node"), (label,))
    ).relationships


def count_by_label(transactions: Transactions, entity: Entity) -> dict[str, int]:
    """Exactly how many of the scope's nodes have each label, or relationships each type, by a scan."""
    labels = "labels(x)" if entity == "node" else "[type(x)]"
    query = f"{each(transactions.orders.scope, entity)} UNWIND {labels} AS label RETURN label, count(*)"
    return dict(sorted(map(tuple, transactions.rows(query, timeout=SCAN_SECONDS))))


def check_names(transactions: Transactions, earlier: Collection[Scope], written: Iterable[Property]) -> None:
    """Refuse a misspelt label, type or property. One that an earlier run used may have emptied since."""
    orders, scope = transactions.orders, transactions.orders.scope
    if RUN_LABEL in scope.labels:
        raise InputError(
            f"{RUN_LABEL} nodes are the records of runs and never in scope. Choose another label."
        )
    if labels := set(scope.labels).difference(*(one.labels for one in earlier)):
        _check_known("label", labels, labels_of(transactions, "node"))
    if types := set(scope.types).difference(*(one.types for one in earlier)):
        _check_known("relationship type", types, labels_of(transactions, "relationship"))
    question = orders.question or Question()
    of_both = [name for name in (question.at_least, question.pool_by, *question.fails_together) if name]
    properties = [name for name in (*scope.key, scope.partition_by, question.weight, *of_both) if name]
    parts = [part for pattern in orders.patterns for part in pattern.parts]
    for declared in written:
        read = [key for part in parts if part.entity == declared.on for key in part.keys]
        for own in declared.among(read + (properties if declared.on == "node" else of_both), orders.prefix):
            raise InputError(
                f"The run itself writes {own.key(orders.prefix)}, so it cannot name, choose, weigh or "
                "partition by it. Choose another property, or another --prefix."
            )
    if question.at_least:
        properties.remove(question.at_least)
        if question.at_least not in (keys := property_keys(transactions)):
            warn_of_unknown_at_least(question.at_least, keys)
    if properties:
        check_properties(transactions, properties)


def check_properties(transactions: Transactions, names: Iterable[str]) -> None:
    keys = property_keys(transactions)
    if unknown := set(names) - keys:
        _check_known("property", unknown, keys - _keys_of_runs(transactions, keys))


def _keys_of_runs(transactions: Transactions, keys: set[str]) -> set[str]:
    """Those that seem to come from runs and their records alone, and so are not worth offering."""

    def keys_on(match: str) -> set[str]:
        query = f"{match} WITH x LIMIT {_MOST_NAMES_COMPARED} UNWIND keys(x) AS key RETURN DISTINCT key"
        return {row[0] for row in transactions.rows(query, timeout=SCAN_SECONDS)}

    in_scope = (keys_on(each(transactions.orders.scope, entity)) for entity in ENTITIES)
    written = {key for key in keys if key.startswith(f"{transactions.orders.prefix}_")}
    return written | keys_on(f"MATCH (x:{RUN_LABEL})").difference(*in_scope)


def check_patterns(transactions: Transactions, flags: Mapping[str, Iterable[Pattern]]) -> None:
    """Complain of each pattern that matches nothing. Filters are tried on what they have yet to filter."""
    scope = transactions.orders.scope
    for flag, patterns in flags.items():
        within = Scope(scope.labels, scope.types, key=scope.key) if flag in scope.filters else scope
        for pattern in _unmatched(transactions, within, list(patterns)):
            complain(flag, pattern, partial(_vocabulary, transactions, within))


def _vocabulary(transactions: Transactions, scope: Scope, entity: Entity) -> Vocabulary:
    names = partial(some_names, transactions, scope)
    return Vocabulary(labels_of(transactions, entity), property_keys(transactions), names)


def _unmatched(transactions: Transactions, scope: Scope, patterns: list[Pattern]) -> list[Pattern]:
    """A search ends at its first match. All names share one."""

    def search(sought: list[Pattern], result: str) -> list[str]:
        where = condition(sought, "x", scope.keys)
        query = f"{each(scope, sought[0].entity, sought[0].required_labels)} AND {where} RETURN {result}"
        return [row[0] for row in transactions.rows(query, parameters(sought), timeout=SCAN_SECONDS)]

    named = [pattern for pattern in patterns if pattern.name is not None]
    distinct = f"DISTINCT normalize({name_of('x', scope.keys)}) LIMIT {len(named)}"
    found = search(named, distinct) if named else []
    return [
        pattern
        for pattern in patterns
        if not (search([pattern], "1 LIMIT 1") if pattern.name is None else comparable(pattern.name) in found)
    ]


def some_names(transactions: Transactions, scope: Scope) -> list[str]:
    query = f"""
        {each(scope, "node")} WITH {name_of("x", scope.keys)} AS name WHERE name <> ''
        WITH name LIMIT {_MOST_NAMES_COMPARED} RETURN collect(name)"""
    return list(transactions.rows(query, timeout=SCAN_SECONDS)[0][0])


def each(scope: Scope, entity: Entity, labels: tuple[str, ...] = ()) -> str:
    """Binds `x` to each entity in scope. `labels` are what all that are sought have one of."""
    labelled = any_of(scope.scanned(entity) or labels)
    if entity == "node":
        return f"MATCH (x{labelled}) WHERE {holds_node(scope, 'x')}"
    start = any_of(scope.scanned("node"))
    return f"MATCH (a{start})-[x{labelled}]->(b) WHERE {holds_relationship(scope, 'a', 'x', 'b')}"


def _check_known(kind: str, names: Iterable[str], known: set[str]) -> None:
    for name in sorted(set(names) - known):
        cure = (
            offer(name, known)
            if known
            else "It has none at all: check NEO4J_DATABASE, or load a graph first."
        )
        raise InputError(f"The database has no {kind} {name!r}. {cure}")
