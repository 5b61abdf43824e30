"""A wide cut

The cheapest nodes between two sides of a two-way grid, with shuffled numbers and random float costs. This is
the hardest case for a flow: all of the grid carries some. Our time includes `Digraph.from_edges` and the
check of the answer, and is the best of three. igraph gets the network ready-made, with an arc for each node,
and finds only the value of a flow in floats, with no cut. The two agree to nine digits.
"""

import math
from collections.abc import Iterator

import igraph
import numpy as np

import vcc_graphdb as vcc
from benchmarks.families import Edges
from benchmarks.rows import Row, agree, at_least, speedup_row
from benchmarks.timing import side_by_side


def measure(small: bool) -> Iterator[Row]:
    side = 20 if small else 316
    random, n = np.random.default_rng(0), side * side
    corner, costs = random.permutation(n).astype(np.int32).reshape(side, side), 0.5 + random.random(n)
    here, there = np.append(corner[:, :-1], corner[:-1]), np.append(corner[:, 1:], corner[1:])
    edges = Edges(np.append(here, there), np.append(there, here), n).by_start()
    origins, destinations = corner[:, 0], corner[:, -1]

    # Node v is the arc from v to n + v. The last two vertices stand for the two sides.
    halved, source, sink = corner[:, 1:-1].ravel(), 2 * n, 2 * n + 1
    tails = [halved, n + edges.sources, np.full(side, source), destinations]
    heads = [n + halved, edges.targets, n + origins, np.full(side, sink)]
    arcs = np.column_stack([np.concatenate(tails), np.concatenate(heads)])
    capacities = np.pad(costs[halved], (0, len(arcs) - len(halved)), constant_values=2 * side).tolist()
    network = igraph.Graph(sink + 1, arcs.tolist(), directed=True)

    ours, theirs = side_by_side(
        lambda: vcc.smallest_cut(vcc.Digraph.from_edges(*edges), origins, destinations, "nodes", costs),
        lambda: network.maxflow_value(source, sink, capacities),
    )
    agree("whether the cut costs what flows", math.isclose(ours.result.cost, theirs.result), True)
    yield speedup_row("A cut against igraph", f"a grid of {n:,} nodes", ours, theirs, at_least(1.1))
