"""Runs a query from `cypher/` over what the last run stored."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from vcc_graphdb.database.bolt.transactions import SCAN_SECONDS, Transactions
from vcc_graphdb.database.reading.queries import Query, Value
from vcc_graphdb.database.runs.records import History, RunRecord
from vcc_graphdb.database.writing.indexes import indexable
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders, Patterns, Question
from vcc_graphdb.patterns.cypher import name_of, parameters
from vcc_graphdb.support.wording import counted

log = logging.getLogger(__name__)


class Table(NamedTuple):
    """A query's result. The rows arrive as they are read."""

    columns: list[str]
    rows: Iterator[list[Any]]


@contextmanager
def ask(
    transactions: Transactions, history: History, query: Query, values: Mapping[str, Value]
) -> Iterator[Table]:
    """The query's result, valid inside the block."""
    database, orders, last = transactions.database, transactions.orders, history.last_owner_run
    stored = last.orders if last else orders
    if "vcc_" in query.text:
        if last is None:
            raise InputError(
                f"No run has stored the prefix {orders.prefix}. Use `vcc-graphdb run`, or check --prefix."
            )
        _check_stored(last, query, values)
        _check_same_meaning(orders, stored, query)
        _warn_of_gaps(history.records[0], query)

    def name(node: str) -> str:
        """As every command has it. The server makes the text, so no key of any type reaches the driver."""
        key = name_of(node, orders.scope.keys)
        return f"CASE {key} WHEN '' THEN '#' + toString({transactions.identity.number(node)}) ELSE {key} END"

    text = query.adapted(replace(orders, scope=indexable(transactions, orders.scope)), name, stored.scope)
    with database.session() as session, session.begin_transaction(transactions.metadata, SCAN_SECONDS) as tx:
        result = tx.run(text, {**values, **transactions.pattern_values, **parameters(stored.patterns)})
        yield Table(list(result.keys()), map(list, result))


def _check_stored(last: RunRecord, query: Query, values: Mapping[str, Value]) -> None:
    """A query over values that no run stored would give no rows, which reads as "nothing is critical"."""
    if query.needs_outages and not last.orders.question:
        raise InputError("The last run did not ask what stops working. Run with --from, --to or --needs.")
    for name, flag, stored in (("k", "--k", last.ks), ("kind", "--certificate", last.certificates)):
        if name in values and values[name] not in stored:
            choices = "".join(f"use --param {name}={choice}, or " for choice in stored)
            value = values[name]
            raise InputError(f"The last run has no {name} = {value}: {choices}run with {flag} {value}.")


def _check_same_meaning(given: Orders, stored: Orders, query: Query) -> None:
    """A query computes nothing, so the last run's values must not pass for the answer to other flags."""
    other = _differing(given.selectors, stored.selectors)
    if not query.depends_on_question:
        other = [flag for flag in other if flag in ("--reverse", "--two-way")]
    elif (given.question or Question()).weight != (stored.question or Question()).weight:
        other.append("--weight")
    if other:
        raise InputError(
            f"A query reads what the last run stored, and that did not have this {other[0]}. "
            "Leave it out, or run with it first."
        )
    for flag in _differing(given.scope.filters, stored.scope.filters):
        log.warning("This %s only picks among the rows. Their values are for %s.", flag, stored.scope)


def _differing(given: Mapping[str, Patterns], stored: Mapping[str, Patterns]) -> list[str]:
    """The flags whose patterns differ in more than their spelling."""
    return [
        flag
        for flag, patterns in given.items()
        if {(one.entity, one.test) for one in patterns}
        != {(one.entity, one.test) for one in stored.get(flag, ())}
    ]


def _warn_of_gaps(last: RunRecord, query: Query) -> None:
    off = last.summary.off_cycles if last.summary else None
    if last.outcome != "finished":
        log.warning("The last run has not finished (it is %s), so values may be outdated.", last.outcome)
    elif off and off.to_try and "single points of failure" in query.purpose:
        log.warning(
            "The last run did not examine what lies on no cycle: %s and %s. For that, run with %s.",
            counted(off.nodes, "node"),
            counted(off.relationships, "relationship"),
            "--from, --needs or --two-way",
        )
