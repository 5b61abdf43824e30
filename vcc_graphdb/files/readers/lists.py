"""Text in which one line may give several relationships: adjacency lists, SIF, and names between arrows."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.cell_contents import joined_names
from vcc_graphdb.files.guessing.layout import checked
from vcc_graphdb.files.guessing.signs import ARROW, Head
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.naming import reconciled
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.rows import SPACES, Dialect, Row, numbered_lines, read_rows


def read_adjacency_list(data: bytes, options: FileOptions) -> FileGraph:
    listing, rows = Listing(), [_unlabelled(row.cells) for row in _rows(data, options, "\t;,|")]
    lists = joined_names({cell for cells in rows for cell in cells[1:]}, {cells[0] for cells in rows})
    for source, *cells in rows:
        listing.node(source)
        for target in filter(None, chain.from_iterable(lists.get(cell, [cell]) for cell in cells)):
            listing.edge(source, target)
    return _graph(listing, "adjacency list, from each line's first name to the others", options)


def _unlabelled(cells: list[str]) -> list[str]:
    """The names of a row like `gate: mill, dock`."""
    labelled = re.fullmatch(r"(.*?[^:]):(?:\s+(.*))?", cells[0])
    return [labelled[1], labelled[2] or "", *cells[1:]] if labelled else cells


def read_multiline_list(data: bytes, options: FileOptions) -> FileGraph:
    """NetworkX's form: a node and its degree, and then a line for each neighbour."""
    listing = Listing()
    rows = _rows(re.sub(rb"[ \t]\{[^\r\n]*", b"", data), options, "")
    for row in rows:
        is_opening = len(row.cells) == 2 and re.fullmatch("[0-9]{1,9}", row.cells[1])
        neighbours = list(islice(rows, int(row.cells[1]))) if is_opening else []
        is_complete = is_opening and len(neighbours) == int(row.cells[1])
        if not is_complete or any(other.cells[1:] for other in neighbours):
            raise InputError(
                f"line {row.line} holds {row}, but a multi-line adjacency list has a node and its "
                "degree there, and then as many neighbours. Mend it, or export the graph as GraphML."
            )
        listing.node(row.cells[0])
        for neighbour in neighbours:
            listing.edge(row.cells[0], neighbour.cells[0])
    return _graph(listing, "multi-line adjacency list, from each node to its neighbours", options)


def read_sif(data: bytes, options: FileOptions) -> FileGraph:
    listing = Listing()
    for row in _rows(data, options, "\t"):
        if len(row.cells) == 2:
            raise InputError(
                f"line {row.line} holds {row}, but SIF has a source, a type and targets. "
                "Complete the line; if this is a plain table, give --format table."
            )
        listing.node(row.cells[0])
        for target in filter(None, row.cells[2:]):
            listing.edge(row.cells[0], target, kind=row.cells[1])
    return _graph(listing, "SIF, from each line's first name to those after the type", options)


def read_arrows(data: bytes, options: FileOptions) -> FileGraph:
    listing = Listing()
    for line, text in numbered_lines(data):
        if not (text := text.strip().removesuffix(";")) or text[0] in "#%":
            continue
        parts = ARROW.split(text.partition(" #")[0])
        names = [name.strip() for name in parts[::4]]
        has_more = any(re.search(r"\s[\[:]|[:;] |\t", name) for name in names) or ";" in "".join(names[1:-1])
        if len(names) < 2 or not all(names) or has_more:
            raise InputError(
                f"line {line} holds {Row(line, [text])}, but not just names with an arrow between them. "
                "Mend the line; if this is a table, choose its columns with --source and --target."
            )
        for step, (both, backwards) in enumerate(zip(parts[1::4], parts[3::4], strict=True)):
            source, target = names[step : step + 2][:: -1 if backwards else 1]
            listing.edge(source, target, undirected=bool(both))
    return _graph(listing, "names joined by arrows", options)


def _rows(data: bytes, options: FileOptions, delimiters: str) -> Iterator[Row]:
    """Of `delimiters`, the first that the most lines hold separates the names; without any, spaces do."""
    lines = Head(data).filled
    counts = {SPACES: 0} | {mark: sum(mark in line for line in lines) for mark in delimiters}
    delimiter = checked(options.delimiter or max(counts, key=counts.__getitem__))
    rows = read_rows(data, Dialect.of(delimiter, data), max(0, options.skip_lines) + 1)
    return islice(rows, bool(options.header), None)


def _graph(listing: Listing, description: str, options: FileOptions) -> FileGraph:
    if not listing.ends:
        raise InputError("there are no relationships in it. Each needs a source and a target.")
    return reconciled(listing.graph(description, options))
