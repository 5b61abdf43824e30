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
        help="An edge list, CSV, TSV, DIMACS, GML, GraphML, Matrix Market or Parquet file, "
        "which may be gzipped. With -, standard input.",
    ),
]

_FLAGS = {
    "source": flag("--source", str, "COLUMN", "The column of the sources: its name, or its number from 1."),
    "target": flag("--target", str, "COLUMN", "The column of the targets."),
    "delimiter": flag("--delimiter", str, "CHAR", "What separates the cells: a character, tab or space."),
    "header": flag("--header/--no-header", bool, None, "Whether the table's first row names the columns."),
    "skip_lines": flag("--skip-lines", int, "N", "Leave out the first N lines."),
    "encoding": flag("--encoding", str, "NAME", "The file's code page, like cp1250."),
    "node_name": flag("--node-name", str, "ATTRIBUTE", "What names the nodes of GML or GraphML, like id."),
}


def _file_options(values: dict[str, Any]) -> FileOptions:
    return FileOptions(**{field: value for field, value in values.items() if value is not None})


with_file_options = from_flags("file_options", _FLAGS, _file_options)
"""Replaces a command's parameter `file_options` by the flags that describe a file."""
