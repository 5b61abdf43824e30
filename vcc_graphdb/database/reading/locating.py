"""Finds the partitions that hold certain nodes or relationships, so that no other has to be read."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.database.reading.names import each
from vcc_graphdb.database.reading.scope import partition
from vcc_graphdb.database.reading.survey import comparable_value
from vcc_graphdb.orders import Scope
from vcc_graphdb.patterns.cypher import condition, name_of, parameters
from vcc_graphdb.patterns.tree import Among, Not, Pattern, Property
from vcc_graphdb.stored.declarations import ENTITIES

Partitions = dict[Hashable, Any]
"""Values of the property that divides the scope, by a form in which equal ones are the same."""


def locate(transactions: Transactions, sought: Mapping[Pattern, int | None]) -> dict[Pattern, Partitions]:
    """The partitions that hold a match of each pattern, or the node whose id stands beside it."""
    scope, number = transactions.orders.scope, transactions.identity.number("x")
    found: dict[Pattern, Partitions] = {pattern: {} for pattern in sought}
    for entity in ENTITIES:
        if not (patterns := [pattern for pattern in sought if pattern.entity == entity]):
            continue
        ids = [sought[pattern] for pattern in patterns]
        tests = (
            f"{condition([pattern], 'x', scope.keys)} OR {number} = $ids[{place}]"
            for place, pattern in enumerate(patterns)
        )
        any_of_them = f"{condition(patterns, 'x', scope.keys)} OR coalesce({number} IN $ids, false)"
        query = f"""
            {each(scope, entity)} AND ({any_of_them})
            RETURN DISTINCT {partition(scope, "x" if entity == "node" else "a")}, [{", ".join(tests)}]"""
        for value, hits in transactions.rows(
            query, {"ids": ids, **parameters(patterns)}, timeout=SCAN_SECONDS
        ):
            for pattern in (pattern for pattern, hit in zip(patterns, hits, strict=True) if hit):
                found[pattern][comparable_value(value)] = value
    return found


def narrowed(scope: Scope, values: Iterable[Any]) -> Scope:
    """The scope without any partition but these."""
    assert scope.partition_by is not None
    elsewhere = Pattern("node", "other partitions", Not(Among(Property(scope.partition_by), tuple(values))))
    return replace(scope, without=(*scope.without, elsewhere))


def shared_names(transactions: Transactions, names: Collection[str]) -> list[str]:
    """Those of these names, in their comparable form, that several nodes of the scope have."""
    scope = transactions.orders.scope
    query = f"""
        {each(scope, "node")} WITH normalize({name_of("x", scope.keys)}) AS name WHERE name IN $names
        WITH name, count(*) AS nodes WHERE nodes > 1 RETURN name"""
    return [row[0] for row in transactions.rows(query, {"names": list(names)}, timeout=SCAN_SECONDS)]
