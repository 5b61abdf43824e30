"""Prints results to stdout. The console reads no markup, so users' text stays text."""

import json

from rich.console import Console

stdout = Console(markup=False, emoji=False, highlight=False)


def print_json(value: object) -> None:
    """Print one JSON value on one line."""
    print(json.dumps(value, default=str), flush=True)
