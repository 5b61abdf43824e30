"""What a command wants to know of each node and relationship beside its place in the graph, and the reply.

A database and a file answer in the same form, so all that follows is the same for both.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.patterns.tree import Entity, Pattern
from vcc_graphdb.support.arrays import Ints

MISSING = -1.0
UNUSABLE = -2.0
"""Of an amount that is negative, NaN, infinite or no number."""


class Match(NamedTuple):
    """For each entity, whether it matches any of the patterns."""

    entity: Entity
    patterns: tuple[Pattern, ...]

    @classmethod
    def of(cls, entity: Entity, patterns: Iterable[Pattern]) -> "Match":
        """Takes those of the patterns that are about this kind of entity."""
        return cls(entity, tuple(pattern for pattern in patterns if pattern.entity == entity))


class Amount(NamedTuple):
    """For each entity, a property as a real number from 0 up, or else `MISSING` or `UNUSABLE`."""

    entity: Entity
    key: str


class Held(NamedTuple):
    """For each entity, a property as it is, `Coded`. Without a key, a relationship's type."""

    entity: Entity
    key: str | None = None


TYPES = Held("relationship")

Fact = Match | Amount | Held
Facts = Mapping[Fact, Any]
"""Each reply has an entry for each entity, and is indexed like an array."""


@dataclass(frozen=True, eq=False)
class Coded:
    """Entity i has the value `values[codes[i]]`, or none if that code is -1."""

    codes: Ints
    values: Sequence[object]

    @classmethod
    def of(cls, values: Iterable[object]) -> Self:
        """None and an empty list are no value."""
        found: dict[str, tuple[int, object]] = {"None": (-1, None), "[]": (-1, None)}
        codes = [found.setdefault(repr(value), (len(found) - 2, value))[0] for value in values]
        return cls(np.array(codes, np.int32), [value for _, value in found.values()][2:])

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        whole, start = cls.of(value for part in parts for value in part.values), 0
        codes = []
        for part in parts:
            codes.append(np.append(whole.codes[start : (start := start + len(part.values))], -1)[part.codes])
        return cls(np.concatenate(codes).astype(np.int32), whole.values)

    def __getitem__(self, entities: Any) -> "Coded":
        return Coded(self.codes[entities], self.values)

    def mapped(self, convert: Callable[[Any], float], absent: float) -> NDArray[Any]:
        """What `convert` makes of each entity's value."""
        return np.array([*map(convert, self.values), absent])[self.codes]
