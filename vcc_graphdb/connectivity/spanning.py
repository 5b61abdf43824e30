"""Few edges that keep each island k-connected, for k = 1 or 2, with a lower bound on how few can.

`covers` gives the bound and a good start; edges are added until the island is k-connected, and spare ones
pruned. That comes within a few percent on real graphs but promises nothing, so an island that ends above the
proven ratio is done again by the algorithm that has the proof.

A two-way edge is one entry in every list of edges here, and is counted and pruned as one.
"""

from fractions import Fraction

import numpy as np

from vcc_graphdb.connectivity.covers import Merged, Span, cover
from vcc_graphdb.connectivity.islands import Islands
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.adjacency import EdgeList, Graph, find_slots, graph_of, successor_lists
from vcc_graphdb.kernels.augmenting import missing_edges
from vcc_graphdb.kernels.containers import NONE
from vcc_graphdb.kernels.contraction import contract_cycles
from vcc_graphdb.kernels.matching import maximum_matching
from vcc_graphdb.kernels.pruning import NEEDED, SPARE, UNDECIDED, prune
from vcc_graphdb.support.arrays import Flags, Ints

GUARANTEE = {1: Fraction(5, 3), 2: Fraction(3, 2)}

# In one pass of pruning, the edges on trial in an island share this many scans for each of its vertices.
_SCANS_PER_VERTEX = 64
_LEAST_SCANS = 100_000
_NO_LIMIT = np.iinfo(np.int64).max

# Preferred edges stay until both fresh starts save a tenth of them, and a few more. A stored certificate may
# stem from either, so a change to what they yield could replace it although its graph is the same.
_DRIFT = 1.1
_SLACK = 4


def span(islands: Islands, k: int, preferred: EdgeList, threads: Threads) -> Span:
    """Span k-connected islands. Given its own edges as `preferred`, it returns them unchanged."""
    start, bounds = cover(islands, k)
    if len(preferred.tails) == 0:
        return Span(_afresh(islands, k, start, bounds, threads), bounds)
    kept = _completed(islands, k, islands.edges_of(preferred), threads)
    sizes = islands.count(kept)
    unproved = _above_guarantee(islands, sizes, k, bounds)
    if (unproved | (sizes > _DRIFT * bounds + _SLACK)).any():
        fresh = _afresh(islands, k, start, bounds, threads)
        drifted = sizes > _DRIFT * islands.count(fresh) + _SLACK
        if drifted.any():
            other = _afresh(islands, k, cover(islands, k, greedy=False).edges, bounds, threads)
            drifted &= sizes > _DRIFT * islands.count(other) + _SLACK
        kept = _replaced(islands, unproved | drifted, kept, fresh)
    return Span(kept, bounds)


def cheriyan_thurimella(islands: Islands, start: EdgeList) -> EdgeList:
    """A smallest set with one edge in and out of each vertex, and a minimal set of further edges.

    `start` is 2-connected within some islands, and the result spans those. The first set has at least n edges
    fewer than the lower bound and the second fewer than 2n (Mader), which makes the ratio at most 3/2.
    """
    n = islands.graph.n
    first = _smallest_cover(islands.graph)
    first = first.take(islands.count(start)[islands.owner[first.tails]] > 0)
    further = start.take(find_slots(successor_lists(n, first), start) == NONE)
    verdicts = prune(
        graph_of(n, first.followed_by(further)), 2, further, np.full(len(further.tails), _NO_LIMIT)
    )
    return first.followed_by(further.take(verdicts != SPARE))


def zhao_nagamochi_ibaraki(islands: Islands) -> EdgeList:
    """Strongly connected, and within 5/3 of the bound that the same contraction gives.

    Two-way edges keep that ratio: a tree of them adds one edge for each vertex that it merges away.
    """
    if islands.two_way is not None:
        merged = Merged(islands, islands.two_way)
        return merged.with_trees(zhao_nagamochi_ibaraki(merged.islands))
    kept, _ = contract_cycles(islands.graph.successors, islands.offsets)
    return islands.graph.successors.edges().take(kept)


def _afresh(islands: Islands, k: int, start: EdgeList, bounds: Ints, threads: Threads) -> EdgeList:
    kept = _completed(islands, k, start, threads)
    unproved = _above_guarantee(islands, islands.count(kept), k, bounds)
    if not unproved.any():
        return kept
    if k == 2:
        arcs = islands.arcs_of(kept.take(unproved[islands.owner[kept.tails]]))
        proved = islands.edges_of(cheriyan_thurimella(islands, arcs))
    else:
        proved = zhao_nagamochi_ibaraki(islands)
    return _pruned(islands, k, _replaced(islands, unproved, kept, proved))


def _completed(islands: Islands, k: int, start: EdgeList, threads: Threads) -> EdgeList:
    added = missing_edges(
        islands.graph, islands.offsets, k, islands.arcs_of(start), islands.two_way, threads.both
    )
    return _pruned(islands, k, islands.edges_of(added).followed_by(start))


def _pruned(islands: Islands, k: int, edges: EdgeList) -> EdgeList:
    """Drop spare edges, earlier ones first, until none is left or a further pass would find none."""
    owner = islands.owner
    scans = _SCANS_PER_VERTEX * islands.sizes.astype(np.int64) + _LEAST_SCANS
    verdicts = np.full(len(edges.tails), UNDECIDED)
    while True:
        graph = graph_of(islands.graph.n, islands.arcs_of(edges))
        spare_out, spare_in = (lists.degrees > k for lists in graph)
        two_way = islands.are_two_way(edges)
        loose = spare_out[edges.tails] & spare_in[edges.heads]
        loose[two_way] &= spare_out[edges.heads[two_way]] & spare_in[edges.tails[two_way]]
        shares = scans // np.maximum(islands.count(edges.take(loose)), 1)
        on_trial = loose & (verdicts == UNDECIDED)
        trials = edges.take(on_trial)
        verdicts[:] = NEEDED
        verdicts[on_trial] = prune(graph, k, trials, shares[owner[trials.tails]], two_way[on_trial])
        stays = verdicts != SPARE
        edges, verdicts = edges.take(stays), verdicts[stays]
        if stays.all() or not (verdicts == UNDECIDED).any():
            return edges


def _smallest_cover(graph: Graph) -> EdgeList:
    """A maximum matching, and any one edge for each tail and each head that it misses."""
    matching = maximum_matching(graph, 1)
    vertices = np.arange(graph.n, dtype=np.int32)
    tails, heads = (np.setdiff1d(vertices, matched) for matched in matching)
    successors, predecessors = graph
    outward = EdgeList(tails, successors.neighbours[successors.start[tails]])
    inward = EdgeList(predecessors.neighbours[predecessors.start[heads]], heads)
    return matching.followed_by(outward).followed_by(inward)


def _above_guarantee(islands: Islands, sizes: Ints, k: int, bounds: Ints) -> Flags:
    ratio = GUARANTEE[k]
    most = bounds.astype(np.int64) * ratio.numerator
    if k == 2 and islands.two_way is not None:
        # The proof counts arcs, of which a two-way edge provides two.
        most[islands.count(islands.two_way.edges()) > 0] *= 2
    return sizes.astype(np.int64) * ratio.denominator > most


def _replaced(islands: Islands, chosen: Flags, old: EdgeList, new: EdgeList) -> EdgeList:
    """The new edges in the chosen islands, and the old ones elsewhere."""
    renewed = chosen[islands.owner]
    return old.take(~renewed[old.tails]).followed_by(new.take(renewed[new.tails]))
