"""What the graph functions return."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, Self, TypeVar, overload

import numpy as np

from vcc_graphdb.support.arrays import Ints

ByVertex = TypeVar("ByVertex")
Edges = TypeVar("Edges")


@dataclass(frozen=True, eq=False, repr=False)
class Components(Sequence[Ints]):
    """A sequence of sorted vertex arrays, in lexicographic order, held in two flat arrays.

    Component i is `members[offsets[i]:offsets[i + 1]]`.
    """

    offsets: Ints
    members: Ints

    @classmethod
    def from_groups(cls, groups: Iterable[Iterable[int]]) -> Self:
        """Sort any groups of vertices into this form."""
        ordered = sorted(sorted(group) for group in groups)
        offsets = np.cumsum([0, *map(len, ordered)], dtype=np.int32)
        return cls(offsets, np.array([vertex for group in ordered for vertex in group], np.int32))

    @property
    def sizes(self) -> Ints:
        """The number of vertices in each component."""
        return np.diff(self.offsets)

    @property
    def owners(self) -> Ints:
        """For each entry of `members`, the number of its component."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @overload
    def __getitem__(self, index: int) -> Ints: ...
    @overload
    def __getitem__(self, index: slice) -> list[Ints]: ...
    def __getitem__(self, index: int | slice) -> Ints | list[Ints]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[number] for number in chosen]
        return self.members[self.offsets[chosen] : self.offsets[chosen + 1]]

    def __repr__(self) -> str:
        return f"Components({len(self)} with {len(self.members)} members)"


@dataclass(frozen=True, eq=False)
class Impact(Generic[ByVertex]):
    """What the failure of each vertex does to its SCC. Both are 0 unless it is an articulation point."""

    pieces: ByVertex
    """The number of SCCs that the rest falls into."""
    cut_off: ByVertex
    """The number of vertices outside the largest of them."""


@dataclass(frozen=True, eq=False)
class BridgeImpact(Generic[Edges]):
    """What the failure of each strong bridge does to its SCC. The three fields run in parallel."""

    edges: Edges
    """The bridges, in the graph's order."""
    pieces: Ints
    """The number of SCCs that it falls into."""
    cut_off: Ints
    """The number of vertices outside the largest of them."""


@dataclass(frozen=True, eq=False)
class Certificate(Generic[Edges]):
    """Few edges that keep the graph's connectivity, with proof of how few they are."""

    edges: Edges
    """The kept edges, in the graph's order."""
    lower_bound: int
    """No certificate of this kind has fewer edges."""
    ratio: float
    """The number of kept edges over the lower bound; 1.0 where no edge is needed."""


@dataclass(frozen=True, eq=False)
class Cut:
    """What to remove so that no route is left. For a NetworkX graph it is in that graph's names."""

    cost: float | None
    """The members' costs, or their number; 0 if there is no route anyway, None if no cut exists."""
    members: Ints
    """The sorted vertices, or positions of edges. None of them can be spared."""
    routes: list[list[int]]
    """Without costs, a route through each member: they share nothing removable, so no cut is smaller.

    With costs there are none. If no cut exists, this holds one route that cannot be cut.
    """
