"""Cells that stand where a node's name should, but hold several names, an error or a total."""

import logging
import re
from collections import defaultdict

import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.guessing.columns import Ends
from vcc_graphdb.files.table import Table
from vcc_graphdb.support.wording import shown

log = logging.getLogger(__name__)

TOTAL = re.compile(r"(?i)(grand |sub-?)?(totals?|sum|summe|gesamt)(:| ?\(.*\))?")
_ERRORS = ["#REF!", "#N/A", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"]
_MARKS = ";,|\n "
_ROWS_SEARCHED = 10_000


def check_for_errors(table: Table, position: int) -> None:
    column = table.column(position)
    if any(b"#" in bytes(chunk.buffers()[2] or b"") for chunk in column.chunks):
        row = pc.index(pc.is_in(column, pa.array(_ERRORS)), True).as_py()
        if row >= 0:
            raise InputError(
                f"{table.title(position)} holds a spreadsheet's error {column[row]} in place of a name, "
                f"in row {row + 1} of the table. Mend the formula, or remove the row."
            )


def check_for_several_names(table: Table, ends: Ends, table_format: str | None, cure: str = "") -> None:
    """Without a `table_format` by which the user could insist, this only warns. `cure` is for targets."""
    heads = {end: table.column(end)[:_ROWS_SEARCHED] for end in (ends.target, ends.source)}
    for own, other in (heads, reversed(heads)):
        if not pc.any(pc.match_substring_regex(heads[own], f"[{_MARKS}]")).as_py():
            continue
        has_row_each = len(pc.unique(heads[other])) == len(heads[other])
        others = table.column(other) if has_row_each else heads[other]
        if lists := joined_names(set(heads[own].to_pylist()), set(others.to_pylist()), spaces=has_row_each):
            example = shown(max(sorted(lists), key=len))
            problem = (
                f"{table.title(own)} lists several nodes in a cell, like {example!r}. "
                f"{cure * (own == ends.target) or 'Give each of them a row of its own'}."
            )
            if table_format:
                raise InputError(f"{problem} Only if that is one name, give --format {table_format}.")
            log.warning("The table's %s", problem)


def joined_names(cells: set[str], others: set[str], spaces: bool = True) -> dict[str, list[str]]:
    """The cells like `b;c` or `['b', 'c']` with the names in them. `others` stand at the other end.

    The parts of a list are nodes, or change places from cell to cell. Those of `Paris, France` do neither.
    """
    nodes = cells | others
    for mark in _MARKS if spaces else _MARKS.strip(" "):
        lists = {
            cell: [name for part in cell.strip("[]").split(mark) if (name := part.strip("'\" "))]
            for cell in cells - others
            if mark in re.sub(r"&#?\w+;", "", cell) or cell.startswith("[")
        }
        several = [names for names in lists.values() if names[1:]]
        parts = [name for names in lists.values() for name in names]
        # Names of several words are common, so spaces need a cell that is nothing but nodes.
        if not any(mark != " " or others.issuperset(names) for names in several):
            continue
        if sum(name in nodes for name in parts) >= max(2, len(parts) // 2 + 1):
            return lists
        if mark == " " or any(mark in cell for cell in cells & others):
            continue
        places = defaultdict(set)
        for names in several:
            for name in set(names):
                places[name].add(names[0] == name)
        known = sum(name in nodes or len(places[name]) > 1 for name in parts)
        if (mark == ";" and (known or several[1:])) or known >= max(2, len(parts) / 4):
            return lists
    return {}
