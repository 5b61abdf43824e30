"""The argument and the flags of every command that reads a graph file."""

from pathlib import Path
from typing import Annotated, Any

import typer

from vcc_graphdb.cli.flags import flag, from_flags
from vcc_graphdb.files.options import FileOptions

GraphFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="An edge list, CSV, a workbook, JSON, an export of APOC, DOT, GraphML, GEXF, Parquet or another "
        "graph file, which may be gzipped. With -, standard input.",
    ),
]

FILE_FLAGS = {
    "format": flag("--format", str, "NAME", "The file's format, like table, json, dot or adjlist."),
    "sheet": flag("--sheet", str, "NAME", "The sheet of a workbook: its name, or its number from 1."),
    "source": flag("--source", str, "COLUMN", "The column of the sources: its name, or its number from 1."),
    "target": flag("--target", str, "COLUMN", "The column of the targets."),
    "type_column": flag(
        "--type-column", str, "COLUMN", "The column or attribute with each relationship's type."
    ),
    "nodes": flag("--nodes", list[Path], "FILE", "A table of nodes, with labels and properties. May repeat."),
    "delimiter": flag("--delimiter", str, "CHAR", "What separates the cells: a character, tab or space."),
    "header": flag("--header/--no-header", bool, None, "Whether the table's first row names the columns."),
    "skip_lines": flag("--skip-lines", int, "N", "Leave out the first N lines."),
    "encoding": flag("--encoding", str, "NAME", "The file's code page, like cp1250."),
    "node_name": flag(
        "--node-name", str, "ATTRIBUTE", "What names the nodes where they have ids, like label."
    ),
}


def _file_options(values: dict[str, Any]) -> FileOptions:
    given = {field: value for field, value in values.items() if value is not None}
    return FileOptions(**given | {"nodes": tuple(given.get("nodes", ()))})


with_file_options = from_flags("file_options", FILE_FLAGS, _file_options)
"""Replaces a command's parameter `file_options` by the flags that describe a file."""
