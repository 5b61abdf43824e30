"""The subset of Cypher that a pattern may use, and the way from its parse tree to a test."""

import re
from functools import cache
from typing import Any, Literal

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from vcc_graphdb.patterns.tree import (
    ALWAYS,
    TEXT_OPERATORS,
    Among,
    AtEnd,
    Comparison,
    Entity,
    Junction,
    Labelled,
    Missing,
    Not,
    Operand,
    Property,
    Test,
    Value,
)
from vcc_graphdb.patterns.words import PatternError, read_name, read_number, read_string

# Within these bounds neither Python's stack nor the server's overflows.
DEEPEST = 30
MOST_TESTS = 200

# The lexer looks only for what may come next, so a keyword is a name wherever only a name can stand.
_GRAMMAR = r"""
start: node | relationship
    | node "-" [relationship] "-" ">" node      -> rightwards
    | node "<" "-" [relationship] "-" node      -> leftwards
node: "(" _inside ")"
relationship: "[" _inside "]"
_inside: [NAME] [_labels] [map] [_WHERE or]

_labels: ":" label_or | label_list
label_list: ":" label (":" label)+              -> and
?label_or: label_and | label_and ("|" label_and)+ -> or
?label_and: label_not | label_not ("&" label_not)+ -> and
?label_not: label | "(" label_or ")" | "!" label_not -> not
label: NAME

map: "{" (entry ("," entry)*)? "}"              -> and
entry: NAME ":" _value

?or: and (_OR and)*
?and: test (_AND test)*
?test: "(" or ")"
    | _NOT test                                 -> not
    | NAME _labels                              -> labelled
    | _operand (COMPARATOR _operand)+           -> comparison
    | _operand TEXT_OPERATOR _operand           -> comparison
    | _operand _IN "[" (_value ("," _value)*)? "]" -> among
    | _operand _IS _NULL                        -> missing
    | _operand _IS _NOT _NULL                   -> present
    | (property | BOOLEAN)                      -> truth
_operand: property | _value
property: NAME "." NAME
_value: STRING | NUMBER | BOOLEAN

_WHERE.2: /where\b/i
_OR.2: /or\b/i
_AND.2: /and\b/i
_NOT.2: /not\b/i
_IN.2: /in\b/i
_IS.2: /is\b/i
_NULL.2: /null\b/i
BOOLEAN.2: /(true|false)\b/i
TEXT_OPERATOR.2: /((starts|ends)\s+with|contains)\b/i
COMPARATOR: /<>|<=|>=|<|>|=/
NAME: /[^\W\d]\w*|(`[^`]*`)+/
STRING: /'([^'\\]|\\.)*'|"([^"\\]|\\.)*"/s
NUMBER: /[-+]?([0-9]*\.)?[0-9]+([eE][-+]?[0-9]+)?(?![\w.])/
%ignore /\s+/
"""

_QUOTE_TEXT = "Put text in quotes, of another kind than those for the shell."
# Each is tried on the pattern with a NUL at the place where it goes wrong. The first that is found counts.
_CURES = (
    (r"\0!=", "Write <> for 'is not equal'."),
    (r"=\0=", "Write a single =."),
    (r"=\0~", "There are no regular expressions here. Use STARTS WITH, ENDS WITH or CONTAINS."),
    (r"\0(&&|\|\|)|&\0&|\|\0\|", "Write AND or OR between conditions, and a single & or | between labels."),
    (r"(?<!\.)\bnull\s*\0|\0null\b", "Nothing equals null. Write IS NULL or IS NOT NULL."),
    (r"\0not\s+in\b", "Put NOT first, as in NOT n.zone IN ['a', 'b']."),
    (r"\0\$", "There are no parameters here. Write the value itself."),
    (r"\0[\u2018\u2019\u201c\u201d]", "Use straight quotes."),
    (r"\0('[^']*|\"[^\"]*|`[^`]*)$", "This quote is never closed."),
    (r"-\s*\0[(>]|^\s*\[.*\]\s*\0-|>\s*\0$", "With its ends, a relationship has one arrow: (:A)-[:T]->(:B)."),
    (r"[)\]]\s*\0[-<,(\[]", "A pattern is one node or one relationship. Repeat the flag for another."),
    (r"\w\0\(", "There are no functions here."),
    (r"\|\s*\0:", "Write the colon only once, as in :A|B."),
    (r"[|&!][^{]*\0:|:\w+:\w+\s*\0[|&]", "Do not mix : with |, & or !. Write & for the colon."),
    (r"[{,]\s*\w+\s*\0[=<>]", "A map is written {key: value}. Other comparisons go after WHERE."),
    (r"\{\s*\0['\"]", "A key has no quotes, or else backticks."),
    (r"\bin\s*\0", "IN takes a list in square brackets."),
    (r"\0\[", "A list can only follow IN."),
    (r"(\{[^}]*:|\[[^:]*|,)\s*\0[^\W\d]", _QUOTE_TEXT),
    (r"([=<>]|with|contains)\s*[^\W\d]\w*\s*\0", _QUOTE_TEXT),
    (r"\b(where|and|or|not)[\s(]+\w+\s*\0", "Put a variable before the key, as in (n WHERE n.size > 1)."),
    (r":\w+(\0[-.]|\s+\0\w+\s*[)\]])", "Put a name with spaces or signs in backticks."),
    (r"\0$", "It ends too early. Close every bracket, and put the whole pattern in quotes for the shell."),
)
_SUBSET = (
    "A pattern has labels or types, a map like {zone: 'north'}, and WHERE with = <> < <= > >=, IN, IS NULL, "
    "STARTS WITH, ENDS WITH, CONTAINS, AND, OR and NOT."
)


def parse_test(text: str) -> tuple[Entity, Test]:
    """What the pattern in brackets picks, and all that it asks of that."""
    try:
        tree: Any = _parser().parse(text)
    except UnexpectedInput as error:
        at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        position = len(text) if at_end else error.pos_in_stream or 0
        marked = f"{text[:position][-200:]}\0{text[position:]}"
        cures = (cure for sign, cure in _CURES if re.search(sign, marked, re.IGNORECASE))
        raise PatternError(position, next(cures, _SUBSET)) from None
    builder = _Builder()
    if tree.data == "start":
        return str(tree.children[0].data), builder.part(tree.children[0])  # type: ignore[return-value]
    left, own, right = (builder.part(part) if part else ALWAYS for part in tree.children)
    ends = enumerate((left, right) if tree.data == "rightwards" else (right, left))
    tests = [*[own] * (own != ALWAYS), *(AtEnd(end, test) for end, test in ends if test != ALWAYS)]
    return "relationship", _joined("AND", tests)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", propagate_positions=True)


class _Builder:
    """Builds the tests of one pattern, and keeps them within the bounds."""

    def __init__(self) -> None:
        self._variable: str | None = None
        self._variables: set[str | None] = set()
        self._tests = 0

    def part(self, tree: Any) -> Test:
        """What stands in one pair of brackets."""
        variable, *parts = tree.children
        self._variable = _name(variable) if variable else None
        if variable and not any(parts) and not variable.islower():
            # Cypher would match everything, but whoever writes (Pump) means the label.
            raise PatternError(_position(variable), f"Without a colon, all would match. Write :{variable}.")
        if variable and self._variable in self._variables:
            raise PatternError(_position(variable), "Give each part a variable of its own.")
        self._variables.add(self._variable)
        return _joined("AND", [self.test(part, 1) for part in parts if part])

    def test(self, tree: Any, depth: int) -> Test:
        if depth > DEEPEST:
            raise PatternError(_position(tree), f"It is nested more than {DEEPEST} deep. Simplify it.")
        match tree.data, tree.children:
            case "and" | "or" as word, parts:
                tests = [self.test(part, depth + 1) for part in parts]
                return _joined("AND" if word == "and" else "OR", tests)
            case "not", [part]:
                return Not(self.test(part, depth + 1))
            case "labelled", [variable, labels]:
                self._check_variable(variable)
                return self.test(labels, depth + 1)
        self._tests += len(tree.children) // 2 if tree.data == "comparison" else 1
        if self._tests > MOST_TESTS:
            raise PatternError(_position(tree), f"It has more than {MOST_TESTS} tests. Use IN with a list.")
        return self._leaf(tree)

    def _leaf(self, tree: Tree[Any]) -> Test:
        first, *rest = tree.children
        match tree.data:
            case "label":
                return Labelled(_name(first))
            case "entry":
                return Comparison(Property(_name(first)), "=", _value(rest[0]))
            case "among":
                return Among(self._operand(first), tuple(map(_value, rest)))
            case "missing":
                return Missing(self._operand(first))
            case "present":
                return Not(Missing(self._operand(first)))
            case "truth":
                return Comparison(self._operand(first), "=", True)
        chain = tree.children  # 1 < n.x <= 5 is two comparisons.
        return _joined("AND", [self._comparison(*chain[i : i + 3]) for i in range(0, len(rest), 2)])

    def _comparison(self, left: Any, sign: Any, right: Any) -> Comparison:
        operator = " ".join(sign.upper().split())
        for side in (left, right):
            if operator in TEXT_OPERATORS and not isinstance(self._operand(side), Property | str):
                raise PatternError(_position(side), f"{operator} compares text. Put this in quotes.")
        return Comparison(self._operand(left), operator, self._operand(right))

    def _operand(self, item: Any) -> Operand:
        if isinstance(item, Token):
            return _value(item)
        variable, key = item.children
        self._check_variable(variable)
        return Property(_name(key))

    def _check_variable(self, variable: Token) -> None:
        name, own, position = _name(variable), self._variable, _position(variable)
        if name in self._variables - {own}:
            raise PatternError(position, f"A WHERE speaks of its own part alone. Move this to {variable}.")
        if name != own:
            cure = f"Write {own}." if own else f"Put {variable} after the first bracket."
            raise PatternError(position, f"The variable {variable} is not defined. {cure}")


def _joined(operator: Literal["AND", "OR"], tests: list[Test]) -> Test:
    return tests[0] if len(tests) == 1 else Junction(operator, tuple(tests))


def _position(item: Any) -> int:
    return int(getattr(item, "meta", item).start_pos)


def _name(token: Any) -> str:
    return read_name(token.value, _position(token))


def _value(token: Any) -> Value:
    if token.type == "BOOLEAN":
        return bool(token.lower() == "true")
    return (read_string if token.type == "STRING" else read_number)(token.value, _position(token))
