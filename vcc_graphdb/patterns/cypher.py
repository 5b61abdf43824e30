"""Writes patterns as Cypher. No text of the user's gets through: names are quoted, values are parameters."""

from collections.abc import Collection, Sequence
from hashlib import sha256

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
    operands,
)
from vcc_graphdb.support.quoting import quote


def name_of(variable: str, keys: Sequence[str]) -> str:
    """A node's name: the first key that it has, as text that always equals itself. Else empty."""
    *firsts, last = (f"toStringOrNull({variable}.{quote(key)})" for key in keys)
    return "coalesce(" + "".join(f"nullIf({text}, ''), " for text in firsts) + f"{last}, '')"


def condition(patterns: Collection[Pattern], variable: str, keys: Sequence[str]) -> str:
    """The condition that the entity matches any of the patterns. It needs their `parameters`.

    It is never null. `CASE` hides it from the planner, which might else scan a label or an index for each
    row, and stays flat however many patterns there are.
    """
    tests = [_expression(pattern.test, variable) for pattern in patterns if pattern.name is None]
    if names := _names(patterns):
        listed = ", ".join(f"${_parameter(name)}" for name in names)
        tests.append(f"normalize({name_of(variable, keys)}) IN [{listed}]")
    return f"CASE {' '.join(f'WHEN {test} THEN true' for test in tests)} ELSE false END" if tests else "false"


def parameters(patterns: Collection[Pattern]) -> dict[str, Value | list[Value]]:
    """The values that a `condition` on these patterns, or on any of them, refers to.

    Each is named after itself, so those of several conditions can be merged for one query.
    """
    parts = (part for pattern in patterns for part in pattern.parts)
    values = [one for part in parts for one in operands(part.test) if not isinstance(one, Property)]
    values += _names(patterns)
    return {_parameter(value): list(value) if isinstance(value, tuple) else value for value in values}


def _names(patterns: Collection[Pattern]) -> list[str]:
    return [comparable(pattern.name) for pattern in patterns if pattern.name is not None]


def _parameter(value: Value | tuple[Value, ...]) -> str:
    """`ascii` tells 1 from 1.0, true and '1', and is the same in every version of Python."""
    return f"value_{sha256(ascii(value).encode()).hexdigest()[:16]}"


def _expression(test: Test, variable: str) -> str:
    def operand(one: Operand) -> str:
        return f"{variable}.{quote(one.key)}" if isinstance(one, Property) else f"${_parameter(one)}"

    match test:
        case Labelled(label):
            return f"{variable}:{quote(label)}"
        case Comparison(left, operator, right):
            return f"{operand(left)} {operator} {operand(right)}"
        case Among(one, values):
            return f"{operand(one)} IN ${_parameter(values)}"
        case Missing(one):
            return f"{operand(one)} IS NULL"
        case AtEnd(end, part):
            return _expression(part, f"{('startNode', 'endNode')[end]}({variable})")
        case Not(part):
            return f"NOT ({_expression(part, variable)})"
        case Junction(operator, parts):
            return "(" + (f" {operator} ".join(_expression(part, variable) for part in parts) or "true") + ")"
    raise AssertionError(f"{test} stands only alone.")
