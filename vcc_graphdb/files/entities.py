"""The labels, types and properties of a file's nodes or relationships, each parsed when asked for."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain, compress
from typing import TypeVar

import numpy as np

from vcc_graphdb.support.arrays import Flags, Ints

T = TypeVar("T")
Labels = tuple[str, ...]
Codes = tuple[Ints, list[object]]
"""For each entity a position in a list of distinct values, or -1 where it has none."""


@dataclass(frozen=True)
class CodedProperty:
    """A property that has its codes at hand, without a Python object for each entity."""

    codes: Callable[[], Codes]

    def __call__(self) -> list[object]:
        positions, distinct = self.codes()
        return list(map([*distinct, None].__getitem__, positions.tolist()))

    def taken(self, positions: Ints) -> "CodedProperty":
        def codes() -> Codes:
            own, distinct = self.codes()
            chosen = at(own, positions)
            is_used = np.bincount(chosen + 1, minlength=len(distinct) + 1)[1:] > 0
            return at(np.cumsum(is_used, dtype=np.int32) - 1, chosen), list(compress(distinct, is_used))

        return CodedProperty(codes)


def at(codes: Ints, positions: Ints) -> Ints:
    """The codes at these positions, and -1 at position -1."""
    return np.append(codes, np.int32(-1))[positions]


def codes_of(values: Sequence[object]) -> Codes:
    """Values that are equal but of different types stay apart.

    >>> codes_of([1, True, None, [1], 1.0, 1])
    (array([ 0,  1, -1,  2,  3,  0], dtype=int32), [1, True, [1], 1.0])
    """
    keys = [value if isinstance(value, str | None) else (repr(value),) for value in values]
    distinct = dict(zip(keys, values, strict=True))
    distinct.pop(None, None)
    numbers = {key: number for number, key in enumerate(distinct)} | {None: -1}
    return np.fromiter(map(numbers.__getitem__, keys), np.int32, len(keys)), list(distinct.values())


@dataclass(frozen=True)
class Traits:
    """How to get each property, and the labels or the type, with one entry for each entity."""

    properties: Mapping[str, Callable[[], Sequence[object]]] = field(default_factory=dict)
    labels: Callable[[], Sequence[Labels]] | None = None

    def without(self, key: str | None) -> "Traits":
        return Traits({name: own for name, own in self.properties.items() if name != key}, self.labels)

    def taken(self, positions: Ints) -> "Traits":
        """The traits of the entities at these positions. Position -1 is an entity without any."""

        def take(column: Callable[[], Sequence[T]], absent: T) -> list[T]:
            entries = [*column(), absent]
            return [entries[position] for position in positions.tolist()]

        labels = self.labels
        return Traits(
            {
                key: own.taken(positions) if isinstance(own, CodedProperty) else partial(take, own, None)
                for key, own in self.properties.items()
            },
            None if labels is None else lambda: take(labels, ()),
        )


def as_types(kinds: Sequence[str]) -> list[Labels]:
    """Each relationship's type as its labels. Empty text stands for none."""
    labels = {kind: (kind,) if kind else () for kind in set(kinds)}
    return [labels[kind] for kind in kinds]


class Entities:
    """All nodes, or all relationships, in the graph's order. A relationship's type counts as its label."""

    def __init__(self, count: int, traits: Traits) -> None:
        self._count, self._traits = count, traits
        self._parsed: dict[str, Sequence[object]] = {}

    def __len__(self) -> int:
        return self._count

    @property
    def keys(self) -> Collection[str]:
        return self._traits.properties.keys()

    @cached_property
    def label_sets(self) -> Sequence[Labels]:
        """The labels of each entity."""
        return self._traits.labels() if self._traits.labels else [()] * self._count

    @cached_property
    def labels(self) -> Collection[str]:
        """The labels that occur."""
        return tuple(dict.fromkeys(chain.from_iterable(self.label_sets))) if self._traits.labels else ()

    def labelled(self, name: str) -> Flags:
        if name not in self.labels:
            return np.zeros(self._count, bool)
        return np.fromiter((name in labels for labels in self.label_sets), bool, self._count)

    def values(self, key: str) -> Sequence[object]:
        """Each entity's value: None where it has none, else a bool, int, float, str or list."""
        if key not in self.keys:
            return [None] * self._count
        if key not in self._parsed:
            self._parsed[key] = self._traits.properties[key]()
        return self._parsed[key]

    def coded(self, key: str) -> Codes:
        """The same values as `values`, with each distinct one listed once."""
        column = self._traits.properties.get(key)
        return column.codes() if isinstance(column, CodedProperty) else codes_of(self.values(key))
