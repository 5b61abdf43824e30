"""What the dominator tree of the links says about a model, and the model in which it says most."""

from dataclasses import replace

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.dominators import DominatorTree, sole_entries
from vcc_graphdb.kernels.traversal import strong_components
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.propagation import Propagation, survivors
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, positions_of
from vcc_graphdb.support.forests import roots_and_depths


def working_part(model: Model) -> Model:
    """An equal model in which exactly the working vertices have a route, with as few needs as may be.

    A source on no cycle that has one need, or needs just any one end of one pool, might as well be fed by
    what it needs. That leaves trees of needs to the dominators. Such links stand for no edge.
    """
    if not model.has_needs:
        return model
    works = survivors(model, np.zeros(model.n, bool))
    if not works.all():
        model = model.within(works)
    if len(model.least):
        model = _with_real_pools(model)
    needed, needing = model.needs
    # The ends of a pool that needs any one of them are one need.
    kinds = np.where(np.append(model.least, 0)[model.need_pools] == 1, model.n + model.need_pools, needed)
    one_kind = filled(model.n)
    one_kind[needing] = kinds
    block = strong_components(model.effects)
    bound = flags_at(needing[(kinds != one_kind[needing]) | (block[needed] == block[needing])], model.n)
    as_link = (model.sources & ~bound)[needing]
    rest = model.keeping(~model.sources[model.links.heads], ~as_link)
    return replace(
        rest,
        sources=model.sources & ~flags_at(needing[as_link], model.n),
        least=model.least * flags_at(rest.need_pools[rest.need_pools != NONE], len(model.least)),
        links=rest.links.followed_by(model.needs.take(as_link)),
        link_edges=np.append(rest.link_edges, filled(int(as_link.sum()))),
    )


def _with_real_pools(model: Model) -> Model:
    """A pool that needs no end is nothing, and one without slack is plain needs."""
    idle, tight = (
        np.append(flags, False)[model.need_pools] for flags in (model.least == 0, model.slack == 0)
    )
    return replace(model, need_pools=np.where(tight, NONE, model.need_pools)).keeping(needs=~idle)


def far_reaching(model: Model) -> Flags:
    """The vertices that are needed, or dominate one that is."""
    needed = flags_at(model.needs.tails, model.n)
    return subtree_sums(model.dominators, needed) > 0 if model.has_needs else needed


def chains(model: Model, far: Flags) -> tuple[Ints, Ints, Ints]:
    """The far-reaching vertices that need not be followed, each with the last two of its chain, in order.

    A vertex's *side* is what it dominates, up to the far-reaching vertices. It *passes on* if it is not
    needed, one such vertex follows, and nothing in its side has a need or a link out of its subtree. Then it
    takes down its side and what that one does, and no more.
    """
    n, (dominator, place, _), links = model.n, model.dominators, model.links
    passes = far & ~flags_at(model.needs.tails, n)
    if not passes.any():
        return filled(0), filled(0), filled(0)
    vertices, below = np.arange(n, dtype=np.int32), (dominator[:n] != NONE) & (dominator[:n] != n)
    side, _ = roots_and_depths(np.where(below & ~far, dominator[:n], vertices))
    links = links.take(onward_links(model))
    leaving = place[dominator[links.heads]] < place[side[links.tails]]
    passes &= np.bincount(dominator[:n][below & far], minlength=n) == 1
    passes[side[links.tails[leaving]]] = passes[side[model.needs.heads]] = False
    # In preorder, a vertex that passes on is followed at once by the next of its chain.
    in_order = positions_of(far)[np.argsort(place[:n][far])]
    chained = passes[in_order] & np.roll(passes[in_order], -1)
    leads = np.flatnonzero(~chained)[np.cumsum(~chained)[chained]]
    return in_order[chained], in_order[leads], in_order[leads + 1]


def onward_links(model: Model) -> Flags:
    """The links that a route can take: they start where one gets, and lead to no dominator of their start."""
    (tails, heads), (_, place, size) = model.links, model.dominators
    start = place[tails]
    offset = start - place[heads]
    onward: Flags = (start != NONE) & ((offset < 0) | (offset >= size[heads]))
    return onward


def propagation_in(model: Model) -> Propagation:
    """For a working part. Without the links that lead back, a two-way tree is no mesh."""
    onward = onward_links(model)
    return Propagation(model if onward.all() else model.keeping(onward))


def subtree_sums(tree: DominatorTree, values: Longs | Flags) -> Longs:
    """For each vertex that has a value, the sum over all that it dominates; 0 if it is not reached."""
    place, size = tree.place[: len(values)], tree.size[: len(values)]
    before = np.zeros(len(tree.place) + 1, np.int64)
    before[place + 1] = values
    np.cumsum(before, out=before)
    sums: Longs = before[place + size] - before[place]
    return sums


def sole_links(model: Model) -> tuple[Ints, Ints]:
    """The edges that are the one way into a vertex, and those vertices. No other link takes down anything."""
    graph, tree = model.rooted, model.dominators
    unreached = tree.place == NONE
    if graph.successors.degrees[unreached].any():
        # A link from where no route gets is no way in, just as a loop is none.
        heads, tails = graph.predecessors.edges()
        feeders = Adjacency(graph.predecessors.start, np.where(unreached[tails], heads, tails))
        graph = graph._replace(predecessors=feeders)
    entering = np.flatnonzero(sole_entries(graph, tree)[model.links.heads] == model.links.tails)
    edges, ends = model.link_edges[entering], model.links.heads[entering]
    alone = (np.bincount(ends)[ends] == 1) & (edges != NONE)
    return edges[alone], ends[alone]
