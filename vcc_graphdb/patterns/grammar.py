"""Turns the value of a flag into a pattern, or says where it goes wrong."""

import json
import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import Literal

from vcc_graphdb.errors import InputError
from vcc_graphdb.patterns.tree import Entity, Labelled, Named, Pattern
from vcc_graphdb.patterns.words import PatternError, check_characters
from vcc_graphdb.support.quoting import as_typed, quote
from vcc_graphdb.support.wording import shown

_SHAPES = {"node": "(:{})", "relationship": "[:{}]"}
_PLACEHOLDERS = {"node": "Label", "relationship": "TYPE"}
_CONTEXT = 40


def parse_pattern(
    text: str, flag: str, *, entities: Collection[Entity], bare: Literal["type", "key"] | None
) -> Pattern:
    """The pattern given to `flag`, which takes these `entities`. `bare` is what a value without brackets is.

    >>> pattern = parse_pattern("(n:Pump|Valve WHERE n.kv >= 20)", "--only", entities=["node"], bare=None)
    >>> pattern.entity, pattern.labels, pattern.keys
    ('node', ('Pump', 'Valve'), ('kv',))
    """
    in_brackets = text.lstrip().startswith(("(", "["))
    try:
        check_characters(text)
        if not in_brackets:
            return _bare(text, flag, entities, bare)
        from vcc_graphdb.patterns.syntax import parse_test  # Only now, as lark takes a while to load.

        entity, test = parse_test(text)
        if entity not in entities:
            (taken,) = entities
            raise PatternError(len(text) - len(text.lstrip()), f"It takes {taken}s, as in {_like(entities)}.")
        return Pattern(entity, text, test)
    except PatternError as error:
        cure = str(error)
        if bare == "key" and in_brackets and ":" not in text:
            cure += " A name that begins with a bracket is written ({name: '...'})."
        raise InputError(
            f"{flag} cannot take this pattern, at position {error.position + 1}. {cure}\n"
            + _pointing(text, error.position)
        ) from None


def name_as_pattern(name: str, keys: Sequence[str]) -> str:
    """The text of a pattern for the nodes that have this name under these keys, whatever the key is later.

    >>> print(name_as_pattern("plant", ["name"]), name_as_pattern("17", ["ip", "id"]))
    ({name: "plant"}) (n WHERE n.ip IN ["17", 17] OR n.ip IS NULL AND n.id IN ["17", 17])
    """
    forms = dict.fromkeys(unicodedata.normalize(form, name) for form in ("NFC", "NFD"))
    values = [json.dumps(text, ensure_ascii=False) for text in forms]
    values += [name] * bool(re.fullmatch(r"true|false|-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?", name))
    keys = list(map(as_typed, keys))
    if len(keys) == len(values) == 1:
        return f"({{{keys[0]}: {values[0]}}})"
    cases = (
        "".join(f"n.{earlier} IS NULL AND " for earlier in keys[:place]) + f"n.{key} IN [{', '.join(values)}]"
        for place, key in enumerate(keys)
    )
    return f"(n WHERE {' OR '.join(cases)})"


def _bare(text: str, flag: str, entities: Collection[Entity], bare: str | None) -> Pattern:
    if not text.strip():
        raise InputError(f"{flag} is empty. Give a pattern, like {_like(entities)}.")
    if bare == "key":
        return Pattern("node", text, Named(text))
    if bare == "type":
        return Pattern("relationship", text, Labelled(text))
    word = re.fullmatch(r":?([\w ]+)", text)
    examples = _like(entities, word[1] if word else "")
    raise InputError(f"{flag} takes a pattern in brackets, not {shown(text)}. Write it like {examples}.")


def _like(entities: Collection[Entity], word: str = "") -> str:
    """An example for each kind of entity, in quotes for the shell."""
    name = word if not word or word.isidentifier() else quote(word)
    return " or ".join(f"'{_SHAPES[one].format(name or _PLACEHOLDERS[one])}'" for one in sorted(entities))


def _pointing(text: str, position: int) -> str:
    """The text around a position on one line, and a mark under the position on the next."""
    start, stop = max(position - _CONTEXT, 0), position + _CONTEXT
    line = "".join(letter if letter.isprintable() else " " for letter in text[start:stop])
    before = "  ..." if start else "  "
    return f"{before}{line}{'...' if text[stop:] else ''}\n{' ' * (len(before) + position - start)}^"
