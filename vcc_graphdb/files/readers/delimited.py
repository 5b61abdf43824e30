"""Edge lists, CSV and TSV: one relationship a row."""

import logging
import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.cells import Body, read_columns
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.cell_contents import TOTAL, check_for_errors, check_for_several_names
from vcc_graphdb.files.guessing.columns import Ends, choose_ends
from vcc_graphdb.files.guessing.first_rows import check_for_lists, starts_with_counts, starts_with_header
from vcc_graphdb.files.guessing.headers import likely_ends
from vcc_graphdb.files.guessing.layout import DELIMITERS, Layout, find_layout, usual_width
from vcc_graphdb.files.limits import most_entries
from vcc_graphdb.files.naming import reconciled
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.readers import export_tables
from vcc_graphdb.files.relationship_table import table_graph
from vcc_graphdb.files.rows import SPACES, Row
from vcc_graphdb.files.table import Table, stands_in
from vcc_graphdb.support.arrays import is_symmetric
from vcc_graphdb.support.wording import shown

log = logging.getLogger(__name__)

_KONECT = re.compile(rb"\s*[%#][ \t]*(sym|bip)([ \t]+[\w-]+)?[ \t]*[\r\n]")
_ONLY_NAMES = re.compile(rb'(?i)\s*"?(id|name|node)"? *[\r\n]')
_RULE = re.compile(r":?-{3,}:?")
_SNAP_UNDIRECTED = re.compile(rb"\s*# Undirected graph\b")


def read_delimited(data: bytes, options: FileOptions, sheet: str | None = None) -> FileGraph:
    layout = find_layout(data, options)
    kind = f"sheet {shown(sheet)}" if sheet else f"{_called(layout.dialect.delimiter)}-separated"
    has_own_ends = options.source in (None, "_start") and options.target in (None, "_end")
    if export_tables.is_apoc_header(layout.sample[0].cells) and has_own_ends:
        return export_tables.read_apoc_table(read_headed_table(data, options), options)
    is_bloom = "~start_node_labels" in layout.sample[0].cells and not options.chooses_columns
    if options.node_name is not None and not is_bloom:
        raise InputError(
            "it is a table of relationships, to which --node-name does not apply without --nodes."
        )
    layout, notes = _from_first_relationship(data, layout, options)
    first, body = layout.sample[0], _body(data, layout, options)
    columns = read_columns(body)
    has_header = starts_with_header(layout, columns, options)
    if has_header:
        columns = [column.slice(1) for column in columns]
    elif has_header is None:
        notes.append(f"line {first.line} taken as a relationship (--header makes it a header)")
    if len(columns[0]) == 0:
        raise InputError(f"there are no relationships below the header in line {first.line}. Add some rows.")
    header = first.cells if has_header else layout.header_above
    table = Table(header, body.width, columns.__getitem__, f"line {first.line} holds {first}")
    table = table if options.chooses_columns else export_tables.with_ends_from_names(table)
    ends = choose_ends(table, options)
    if options.format is None:
        _check_names(table, ends, None if sheet else layout.dialect.delimiter)
    _check_ends(table, ends, body, bool(has_header))
    _check_titles(layout.titles, table, ends)
    if is_bloom and table.field(ends.source)[0] == "~start_node_id":
        return export_tables.read_bloom_table(table, ends, options)
    table = _without_repeated_header(_without_rule(table, ends), ends)
    return reconciled(_graph(data, table, ends, kind, options).noting(*notes))


def read_headed_table(data: bytes, options: FileOptions) -> Table:
    """A table whose first row is known to be its header."""
    options = replace(options, header=True)
    if options.delimiter is None and _ONLY_NAMES.match(data):
        options = replace(options, delimiter="tab")
    layout = find_layout(data, options)
    body, first = _body(data, layout, options), layout.sample[0]
    columns = read_columns(body)
    if layout.header_above is None:
        columns = [column.slice(1) for column in columns]
    header = layout.header_above or first.cells
    return Table(header, len(header), columns.__getitem__, f"line {first.line} holds {first}")


def _from_first_relationship(data: bytes, layout: Layout, options: FileOptions) -> tuple[Layout, list[str]]:
    """The layout without a line of counts, and notes on all that is left out."""
    notes = [_left_out(layout.titles)] if layout.titles else []
    first, *below = layout.sample

    def rows_below() -> int:
        return len(read_columns(Body(data, layout.dialect, below[0].line, 2, ragged=True))[0])

    if options.header is None and not options.skip_lines and starts_with_counts(layout.sample, rows_below):
        notes.append(f"line {first.line} left out as the counts of nodes and edges (--no-header keeps it)")
        layout = replace(layout, sample=below)
    if options.format is None and not options.header and not layout.header_above:
        check_for_lists(layout)
    if _has_numbered_ends(options) and len({len(row.cells) for row in layout.sample}) > 1:
        notes.append("rows differ in length, and each gives one relationship")
    return layout, notes


def _has_numbered_ends(options: FileOptions) -> bool:
    return all(end and re.fullmatch("[0-9]+", end) for end in (options.source, options.target))


def _body(data: bytes, layout: Layout, options: FileOptions) -> Body:
    first, ragged = layout.sample[0], _has_numbered_ends(options)
    if ragged:
        width = max(2, *(len(row.cells) for row in layout.sample))
    elif layout.header_above and not layout.header_above[0]:
        width = len(layout.header_above)
    elif options.header or likely_ends(first.cells):
        width = max(2, len(first.cells))
    elif layout.dialect.delimiter == SPACES:
        width = usual_width(layout.sample)
    else:
        width = max(len(first.cells), usual_width(layout.sample))
    if width > 16 and width * max(data.count(b"\n"), data.count(b"\r")) > most_entries(len(data)):
        raise InputError(
            f"it has {width:,} columns, but nearly all of its rows are far shorter. Remove some columns."
        )
    return Body(data, layout.dialect, first.line, width, ragged)


def _check_ends(table: Table, ends: Ends, body: Body, has_header: bool) -> None:
    sides = {"source": ends.source, "target": ends.target}
    roles = {position: role for role, end in sides.items() for position in table.parts(end)}
    for position, role in roles.items():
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
        if stands_in(next(filter(None, title.cells)), columns):
            raise InputError(
                f"line {title.line} holds {title}, which may be a title or a damaged "
                f"relationship. Mend the line, or leave it out with --skip-lines {title.line}."
            )


def _check_names(table: Table, ends: Ends, delimiter: str | None) -> None:
    sources, targets = table.column(ends.source), table.column(ends.target)
    check_for_errors(table, ends.source)
    check_for_errors(table, ends.target)
    last = [column[-1].as_py() for column in (sources, targets)]
    is_total = TOTAL.fullmatch(last[0]) and last[1] and table.header
    if is_total and not any(stands_in(name, [sources[:-1], targets[:-1]]) for name in last):
        log.warning("The last row, %r, is taken as a relationship. If it is a total, remove it.", last[0])
    cure = ""
    if delimiter and (table.width, ends.source) == (2, 0):
        header = " --header" * (table.header is not None)
        cure = f"Read it with --format adjlist --delimiter {_called(delimiter)}{header}"
    check_for_several_names(table, ends, "table" if delimiter else "workbook", cure)


def _without_rule(table: Table, ends: Ends) -> Table:
    """Markdown and SQL shells underline the header."""
    cells = (table.column(end)[0].as_py() for end in (ends.source, ends.target))
    if table.header is None or not all(map(_RULE.fullmatch, cells)):
        return table
    return table.where(pa.chunked_array([np.arange(len(table.column(0))) > 0]))


def _without_repeated_header(table: Table, ends: Ends) -> Table:
    """Files that were joined end to end repeat their header."""
    if table.header is None or max(ends.source, ends.target) >= len(table.header):
        return table
    sources, targets = table.column(ends.source), table.column(ends.target)
    source_title, target_title = table.header[ends.source], table.header[ends.target]
    keep = pc.or_(pc.not_equal(sources, source_title), pc.not_equal(targets, target_title))
    if pc.all(keep).as_py():
        return table
    kept = [sources.filter(keep), targets.filter(keep)]
    return table if stands_in(source_title, kept) or stands_in(target_title, kept) else table.where(keep)


def _graph(data: bytes, table: Table, ends: Ends, kind: str, options: FileOptions) -> FileGraph:
    """KONECT and SNAP say in a first comment that the edges have no direction."""
    konect = _KONECT.match(data)
    if konect and konect[1] == b"bip":
        graph = table_graph(table, ends, kind, options, ("left", "right"))
        graph = graph.noting("bipartite, so the names begin with left: and right:")
    else:
        graph = table_graph(table, ends, kind, options)
    if len(graph.mirrored):
        return graph
    if konect or (_SNAP_UNDIRECTED.match(data) and not is_symmetric(graph.sources, graph.targets)):
        return graph.two_way(np.ones(len(graph.sources), bool))
    return graph


def _called(delimiter: str) -> str:
    return next((name for name, character in DELIMITERS.items() if character == delimiter), repr(delimiter))


def _left_out(titles: list[Row]) -> str:
    first, last = titles[0].line, titles[-1].line
    lines = f"line {first}" if first == last else f"lines {first} to {last}"
    return f"{lines} left out as a title"
