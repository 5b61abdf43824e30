"""The few small values that `Settings` become at the door, so that each layer sees only what concerns it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from vcc_graphdb.patterns.grammar import parse_pattern
from vcc_graphdb.patterns.tree import Entity, Pattern
from vcc_graphdb.support.choices import CertificateKind, Method

Patterns = tuple[Pattern, ...]


class PatternFlag(NamedTuple):
    """A flag that takes patterns: about which entities, and what a value without brackets is."""

    name: str
    entities: tuple[Entity, ...]
    bare: Literal["type", "key"] | None

    def parse(self, texts: Iterable[str]) -> Patterns:
        return tuple(parse_pattern(text, self.name, entities=self.entities, bare=self.bare) for text in texts)


PATTERN_FLAGS = {
    "only": PatternFlag("--only", ("node", "relationship"), None),
    "without": PatternFlag("--without", ("node", "relationship"), None),
    "reverse": PatternFlag("--reverse", ("relationship",), "type"),
    "two_way": PatternFlag("--two-way", ("relationship",), "type"),
    "mirrored": PatternFlag("--mirrored", ("relationship",), "type"),
    "origins": PatternFlag("--from", ("node",), "key"),
    "destinations": PatternFlag("--to", ("node",), "key"),
    "needs": PatternFlag("--needs", ("relationship",), "type"),
    "needs_any": PatternFlag("--needs-any", ("relationship",), "type"),
    "needs_most": PatternFlag("--needs-most", ("relationship",), "type"),
    "count": PatternFlag("--count", ("node",), "key"),
}
"""By the name of their setting."""

SCOPE = ("labels", "types", "only", "without", "reverse", "two_way", "mirrored")
QUESTION = (
    "origins",
    "destinations",
    "needs",
    "needs_any",
    "needs_most",
    "at_least",
    "pool_by",
    "no_assemblies",
    "weight",
    "count",
    "fails_together",
)
ASKED = (*SCOPE, "partition_by", *QUESTION, "key")
"""The settings that say which graph is meant and what is asked of it, in the order that is shown."""


def keys_in(key: str | tuple[str, ...] | None) -> tuple[str, ...]:
    """The setting `key` holds one key as it is, and several as a tuple."""
    return (key,) if isinstance(key, str) else key or ()


@dataclass(frozen=True)
class Address:
    """Where to connect, as whom, and how long to wait."""

    uri: str
    username: str
    password: str | None = field(repr=False)
    database: str | None
    ca_file: Path | None
    connect_timeout: float
    transaction_timeout: float


@dataclass(frozen=True)
class Scope:
    """Nodes with any of the labels, and relationships of any of the types among them. None means all."""

    labels: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    partition_by: str | None = None
    key: tuple[str, ...] = field(default=(), compare=False)
    """The properties that name a node to people, if the user chose any."""
    only: Patterns = ()
    without: Patterns = ()
    reverse: Patterns = ()
    two_way: Patterns = ()
    mirrored: Patterns = ()

    @classmethod
    def of(cls, source: Any) -> Self:
        """From settings, or from a run's record, which names these alike."""
        patterns = (
            PATTERN_FLAGS[name].parse(getattr(source, name))
            for name in ("only", "without", "reverse", "two_way", "mirrored")
        )
        return cls(source.labels, source.types, source.partition_by, keys_in(source.key), *patterns)

    @property
    def filters(self) -> dict[str, Patterns]:
        """The patterns that narrow it, by flag."""
        return {
            flag: patterns
            for flag, patterns in (("--only", self.only), ("--without", self.without))
            if patterns
        }

    def scanned(self, entity: Entity) -> tuple[str, ...]:
        """Labels, or types, of which all in scope have one. Empty if there are none such."""
        required = [pattern.required_labels for pattern in self.only if pattern.entity == entity]
        implied = tuple(sorted(set().union(*required))) if all(required) else ()
        return (self.labels if entity == "node" else self.types) or implied

    @property
    def keys(self) -> tuple[str, ...]:
        """The first of these that a node has is its name."""
        return self.key or ("name",)

    def __str__(self) -> str:
        nodes = f"{' or '.join(self.labels)} nodes" if self.labels else "all nodes"
        relationships = f"{' or '.join(self.types)} relationships" if self.types else "all relationships"
        meaning = {
            "only": self.only,
            "without": self.without,
            "reversed": self.reverse,
            "two-way": self.two_way,
            "mirrored": self.mirrored,
        }
        parts = [
            f"{word} {' or '.join(map(str, patterns))}" for word, patterns in meaning.items() if patterns
        ]
        return ", ".join(
            [nodes, relationships, *parts, *([f"by {self.partition_by}"] if self.partition_by else [])]
        )


@dataclass(frozen=True)
class Question:
    """What it takes for a node to work, and how to count those that do not."""

    origins: Patterns = ()
    inward: bool = False
    """Whether routes lead to the origins, which the user calls destinations."""
    needs: Patterns = ()
    weight: str | None = None
    count: Patterns = ()
    needs_any: Patterns = ()
    needs_most: Patterns = ()
    at_least: str | None = None
    pool_by: str | None = None
    no_assemblies: bool = False
    fails_together: tuple[str, ...] = ()

    @classmethod
    def of(cls, source: Any) -> Self | None:
        """From settings or a run's record; None if they ask for no outages."""
        values = {name: getattr(source, name) for name in QUESTION}
        values |= {name: PATTERN_FLAGS[name].parse(values[name]) for name in values.keys() & PATTERN_FLAGS}
        destinations = values.pop("destinations")
        question = cls(
            **values | {"origins": values["origins"] or destinations, "inward": bool(destinations)}
        )
        return question if question.origins or question.all_needs else None

    @property
    def pooled(self) -> Patterns:
        return self.needs_any + self.needs_most

    @property
    def all_needs(self) -> Patterns:
        """What is no link."""
        return self.needs + self.pooled

    @property
    def flag(self) -> str:
        """The one that gives the origins."""
        return "--to" if self.inward else "--from"


@dataclass(frozen=True)
class Pace:
    """How hard to push the server and this machine."""

    batch_size: int = 10_000
    write_rate: float | None = None
    lease_seconds: float = 60
    max_memory: int | None = None
    full_sweep: bool = False


@dataclass(frozen=True)
class Orders:
    """The settings as the layers below need them: checked, with patterns parsed, and with no credential."""

    prefix: str = "vcc"
    scope: Scope = Scope()
    question: Question | None = None
    """None unless outages are asked for."""
    ks: tuple[int, ...] = (2,)
    certificates: tuple[CertificateKind, ...] = ("strong",)
    method: Method = "auto"
    threads: int | None = None
    """The most threads to use; None for one per core. No answer depends on it."""
    pace: Pace = Pace()
    inherited: frozenset[str] = frozenset()
    """The settings whose values are the last run's."""
    replaced: Mapping[str, object] = field(default_factory=dict)
    """The last run's values that have given way to others, by setting."""

    @property
    def asked(self) -> dict[str, Any]:
        """The scope, the question and the key by setting, without what is empty."""
        question = self.question or Question()
        ends = {"origins": (), "destinations": question.origins} if question.inward else {}
        values = vars(self.scope) | vars(question) | ends
        return {name: values[name] for name in ASKED if values.get(name)}

    @property
    def from_last_run(self) -> dict[str, Any]:
        return {name: value for name, value in self.asked.items() if name in self.inherited}

    def differences(self, other: "Orders") -> set[str]:
        """The settings of the scope and the question that differ in more than their spelling."""

        def meaning(orders: Orders, name: str) -> object:
            value = orders.asked.get(name, ())
            return {(one.entity, one.test) for one in value} if name in PATTERN_FLAGS else value

        return {name for name in ASKED if meaning(self, name) != meaning(other, name)} - {"key"}

    @property
    def selectors(self) -> dict[str, Patterns]:
        """The patterns that pick among what is in scope, by flag."""
        flags = {
            PATTERN_FLAGS[name].name: value for name, value in self.asked.items() if name in PATTERN_FLAGS
        }
        return {flag: patterns for flag, patterns in flags.items() if flag not in self.scope.filters}

    @property
    def patterns(self) -> list[Pattern]:
        return [pattern for group in (self.scope.filters | self.selectors).values() for pattern in group]
