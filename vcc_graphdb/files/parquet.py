"""Parquet: a table with one relationship a row."""

import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.columns import Table, choose_ends
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.options import FileOptions


def read_parquet(data: bytes, options: FileOptions) -> FileGraph:
    from pyarrow.parquet import ParquetFile  # Slow to import, and most files are text.

    try:
        stored = ParquetFile(pa.BufferReader(data)).read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"this Parquet file is damaged or cut short ({error}). Get a new copy.") from None
    header = stored.column_names
    opening = f"the columns are {', '.join(map(repr, header))}"
    table = Table(header, len(header), lambda position: _as_text(stored.column(position)), opening)
    ends = choose_ends(table, options)
    return FileGraph.from_columns(
        _names(table, ends.source), _names(table, ends.target), f"Parquet, {ends.describe(table)}"
    )


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Empty text stands for a null, and for a value such as a list that cannot name a node."""
    try:
        if pa.types.is_floating(column.type) and pc.all(pc.equal(pc.floor(column), column)).as_py():
            column = column.cast(pa.int64())  # pandas turns whole numbers into floats.
        return column.cast(pa.string()).fill_null("")
    except pa.ArrowException:
        return pa.chunked_array([pa.repeat("", len(column))])


def _names(table: Table, position: int) -> pa.ChunkedArray:
    names = table.column(position)
    gap = pc.index(names, "").as_py()
    if gap >= 0:
        raise InputError(
            f"row {gap + 1} has no text or number in {table.title(position)}. "
            "Remove such rows, or choose other columns with --source and --target."
        )
    return names
