"""DIMACS and Matrix Market: the nodes are 1 to n, and a line announces how many edges follow.

pyarrow splits the lines, since igraph reads only DIMACS flow problems and SciPy is not a dependency.
"""

import re
from functools import partial
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from vcc_graphdb.errors import InputError
from vcc_graphdb.files.entities import Traits
from vcc_graphdb.files.graph import FileGraph
from vcc_graphdb.files.limits import MOST_NODES_WITHOUT_EDGES
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.files.values import from_text
from vcc_graphdb.support.arrays import Ints, Longs

_COUNT = r"\s*\b([0-9]{1,18})"


class _Lines(NamedTuple):
    """Trimmed lines, none of them empty or a comment, and where each stands in the file."""

    text: pa.Array
    numbers: Longs

    @classmethod
    def of(cls, data: bytes, comment_marks: str) -> Self:
        whole = pa.array([data], pa.large_binary()).view(pa.large_string())
        text = pc.utf8_trim_whitespace(pc.split_pattern(whole, "\n" if b"\n" in data else "\r").flatten())
        is_kept = pc.and_not(pc.not_equal(text, ""), _starts_with(text, comment_marks))
        return cls(text.filter(is_kept), np.flatnonzero(is_kept.to_numpy(zero_copy_only=False)) + 1)

    def match_first(self, pattern: str) -> re.Match[str] | None:
        return re.fullmatch(pattern, self.text[0].as_py(), re.IGNORECASE) if len(self.text) else None

    def after_first(self) -> Self:
        return type(self)(self.text[1:], self.numbers[1:])

    def fault(self, position: int, problem: str) -> InputError:
        line = self.text[position].as_py()[:80]
        return InputError(f"line {self.numbers[position]} holds {line!r}, {problem}.")

    def require(self, fits: pa.Array, problem: str) -> None:
        if (position := pc.index(fits, False).as_py()) >= 0:
            raise self.fault(position, problem)


def read_dimacs(data: bytes, _: FileOptions) -> FileGraph:
    lines = _Lines.of(data, "cn")  # Comments, and the weights or roles of nodes.
    sizes = lines.match_first(rf"p\s+\w+{_COUNT}{_COUNT}")
    if not sizes:
        raise InputError(
            "a DIMACS file needs a line such as 'p sp NODES ARCS' before its arcs. "
            "Add it; if this is a plain table, give its --delimiter."
        )
    arcs = lines.after_first()
    arcs.require(_starts_with(arcs.text, "ae"), "but an arc is written 'a FROM TO'. Mend or remove the line")
    graph = _numbered_graph(lines, int(sizes[1]), int(sizes[2]), first_word=1, description="DIMACS")
    return graph.two_way(_starts_with(arcs.text, "e").to_numpy(zero_copy_only=False))


def read_matrix_market(data: bytes, _: FileOptions) -> FileGraph:
    banner = re.match(rb"(?i)\s*%+MatrixMarket\s+matrix\s+coordinate[ \t]+\w+[ \t]+([\w-]+)", data)
    if not banner:
        raise InputError(
            "line 1 must be like '%%MatrixMarket matrix coordinate pattern general'. "
            "Save the matrix in sparse form; if this is a plain table, give its --delimiter."
        )
    lines = _Lines.of(data, "%#")
    sizes = lines.match_first(_COUNT * 3)
    if not sizes:
        raise InputError("the line 'ROWS COLUMNS ENTRIES' is missing before the entries. Add it.")
    if int(sizes[1]) != int(sizes[2]):
        raise lines.fault(0, "but the matrix of a graph is square. Give it as many rows as columns")
    description = "Matrix Market, from row to column"
    graph = _numbered_graph(lines, int(sizes[1]), int(sizes[3]), first_word=0, description=description)
    return graph.two_way(np.full(len(graph.sources), banner[1].lower() != b"general"))


def _starts_with(lines: pa.Array, characters: str) -> pa.Array:
    first = pc.binary_slice(lines.view(pa.large_binary()), 0, 1)
    return pc.is_in(first, pa.array(list(characters + characters.upper()), pa.large_binary()))


def _numbered_graph(lines: _Lines, n: int, m: int, *, first_word: int, description: str) -> FileGraph:
    """The graph whose sizes the first line announces, and whose edges are the other lines."""
    edges = lines.after_first()
    words = pc.ascii_split_whitespace(edges.text)
    has_ends = pc.greater_equal(pc.list_value_length(words), first_word + 2)
    edges.require(has_ends, "but an edge has two ends. Complete or remove the line")
    if n > 2 * len(words) + MOST_NODES_WITHOUT_EDGES:
        raise lines.fault(0, "which announces far more nodes than its edges can join. Correct the number")
    sources, targets = (_vertices(edges, pc.list_element(words, first_word + end), n) for end in (0, 1))
    if len(words) != m:
        raise lines.fault(0, f"but {len(words):,} edges follow. Get a whole copy, or correct the number")
    is_weighted = len(words) and len(words[0]) > first_word + 2
    traits = Traits({"weight": partial(_weights, edges.text, first_word + 2)} if is_weighted else {})
    return FileGraph(list(map(str, range(1, n + 1))), sources, targets, description, edge_traits=traits)


def _weights(lines: pa.Array, position: int) -> list[object]:
    return from_text("weight", ["".join(line.split()[position : position + 1]) for line in lines.to_pylist()])


def _vertices(edges: _Lines, words: pa.Array, n: int) -> Ints:
    problem = f"but the nodes are numbered from 1 to {n}. Mend the line"
    edges.require(pc.and_(pc.ascii_is_decimal(words), pc.less(pc.binary_length(words), 19)), problem)
    numbers = words.cast(pa.int64())
    edges.require(pc.and_(pc.greater(numbers, 0), pc.less_equal(numbers, n)), problem)
    return np.asarray(numbers.to_numpy() - 1, np.int32)
