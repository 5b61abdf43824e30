"""The shared risks of one graph: who has which value of the properties that fail together."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vcc_graphdb.orders import Question
from vcc_graphdb.outage.question import JointFailures
from vcc_graphdb.patterns.facts import Coded, Facts, Held
from vcc_graphdb.stored.declarations import ENTITIES
from vcc_graphdb.support.arrays import (
    Ints,
    Longs,
    flags_at,
    joined_rows,
    positions_of,
)


class Risks(NamedTuple):
    """Risk i is called `names[i]`, like `zone=eu-1`. The names ascend."""

    names: list[str]
    members: JointFailures


def risks_of(question: Question | None, facts: Facts) -> Risks | None:
    """Each value of those properties, or each element of a list, with all that have it."""
    if question is None or not question.fails_together:
        return None
    found = {
        entity: [_memberships(key, facts[Held(entity, key)]) for key in question.fails_together]
        for entity in ENTITIES
    }
    names = sorted({name for parts in found.values() for own, _, _ in parts for name in own})
    number = {name: place for place, name in enumerate(names)}
    columns: list[Ints] = []
    for parts in found.values():
        owners = [np.array([number[name] for name in own], np.int32)[places] for own, places, _ in parts]
        columns += np.concatenate(owners), np.concatenate([holders for _, _, holders in parts])
    return Risks(names, JointFailures(len(names), *columns))


def _memberships(key: str, reply: Coded) -> tuple[list[str], Longs, Ints]:
    """Some names, and for each membership the place of its name among them, and its holder."""
    holders = positions_of(reply.codes >= 0)
    in_use = flags_at(reply.codes[holders], len(reply.values)).tolist()
    risks = [set(_texts(value)) if used else () for value, used in zip(reply.values, in_use, strict=True)]
    entries, places = joined_rows(reply.codes[holders], np.array(list(map(len, risks)), np.int64))
    return [f"{key}={text}" for texts in risks for text in texts], places, holders[entries]


def _texts(value: object) -> Iterator[str]:
    """3.0 is 3, as in Cypher's comparisons, and as a data frame with gaps has whole numbers. NaN is none."""
    if isinstance(value, list | tuple):
        for one in value:
            yield from _texts(one)
    elif isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        yield str(int(value))
    elif value is not None and value == value:
        yield str(value).lower() if isinstance(value, bool) else str(value)
