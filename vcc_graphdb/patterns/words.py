"""Reads the names, strings and numbers of a pattern as Cypher does."""

import math
import re

LONGEST_PATTERN = 100_000

_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", "'": "'", '"': '"', "\\": "\\"}
_UNITS = re.compile(r"(?:\\u[0-9a-fA-F]{4})+")
_ESCAPE = re.compile(rf"(?P<units>{_UNITS.pattern})|\\(?P<letter>.)", re.DOTALL)
_NO_TEXT = re.compile("[\0\ud800-\udfff]")
_MOST_DIGITS = len(str(2**63))


class PatternError(Exception):
    """What is wrong at a position, counted from 0, and how to put it right."""

    def __init__(self, position: int, message: str) -> None:
        super().__init__(message)
        self.position = position


def check_characters(text: str) -> None:
    """Refuse what could not be sent to a server, or kept in a run record."""
    if len(text) > LONGEST_PATTERN:
        raise PatternError(
            LONGEST_PATTERN, f"It is longer than {LONGEST_PATTERN:,} characters. Give it in several parts."
        )
    if found := _NO_TEXT.search(text):
        raise PatternError(found.start(), "This is not text. Check the encoding of your terminal or file.")


def read_name(word: str, position: int) -> str:
    r"""A label, type, key or variable, without its backticks.

    >>> print(read_name(r"`caf\u00e9 ``A```", 0))
    café `A`
    """
    if word == "``":
        raise PatternError(position, "A name cannot be empty.")
    if not word.startswith("`"):
        return word
    name = _UNITS.sub(lambda units: _decoded(units[0], position + 1 + units.start()), word[1:-1])
    if "`" in name.replace("``", "") or "\0" in name:
        name = word[1:-1]  # Cypher has no meaning for these escapes, so they are the name's own text.
    return name.replace("``", "`")


def _decoded(units: str, position: int) -> str:
    try:
        return bytes.fromhex(units.replace("\\u", "")).decode("utf-16-be")
    except UnicodeDecodeError:
        raise PatternError(position, "This is half of a surrogate pair. Add the other half.") from None


def read_string(word: str, position: int) -> str:
    r"""What stands between the quotes. A backslash that begins no escape is itself.

    >>> print(read_string(r"'d\'Or \u00e9 C:\data'", 0))
    d'Or é C:\data
    """

    def replace(escape: re.Match[str]) -> str:
        where = position + 1 + escape.start()
        if escape["letter"] == "u":
            raise PatternError(where, r"\u takes four hexadecimal digits. For a backslash, write \\.")
        if escape["letter"]:
            return _ESCAPES.get(escape["letter"], escape[0])
        return _decoded(escape["units"], where)

    return _ESCAPE.sub(replace, word[1:-1])


def read_number(word: str, position: int) -> int | float:
    """An integer of 64 bits, or a finite float."""
    digits = word.lstrip("+-")
    if not digits.isdecimal():
        if math.isinf(number := float(word)):
            raise PatternError(position, "This number is too large for a float.")
        return number
    if digits.startswith("0") and digits != "0":
        raise PatternError(position, "A number cannot begin with 0. If it is text, put it in quotes.")
    if len(digits) > _MOST_DIGITS or not -(2**63) <= int(word) < 2**63:
        raise PatternError(position, "This integer needs more than 64 bits. If it is text, put it in quotes.")
    return int(word)
