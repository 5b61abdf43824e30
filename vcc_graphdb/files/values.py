"""From what a file holds to the values that Cypher would see."""

import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from vcc_graphdb.errors import InputError
from vcc_graphdb.support.wording import shown

_WHOLE = re.compile(r"[-+]?[0-9]{1,19}")
_NUMBER = re.compile(r"[-+]?([0-9]++\.?[0-9]*+|\.[0-9]++)([eE][-+]?[0-9]++)?")
_CODE = re.compile(r"0[0-9]++|[0-9]{20,}+")
_WITH_POINT = re.compile(r"[-+]?([1-9][0-9]{0,2}(,[0-9]{3})++|[0-9]++)(\.[0-9]++)?")
_WITH_COMMA = re.compile(r"[-+]?([1-9][0-9]{0,2}([.\s][0-9]{3})++|[0-9]++)(,[0-9]++)?")
_TRUTHS = {"true": True, "false": False}
_DECLARED_TRUTHS = _TRUTHS | {"1": True, "0": False}
_DECLARED: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
    **dict.fromkeys(("boolean", "bool"), lambda text: _DECLARED_TRUTHS[text.lower()]),
    **dict.fromkeys(("string", "char", "point", "duration", "anyuri"), str),
    **dict.fromkeys(("date", "time", "localtime", "datetime", "localdatetime"), str),
}


def is_type(word: str) -> bool:
    return word.lower().removesuffix("[]") in _DECLARED


def from_text(key: str, cells: Sequence[Any], declared: str = "") -> list[object]:
    """The values of a column of text, in the type that the file declares or else the one that they show.

    >>> from_text("kv", ["20", "0.4", "", "n/a"]), from_text("zip", ["01067", "10115"])
    ([20, 0.4, None, 'n/a'], ['01067', '10115'])
    >>> from_text("load", ["2"], "float"), from_text("ports", ["80;443"], "int[]")
    ([2.0], [[80, 443]])
    """
    texts = [text for text in dict.fromkeys(cells) if text]
    values = [_declared(key, text, declared) for text in texts] if is_type(declared) else _shown(key, texts)
    return list(map(dict(zip(texts, values, strict=True)).get, cells))


def from_objects(_: str, values: Sequence[object]) -> list[object]:
    """Values that have their types already. What no property can hold, like a map, becomes JSON text."""
    return [value if _is_plain(value) or _is_list(value) else as_name(value) for value in values]


def as_name(value: object) -> str:
    """A value as the name of a node. Empty text stands for none.

    >>> as_name(7.0), as_name(None), as_name([0, "a"])
    ('7', '', '[0, "a"]')
    """
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, bool | list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)


def _is_plain(value: object) -> bool:
    return -(2**63) <= value < 2**63 if isinstance(value, int) else isinstance(value, str | float | None)


def _is_list(value: object) -> bool:
    if not isinstance(value, list) or not all(map(_is_plain, value)):
        return False
    kinds = set(map(type, value))
    return kinds <= {int, float} or kinds in ({str}, {bool})


def _declared(key: str, text: str, declared: str) -> object:
    convert = _DECLARED[declared.lower().removesuffix("[]")]
    try:
        if not declared.endswith("[]"):
            value = convert(text)
        elif (value := _json_list(text)) is None:
            value = [convert(part.strip()) for part in text.split(";")]
    except (KeyError, ValueError):
        raise InputError(
            f"The file declares {shown(key)} as {declared}, but it holds {shown(text)}. Correct one of them."
        ) from None
    return from_objects(key, [value])[0]


def _shown(key: str, texts: list[str]) -> Sequence[object]:
    """A few words among numbers, like `n/a`, stay text. One number like `007` shows a column of codes."""
    if key == "name" or any(map(_CODE.fullmatch, texts)):
        return texts
    truths = [_TRUTHS.get(text.lower(), text) for text in texts]
    if 2 * sum(isinstance(truth, bool) for truth in truths) >= len(texts):
        return truths
    if all(text.startswith("[") for text in texts):
        return [text if (items := _json_list(text)) is None else items for text in texts]
    numbers = list(map(_number, _with_plain_digits(texts)))
    if 2 * numbers.count(None) > len(texts):
        return texts
    return [text if number is None else number for text, number in zip(texts, numbers, strict=True)]


def _with_plain_digits(texts: list[str]) -> list[str]:
    """A column must show which of point and comma is its decimal mark; `1,500` alone does not.

    >>> _with_plain_digits(["1.200,5", "1,500"]), _with_plain_digits(["1,200.5", "1,500"])
    (['1200.5', '1.500'], ['1200.5', '1500'])
    """
    if not any("," in text for text in texts):
        return texts
    by_point, by_comma = set(filter(_WITH_POINT.fullmatch, texts)), set(filter(_WITH_COMMA.fullmatch, texts))
    if by_point < by_comma:
        return [re.sub(r"[.\s]", "", text).replace(",", ".") if text in by_comma else text for text in texts]
    if by_point > by_comma:
        return [text.replace(",", "") if text in by_point else text for text in texts]
    return texts


def _number(text: str) -> float | None:
    if _WHOLE.fullmatch(text):
        return int(text) if _is_plain(int(text)) else None
    return float(text) if _NUMBER.fullmatch(text) else None


def _json_list(text: str) -> object:
    with suppress(ValueError, RecursionError):
        if text.startswith("[") and _is_list(items := json.loads(text)):
            return items
    return None
