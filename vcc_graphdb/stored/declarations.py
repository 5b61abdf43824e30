"""What there is to say about a stored property. Each module in `answers/` declares its own."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Self

from vcc_graphdb.patterns.tree import Entity as Entity

FORMAT_VERSION = 3
RUN_LABEL = "VccRun"

ENTITIES: tuple[Entity, ...] = ("node", "relationship")

_K = "{k}"


class Kind(Enum):
    """The values that a property holds. No number is below 0."""

    FLAG = auto()
    COUNT = auto()
    REAL = auto()
    ID = auto()
    """Of a group of nodes, which keeps it from run to run."""
    IDS = auto()
    """Of all the groups that a node is in, ascending."""
    NAMES = auto()
    """Some different texts, ascending."""


@dataclass(frozen=True)
class Property:
    """One property of the stored format."""

    name: str
    """Without the prefix. With `{k}` in it, this declares one property for each k from 2 up."""
    on: Entity
    kind: Kind
    sparse: bool = False
    """Whether it is absent where its answer has nothing to say, rather than on every node in scope.

    A sparse flag is never false. Relationships hold only sparse properties.
    """
    since: int = 1
    """The format version that brought it."""
    indexed: bool = False
    """Whether `--create-indexes` makes an index on it."""
    family: str | None = field(default=None, compare=False)
    """What to call it together with those for other ks."""

    def __str__(self) -> str:
        return f"{self.on}.{self.name}"

    def for_k(self, k: int) -> Self:
        return replace(self, name=self.name.replace(_K, str(k)), family=self.name.replace(_K, "..."))

    def key(self, prefix: str) -> str:
        """What the database calls it."""
        return f"{prefix}_{self.name}"

    def among(self, keys: Iterable[str], prefix: str) -> Iterator[Self]:
        """What this declares, as far as it has one of these keys. A prefix owns no other.

        >>> lists = Property("sets_{k}", "node", Kind.IDS)
        >>> [found.name for found in lists.among(["my_sets_1", "my_x_sets_2", "my_sets_12"], "my")]
        ['sets_12']
        """
        own = re.compile("([2-9]|[1-9][0-9]+)".join(map(re.escape, self.key(prefix).split(_K))))
        for match in filter(None, map(own.fullmatch, sorted(keys))):
            yield self.for_k(int(match[1])) if match.groups() else self


@dataclass(frozen=True)
class Layout:
    """The properties that one command reads and writes: all that the database layer knows of answers."""

    prefix: str
    asked: tuple[Property, ...] = ()
    held: tuple[Property, ...] = ()
    """Ours that the database may hold already, asked for or not. No other needs reading or removing."""
    doubtful: tuple[Property, ...] = ()
    """Not ours yet, and with a key that the database knows."""

    def asked_on(self, entity: Entity) -> list[Property]:
        return [declared for declared in self.asked if declared.on == entity]

    def held_on(self, entity: Entity) -> list[Property]:
        return [declared for declared in self.held if declared.on == entity]
