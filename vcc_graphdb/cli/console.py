"""Prints results to stdout. The console reads no markup, so users' text stays text."""

import json
import re

from rich.console import Console

stdout = Console(markup=False, emoji=False, highlight=False)

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    r"""`text` with its control characters spelt out, so that a name cannot steer the terminal.

    >>> print(printable("a\x1b[2Jb"))
    a\x1b[2Jb
    """
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def print_json(value: object) -> None:
    """Print one JSON value on one line."""
    print(json.dumps(value, default=str), flush=True)
