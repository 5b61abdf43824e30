"""Edge lists, CSV, TSV and `neo4j-admin` CSV: one relationship a row."""

import re
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.cells import Body, read_columns
from vcc_graphdb.files.columns import NUMBER, Ends, Table, choose_ends, holds_numbers
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.headers import import_field, likely_ends, plain_ends, sounds_like_header
from vcc_graphdb.files.layout import DELIMITERS, Layout, find_layout, usual_width
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.rows import SPACES, Row
from vcc_graphdb.files.spelling import reconciled


def read_delimited(data: bytes, options: FileOptions) -> FileGraph:
    layout = find_layout(data, options)
    first = layout.sample[0]
    body = _body(data, layout, options)
    columns = read_columns(body)
    has_header = _starts_with_header(layout, columns, options)
    header = first.cells if has_header else layout.commented_header
    if has_header:
        columns = [column.slice(1) for column in columns]
    if len(columns[0]) == 0:
        raise InputError(f"there are no relationships below the header in line {first.line}. Add some rows.")
    table = Table(header, body.width, columns.__getitem__, f"line {first.line} holds {first}")
    ends = choose_ends(table, options)
    _check_ends(table, ends, body, has_header)
    _check_titles(layout.titles, table, ends)
    graph = FileGraph.from_columns(
        *_names(table, ends), f"{_kind(layout.dialect.delimiter)}, {ends.describe(table)}"
    )
    return reconciled(graph.noting(_left_out(layout.titles)) if layout.titles else graph)


def _body(data: bytes, layout: Layout, options: FileOptions) -> Body:
    first = layout.sample[0]
    numbers = [int(end) for end in (options.source, options.target) if end and re.fullmatch("[0-9]+", end)]
    ragged = len(numbers) == 2
    if ragged:
        width = max(2, *(len(row.cells) for row in layout.sample))
    elif options.header or likely_ends(first.cells):
        width = max(2, len(first.cells))
    elif layout.dialect.delimiter == SPACES:
        width = usual_width(layout.sample)
    else:
        width = max(len(first.cells), usual_width(layout.sample))
    return Body(data, layout.dialect, first.line, width, ragged)


def _starts_with_header(layout: Layout, columns: list[pa.ChunkedArray], options: FileOptions) -> bool:
    """Whether the first row names the columns. It is weighed against all the rows below it."""
    first, *sample = layout.sample
    if options.header is not None:
        return options.header
    if plain_ends(first.cells):
        return True
    if layout.commented_header or len(first.cells) < 2:
        return False
    if any(end and not end.isdigit() for end in (options.source, options.target)):
        return True
    below = [column.slice(1) for column in columns]
    over_numbers = [cell for cell, column in zip(first.cells, below, strict=False) if holds_numbers(column)]
    worded = sounds_like_header(first.cells)
    if not worded and over_numbers and all(re.match(NUMBER, cell) for cell in over_numbers):
        return False
    if _values_recur(first.cells, below):
        return False
    if worded or any(cell and not re.search(r"\d", cell) for cell in over_numbers):
        return True
    if 2 * sum(_shape(row) == _shape(first) for row in sample) >= len(sample):
        return False
    raise InputError(
        f"line {first.line} holds {first}, which may be a header or a relationship. "
        f"Say which with --header or --no-header, or leave it out with --skip-lines {first.line}."
    )


def _values_recur(cells: list[str], columns: list[pa.ChunkedArray]) -> bool:
    """Whether two of a row's values, or half of them, stand in other rows that are no copies of it."""
    differs = pc.or_(pc.not_equal(columns[0], cells[0]), pc.not_equal(columns[1], cells[1]))
    if not pc.all(differs).as_py():
        columns = [column.filter(differs) for column in columns]
    filled = [cell for cell in cells if cell]
    return sum(_stands_in(cell, columns) for cell in filled) >= min(2, len(filled) / 2)


def _stands_in(value: str, columns: list[pa.ChunkedArray]) -> bool:
    return any(pc.index(column, value).as_py() >= 0 for column in columns)


def _shape(row: Row) -> list[int]:
    """What codes of one kind have in common: a digit, or else their length."""
    return [0 if re.search(r"\d", cell) else len(cell) for cell in row.cells[:2]]


def _check_ends(table: Table, ends: Ends, body: Body, has_header: bool) -> None:
    for role, position in (("source", ends.source), ("target", ends.target)):
        gap = pc.index(table.column(position), "").as_py()
        if gap >= 0:
            row = next(islice(body.rows(), gap + has_header, None))
            raise InputError(
                f"line {row.line} has no {role} in {table.title(position)}: it holds {row}. "
                "Complete or remove the line, or choose other columns with --source, --target or --delimiter."
            )


def _check_titles(titles: list[Row], table: Table, ends: Ends) -> None:
    """A damaged first row looks like a title, but it names a node."""
    columns = [table.column(ends.source), table.column(ends.target)]
    for title in titles:
        if _stands_in(next(filter(None, title.cells)), columns):
            raise InputError(
                f"line {title.line} holds {title}, which may be a title or a damaged "
                f"relationship. Mend the line, or leave it out with --skip-lines {title.line}."
            )


def _names(table: Table, ends: Ends) -> tuple[pa.ChunkedArray, pa.ChunkedArray]:
    sources, targets = table.column(ends.source), table.column(ends.target)
    if table.header is None or max(ends.source, ends.target) >= len(table.header):
        return sources, targets
    source_title, target_title = table.header[ends.source], table.header[ends.target]
    # Files that were joined end to end repeat their header.
    keep = pc.or_(pc.not_equal(sources, source_title), pc.not_equal(targets, target_title))
    if not pc.all(keep).as_py():
        kept = [sources.filter(keep), targets.filter(keep)]
        if not _stands_in(source_title, kept) and not _stands_in(target_title, kept):
            sources, targets = kept
    # In two id spaces of `neo4j-admin import`, one id means two nodes.
    source_space, target_space = import_field(source_title)[1], import_field(target_title)[1]
    if source_space == target_space:
        return sources, targets
    return (
        pc.binary_join_element_wise(source_space, sources, ":"),
        pc.binary_join_element_wise(target_space, targets, ":"),
    )


def _kind(delimiter: str) -> str:
    names = {character: name for name, character in DELIMITERS.items()}
    return f"{names.get(delimiter, repr(delimiter))}-separated"


def _left_out(titles: list[Row]) -> str:
    first, last = titles[0].line, titles[-1].line
    lines = f"line {first}" if first == last else f"lines {first} to {last}"
    return f"{lines} left out as a title"
