"""Which property names are a prefix's own, and so may be read, changed and removed.

Those of format 1 are its own from its first run on. A later name may be in a user's data by right, so it is
ours only once a run has found it free and written it. The records keep the list.
"""

import logging
from collections.abc import Collection

from vcc_graphdb.answers.answer import Answer
from vcc_graphdb.answers.catalogue import ANSWERS, asked_by, declarations
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.names import property_keys
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.database.writing.sweep import in_use
from vcc_graphdb.errors import InputError
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import FORMAT_VERSION, Layout, Property
from vcc_graphdb.support.wording import listed

log = logging.getLogger(__name__)


def stored_layout(transactions: Transactions, claimed: Collection[str]) -> Layout:
    """The properties that are asked for, and those of ours that the database may hold now."""
    prefix, keys = transactions.orders.prefix, property_keys(transactions)
    known = [found for declared in declarations() for found in declared.among(keys, prefix)]
    held = tuple(declared for declared in known if declared.since == 1 or str(declared) in claimed)
    doubtful = tuple(declared for declared in known if declared not in held)
    return Layout(prefix, asked_by(transactions.orders), held, doubtful)


def layout_as_left(transactions: Transactions, history: History) -> Layout:
    """Asks for no default answer that the last run did not give: for its format, or for a name in use."""
    layout, last = stored_layout(transactions, history.claimed), history.last_owner_run
    version, left_out = (last.format_version, last.left_out) if last else (FORMAT_VERSION, ())
    lacking = [
        declared
        for answer in ANSWERS
        for declared in answer.declared
        if not answer.on_request and (declared.since > version or answer.name in left_out)
    ]
    return Layout(layout.prefix, tuple(one for one in layout.asked if one not in lacking), layout.held)


def layout_for_run(transactions: Transactions, ledger: Ledger) -> Layout:
    """Before a prefix's first run, this makes sure that nothing else uses the names of format 1."""
    layout = stored_layout(transactions, ledger.claimed)
    if ledger.owns_names:
        return layout
    if taken := in_use(transactions, layout.held):
        raise _refusal(taken, layout.prefix)
    return Layout(layout.prefix, layout.asked, (), layout.doubtful)


class Claimant:
    """Takes each later name just before it is first written, unless it is in use."""

    def __init__(self, transactions: Transactions, layout: Layout, ledger: Ledger) -> None:
        self._transactions = transactions
        self._ledger = ledger
        self._doubtful = set(layout.doubtful)

    def writable(self, found: Values) -> Values:
        """The values, without the answers that must be left out."""
        values = Values(found)
        for answer in ANSWERS:
            asked = answer.asked(self._transactions.orders)
            new = [one for one in asked if one.since > 1 and str(one) not in self._ledger.claimed]
            to_write = [one for one in new if not _is_empty(found[one])]
            if to_write and self._is_free(answer, new):
                self._ledger.claimed.update(map(str, to_write))
            elif to_write:
                values = Values((one, column) for one, column in values.items() if one not in asked)
        return values

    def _is_free(self, answer: Answer, new: list[Property]) -> bool:
        """All of an answer's names are looked at together, so that a refusal comes before its first write."""
        if answer.name in self._ledger.left_out:
            return False
        prefix, doubtful = self._transactions.orders.prefix, [one for one in new if one in self._doubtful]
        self._doubtful.difference_update(new)
        if not (taken := in_use(self._transactions, doubtful)):
            return True
        if answer.on_request:
            raise _refusal(taken, prefix)
        log.warning(
            "%s So this run goes on without %s. Another --prefix would have it.",
            _taken(taken, prefix),
            answer.name,
        )
        self._ledger.left_out.add(answer.name)
        return False


def _is_empty(column: object) -> bool:
    return isinstance(column, Scalars) and not len(column.positions)


def _taken(taken: list[Property], prefix: str) -> str:
    keys = listed([declared.key(prefix) for declared in taken], len(taken))
    return (
        f"A {taken[0].on} already has {keys}, and no run of the prefix {prefix} is on record that wrote it."
    )


def _refusal(taken: list[Property], prefix: str) -> InputError:
    return InputError(
        f"{_taken(taken, prefix)} So that nothing is overwritten, choose another --prefix, or REMOVE these "
        "properties if they are not needed."
    )
