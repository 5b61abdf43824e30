"""Which two columns of a table hold the sources and the targets."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple, cast

import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.guessing.headers import (
    comparable,
    contradicts,
    import_field,
    likely_ends,
    names_a_value,
    names_one_end,
    twin_titles,
)
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.table import Table

NUMBER = r"^[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?$"
COUNT = re.compile(r"[0-9]{1,18}")

_MOST_COMPARED = 12
_INDEX_TITLES = ("", "unnamed0", "index")
_EDGE_TITLE = re.compile(r"(edge|link|line|arc|rel|relationship|row)(id|no|number)?")
_OVERRIDE = " (--source and --target choose others)"
_NUMBERING = ", as column 1 only numbers the rows" + _OVERRIDE


class Ends(NamedTuple):
    source: int
    target: int
    reason: str = ""

    def describe(self, table: Table) -> str:
        return f"from {table.title(self.source)} to {table.title(self.target)}{self.reason}"


class _Overlap(NamedTuple):
    shared: int
    """The number of values that stand in both columns."""
    either: int

    @property
    def share(self) -> float:
        return self.shared / max(1, self.either)

    @property
    def weight(self) -> float:
        return self.shared * self.share


def choose_ends(table: Table, options: FileOptions) -> Ends:
    """The user's choice, else what the header says, else what the values show."""
    if options.chooses_columns:
        return _chosen_ends(table, options)
    header = table.header or ()
    named = likely_ends(header)
    if len(named) == 1:
        return Ends(*named[0])
    if named:
        raise _doubt(table, "several pairs of columns could be the ends", Ends(*named[0]))
    if any(import_field(name)[0] == "ID" for name in header):
        raise InputError("this is a neo4j-admin file of nodes. Give the one with :START_ID and :END_ID.")
    if table.width < 2:
        raise InputError(f"{table.opening}, but a relationship needs two columns: a source and a target.")
    ends = Ends(0, 1) if table.width == 2 else _ends_among_several(table)
    if header and (why := _against(table, header, ends)):
        values = _values(table)
        every = permutations(range(len(values)), 2)
        pairs = [pair for pair in every if not _against(table, header, Ends(*pair))]
        pair, best = _best_pair(values, pairs or [ends[:2]])
        raise _doubt(table, why, Ends(*pair) if pairs and best.shared else None)
    return ends


def _against(table: Table, header: Sequence[str], ends: Ends) -> str | None:
    """What speaks against two columns that the header does not call the ends."""
    titles, columns = [table.field(end)[0] for end in ends[:2]], [table.column(end) for end in ends[:2]]
    is_apart = cache(lambda: not pc.any(pc.is_in(columns[0], columns[1])).as_py())
    if contradicts(header, ends[:2]) or (names_one_end(titles) and is_apart()):
        return "the header names only one end"
    for title, column in zip(titles, columns, strict=True):
        if names_a_value(title) and (holds_numbers(column) or is_apart()):
            return f"{title!r} does not sound like an end"
    if table.width > 2 and 2 * _loops(table, *ends[:2]) > len(columns[0]) > 2:
        return f"{titles[0]!r} and {titles[1]!r} are the same in most rows"
    return None


def holds_numbers(column: pa.ChunkedArray) -> bool:
    """Whether the column's first values, empty ones aside, are all numbers."""
    head = column.slice(0, 1000)
    return bool(pc.all(pc.match_substring_regex(head.filter(pc.not_equal(head, "")), NUMBER)).as_py())


def _chosen_ends(table: Table, options: FileOptions) -> Ends:
    source = None if options.source is None else position_of(table, options.source, "--source")
    target = None if options.target is None else position_of(table, options.target, "--target")
    pairs = [(0, 1), (1, 0)] if table.width == 2 else likely_ends(table.header or ())
    if source is None or target is None:
        fitting = [pair for pair in pairs if pair[0] == source or pair[1] == target]
        if len(fitting) != 1:
            raise InputError(f"{table.opening}, so the other end is in doubt. Give --source and --target.")
        source, target = fitting[0]
    if source == target:
        raise InputError(f"--source and --target are both {table.title(source)}. Choose two columns.")
    return Ends(source, target)


def position_of(table: Table, choice: str, flag: str) -> int:
    if choice.isascii() and choice.isdigit():
        if not 1 <= int(choice) <= table.width:
            raise InputError(
                f"{flag} is {choice}, but {table.opening}. Give a number from 1 to {table.width}."
            )
        return int(choice) - 1
    header = list(enumerate(table.header or ()))
    found = [position for position, name in header if name == choice] or [
        position for position, name in header if comparable(name) == comparable(choice)
    ]
    if len(found) != 1:
        problem = "several columns have" if found else "no column has"
        raise InputError(
            f"{problem} the name {choice!r}: {table.opening}. "
            f"Give {flag} a column's name, or its number from 1 to {table.width}."
        )
    return found[0]


def _ends_among_several(table: Table) -> Ends:
    header = table.header or ()
    title = comparable(header[0]) if header else None
    if title in _INDEX_TITLES and holds_numbers(table.column(0)) and _all_differ(table.column(0)):
        return _ends_beside_index(table)
    if len(header) == table.width and all(map(names_a_value, header[2:])):
        return Ends(0, 1)
    twins = twin_titles(header)
    if twins is None:
        return _ends_beside_numbering(table) or _ends_by_values(table)
    if twins == (0, 1):
        return _ends_by_values(table)
    names_edges = _EDGE_TITLE.fullmatch(title or "") or (title == "id" and len(header[twins[0]]) == 1)
    share_names = _overlap(*(pc.unique(table.column(end)) for end in twins)).shared > 0
    follow_edge = twins == (1, 2) and (
        (names_edges and (share_names or table.width == 3)) or (share_names and _names_the_rows(table))
    )
    if follow_edge or (twins[0] == 0 and share_names):
        return Ends(*twins, ", as they are called alike" + _OVERRIDE)
    raise _doubt(table, "other columns than the first two are called alike", Ends(*twins))


def _names_the_rows(table: Table) -> bool:
    """Whether the first column has a value of its own for each row, and none that the next two name."""
    own, *others = _values(table)[:3]
    is_apart = not any(_overlap(own, values).shared for values in others)
    return is_apart and _all_differ(table.column(0)) and not holds_numbers(others[0])


def _ends_beside_index(table: Table) -> Ends:
    values = _values(table)
    if table.width == 3 or _overlap(values[1], values[2]).share >= 0.5:
        return Ends(1, 2, _NUMBERING)
    pair, _ = _best_pair(values, list(combinations(range(1, len(values)), 2)))
    raise _doubt(table, "column 1 may only number the rows", Ends(*pair))


def _ends_beside_numbering(table: Table) -> Ends | None:
    """A first column that counts up may number the rows, or hold the nodes of a ring, a path or a tree.

    Numbers of rows share values with numbered nodes by chance, and so do weights. What tells them apart is
    that a graph has few loops, hardly more nodes than relationships, and two ends that range over the nodes.
    """
    if not _counts_up(table.column(0)):
        return None
    values = _values(table)
    pair, best = _best_pair(values, list(combinations(range(1, len(values)), 2)))
    rows, first = len(values[0]), _overlap(values[0], values[1])
    is_graph = 20 * _loops(table, *pair) <= rows and best.share > 0.9
    if pair == (1, 2) and is_graph and 5 <= best.shared <= rows / 1.5:
        return Ends(1, 2, _NUMBERING)
    if _flaws(table, 1, 2) <= _flaws(table, *pair) or _stays_low(values[pair[0]], values[1]):
        pair, best = (1, 2), _overlap(values[1], values[2])
    own, other = _flaws(table, 0, 1), _flaws(table, *pair)
    are_weights = _stays_low(values[pair[1]], values[pair[0]]) and not _descends(table, *pair)
    is_rival = best.shared >= 4 and best.share >= max(0.25, 0.7 * first.share)
    if (are_weights and not _loops(table, 0, 1)) or (other > own and not is_rival) or rows < 3:
        return None
    if _highest(values[pair[1]]) is None and not best.shared:
        return None
    readings = [
        f"{_flags(Ends(*pair))} if column 1 numbers the rows",
        f"{_flags(Ends(0, 1))} if column 1 holds nodes",
    ]
    is_likelier = own < other or first.share >= 0.75 or _descends(table, 0, 1)  # As a ring, a path or a tree.
    advice = readings[:1] if own > other else readings[:: -1 if is_likelier else 1]
    raise _doubt(table, "column 1 may only number the rows", ", or ".join(advice))


def _flaws(table: Table, source: int, target: int) -> int:
    """What is rare in a graph: loops, more nodes than its relationships can join, gaps in their numbers."""
    nodes = pc.unique(pa.chunked_array(table.column(source).chunks + table.column(target).chunks))
    has_gaps = (_highest(nodes) or 0) > len(nodes)
    return _loops(table, source, target) + max(0, len(nodes) - len(table.column(0)) - 1) + has_gaps


def _descends(table: Table, source: int, target: int) -> bool:
    """Whether each target has a lower number than its source, as the parents in a tree have."""
    heads = (table.column(end)[:1000].to_pylist() for end in (source, target))
    return all((len(start), start) > (len(end), end) for start, end in zip(*heads, strict=True))


def _counts_up(column: pa.ChunkedArray) -> bool:
    head = column.slice(0, 1000).to_pylist()
    start = int(head[0]) if head and COUNT.fullmatch(head[0]) else 0
    return len(head) > 1 and head == list(map(str, range(start, start + len(head))))


def _lists_neighbours(table: Table) -> bool:
    """Whether each node has one row, whose further values are other nodes, as in an adjacency list."""
    if not _all_differ(table.column(0)) or _loops(table, 0, 2) or _loops(table, 1, 2):
        return False
    sources, seconds = pc.unique(table.column(0)), pc.unique(table.column(1))
    others = [chunk for position in range(2, table.width) for chunk in table.column(position).chunks]
    further = pc.unique(pa.chunked_array(others))
    further = further.filter(pc.not_equal(further, ""))
    below_second, below_further = _overlap(sources, seconds).shared, _overlap(sources, further).shared
    if not below_second or not below_further:
        return False
    is_tree = below_second + below_further == len(sources) - 1 and not _overlap(seconds, further).shared
    if is_tree and len(further) >= len(seconds) == len(sources):
        return True
    if len(further) < max(2, len(sources) / 4):
        return False
    if holds_numbers(further):
        return below_further > max(2, 0.9 * len(further)) and not _stays_low(further, seconds)
    return 2 * _overlap(further, pc.unique(pa.concat_arrays([sources, seconds]))).shared > len(further)


def _ends_by_values(table: Table) -> Ends:
    """The ends of a graph share many names, since most nodes have relationships in and out."""
    values = [pc.unique(table.column(position)) for position in (0, 1)]
    first = _overlap(*values)
    if table.header is None and len(values[0]) == len(table.column(0)) and _lists_neighbours(table):
        raise _doubt(table, "the third column holds nodes too", Ends(0, 1))
    if first.share >= 0.5:
        return Ends(0, 1)
    others = [table.column(position) for position in range(2, min(table.width, _MOST_COMPARED))]
    values += map(pc.unique, others)
    overlaps = {(a, b): _overlap(values[a], values[b]) for a, b in combinations(range(len(values)), 2)}
    heaviest = max(overlap.weight for overlap in overlaps.values())
    pair, best = next(item for item in overlaps.items() if item[1].weight >= heaviest / 2)
    if pair == (0, 1) or best.shared < 3:
        if first.shared or all(map(holds_numbers, others)):
            return Ends(0, 1)
        example = Ends(*pair) if best.shared else None
        raise _doubt(table, "no name stands in both of the first two columns", example)
    if first.share < 0.05 and best.share > 0.9 and best.shared > max(100, len(values[0])):
        return Ends(*pair, ", the first two that hold the same names" + _OVERRIDE)
    are_numbers = holds_numbers(values[0]) and holds_numbers(values[pair[1]])
    if are_numbers and _flaws(table, 0, 1) <= _flaws(table, *pair):
        pair = 0, 1  # Small whole weights are numbers of nodes by chance.
    raise _doubt(table, "other columns have more names in common than the first two", Ends(*pair))


def _values(table: Table) -> list[pa.Array]:
    return [pc.unique(table.column(position)) for position in range(min(table.width, _MOST_COMPARED))]


def _best_pair(values: list[pa.Array], pairs: list[tuple[int, int]]) -> tuple[tuple[int, int], _Overlap]:
    return max((((a, b), _overlap(values[a], values[b])) for a, b in pairs), key=lambda item: item[1].weight)


def _all_differ(column: pa.ChunkedArray) -> bool:
    return len(pc.unique(column)) == len(column)


def _loops(table: Table, source: int, target: int) -> int:
    return int(pc.sum(pc.equal(table.column(source), table.column(target)), min_count=0).as_py())


def _stays_low(values: pa.Array, nodes: pa.Array) -> bool:
    """Whether whole numbers end well below the numbers of the nodes, as small weights do."""
    highest, last = _highest(values), _highest(nodes)
    return highest is not None and last is not None and highest < 0.7 * last


def _highest(values: pa.Array) -> int | None:
    whole = values.filter(pc.match_substring_regex(values, "^[0-9]{1,18}$"))
    return cast("int | None", pc.max(whole.cast(pa.int64())).as_py())


def _overlap(first: pa.Array, second: pa.Array) -> _Overlap:
    shared = pc.sum(pc.is_in(first, second), min_count=0).as_py()
    return _Overlap(shared, len(first) + len(second) - shared)


def _flags(ends: Ends) -> str:
    return f"--source {ends.source + 1} --target {ends.target + 1}"


def _doubt(table: Table, why: str, example: Ends | str | None) -> InputError:
    """There is no `example` where no two columns look like ends."""
    advice, flags = "Say", f"for example with {_flags(example)}" if isinstance(example, Ends) else example
    if table.width > 2 and table.stored is None and _lists_neighbours(table):
        adjlist = "--format adjlist" + " --header" * (table.header is not None)
        advice = f"If each line holds a node and its neighbours, give {adjlist}. Only if not, say"
    flags = flags or "if any do, with --source and --target"
    return InputError(f"{table.opening}, and {why}. {advice} which hold the ends, {flags}.")
