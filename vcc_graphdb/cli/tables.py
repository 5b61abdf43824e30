"""Prints rows as they arrive: as a table, as CSV or as JSON."""

import csv
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from rich.cells import cell_len

from vcc_graphdb.files.spreadsheet import as_text
from vcc_graphdb.support.wording import amount, printable

Rows = Iterable[Sequence[Any]]

_ROWS_THAT_SET_THE_WIDTHS = 10_000


def print_table(columns: Sequence[str], rows: Rows) -> None:
    """Align the columns with spaces, numbers to the right."""
    remaining = iter(rows)
    first = list(islice(remaining, _ROWS_THAT_SET_THE_WIDTHS))
    widths = [max(cell_len(_cell(value)) for value in column) for column in zip(columns, *first, strict=True)]
    numeric = [
        all(type(value) in (int, float) for value in rest) for _, *rest in zip(columns, *first, strict=True)
    ]
    for row in chain([columns, ["-" * width for width in widths]], first, remaining):
        print("  ".join(_padded(row, widths, numeric)).rstrip())
    if not first:
        print("(no rows)")


def print_csv(columns: Sequence[str], rows: Rows) -> None:
    """Lists become JSON, and no text can become a formula."""
    writer = csv.writer(sys.stdout)
    writer.writerow(columns)
    for row in rows:
        writer.writerow(as_text(value) if isinstance(value, str) else _text(value) for value in row)


def print_json_rows(columns: Sequence[str], rows: Rows) -> None:
    """An array with one object a line."""
    print("[", end="")
    for number, row in enumerate(rows):
        print(",\n" if number else "", json.dumps(dict(zip(columns, row, strict=True)), default=str), end="")
    print(" ]")


def _padded(row: Sequence[Any], widths: Sequence[int], numeric: Sequence[bool]) -> Iterator[str]:
    for value, width, to_the_right in zip(row, widths, numeric, strict=True):
        cell = _cell(value)
        padding = " " * (width - cell_len(cell))
        yield padding + cell if to_the_right else cell + padding


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return amount(value)
    return ", ".join(map(_cell, value)) if isinstance(value, list) else printable(_text(value))


def _text(value: Any) -> str:
    if isinstance(value, bool | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None else str(value)
