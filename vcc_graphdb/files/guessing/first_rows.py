"""What the first rows of delimited text are: a header, counts, relationships, or lists of neighbours."""

import logging
import re
from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.guessing.columns import COUNT, NUMBER, holds_numbers
from vcc_graphdb.files.guessing.headers import plain_ends, sounds_like_header
from vcc_graphdb.files.guessing.layout import Layout
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.rows import Row
from vcc_graphdb.files.table import stands_in

log = logging.getLogger(__name__)

_MADE_UP_TITLE = re.compile(r"(V|X|Var|_c|[Cc]ol(umn)?[ _]?|[Ff]ield[ _]?)[0-9]+")


def starts_with_header(layout: Layout, columns: list[pa.ChunkedArray], options: FileOptions) -> bool | None:
    """Whether the first row names the columns. None if only its looks speak for a relationship."""
    first, *sample = layout.sample
    if options.header is not None:
        return options.header and not (layout.header_above and layout.header_above[0] == "")
    if plain_ends(first.cells) or _has_made_up_titles(first, sample):
        return True
    if layout.header_above or len(first.cells) < 2:
        return False
    if any(end and not end.isdigit() for end in (options.source, options.target, options.type_column)):
        return True
    below = [column.slice(1) for column in columns]
    if _may_be_numbered_titles(layout):
        if not stands_in("0", below[:2]) and not stands_in("1", below[:2]):
            raise _header_or_not(first)
        if not stands_in("0", below[:2]):
            log.warning("Line 1 is taken as a relationship. If pandas wrote it as a header, give --header.")
        return None
    over_numbers = [cell for cell, column in zip(first.cells, below, strict=False) if holds_numbers(column)]
    worded = sounds_like_header(first.cells)
    if not worded and over_numbers and all(re.match(NUMBER, cell) for cell in over_numbers):
        return False
    if _values_recur(first.cells, below):
        return False
    is_over_index = not first.cells[0] and holds_numbers(below[0])
    if worded or is_over_index or any(cell and not re.search(r"\d", cell) for cell in over_numbers):
        return True
    if 2 * sum(_shape(row) == _shape(first) for row in sample) >= len(sample):
        return None if sample else False
    raise _header_or_not(first)


def _may_be_numbered_titles(layout: Layout) -> bool:
    """pandas calls columns without names 0, 1 and so on."""
    first, *below = layout.sample
    is_csv = first.line == 1 and not layout.dialect.delimiter.isspace()
    return is_csv and len(below) > 1 and first.cells == list(map(str, range(len(first.cells))))


def _header_or_not(first: Row) -> InputError:
    return InputError(
        f"line {first.line} holds {first}, which may be a header or a relationship. "
        f"Say which with --header or --no-header, or leave it out with --skip-lines {first.line}."
    )


def _has_made_up_titles(first: Row, sample: list[Row]) -> bool:
    """What pandas (`,0,1`), R (`V1,V2`) and others call columns that have no names."""
    if len(first.cells) > 2 and first.cells == ["", *map(str, range(len(first.cells) - 1))]:
        return True
    are_titles = len(first.cells) > 1 and all(map(_MADE_UP_TITLE.fullmatch, first.cells))
    return are_titles and bool(sample) and not any(_MADE_UP_TITLE.match(row.cells[0]) for row in sample)


def starts_with_counts(sample: list[Row], rows_below: Callable[[], int]) -> bool:
    """Whether the first row gives the numbers of nodes and of edges, as `n m`, `n n m` or `m n`."""
    first, *below = sample
    ends = {cell for row in below for cell in row.cells[:2]}
    has_form = len(first.cells) == 2 or (len(first.cells) == 3 and first.cells[0] == first.cells[1])
    if len(below) < 2 or not has_form or not all(map(COUNT.fullmatch, [*first.cells, *ends])):
        return False
    nodes, edges, highest = int(first.cells[0]), int(first.cells[-1]), max(map(int, ends))
    is_turned = len(below) == nodes > edges == len(ends) >= highest
    if not is_turned:
        has_other_ids = len(ends) == nodes and ends.isdisjoint(first.cells)
        if (highest > nodes and not has_other_ids) or len(ends) > nodes or 2 * edges < len(below):
            return False
        rows, pairs = rows_below(), {tuple(row.cells[:2]) for row in below}
        may_run_both_ways = rows > len(below) or pairs == {pair[::-1] for pair in pairs}
        if rows != edges and not (rows == 2 * edges and may_run_both_ways):
            return False
        stands_out = edges > nodes or all(len(row.cells) > len(first.cells) for row in below)
        if rows == edges and highest <= nodes and stands_out:
            return True
    if _closes_ring(sample):
        return False
    raise InputError(
        f"line {first.line} holds {first}, which may be the counts of nodes and edges, or a relationship. "
        f"Leave it out with --skip-lines {first.line}, or keep it with --no-header."
    )


def _closes_ring(sample: list[Row]) -> bool:
    """Whether each node has one relationship out and one in, with the first row and thus not without it."""
    sources, targets = ({cell for row in sample for cell in row.cells[end : end + 1]} for end in (0, 1))
    return sources == targets and len(sources) == len(sample) and sample[0].cells[0] != sample[0].cells[1]


def check_for_lists(layout: Layout) -> None:
    """Rows of differing lengths may each name several targets, of which two columns would hold only one."""
    cells_below = {cell for row in layout.sample for cell in row.cells}
    sample = [title for title in layout.titles if not cells_below.isdisjoint(title.cells)] + layout.sample
    rows = [row.cells for row in sample]
    before_colons = {match[1] for cells in rows if (match := re.match(r"([^:]+):(\s|$)", cells[0]))}
    if len(before_colons) == len(rows) > 1:
        raise _list_of_targets(sample[0], "an adjacency list", "adjlist")
    widths = set(map(len, rows))
    if len(widths - {1}) < 2 or sounds_like_header(rows[0]) or not all(map(all, rows)):
        return
    names = {cell for cells in rows for cell in cells[:2]}
    seconds = {cells[1] for cells in rows if len(cells) > 1}
    are_relations = 2 not in widths and 2 * len(seconds) <= len(rows)
    if are_relations and seconds.isdisjoint(cells[0] for cells in rows):
        names = {cell for cells in rows for cell in cells[:3:2]}
        surplus, key, meaning = [cell for cells in rows for cell in cells[3:]], "sif", "SIF"
    elif len({cells[0] for cells in rows}) == len(rows):
        surplus, key, meaning = [cell for cells in rows for cell in cells[2:]], "adjlist", "an adjacency list"
    else:
        return
    known = sum(cell in names for cell in surplus)
    are_alike = len({cell.isdigit() for cell in [*surplus, *(cells[0] for cells in rows)]}) == 1
    if (known >= 2 and 2 * known > len(surplus)) or (len(widths - {1}) > 2 and are_alike):
        if all(set(rows[0]).isdisjoint(cells) for cells in rows[1:]):
            key += f" (and --header, if line {sample[0].line} is one)"
        raise _list_of_targets(max(sample, key=lambda row: len(row.cells)), meaning, key)


def _list_of_targets(row: Row, meaning: str, key: str) -> InputError:
    return InputError(
        f"line {row.line} holds {row}, so this looks like {meaning}, with several "
        f"targets a line. Read it with --format {key}; if it is a table after all, give --format table."
    )


def _values_recur(cells: list[str], columns: list[pa.ChunkedArray]) -> bool:
    """Whether two of a row's values, or half of them, stand in other rows that are no copies of it."""
    differs = pc.or_(pc.not_equal(columns[0], cells[0]), pc.not_equal(columns[1], cells[1]))
    if not pc.all(differs).as_py():
        columns = [column.filter(differs) for column in columns]
    filled = [cell for cell in cells if cell]
    wanted, found = pa.array(filled, pa.string()), set()
    for column in columns:
        found.update(pc.unique(column.filter(pc.is_in(column, wanted))).to_pylist())
    return sum(cell in found for cell in filled) >= min(2, len(filled) / 2)


def _shape(row: Row) -> list[tuple[int, bool]]:
    """What codes of one kind have in common: a digit, or else their length; and a dot or none."""
    return [(0 if re.search(r"\d", cell) else len(cell), "." in cell) for cell in row.cells[:2]]
