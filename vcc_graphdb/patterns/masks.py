"""Evaluates patterns on columns of values, with the result that the server would give.

A truth is 0 for false, 1 for null and 2 for true, so that AND is the minimum and OR the maximum. Values stay
Python objects, so that no large integer is rounded to a float.
"""

import math
import operator
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.patterns.facts import MISSING, UNUSABLE
from vcc_graphdb.patterns.tree import (
    Among,
    AtEnd,
    Comparison,
    Junction,
    Labelled,
    Missing,
    Not,
    Operand,
    Pattern,
    Property,
    Test,
    Value,
    comparable,
)
from vcc_graphdb.support.arrays import Flags, Ints

Truths = NDArray[np.int8]

_FALSE, _NULL, _TRUE = np.arange(3, dtype=np.int8)
_ABSENT, _BOOLEAN, _NUMBER, _TEXT, _LIST = range(5)
_KINDS = {type(None): _ABSENT, bool: _BOOLEAN, int: _NUMBER, float: _NUMBER, str: _TEXT, list: _LIST}
_BELOW_ZERO = Fraction(-math.ulp(0)) / 2

_SIGNS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_TEXT_TESTS: dict[str, Callable[[str, str], bool]] = {
    "STARTS WITH": str.startswith,
    "ENDS WITH": str.endswith,
    "CONTAINS": operator.contains,
}


class Entities(Protocol):
    """Nodes or relationships, in a fixed order."""

    def __len__(self) -> int: ...

    def labelled(self, name: str, /) -> Flags:
        """Which have this label or type."""

    def values(self, key: str, /) -> Sequence[object]:
        """Each one's property: None where it is absent, else a bool, int, float, str or list."""


class Ends(NamedTuple):
    """The nodes, and the position among them of each relationship's start and of its end."""

    nodes: Entities
    positions: tuple[Ints, Ints]


def matches(
    patterns: Collection[Pattern],
    entities: Entities,
    names: Sequence[str] | None = None,
    ends: Ends | None = None,
) -> Flags:
    """Which entities match any of the patterns. A bare name is looked for in their `names`."""
    evaluation = _Evaluation(entities, ends)
    found = np.zeros(len(entities), bool)
    for pattern in patterns:
        if pattern.name is None:
            found |= evaluation.truths(pattern.test) == _TRUE
    if wanted := {comparable(pattern.name) for pattern in patterns if pattern.name is not None}:
        assert names is not None, "A bare name needs the names."
        found |= np.fromiter(map(wanted.__contains__, map(comparable, names)), bool, len(found))
    return found


class _Column(NamedTuple):
    kinds: NDArray[np.int8]
    values: NDArray[np.object_]
    ranks: NDArray[np.object_]
    """What stands for each value in `<` and its like."""

    @classmethod
    def of(cls, values: Sequence[object]) -> "_Column":
        kinds = np.fromiter(map(_KINDS.__getitem__, map(type, values)), np.int8, len(values))
        ranks = [_rank(one) if type(one) is float and not 0 < abs(one) < 2.0**53 else one for one in values]
        return cls(kinds, *(np.fromiter(column, object, len(values)) for column in (values, ranks)))


def _rank(number: float) -> float | Fraction:
    """Neo4j puts -0.0 just below zero, and a huge float where its shortest decimal form would be."""
    if number == 0:
        return _BELOW_ZERO if math.copysign(1, number) < 0 else number
    return Fraction(repr(number)) if math.isfinite(number) else number


class _Evaluation:
    """Tests the same entities again and again, and fetches each property once."""

    def __init__(self, entities: Entities, ends: Ends | None = None) -> None:
        self._entities, self._ends = entities, ends
        self._columns: dict[str, _Column] = {}

    def truths(self, test: Test) -> Truths:
        match test:
            case Labelled(label):
                return _truths(self._entities.labelled(label))
            case Comparison(left, "<>", right):
                return self.truths(Not(Comparison(left, "=", right)))
            case Comparison(left, sign, right):
                compare = _compare_texts if sign in _TEXT_TESTS else _compare
                return compare(self._column(left), sign, self._column(right))
            case Among(operand, values):
                return _among(self._column(operand), values)
            case Missing(operand):
                return _truths(self._column(operand).kinds == _ABSENT)
            case AtEnd(end, part) if self._ends:
                return _Evaluation(self._ends.nodes).truths(part)[self._ends.positions[end]]
            case Not(part):
                return np.subtract(_TRUE, self.truths(part))
            case Junction("AND", parts):
                return reduce(np.minimum, map(self.truths, parts), np.full(len(self._entities), _TRUE))
            case Junction("OR", parts):
                return reduce(np.maximum, map(self.truths, parts))
        raise AssertionError(f"{test} stands only alone.")

    def _column(self, operand: Operand) -> _Column:
        if not isinstance(operand, Property):
            return _Column._make(np.broadcast_to(one, len(self._entities)) for one in _Column.of([operand]))
        if operand.key not in self._columns:
            self._columns[operand.key] = _Column.of(self._entities.values(operand.key))
        return self._columns[operand.key]


def _truths(flags: Flags) -> Truths:
    return np.where(flags, _TRUE, _FALSE)


def _compare(left: _Column, sign: str, right: _Column) -> Truths:
    """Values of different kinds are unequal, and have no order."""
    present = (left.kinds != _ABSENT) & (right.kinds != _ABSENT)
    truths: Truths = np.where(present & (sign == "="), _FALSE, _NULL)
    alike = present & (left.kinds == right.kinds)
    lists = alike & (left.kinds == _LIST)
    scalars = alike & ~lists
    ones, others = (left.values, right.values) if sign == "=" else (left.ranks, right.ranks)
    with np.errstate(invalid="ignore"):
        truths[scalars] = _truths(_SIGNS[sign](ones[scalars], others[scalars]))
    pairs = zip(left.values[lists], right.values[lists], strict=True)
    truths[lists] = [_compare_lists(one, sign, other) for one, other in pairs]
    return truths


def _compare_lists(left: list[Any], sign: str, right: list[Any]) -> np.int8:
    """The first members that differ decide, and else the lengths. Inside a list, NaN has no order."""
    for one, other in zip(left, right, strict=False):
        if _KINDS.get(type(one)) != _KINDS.get(type(other)) or one != other:
            if sign != "=" and (one != one or other != other):
                return np.int8(_NULL)
            truth: np.int8 = _compare(_Column.of([one]), sign, _Column.of([other]))[0]
            return truth
    return _TRUE if _SIGNS[sign](len(left), len(right)) else _FALSE


def _compare_texts(left: _Column, sign: str, right: _Column) -> Truths:
    truths = np.full(len(left.kinds), _NULL)
    texts = (left.kinds == _TEXT) & (right.kinds == _TEXT)
    holds = map(_TEXT_TESTS[sign], left.values[texts], right.values[texts])
    truths[texts] = _truths(np.fromiter(holds, bool))
    return truths


def _among(column: _Column, values: tuple[Value, ...]) -> Truths:
    """Not even null is in an empty list."""
    truths: Truths = np.where((column.kinds == _ABSENT) & bool(values), _NULL, _FALSE)
    for kind in {_KINDS[type(value)] for value in values}:
        wanted = {value for value in values if _KINDS[type(value)] == kind}
        alike = column.kinds == kind
        truths[alike] = _truths(np.fromiter(map(wanted.__contains__, column.values[alike]), bool))
    return truths


def amounts(values: Sequence[object]) -> NDArray[np.float64]:
    """The reply to an `Amount`, from the values of a file.

    >>> amounts([2, None, "3", True, -0.5, float("nan"), 10**400]).tolist()
    [2.0, -1.0, -2.0, -2.0, -2.0, -2.0, -2.0]
    """
    largest = float(np.finfo(np.float64).max)

    def amount(value: Any) -> float:
        usable = type(value) in (int, float) and 0 <= value <= largest
        return abs(float(value)) if usable else MISSING if value is None else UNUSABLE

    return np.fromiter(map(amount, values), np.float64, len(values))
