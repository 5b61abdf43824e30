"""The graph that every format is read into."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow as pa

from vcc_graphdb.files.entities import Entities, Traits
from vcc_graphdb.files.table import encoded
from vcc_graphdb.support.arrays import Flags, Ints


@dataclass(frozen=True, eq=False, repr=False)
class FileGraph:
    """Relationship i runs from `names[sources[i]]` to `names[targets[i]]`.

    Names are distinct, except in a property graph, whose nodes have an identity apart from their names.
    """

    names: list[str]
    sources: Ints
    targets: Ints
    description: str
    """How the file was understood, for the summary."""
    node_traits: Traits = field(default_factory=Traits)
    edge_traits: Traits = field(default_factory=Traits)
    """Of the edges as the file lists them, without the mirrors."""
    is_export: bool = False
    """Whether the file is a database's export, whose labels, types and properties `load` keeps unasked."""
    mirrored: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    """The undirected edges, each of which has its reverse at the same place in `mirrors`."""
    ids: list[str] | None = None
    """What the file calls the nodes, where an attribute gives their names."""
    id_spaces: tuple[str, str] = ("", "")
    """Of the sources and the targets. Where they differ, each name begins with its own."""

    @property
    def mirrors(self) -> Ints:
        """The relationships that were added as the reverse of an undirected edge. They come last."""
        return np.arange(len(self.sources) - len(self.mirrored), len(self.sources), dtype=np.int32)

    @cached_property
    def nodes(self) -> Entities:
        properties = {"name": lambda: self.names, **self.node_traits.properties}
        return Entities(len(self.names), replace(self.node_traits, properties=properties))

    @cached_property
    def relationships(self) -> Entities:
        traits = self.edge_traits
        if len(self.mirrored):
            listed = np.arange(len(self.sources) - len(self.mirrored), dtype=np.int32)
            traits = traits.taken(np.concatenate([listed, self.mirrored]))
        return Entities(len(self.sources), traits)

    @classmethod
    def from_columns(cls, sources: pa.ChunkedArray, targets: pa.ChunkedArray, description: str) -> Self:
        """Number the names in two columns of equal length and of one type, text or whole numbers."""
        numbers, ends = encoded(pa.chunked_array(sources.chunks + targets.chunks, sources.type))
        names = ends.cast(pa.string()).to_numpy(zero_copy_only=False).tolist()
        return cls(names, numbers[: len(sources)], numbers[len(sources) :], description)

    def noting(self, *notes: str) -> Self:
        """The same graph, with more remarks in its description."""
        return replace(self, description="; ".join([self.description, *notes]))

    def two_way(self, undirected: Flags) -> Self:
        """Add the reverse of each undirected edge that is not a loop."""
        if not undirected.any():
            return self
        mirrored = np.flatnonzero(undirected & (self.sources != self.targets)).astype(np.int32)
        return replace(
            self.noting("undirected edges read as two-way"),
            sources=np.concatenate([self.sources, self.targets[mirrored]]),
            targets=np.concatenate([self.targets, self.sources[mirrored]]),
            mirrored=mirrored,
        )
