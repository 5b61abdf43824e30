"""Pajek's networks. igraph gives all edges one direction, though a file may have both *Arcs and *Edges."""

import re
from dataclasses import replace

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.guessing.columns import COUNT, NUMBER
from vcc_graphdb.files.limits import MOST_NODES_WITHOUT_EDGES
from vcc_graphdb.files.listing import Listing
from vcc_graphdb.files.naming import naming_problem
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.rows import Row, numbered_lines
from vcc_graphdb.files.values import from_text

_WORD = re.compile(r'"([^"]*+)"|(\S++)')
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist")
_BESIDE_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(data: bytes, options: FileOptions) -> FileGraph:
    listing = Listing(edge_typing=from_text)
    count, section, relation = None, "", ""
    for line, text in numbered_lines(data):
        words = [quoted or bare for quoted, bare in _WORD.findall(text)] if '"' in text else text.split()
        if not words or words[0].startswith(("%", "#")):
            continue
        row, keyword = Row(line, words), words[0].lower()
        if section in _BESIDE_THE_NETWORK and keyword != "*network":
            continue
        if keyword.startswith("*"):
            section, relation = keyword, words[2] if len(words) > 2 and words[1].startswith(":") else ""
            count = _count_after(row, count, len(data))
        elif count is not None and section == "*vertices":
            listing.node(_vertex(row, words[0], count), {"label": words[1]} if len(words) > 1 else {})
        elif count is not None and section in _EDGE_SECTIONS:
            _add_edges(listing, row, count, section, relation)
        elif section:  # What stands above the first section is a title.
            raise _fault(row, "before the line '*Vertices N'. Add that line")
    if count is None:
        raise InputError("a Pajek file needs the line '*Vertices N'. Add it.")
    first = 0 if "0" in listing.nodes or "0" in listing.ends else 1
    announced = map(str, range(first, first + count))
    listing.nodes = {node: {} for node in announced} | listing.nodes
    if options.node_name is None and listing.nodes:
        labels = [str(node.get("label", "")).strip() for node in listing.nodes.values()]
        options = options if naming_problem(labels) else replace(options, node_name="label")
    return listing.graph("Pajek", options)


def _count_after(row: Row, count: int | None, size: int) -> int | None:
    """The number of vertices, as it is known after this line that opens a section."""
    keyword = row.cells[0].lower()
    if keyword in ("*network", "*vertices") and count is not None:
        raise _fault(row, "which starts a second network. Save one network in a file of its own")
    if keyword == "*vertices":
        if len(row.cells) < 2 or not COUNT.fullmatch(row.cells[1]):
            raise _fault(row, "but not the number of vertices. Add it")
        if int(row.cells[1]) > size + MOST_NODES_WITHOUT_EDGES // 10:
            raise _fault(row, "which announces far more nodes than its edges can join. Correct the number")
        return int(row.cells[1])
    if keyword not in ("*network", *_EDGE_SECTIONS, *_BESIDE_THE_NETWORK):
        cure = "Have Pajek save the network as *Arcs and *Edges, not as a matrix"
        raise _fault(row, f"which is not read. {cure}")
    return count


def _add_edges(listing: Listing, row: Row, count: int, section: str, relation: str) -> None:
    words = row.cells
    if words[0].endswith(":"):
        relation, words = words[0][:-1], words[1:]
    is_list = section.endswith("list")
    if len(words) < (1 if is_list else 2):
        raise _fault(row, "but an edge has two ends. Complete or remove the line")
    source = _vertex(row, words[0], count)
    properties = {"weight": words[2]} if words[2:] and not is_list and re.match(NUMBER, words[2]) else {}
    for target in words[1:] if is_list else words[1:2]:
        listing.edge(source, _vertex(row, target, count), properties, relation, section.startswith("*edges"))


def _vertex(row: Row, word: str, count: int) -> str:
    word = word.removeprefix("-")
    if not COUNT.fullmatch(word) or int(word) > count:
        raise _fault(row, f"but the nodes are numbered from 1 to {count}. Mend the line")
    return str(int(word))


def _fault(row: Row, problem: str) -> InputError:
    return InputError(f"line {row.line} holds {row}, {problem}.")
