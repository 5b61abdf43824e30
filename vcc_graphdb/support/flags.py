"""What a setting or an argument is called on the command line, and the way back."""

import re
import shlex
from collections.abc import Collection, Iterable, Mapping

from vcc_graphdb.support.wording import printable

_IRREGULAR = {
    "labels": "label",
    "types": "type",
    "origins": "from",
    "destinations": "to",
    "certificates": "certificate",
}


def flag_of(name: str) -> str:
    return "--" + _IRREGULAR.get(name, name).replace("_", "-")


def as_words(values: Mapping[str, object]) -> list[str]:
    """The words of a command line that give these values.

    >>> as_words({"origins": ["a", "b"], "weight": None, "header": False})
    ['--from', 'a', '--from', 'b', '--no-header']
    """
    words = []
    for name, given in values.items():
        if isinstance(given, bool):
            opposite = name.removeprefix("no_") if name.startswith("no_") else f"no_{name}"
            words.append(flag_of(name if given else opposite))
        elif given is not None:
            for value in given if isinstance(given, list | tuple) else [given]:
                words += [flag_of(name), str(value)]
    return words


def as_command(words: Iterable[str]) -> str:
    """Quoted for the shell, on one line."""
    return printable(shlex.join(words))


def with_arguments(message: str, names: Collection[str]) -> str:
    """A message for Python's callers, in which these arguments stand for their flags.

    >>> with_arguments("Check --from, and --two-way.", ["origins", "two_way"])
    'Check `origins`, and `two_way`.'
    """
    arguments = {flag_of(name): f"`{name}`" for name in names} | {
        "--no-header": "`header=False`",
        "--output": "`path`",
    }
    return re.sub(r"(?<![\w-])--[a-z][a-z-]*", lambda flag: arguments.get(flag[0], flag[0]), message)
