"""Named graphs for the tests of `explain` and the report."""

from tests.small_graphs import complete, cycle, two_way
from vcc_graphdb.connectivity.digraph import Digraph

DEPOT = [
    *complete(["hub", "north", "south", "west"]),
    *two_way([("hub", "depot"), ("north", "depot"), ("depot", "shed"), ("shed", "loft")]),
    *[("depot", "outlet"), ("outlet", "south"), ("west", "inlet"), ("inlet", "depot"), ("visitor", "hub")],
]
"""Losing the depot has all three effects: on the shed and its loft, on the outlet, and on the inlet."""

DEPOT_IN_A_CITY = [*DEPOT, *two_way(cycle(["hub", "south", *(f"street {number}" for number in range(100))]))]
"""The same failures, in a graph that is too large to draw whole."""


def numbered(edges):
    """The graph of these pairs of names, and the name of each vertex."""
    names = list(dict.fromkeys(name for edge in edges for name in edge))
    vertex = {name: number for number, name in enumerate(names)}
    return Digraph([vertex[tail] for tail, _ in edges], [vertex[head] for _, head in edges]), names


def stars(count, name="{}".format):
    """Separate hubs, each with two spokes."""
    return two_way((name(f"{hub}"), name(f"{hub}{spoke}")) for hub in range(count) for spoke in "ab")
