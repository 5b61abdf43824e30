"""What stops working when one vertex or one link fails.

A vertex takes down all that it dominates along the links. Only if something needed is among that does its
failure travel farther, and only those failures are followed one by one, in `propagation`. Along a chain of
links ahead of a need, only the last two vertices are followed, and stand in for the others.
"""

from typing import Any

import numpy as np

from vcc_graphdb.connectivity.arguments import amounts_of, by_edge, chosen_edges, chosen_vertices
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.inputs import accept
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.errors import InputError
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.dominators import DominatorTree
from vcc_graphdb.outage.domination import (
    chains,
    far_reaching,
    propagation_in,
    sole_links,
    subtree_sums,
    working_part,
)
from vcc_graphdb.outage.exact_sums import Amounts
from vcc_graphdb.outage.given_pools import with_pools
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.question import Outages, ResolvedQuestion
from vcc_graphdb.outage.sharing import OnProgress
from vcc_graphdb.support.arrays import Longs


def outages(
    graph: object,
    origins: Any = None,
    destinations: Any = None,
    needs: Any = None,
    weights: Any = None,
    counted: Any = None,
    pools: Any = None,
    assemblies: bool = True,
) -> Outages:
    """What works, what the failure of each vertex and link takes down, and what each vertex hangs on.

    A vertex works while any route leads to it from `origins`, or from it to `destinations`, and all that it
    needs works. `needs` holds the edges whose start needs their end, or is True for all. `weights` are by
    vertex, and only the vertices in `counted` are counted and weighed.

    `pools` lists pairs `(edges, at_least)`: edges with one start, which needs that many of their ends. A
    vertex with needs and no link into it requires no route, unless `assemblies` is False.

    >>> found = outages(Digraph.from_edges([0, 1, 1], [1, 2, 3]), origins=[0], weights=[0, 1, 20, 300])
    >>> found.takes_down.tolist(), found.takes_down_weight.tolist(), found.hangs_on.tolist()
    ([3, 2, 0, 0], [321.0, 320.0, 0.0, 0.0], [0, 1, 2, 2])
    >>> outages(Digraph.from_edges([0, 0, 1, 2], [1, 2, 3, 3]), needs=True, pools=[([0, 1], 1)]).takes_down
    array([0, 0, 0, 3], dtype=int32)
    """
    given = accept(graph)
    if origins is not None and destinations is not None:
        raise InputError("Routes lead from origins or to destinations. Give one of the two, not both.")
    inward = destinations is not None
    ends, argument = (destinations, "destinations") if inward else (origins, "origins")
    if ends is None and needs is None and pools is None:
        raise InputError("Nothing says what it takes to work. Give origins, destinations or needs.")
    if not isinstance(assemblies, bool | np.bool_):
        raise InputError(f"assemblies must be True or False, not {assemblies!r:.80}.")
    question = ResolvedQuestion(
        origins=None if ends is None else chosen_vertices(given, ends, argument),
        inward=inward,
        needs=None if needs is None else chosen_edges(given, needs, "needs"),
        weights=None if weights is None else amounts_of(given, weights, "weight", excused=True),
        counted=None if counted is None else chosen_vertices(given, counted, "counted"),
        may_assemble=None if assemblies else np.zeros(given.graph.n, bool),
    )
    found = find_outages(given.graph, question if pools is None else with_pools(given, question, pools))
    named: dict[str, Any] = {
        field: by_edge(given, values) if field.startswith("edge_") else given.by_vertex(values)
        for field, values in vars(found).items()
    }
    return Outages(**named)


def find_outages(
    graph: Digraph,
    question: ResolvedQuestion,
    on_progress: OnProgress = lambda _: None,
    threads: int | None = None,
) -> Outages:
    """`on_progress` hears the share of the quadratic part that is done, in this thread, and may raise."""
    n = graph.n
    model = working_part(Model.of(graph, question))
    works = model.dominators.place[:n] != NONE
    amounts = Amounts.of(question, works)
    # One number counts both all that a vertex hangs on and, in its upper half, the origins among them.
    shares = works.astype(np.int64)
    if question.origins is not None:
        shares[question.origins & works] += 1 << 32

    totals, hits = _totals(model, amounts.lines, shares, Threads(graph.m, threads), on_progress)

    edges, ends = sole_links(model)
    others = totals - amounts.lines
    harmful = np.flatnonzero(others[0])
    edge_takes_down, weight, edge_weight = filled(graph.m, 0), np.zeros(n), np.zeros(graph.m)
    edge_takes_down[edges] = totals[0, ends]
    if question.weights is not None:
        weight[harmful], edge_weight[edges] = map(amounts.weigh, (others[:, harmful], totals[:, ends]))
    hits -= shares
    takes_down, hangs_on, on_origins = (one.astype(np.int32) for one in (others[0], hits, hits >> 32))
    return Outages(works, takes_down, weight, hangs_on, edge_takes_down, edge_weight, on_origins)


def _totals(
    model: Model, amounts: Longs, shares: Longs, threads: Threads, on_progress: OnProgress
) -> tuple[Longs, Longs]:
    """By vertex: the amounts of what it takes down, and the shares of what it hangs on. Both with its own."""
    tree, far = model.dominators, far_reaching(model)
    totals, near = np.array([subtree_sums(tree, line) for line in amounts]), np.where(far, 0, shares)
    if not far.any():
        return totals, _dominating(tree, near)
    chained, leads, lasts = chains(model, far)
    followed = shares - near
    followed[chained] = 0
    np.add.at(followed, leads, shares[chained])
    between = totals[:, chained] - totals[:, leads]
    lines = np.vstack([amounts, np.ones(model.n, np.int64)]) if len(chained) else amounts
    found, hits = propagation_in(model).totals(followed, lines, threads, on_progress)
    totals[:, far] = found[: len(amounts), far]
    # If the last vertex of a chain takes down the one before it, it takes down the whole chain.
    beyond = found[-1, leads] > found[-1, lasts]
    totals[:, chained] = totals[:, leads] + between * beyond
    near[chained[beyond]] = shares[chained[beyond]]
    np.subtract.at(near, leads[beyond], shares[chained[beyond]])
    return totals, hits + _dominating(tree, near)


def _dominating(tree: DominatorTree, shares: Longs) -> Longs:
    """For each vertex but the root, the sum of the shares of all that dominate it."""
    place, size = tree.place[:-1], tree.size[:-1]
    steps = np.zeros(len(shares) + 3, np.int64)
    steps[place] = shares
    np.subtract.at(steps, place + size, shares)
    return np.cumsum(steps)[place]
