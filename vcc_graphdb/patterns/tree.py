"""A parsed pattern. Its labels, its property map and its WHERE all become one tree of tests."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

Entity = Literal["node", "relationship"]
Value: TypeAlias = bool | int | float | str

TEXT_OPERATORS = ("STARTS WITH", "ENDS WITH", "CONTAINS")


@dataclass(frozen=True)
class Property:
    """The value that the entity has under a key."""

    key: str


Operand: TypeAlias = Property | Value


@dataclass(frozen=True)
class Labelled:
    """The node has this label, or the relationship this type."""

    label: str


@dataclass(frozen=True)
class Named:
    """The node's key reads like this."""

    name: str


@dataclass(frozen=True)
class Comparison:
    """The operator is one of `= <> < <= > >=` or of `TEXT_OPERATORS`."""

    left: Operand
    operator: str
    right: Operand


@dataclass(frozen=True)
class Among:
    """Cypher's IN."""

    operand: Operand
    values: tuple[Value, ...]


@dataclass(frozen=True)
class Missing:
    """Cypher's IS NULL."""

    operand: Operand


@dataclass(frozen=True)
class Not:
    """The opposite of a test. That of null is null."""

    part: "Test"


@dataclass(frozen=True)
class Junction:
    """Tests joined by one operator. An AND of none always holds."""

    operator: Literal["AND", "OR"]
    parts: tuple["Test", ...]


@dataclass(frozen=True)
class AtEnd:
    """A test of the node at a relationship's start (0) or end (1), as it is stored."""

    end: int
    part: "Test"


Test: TypeAlias = Labelled | Named | Comparison | Among | Missing | Not | Junction | AtEnd

ALWAYS = Junction("AND", ())


@dataclass(frozen=True)
class Pattern:
    """An entity matches if the test is true of it: neither false nor null."""

    entity: Entity
    text: str
    """As the user gave it."""
    test: Test

    def __str__(self) -> str:
        return self.text

    @property
    def parts(self) -> tuple["Pattern", ...]:
        """Itself, and a pattern for each end that it tests."""
        ends = (test.part for test in leaves(self.test) if isinstance(test, AtEnd))
        return self, *(Pattern("node", self.text, test) for test in ends)

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels or types that it names."""
        return tuple(dict.fromkeys(test.label for test in leaves(self.test) if isinstance(test, Labelled)))

    @property
    def keys(self) -> tuple[str, ...]:
        """The properties that it reads, apart from the key that a bare name is compared with."""
        return tuple(dict.fromkeys(one.key for one in operands(self.test) if isinstance(one, Property)))

    @property
    def name(self) -> str | None:
        """The node's name, if the pattern is nothing but that."""
        return self.test.name if isinstance(self.test, Named) else None

    @property
    def required_labels(self) -> tuple[str, ...]:
        """Labels or types of which every match has at least one. Empty if there is no such guarantee."""
        return _required(self.test)

    @property
    def matches_all(self) -> bool:
        """Whether it tests nothing, like `()` and `[]`."""
        return self.test == ALWAYS


def comparable(name: str) -> str:
    r"""The form in which names are compared, so that it does not matter how an accent was typed.

    >>> comparable("Cafe\u0301") == "Caf\u00e9"
    True
    """
    return unicodedata.normalize("NFC", name)


def id_in(name: str | None) -> int | None:
    """The id that a name like `#12` stands for, unless a node has that very name."""
    return int(name[1:]) if name and re.fullmatch("#[0-9]{1,18}", name) else None


def without_ids(flags: Mapping[str, Iterable[Pattern]]) -> dict[str, list[Pattern]]:
    """No pattern knows a node by its id, so those are looked up once the graph is read."""
    return {flag: [one for one in patterns if id_in(one.name) is None] for flag, patterns in flags.items()}


def leaves(test: Test) -> Iterator[Test]:
    """The tests that are not made of others, from left to right."""
    match test:
        case Not(part):
            yield from leaves(part)
        case Junction(_, parts):
            for part in parts:
                yield from leaves(part)
        case _:
            yield test


def operands(test: Test) -> Iterator[Operand | tuple[Value, ...]]:
    """Every property, value and list of values in a test."""
    for leaf in leaves(test):
        match leaf:
            case Comparison(left, _, right):
                yield from (left, right)
            case Among(operand, values):
                yield from (operand, values)
            case Missing(operand):
                yield operand


def _required(test: Test) -> tuple[str, ...]:
    match test:
        case Labelled(label):
            return (label,)
        case Junction("AND", parts):
            return min(filter(None, map(_required, parts)), key=len, default=())
        case Junction("OR", parts) if all(each := [_required(part) for part in parts]):
            return tuple(dict.fromkeys(label for labels in each for label in labels))
    return ()
