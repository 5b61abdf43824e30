"""Settings go in, and a connection, the orders and the prefix's history come out."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from vcc_graphdb.answers.answer import Census, Directory
from vcc_graphdb.answers.catalogue import declarations
from vcc_graphdb.database.bolt.connection import connect
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.labels import read_labels
from vcc_graphdb.database.reading.names import (
    check_names,
    check_patterns,
    count_by_label,
    count_labelled,
    labels_of,
)
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.runs.records import History, RunRecord, read_history
from vcc_graphdb.orders import PATTERN_FLAGS, Scope, keys_in
from vcc_graphdb.patterns.tree import without_ids
from vcc_graphdb.settings import REMEMBERED, Settings
from vcc_graphdb.stored.declarations import Entity


@contextmanager
def opened(settings: Settings) -> Iterator[tuple[Transactions, History]]:
    """The database, for work by these very settings."""
    with connect(settings.address()) as database, Transactions(database, settings.orders()) as transactions:
        yield transactions, read_history(transactions, settings.prefix)


@contextmanager
def as_the_last_run(settings: Settings) -> Iterator[tuple[Transactions, History]]:
    """The database, for work in which what the settings leave open is as the last run had it."""
    with opened(settings) as (first, history):
        whole = completed(settings, history).replaced({})
        with checked(first, history, settings, whole) as transactions:
            yield transactions, history


def completed(settings: Settings, history: History) -> Settings:
    """With the last run's values for what is left open."""
    if (record := history.last_owner_run) is None:
        return settings
    key = settings.completed({"key": record.key}).key
    return settings.completed(remembered(record.under(Scope(key=keys_in(key)).keys)))


def remembered(record: RunRecord) -> dict[str, Any]:
    """The settings of a run."""
    return {name: getattr(record, recorded) for name, recorded in REMEMBERED.items()}


@contextmanager
def checked(
    first: Transactions, history: History, given: Settings, whole: Settings, *, by_id: bool = False
) -> Iterator[Transactions]:
    """The same connection for work by the `whole` settings, whose names and `given` patterns must exist."""
    with Transactions(first.database, whole.orders()) as transactions:
        check_names(transactions, history.scopes, declarations())
        patterns = {flag.name: flag.parse(getattr(given, name)) for name, flag in PATTERN_FLAGS.items()}
        question = transactions.orders.question
        if question and not patterns[question.flag]:  # Without an origin, no failure would seem to matter.
            patterns[f"The last run's {question.flag}"] = question.origins
        check_patterns(transactions, without_ids(patterns) if by_id else patterns)
        yield transactions


def directory_of(transactions: Transactions) -> Directory:
    return Directory(
        partial(read_names, transactions),
        partial(take_census, transactions),
        partial(read_labels, transactions, "node"),
    )


def take_census(transactions: Transactions) -> Census:
    """By the server's counters, unless there are filters. Where the scope names labels or types, those."""

    def counts(entity: Entity) -> dict[str, int]:
        if transactions.orders.scope.filters:
            return count_by_label(transactions, entity)
        labels = Census.some(transactions.orders.scope.scanned(entity) or labels_of(transactions, entity))
        return {label: count_labelled(transactions, entity, label) for label in labels}

    return Census(counts("node"), counts("relationship"))


def to_remember(settings: Settings) -> dict[str, Any]:
    """The properties of a run's record that say what it was asked for."""
    return {recorded: getattr(settings, name) for name, recorded in REMEMBERED.items()}
