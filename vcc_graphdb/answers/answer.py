"""What an answer says about itself. All that reads, writes, counts or checks answers works from this."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.analysis.stable_ids import Groups
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.orders import QUESTION, Orders
from vcc_graphdb.stored.contents import Positions, Scalars, Values, decoded, union
from vcc_graphdb.stored.declarations import Entity, Property
from vcc_graphdb.summary import WORST_POINTS, Summary, Tally
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.verifiers.verdict import Verdict

Judgement = tuple[Sequence[Property], Verdict]
"""Some properties, and what is wrong with them."""


class Found(NamedTuple):
    """One answer for one graph."""

    values: Mapping[Property, Scalars | Groups]
    """Groups get their ids later, from those that their members hold."""
    figures: Mapping[str, Any]
    """For the summary. Those of separate graphs are added up."""


class Row(NamedTuple):
    """One node of a ranking in the summary."""

    score: tuple[float, ...]
    """The higher, the nearer the top."""
    node: int
    """-1 if the row is about none."""
    fields: dict[str, Any]


class Census(NamedTuple):
    """About how many nodes in scope have each label, and how many relationships each type."""

    labels: Mapping[str, int]
    types: Mapping[str, int]

    @staticmethod
    def some(labels: Iterable[str]) -> list[str]:
        """As many as are worth counting for a hint."""
        return sorted(labels)[:30]


class Directory(NamedTuple):
    """What a summary may look up about a graph, of which the analysis knows only the shape."""

    names_of: Callable[[list[int]], Sequence[str]]
    census: Callable[[], Census]
    labels_of: Callable[[list[int]], Sequence[Sequence[str]]]


@dataclass(frozen=True)
class Watch:
    """A set of nodes or relationships whose coming and going a run reports."""

    name: str
    """The summary's `changes` have it after `new_` and after `gone_`."""
    signs: tuple[Property, ...]
    """An entity is one if any of these is true, or above 0."""
    total: Callable[[Tally], int | None]
    """How many there are; None if that run did not look."""
    worst_by: Property | None = None
    blind_to: Collection[str] = QUESTION
    """The settings that may differ between two runs that are compared."""
    stored: bool = True
    """If not, the signs are among an answer's `marks`."""
    negated: bool = False
    """Whether the members are those whose sign is false."""

    @property
    def on(self) -> Entity:
        return self.signs[0].on

    def among(self, values: Values) -> Positions:
        if self.negated:
            column: Scalars = values[self.signs[0]]
            return column.positions.compress(column.codes == 0)
        return union([values[sign].positive for sign in self.signs])


@dataclass(frozen=True)
class Answer:
    """One question that a run answers."""

    name: str
    declared: tuple[Property, ...]
    find: Callable[[Study], Found]
    """The study computes what this takes from it, once for all answers."""
    chosen: Callable[[Orders], Iterable[Property]] | None = None
    """The properties that orders ask for, if that is not always all."""
    on_request: bool = False
    """Whether a flag asks for it, so that a run cannot do without it."""
    check: Callable[[Study, Values], Iterable[Judgement]] = lambda study, stored: ()
    """For `verify`: judges the stored values that are asked for, by code that shares nothing with `find`."""
    unique: bool = True
    """Whether just one set of values is right, so that `verify` can compare with a fresh one."""
    watches: tuple[Watch, ...] = ()
    rankings: Mapping[str, Callable[[Study, Values], list[Row]]] = field(default_factory=dict)
    """By their place in the summary, like `worst_points`, with a dot to go inside a part of it."""
    merges: Mapping[str, Callable[[list[Row], Directory], dict[str, Any]]] = field(default_factory=dict)
    """For the rankings that are more than a list of nodes: the fields that the rows of all batches give."""
    marks: Callable[[Study], Mapping[Property, Scalars]] = lambda study: {}
    """Flags on nodes that are never stored, but tell changes apart."""
    conclude: Callable[[Summary, Orders, Directory], Summary] = lambda summary, orders, directory: summary
    """Adds or warns of what only the sum of all batches shows."""
    sorted_by: tuple[Property, ...] = ()
    """What puts a row near the top of a result table."""

    def asked(self, orders: Orders) -> tuple[Property, ...]:
        return self.declared if self.chosen is None else tuple(self.chosen(orders))


def worst_first(scores: NDArray[Any], count: int) -> Ints:
    """The positions of the `count` highest scores. Those that are not above 0 are left out."""
    positions = np.flatnonzero(scores > 0)
    return positions[np.argsort(-scores[positions], kind="stable")[:count]].astype(np.int32)


def worst_rows(values: Values, by: Sequence[Property], shown: Sequence[Property]) -> list[Row]:
    """The few nodes with the highest values of some properties, each with those that are `shown`."""
    nodes = values[by[0]].positive
    if len(nodes) > WORST_POINTS:
        codes = values[by[0]].at(nodes)
        nodes = nodes[codes >= np.partition(codes, -WORST_POINTS)[-WORST_POINTS]]
    nodes = nodes[np.lexsort([-values[declared].at(nodes) for declared in reversed(by)])[:WORST_POINTS]]
    columns = {one: decoded(values[one].at(nodes), one.kind).tolist() for one in (*by, *shown)}
    return [
        Row(tuple(columns[one][rank] for one in by), node, {one.name: columns[one][rank] for one in shown})
        for rank, node in enumerate(nodes.tolist())
    ]


def by_position(values: Values, declared: Property, count: int) -> NDArray[Any]:
    """The value of each of `count` entities, with false or 0 where it has none."""
    return decoded(values[declared].spread(count), declared.kind)
