"""The values of the stored format as arrays: what the database holds, or what it should hold.

Every value is held as a *code*, an integer from 0 up: a flag as 0 or 1, and a real number as its 64 bits.
That leaves the negative codes to say what else was found.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.stored.declarations import Entity, Kind, Property
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, hashed

ABSENT = -1
"""The entity does not have the property."""

MALFORMED = -2
"""The property holds something that no run writes: a wrong type, or a negative number."""

_LARGEST_CODE = 2**63 - 1

Positions = NDArray[np.integer[Any]]


@dataclass(frozen=True, eq=False)
class Scalars:
    """One value for each entity that has the property, so the cost follows how many do."""

    positions: Positions
    """Ascending."""
    codes: Longs

    @classmethod
    def of(cls, values: NDArray[Any], where: Flags | None = None) -> Self:
        """From flags, counts or real numbers by position: all of them, or those `where` says."""
        positions = np.arange(len(values)) if where is None else np.flatnonzero(where)
        return cls.on(positions, values[positions])

    @classmethod
    def on(cls, positions: Positions, values: NDArray[Any] | None = None) -> Self:
        """From ascending positions and the value of each. Without values, they have a flag."""
        if values is None:
            return cls(positions.astype(np.int32), np.broadcast_to(np.int64(1), len(positions)))
        codes = values.astype(np.float64).view(np.int64) if values.dtype.kind == "f" else values
        return cls(positions.astype(np.int32), codes.astype(np.int64, copy=False))

    @classmethod
    def concatenate(cls, parts: Sequence[Self], starts: Sequence[int]) -> Self:
        positions = [part.positions + start for part, start in zip(parts, starts, strict=True)]
        return cls(np.concatenate(positions), np.concatenate([part.codes for part in parts]))

    @property
    def positive(self) -> Positions:
        """The positions whose value is true, or above 0."""
        return self.positions[self.codes > 0]

    def at(self, positions: Positions) -> Longs:
        """The code of each of these entities."""
        if not len(self.positions):
            return np.full(len(positions), ABSENT, np.int64)
        places = np.searchsorted(self.positions, positions).clip(max=len(self.positions) - 1)
        return np.where(self.positions[places] == positions, self.codes[places], ABSENT)

    def spread(self, count: int) -> Longs:
        """The code of each of `count` entities."""
        codes = np.full(count, ABSENT, np.int64)
        codes[self.positions] = self.codes
        return codes

    def differs_from(self, other: Self) -> Positions:
        """The ascending positions whose two values differ."""
        if np.array_equal(self.positions, other.positions):
            return self.positions.compress(self.codes != other.codes)
        either = union([self.positions, other.positions])
        return either.compress(self.at(either) != other.at(either))

    def arrays(self) -> tuple[Positions, Longs]:
        return self.positions.astype(np.int32, copy=False), self.codes


NOTHING = Scalars(np.empty(0, np.int32), np.empty(0, np.int64))


@dataclass(frozen=True, eq=False)
class NameLists(Scalars):
    """Lists of names. The code of each is the sum of its names' hashes, so lists compare as scalars do."""

    lists: Mapping[int, list[str]] = field(default_factory=dict)
    """By code."""

    @classmethod
    def of_pairs(cls, positions: Positions, members: Ints, names: Sequence[str]) -> Self:
        """The entity `positions[i]` lists `names[members[i]]`. The pairs ascend, and so do the names."""
        starts = np.flatnonzero(np.diff(positions, prepend=-1))
        codes = np.add.reduceat(hashed(names)[members], starts) & _LARGEST_CODE
        distinct, first = np.unique(codes, return_index=True)
        bounds = zip(starts[first].tolist(), np.append(starts, len(members))[first + 1].tolist(), strict=True)
        lists = ([names[member] for member in members[start:end].tolist()] for start, end in bounds)
        return cls(
            positions[starts].astype(np.int32), codes, dict(zip(distinct.tolist(), lists, strict=True))
        )

    @classmethod
    def as_found(cls, entries: Sequence[list[str] | int]) -> Self:
        """From each entity's list, or its negative code."""

        @cache
        def code(names: tuple[str, ...]) -> int:
            return (
                int(hashed(names).sum() & _LARGEST_CODE)
                if names and list(names) == sorted(set(names))
                else MALFORMED
            )

        codes = [entry if isinstance(entry, int) else code(tuple(entry)) for entry in entries]
        held = Scalars.of(array := np.array(codes, np.int64), array != ABSENT)
        lists = {code: entry for code, entry in zip(codes, entries, strict=True) if isinstance(entry, list)}
        return cls(held.positions, held.codes, lists)

    @classmethod
    def concatenate(cls, parts: Sequence[Self], starts: Sequence[int]) -> Self:
        lists = {code: names for part in parts for code, names in part.lists.items()}
        return replace(super().concatenate(parts, starts), lists=lists)

    def pairs(self) -> tuple[Positions, list[str]]:
        """Each name in each list, and whose list that is."""
        lists = [self.lists.get(code, []) for code in self.codes.tolist()]
        return np.repeat(self.positions, list(map(len, lists))), [name for names in lists for name in names]


@dataclass(frozen=True, eq=False)
class IdLists:
    """A list of ids for each node. One that is absent or malformed is held as `[ABSENT]` or `[MALFORMED]`."""

    lengths: Ints
    ids: Longs

    @classmethod
    def of_one_each(cls, ids: Longs) -> Self:
        """Lists that hold one id each."""
        return cls(np.ones(len(ids), np.int32), ids)

    @classmethod
    def concatenate(cls, parts: Sequence[Self], starts: Sequence[int]) -> Self:
        return cls(*map(np.concatenate, zip(*(part.arrays() for part in parts), strict=True)))

    @property
    def holders(self) -> Ints:
        """For each entry of `ids`, the node whose list it is in."""
        return np.repeat(np.arange(len(self.lengths), dtype=np.int32), self.lengths)

    @property
    def positions(self) -> Positions:
        """The nodes that have the property."""
        return np.flatnonzero(~flags_at(self.holders[self.ids == ABSENT], len(self.lengths)))

    def select(self, positions: Positions) -> "IdLists":
        """The lists of the nodes at these ascending positions."""
        chosen = flags_at(positions, len(self.lengths))
        return IdLists(self.lengths[chosen], self.ids[np.repeat(chosen, self.lengths)])

    def differs_from(self, other: Self) -> Positions:
        """The ascending positions whose two lists differ."""
        differs = self.lengths != other.lengths
        alike = np.flatnonzero(~differs)
        ours, theirs = self.select(alike), other.select(alike)
        differs[alike[ours.holders[ours.ids != theirs.ids]]] = True
        return np.flatnonzero(differs)

    def arrays(self) -> tuple[Ints, Longs]:
        return self.lengths, self.ids


Column = Scalars | IdLists


class Values(dict[Property, Any]):
    """The `Column` of each property. One that has none is absent everywhere.

    Ids come as `IdLists` where they are asked for, and all else as `Scalars`.
    """

    def __missing__(self, declared: Property) -> Scalars:
        return NOTHING

    @classmethod
    def concatenate(cls, parts: Sequence[Self], counts: Sequence[int]) -> Self:
        """The values of several runs of entities, in turn. All have the same properties."""
        starts = np.cumsum([0, *counts[:-1]]).tolist()
        return cls(
            (declared, type(first).concatenate([part[declared] for part in parts], starts))
            for declared, first in (parts[0] if parts else {}).items()
        )

    def on(self, entity: Entity) -> "Values":
        return Values((declared, column) for declared, column in self.items() if declared.on == entity)

    def differences(self, other: "Values") -> dict[Property, Positions]:
        """For each property that differs anywhere, where it does."""
        found = {declared: self[declared].differs_from(other[declared]) for declared in self | other}
        return {declared: positions for declared, positions in found.items() if len(positions)}

    def moved(self, places: Positions) -> "Values":
        """Scalars in which position p has become `places[p]`. Where that is negative, it is dropped."""
        moved = Values()
        for declared, column in self.items():
            new = places[column.positions]
            order = np.argsort(new, kind="stable")[np.count_nonzero(new < 0) :]
            moved[declared] = Scalars.on(new[order], column.codes[order])
        return moved

    def holders(self) -> Positions:
        """The entities that have any of the properties, whatever its value."""
        return union([column.positions for column in self.values()])

    def group_ids(self) -> Longs:
        """The ids of groups, each as often as a node holds it."""
        lists = (column.ids for column in self.values() if isinstance(column, IdLists))
        ids = np.concatenate([NOTHING.codes, *lists])
        return ids[ids >= 0]

    def contents(self) -> Iterator[tuple[str, Sequence[NDArray[Any]]]]:
        """The name and the arrays of each property that some entity has, in a fixed order."""
        for declared in sorted(self, key=str):
            if len((arrays := self[declared].arrays())[0]):
                yield str(declared), arrays


@dataclass(frozen=True, eq=False)
class Entities:
    """Some nodes or some relationships of the database, and what is stored on them."""

    on: Entity
    ids: Longs
    named_by: tuple[Longs, ...]
    """The database ids of the nodes themselves, or those of the relationships' starts and of their ends."""
    stored: Values
    keys: NDArray[Any] | None = None
    """The text of each node's key, if the user named one; the writer looks at it again."""
    two_way: Flags | None = None

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """The entities of one or more parts, in turn."""
        keys = [part.keys for part in parts if part.keys is not None]
        return cls(
            parts[0].on,
            ids := np.concatenate([part.ids for part in parts]),
            (ids,)
            if parts[0].on == "node"
            else tuple(np.concatenate([part.named_by for part in parts], axis=1)),
            Values.concatenate([part.stored for part in parts], [len(part.ids) for part in parts]),
            np.concatenate(keys) if keys else None,
        )


def decoded(codes: Longs, kind: Kind) -> NDArray[Any]:
    """The values that these codes stand for, with false or 0 for what is absent or malformed."""
    codes = codes.clip(0)
    return codes > 0 if kind is Kind.FLAG else codes.view(np.float64) if kind is Kind.REAL else codes


def union(parts: Sequence[Positions] | Mapping[Any, Positions]) -> Positions:
    """The distinct positions of all parts, ascending."""
    arrays = parts.values() if isinstance(parts, Mapping) else parts
    ordered = np.sort(np.concatenate([NOTHING.positions, *arrays]), kind="stable")
    return np.compress(np.diff(ordered, prepend=-1) != 0, ordered)
