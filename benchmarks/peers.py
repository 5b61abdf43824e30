"""Other libraries

Each graph is cut down to its largest SCC, without loops and repeats. Dominators are rooted at its first
vertex. A peer gets its own kind of graph ready-made, while our time includes `Digraph.from_edges`. SageMath
is `passagemath-graphs`. Best of three; the answers are equal.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import igraph
import networkx
import numpy as np
from sage.all__sagemath_graphs import DiGraph

import vcc_graphdb as vcc
from benchmarks.analyses import POINTS, scc_pass
from benchmarks.families import Edges
from benchmarks.graphs import FILES, real_graph
from benchmarks.rows import Row, agree, speedup_row
from benchmarks.timing import side_by_side


def measure(small: bool) -> Iterator[Row]:
    for name in ["C. elegans"] if small else ["Rome", "Wiki-Vote", "Slashdot"]:
        yield from _rows(name, _largest_scc(real_graph(FILES[name])))


def _rows(name: str, edges: Edges) -> Iterator[Row]:
    def row(
        what: str, our_call: Callable[[], Any], their_call: Callable[[], Any], read: Callable[[Any], Any]
    ) -> Row:
        ours, theirs = side_by_side(our_call, their_call)
        agree(f"{what} on {name}", ours.result, read(theirs.result))
        return speedup_row(what, name, ours, theirs)

    def dominators() -> Any:
        return vcc.immediate_dominators(vcc.Digraph.from_edges(*edges), 0)

    def rooted(parents: Any) -> list[int]:
        return [0, *(parents[vertex] for vertex in range(1, edges.n))]

    pairs = list(zip(edges.sources.tolist(), edges.targets.tolist(), strict=True))
    in_sage = DiGraph(pairs, format="list_of_edges").strong_articulation_points
    yield row("Articulation points against SageMath", partial(POINTS.run, edges), in_sage, sorted)
    in_igraph = partial(igraph.Graph(edges.n, pairs, directed=True).dominator, 0)
    yield row("Dominators against igraph", dominators, in_igraph, rooted)
    in_networkx = partial(networkx.immediate_dominators, networkx.DiGraph(pairs), 0)
    yield row("Dominators against NetworkX", dominators, in_networkx, rooted)


def _largest_scc(edges: Edges) -> Edges:
    _, scc = scc_pass(edges)
    inside = scc == np.bincount(scc).argmax()
    ends = np.stack([edges.sources, edges.targets])
    ends = np.unique(ends[:, inside[ends].all(axis=0) & (edges.sources != edges.targets)], axis=1)
    sources, targets = (np.cumsum(inside, dtype=np.int32) - 1)[ends]
    return Edges(np.ascontiguousarray(sources), np.ascontiguousarray(targets), int(inside.sum()))
