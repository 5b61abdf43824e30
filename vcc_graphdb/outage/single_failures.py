"""What stops working when one vertex or one link fails.

A vertex takes down all that it dominates along the links. Only if something needed is among that does its
failure travel farther, and only those failures are followed one by one, in `propagation`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from vcc_graphdb.connectivity.arguments import amounts_of, by_edge, chosen_edges, chosen_vertices
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.inputs import accept
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.errors import InputError
from vcc_graphdb.kernels.adjacency import Adjacency
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.dominators import DominatorTree, sole_entries
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.outage.exact_sums import digits_of
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.propagation import Propagation, survivors
from vcc_graphdb.outage.question import Outages, ResolvedQuestion
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at


def outages(
    graph: object,
    origins: Any = None,
    destinations: Any = None,
    needs: Any = None,
    weights: Any = None,
    counted: Any = None,
) -> Outages:
    """What works, what the failure of each vertex and link takes down, and what each vertex hangs on.

    A vertex works while any route leads to it from `origins`, or from it to `destinations`, and all that it
    needs works. `needs` holds the edges whose start needs their end, or is True for all. `weights` are by
    vertex, and only the vertices in `counted` are counted and weighed.

    >>> found = outages(Digraph.from_edges([0, 1, 1], [1, 2, 3]), origins=[0], weights=[0, 1, 20, 300])
    >>> found.takes_down.tolist(), found.takes_down_weight.tolist(), found.hangs_on.tolist()
    ([3, 2, 0, 0], [321.0, 320.0, 0.0, 0.0], [0, 1, 2, 2])
    """
    given = accept(graph)
    if origins is not None and destinations is not None:
        raise InputError("Routes lead from origins or to destinations. Give one of the two, not both.")
    inward = destinations is not None
    ends, argument = (destinations, "destinations") if inward else (origins, "origins")
    if ends is None and needs is None:
        raise InputError("Nothing says what it takes to work. Give origins, destinations or needs.")
    question = ResolvedQuestion(
        origins=None if ends is None else chosen_vertices(given, ends, argument),
        inward=inward,
        needs=None if needs is None else chosen_edges(given, needs, "needs"),
        weights=None if weights is None else amounts_of(given, weights, "weight", excused=True),
        counted=None if counted is None else chosen_vertices(given, counted, "counted"),
    )
    found = find_outages(given.graph, question)
    by_vertex: list[Any] = [found.works, found.takes_down, found.takes_down_weight, found.hangs_on]
    return Outages(
        *map(given.by_vertex, by_vertex),
        *(by_edge(given, values) for values in (found.edge_takes_down, found.edge_takes_down_weight)),
    )


def find_outages(
    graph: Digraph,
    question: ResolvedQuestion,
    on_progress: Callable[[float], None] = lambda _: None,
    threads: int | None = None,
) -> Outages:
    """`on_progress` hears the share of the quadratic part that is done, in this thread, and may raise."""
    n = graph.n
    model = working_part(Model.of(graph, question))
    tree = model.dominators
    works = tree.place[:n] != NONE
    counted = works if question.counted is None else works & question.counted
    digits = digits_of(np.zeros(0) if question.weights is None else np.where(counted, question.weights, 0))
    amounts = np.vstack([counted, *digits.lines], dtype=np.int64)

    # Until their own share is taken off below, the totals and hits include each vertex itself.
    totals = np.array([_subtree_sums(tree, line) for line in amounts])
    far = far_reaching(model)
    hits = _dominating(tree, works & ~far)
    if far.any():
        propagation = Propagation(_without_ways_back(model))
        totals[:, far], far_hits = propagation.totals(far, amounts, Threads(graph.m, threads), on_progress)
        hits += far_hits

    edges, ends = _sole_links(model)
    others = totals - amounts
    edge_takes_down = filled(graph.m, 0)
    edge_takes_down[edges] = totals[0, ends]
    weight, edge_weight = np.zeros(n), np.zeros(graph.m)
    if digits.exponents:
        harmful = np.flatnonzero(others[0])
        with np.errstate(over="ignore", invalid="ignore"):
            weight[harmful] = digits.rounded(others[1:, harmful])
            edge_weight[edges] = digits.rounded(totals[1:, ends])
        if not (np.isfinite(weight).all() and np.isfinite(edge_weight).all()):
            raise InputError("The weights add up to more than a float can hold. Give them in a larger unit.")
    hangs_on = (hits - works).astype(np.int32)
    return Outages(works, others[0].astype(np.int32), weight, hangs_on, edge_takes_down, edge_weight)


def working_part(model: Model) -> Model:
    """An equal supply in which exactly the working vertices have a route, with as few needs as may be.

    A source with one need that is on no cycle might as well be fed by what it needs. That leaves trees of
    needs to the dominators. Such links stand for no edge.
    """
    if not model.has_needs:
        return model
    works = survivors(model, np.zeros(model.n, bool))
    if not works.all():
        model = model.within(works)
    needed, needing = model.needs
    one_need = filled(model.n)
    one_need[needing] = needed
    several = flags_at(needing[needed != one_need[needing]], model.n)
    block = strong_components(model.effects)
    as_link = (model.sources & ~several)[needing] & (block[needed] != block[needing])
    rest = model.keeping(~model.sources[model.links.heads], ~as_link)
    return replace(
        rest,
        sources=model.sources & ~flags_at(needing[as_link], model.n),
        links=rest.links.followed_by(model.needs.take(as_link)),
        link_edges=np.append(rest.link_edges, filled(int(as_link.sum()))),
    )


def far_reaching(model: Model) -> Flags:
    """The vertices that are needed, or dominate one that is."""
    needed = flags_at(model.needs.tails, model.n)
    return _subtree_sums(model.dominators, needed) > 0 if model.has_needs else needed


def _without_ways_back(model: Model) -> Model:
    """No route takes a link to a dominator of its own start. Without those, a two-way tree is no mesh."""
    (tails, heads), (_, place, size) = model.links, model.dominators
    offset = place[tails] - place[heads]
    onward = (offset < 0) | (offset >= size[heads])
    return model if onward.all() else model.keeping(onward, np.ones(len(model.need_edges), bool))


def _subtree_sums(tree: DominatorTree, values: Longs | Flags) -> Longs:
    """For each vertex but the root, the sum over all that it dominates. Unreached ones must have 0."""
    place, size = tree.place[:-1], tree.size[:-1]
    before = np.zeros(len(values) + 2, np.int64)
    before[place + 1] = values
    np.cumsum(before, out=before)
    sums: Longs = before[place + size] - before[place]
    return sums


def _dominating(tree: DominatorTree, chosen: Flags) -> Longs:
    """For each vertex but the root, how many of the chosen ones dominate it."""
    first, size = tree.place[:-1][chosen], tree.size[:-1][chosen]
    steps = -np.bincount(first + size, minlength=len(chosen) + 2)
    steps[first] += 1
    return np.cumsum(steps)[tree.place[:-1]]


def _sole_links(model: Model) -> tuple[Ints, Ints]:
    """The edges that are the one way into a vertex, and those vertices. No other link takes down anything."""
    graph, tree = model.rooted, model.dominators
    unreached = tree.place == NONE
    if graph.successors.degrees[unreached].any():
        # A link from where no supply gets is no way in, just as a loop is none.
        heads, tails = graph.predecessors.edges()
        feeders = Adjacency(graph.predecessors.start, np.where(unreached[tails], heads, tails))
        graph = graph._replace(predecessors=feeders)
    entering = np.flatnonzero(sole_entries(graph, tree)[model.links.heads] == model.links.tails)
    edges, ends = model.link_edges[entering], model.links.heads[entering]
    alone = (np.bincount(ends)[ends] == 1) & (edges != NONE)
    return edges[alone], ends[alone]
