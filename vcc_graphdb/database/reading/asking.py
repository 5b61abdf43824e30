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
from vcc_graphdb.orders import QUESTION, Orders
from vcc_graphdb.patterns.cypher import name_of, parameters
from vcc_graphdb.summary import Summary
from vcc_graphdb.support.flags import flag_of
from vcc_graphdb.support.wording import counted

log = logging.getLogger(__name__)


class Table(NamedTuple):
    """A query's result. The rows arrive as they are read."""

    columns: list[str]
    rows: Iterator[list[Any]]


@contextmanager
def ask(
    transactions: Transactions,
    history: History,
    query: Query,
    values: Mapping[str, Value],
    *,
    for_people: bool = False,
) -> Iterator[Table]:
    """The query's result, valid inside the block."""
    database, orders, last = transactions.database, transactions.orders, history.last_owner_run
    stored = last.under(orders.scope.keys).orders if last else orders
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
        label = f" + coalesce(' (' + labels({node})[0] + ')', '')" if for_people else ""
        number = transactions.identity.number(node)
        return f"CASE {key} WHEN '' THEN '#' + toString({number}){label} ELSE {key} END"

    text = query.adapted(replace(orders, scope=indexable(transactions, orders.scope)), name, stored.scope)
    with database.session() as session, session.begin_transaction(transactions.metadata, SCAN_SECONDS) as tx:
        result = tx.run(text, {**values, **transactions.pattern_values, **parameters(stored.patterns)})
        if result.peek() is None and last and last.summary and "vcc_" in query.text:
            _warn_of_no_rows(last.summary, query)
        yield Table(list(result.keys()), map(list, result))


def _check_stored(last: RunRecord, query: Query, values: Mapping[str, Value]) -> None:
    """A query over values that no run stored would give no rows, which reads as "nothing is critical"."""
    if query.needs_outages and not last.orders.question:
        raise InputError("The last run did not ask what stops working. Run with --from, --to or --needs.")
    if "--fails-together" in query.text and not last.fails_together:
        raise InputError(
            "The last run did not ask about shared risks. Run with --again --fails-together PROPERTY."
        )
    for name, flag, stored in (("k", "--k", last.ks), ("kind", "--certificate", last.certificates)):
        if name in values and values[name] not in stored:
            choices = "".join(f"use --param {name}={choice}, or " for choice in stored)
            value = values[name]
            raise InputError(f"The last run has no {name} = {value}: {choices}run with {flag} {value}.")


def _check_same_meaning(given: Orders, stored: Orders, query: Query) -> None:
    """A query computes nothing, so the last run's values must not pass for the answer to other flags."""
    differing = [name for name in given.asked if name in given.differences(stored)]
    computed = (*(QUESTION if query.depends_on_question else ()), "reverse", "two_way", "mirrored")
    other = [flag_of(name) for name in differing if name in computed]
    if other:
        raise InputError(
            f"A query reads what the last run stored, and that did not have this {other[0]}. "
            "Leave it out, or run with it first."
        )
    for name in {"only", "without"}.intersection(differing):
        log.warning(
            "This %s only picks among the rows. Their values are for %s.", flag_of(name), stored.scope
        )


def _warn_of_no_rows(summary: Summary, query: Query) -> None:
    """No rows read as "nothing is critical", so say what the run assumed."""
    for caveat in summary.caveats if query.needs_outages else ():
        log.warning("%s", caveat)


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
