"""What to say about a pattern that matches nothing."""

import logging
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from vcc_graphdb.errors import InputError
from vcc_graphdb.patterns.tree import Entity, Pattern
from vcc_graphdb.support.wording import offer, shown

log = logging.getLogger(__name__)

_MUST_MATCH = ("--from", "--to", "--fail", "--among")


class Vocabulary(NamedTuple):
    """What a graph has, for one kind of entity."""

    labels: Collection[str]
    keys: Collection[str]
    names: Callable[[], Sequence[str]]


def complain(flag: str, pattern: Pattern, vocabulary: Callable[[Entity], Vocabulary]) -> None:
    """Raise where an answer without a match would mislead, and else warn."""
    cure = _cure(pattern, vocabulary)
    message = f"{flag} {shown(pattern.text)} matches no {pattern.entity} in the scope. {cure}"
    if flag in _MUST_MATCH:
        raise InputError(message)
    log.warning("%s", message)


def unknown(kind: str, name: str, known: Collection[str]) -> str:
    """That there is no such thing, and the nearest names.

    >>> unknown("label", "Pmp", ["Pump", "Valve"])
    'There is no label Pmp. The nearest: Pump.'
    """
    return f"There is no {kind} {shown(name)}. {offer(name, known)}"


def warn_of_unknown_at_least(key: str, known: Collection[str]) -> None:
    """No error, since pools still have a rule without numbers."""
    log.warning("%s So --at-least changes no pool.", unknown("property", key, known))


def _cure(pattern: Pattern, vocabulary: Callable[[Entity], Vocabulary]) -> str:
    known = vocabulary(pattern.entity)
    if (name := pattern.name) is not None:
        if name in known.labels:
            return f"A word without brackets is a node's name. For the label, write '(:{shown(name)})'."
        return unknown("node named", name, known.names())
    for part in pattern.parts:
        known = vocabulary(part.entity)
        for label in part.labels:
            if label not in known.labels:
                return unknown("label" if part.entity == "node" else "type", label, known.labels)
        for key in part.keys:
            if key not in known.keys:
                return unknown("property", key, known.keys)
    if len(pattern.parts) > 1:
        return "Check its values, and its arrow, which is that of the relationship as stored."
    return "Check its values and their types (1 is not '1'), and what the scope leaves out."
