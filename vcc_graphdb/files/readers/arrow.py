"""Tables whose columns have types: Parquet, and those that a program hands over in memory."""

from functools import cache
from itertools import count
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.cell_contents import check_for_several_names
from vcc_graphdb.files.guessing.columns import choose_ends, holds_numbers
from vcc_graphdb.files.guessing.headers import likely_ends
from vcc_graphdb.files.guessing.signs import MATRIX, has_zeros_of_a_matrix
from vcc_graphdb.files.limits import most_unpacked
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.relationship_table import table_graph
from vcc_graphdb.files.table import Table
from vcc_graphdb.support.wording import in_bytes

_NAMELESS = "__index_level_"
_MATRIX_ROWS = 50


def read_parquet(data: bytes, options: FileOptions) -> FileGraph:
    return read_arrow(parquet_table(data), options, "Parquet")


def read_arrow(stored: pa.Table, options: FileOptions, kind: str = "a table") -> FileGraph:
    table = as_table(stored, of_nodes=False)
    if not (options.format or options.chooses_columns or likely_ends(table.header or ())):
        _check_for_matrix(table, len(stored))
    ends = choose_ends(table, options)
    for position, column in zip(ends[:2], table.ends(ends.source, ends.target), strict=True):
        gaps = pc.equal(column, "") if column.type == pa.string() else column.is_null()
        if pc.any(gaps).as_py():
            raise InputError(
                f"row {pc.index(gaps, True).as_py() + 1} has no text or number in {table.title(position)}. "
                "Remove such rows, or choose other columns with --source and --target."
            )
    if options.format is None and column.type == pa.string():
        check_for_several_names(table, ends, "parquet" if kind == "Parquet" else None)
    return table_graph(table, ends, kind, options)


def as_table(stored: pa.Table, *, of_nodes: bool) -> Table:
    """An index of pandas counts as a column if it has a name, or if it is text that may name nodes."""
    index = None
    for level in (stored.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(level, dict) and level["name"] is not None:  # A range is stored as its bounds.
            numbers = range(level["start"], level["stop"], level["step"])
            if len(numbers) == len(stored) and (index := str(level["name"])) not in stored.column_names:
                stored = stored.append_column(index, [np.asarray(numbers, np.int64)])
        elif isinstance(level, str):
            index = level
    kept = [
        position
        for position, field in enumerate(stored.schema)
        if not field.name.startswith(_NAMELESS) or (of_nodes and not pa.types.is_integer(field.type))
    ]
    stored = stored.select(kept)
    header = ["index" if name.startswith(_NAMELESS) else name for name in stored.column_names]
    opening = f"the columns are {', '.join(map(repr, header))}" if header else "there are no columns"
    plain = cache(lambda position: _plain(stored.column(position)))
    text = cache(lambda position: _as_text(stored.column(position)))
    place = stored.column_names.index(index) if index in stored.column_names else None
    return Table(header, len(header), text, opening, plain, place)


def parquet_table(data: bytes) -> pa.Table:
    """A text that repeats is stored once, so rows are measured in batches that stay within the limit."""
    from pyarrow.parquet import ParquetFile  # Slow to import, and most files are text.

    most, longest, size = most_unpacked(len(data)), 1, 0
    try:
        file = ParquetFile(pa.BufferReader(data))
        coded = ParquetFile(pa.BufferReader(data), read_dictionary=range(len(file.schema)))
        for number, group in enumerate(map(file.metadata.row_group, range(file.num_row_groups))):
            for column, chunk in zip(file.schema, map(group.column, count()), strict=False):
                size += max(chunk.total_uncompressed_size, chunk.num_values * max(4, column.length))
                _check_size(size, most)
                if column.physical_type == "BYTE_ARRAY":
                    length = _longest_text(coded, number, chunk)
                    in_lists = chunk.num_values - group.num_rows  # One row may hold them all.
                    _check_size(length * in_lists, most)
                    longest = max(longest, length)
        batches, size = [], 0
        for batch in file.iter_batches(most // (longest * len(file.schema) or 1) + 1, use_threads=False):
            batches.append(batch)
            size += sum(_plain(column).nbytes for column in pa.table(batch).columns)
            _check_size(size, most)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"this Parquet file is damaged or cut short ({error}). Get a new copy.") from None
    return pa.Table.from_batches(batches, file.schema_arrow)


def _longest_text(coded: Any, group: int, chunk: Any) -> int:
    """Of those that may repeat without taking room: in a dictionary, or as the start of the next."""
    if chunk.has_dictionary_page and chunk.num_values and "DELTA_BYTE_ARRAY" not in chunk.encodings:
        values = next(coded.iter_batches(1, [group], [chunk.path_in_schema])).column(0)
        while pa.types.is_nested(values.type):
            values = values.field(0) if pa.types.is_struct(values.type) else values.values
        if pa.types.is_dictionary(values.type):
            return int(pc.max(pc.binary_length(values.dictionary)).as_py() or 0)
    elif "DELTA_BYTE_ARRAY" not in chunk.encodings:
        return 0
    return int(chunk.total_uncompressed_size)


def _check_size(size: int, most: int) -> None:
    if size > most:
        raise InputError(
            f"this Parquet file unpacks to more than {in_bytes(most)}, the limit for a file of its size. "
            "Save only the columns that you need, or save it as CSV."
        )


def _check_for_matrix(table: Table, rows: int) -> None:
    columns = map(table.column, range(table.width) if 0 < rows <= table.width else ())
    numbers = [column[:_MATRIX_ROWS].to_pylist() for column in columns if holds_numbers(column)]
    cells = [list(row) for row in zip(*numbers, strict=True)]
    if cells and has_zeros_of_a_matrix(cells, rows <= _MATRIX_ROWS):
        raise InputError(f"it looks like {MATRIX.name}. {MATRIX.way_out}, or give --source and --target.")


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The same values in one of the few types that all of Arrow's functions take."""
    kind = column.type
    if pa.types.is_dictionary(kind):
        parts = [_plain(pa.chunked_array([part.dictionary])).take(part.indices) for part in column.chunks]
        return pa.chunked_array([chunk for part in parts for chunk in part.chunks] or [pa.array([], "str")])
    if kind in (pa.large_string(), pa.string_view(), pa.null()):
        return column.cast(pa.string())
    return column.cast(pa.float64()) if pa.types.is_floating(kind) or pa.types.is_decimal(kind) else column


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Empty text stands for a null, and for a value such as a list that cannot name a node."""
    try:
        column = _plain(column) if pa.types.is_dictionary(column.type) else column
        if pa.types.is_floating(column.type) and pc.all(pc.equal(pc.floor(column), column)).as_py():
            column = column.cast(pa.int64())  # pandas turns whole numbers into floats.
        return column.cast(pa.string()).fill_null("")
    except pa.ArrowException:
        return pa.chunked_array([pa.repeat("", len(column))])
