"""Maximum flows in whole units, and the paths that they take."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import EdgeList, successor_lists
from vcc_graphdb.kernels.containers import blank
from vcc_graphdb.kernels.preflow import maximum_preflow
from vcc_graphdb.kernels.searches import Reach, reach
from vcc_graphdb.support.arrays import Flags, Longs


class FlowNetwork(NamedTuple):
    """The last two of the n vertices are the source and the sink."""

    n: int
    arcs: EdgeList

    @property
    def source(self) -> int:
        return self.n - 2

    @property
    def sink(self) -> int:
        return self.n - 1

    def search(self, start: int, arcs: EdgeList) -> Reach:
        return reach(successor_lists(self.n, arcs), np.arange(self.n) == start)


def maximum_flow(network: FlowNetwork, capacities: Longs) -> tuple[Longs, Flags]:
    """The flow on each arc, and the vertices to which more could be sent from the source.

    Some cut must be below `UNLIMITED`. The flow is pushed backwards from the sink, so all that leaves the
    source arrives, but more may start on the way.
    """
    n, arcs = network
    # In breadth-first order the arcs of a mesh stay close, which halves the time.
    search = network.search(network.source, arcs)
    number = blank(n)
    number[np.append(search.order, np.flatnonzero(~search.reached))] = np.arange(n, dtype=np.int32)
    backwards = EdgeList(number[arcs.heads], number[arcs.tails])
    flow, near = maximum_preflow(n, backwards, capacities, int(number[network.sink]), 0)
    return flow, near[number]


def paths_of(network: FlowNetwork, flow: Longs) -> list[list[int]]:
    """A path from the source to the sink for each unit that leaves the source, with no vertex twice."""
    used = np.flatnonzero(flow)
    tails, heads, left = (values[used].tolist() for values in (*network.arcs, flow))
    exits = defaultdict(list)
    for arc, tail in enumerate(tails):
        exits[tail].append(arc)

    def drain(vertices: list[int], units: int) -> None:
        for vertex in vertices:
            left[exits[vertex][-1]] -= units
            if not left[exits[vertex][-1]]:
                exits[vertex].pop()

    paths = []
    while exits[network.source]:
        path, depth = [network.source], {network.source: 0}
        while (head := heads[exits[path[-1]][-1]]) != network.sink:
            if head in depth:
                cycle = path[depth[head] :]
                drain(cycle, min(left[exits[vertex][-1]] for vertex in cycle))
                while path[-1] != head:
                    del depth[path.pop()]
            else:
                depth[head] = len(path)
                path.append(head)
        drain(path, 1)
        paths.append([*path, network.sink])
    return paths
