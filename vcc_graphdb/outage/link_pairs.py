"""The pairs of a model without needs, from one dominator tree for each candidate in each small piece.

Without a, the vertex b dominates more than before: that is what the two stop only together. The trees stay
small because no pair cuts a *safe* vertex off (`kernels.safety`). The others fall into weak components, and
each is a *piece* with the safe vertices that feed it. A pair's figures are the sums over the pieces. The few
candidates in a bottleneck are taken first, in pieces as large as the graph, and are firm for all other pairs.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from vcc_graphdb.kernels.adjacency import Adjacency, EdgeList, induced_subgraphs, successor_lists
from vcc_graphdb.kernels.containers import NONE, Groups, filled
from vcc_graphdb.kernels.dominators import dominator_tree
from vcc_graphdb.kernels.safety import safe_vertices
from vcc_graphdb.kernels.searches import weak_components
from vcc_graphdb.outage.domination import onward_links, subtree_sums
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.pair_ranking import Finds, Search, in_jobs, refuse_beyond
from vcc_graphdb.support.arrays import Flags, Ints, Longs, flags_at, pair_codes, positions_of

# For each vertex and link of a piece, and each candidate that is tried in it.
_SECONDS_PER_ENTRY = 5e-8


class _Pieces(NamedTuple):
    """Flow graphs side by side, each with its root last. A *place* is a vertex of these."""

    successors: Adjacency
    groups: Groups
    """The model's vertex at each place; n for a root."""
    amounts: Longs
    """By line and place; 0 where the vertex is safe."""
    alone: Longs
    """Their sums over all that a place dominates."""

    def of(self, places: Ints) -> Longs:
        return np.searchsorted(self.groups.offsets, places, "right") - 1


def link_search(
    model: Model, amounts: Longs, candidates: Flags, most_seconds: float, pause: Callable[[], None]
) -> Search:
    """`model` is a working part. `pause` is called now and then, and may raise."""
    n = model.n
    alone = np.array([subtree_sums(model.dominators, line) for line in amounts])
    links, starts, closed = _folded(model)
    takes_down, amounts = alone - amounts, np.where(closed, alone, amounts)
    candidates = candidates & ~closed

    successors = successor_lists(n, links)
    links = successors.edges()
    safe, firm = safe_vertices(successors, starts, ~candidates, pause)
    # Each pair is found from its member of lower rank. Bottlenecks come first, and what cannot fail has none.
    rank = np.append(np.where(candidates, np.arange(n) + n * ~firm, NONE), NONE)

    jobs: list[Callable[[], Finds]] = []
    seconds = 0.0
    for fed, tried in ((starts, candidates & firm), (safe, ~firm)):
        if not tried.any():
            continue
        pieces = _pieces(links, fed, amounts)
        vertices, offsets = pieces.groups.members, pieces.groups.offsets
        places = positions_of(np.append(tried, False)[vertices])
        places = places[np.argsort(vertices[places], kind="stable")]
        firsts = np.flatnonzero(np.diff(vertices[places], prepend=NONE, append=n))
        sizes = np.diff(offsets) + np.diff(pieces.successors.start[offsets])
        costs = _SECONDS_PER_ENTRY * np.bincount(vertices[places], sizes[pieces.of(places)])
        seconds += costs.sum()
        for job in in_jobs(costs[costs > 0]):
            jobs.append(
                partial(_without, pieces, places[firsts[job.start] : firsts[job.stop]], rank, takes_down)
            )
        pause()
    refuse_beyond(most_seconds, seconds)

    def work(mine: Iterator[Callable[[], Finds]]) -> Iterator[Finds]:
        return (job() for job in mine)

    return Search(jobs, work)


def _folded(model: Model) -> tuple[EdgeList, Flags, Flags]:
    """The links that matter to a pair, the vertices where routes then start, and the *closed* vertices.

    No link leaves what a closed vertex dominates. So it is in no pair: to pairs outside it stands for all of
    that, and to those inside it is a source. This takes trees, and all behind a lone gateway, apart.
    """
    n, dominator = model.n, model.dominators.parent[:-1]
    links = model.links.take(onward_links(model))
    # Where the dominator itself feeds a vertex, no other link into it adds a route.
    direct = dominator[links.heads] == links.tails
    links = links.take(direct | ~(model.sources | flags_at(links.heads[direct], n))[links.heads])
    exits = np.bincount(links.tails, minlength=n) - np.bincount(dominator[links.heads], minlength=n + 1)[:n]
    closed = subtree_sums(model.dominators, exits) == 0
    inner = closed[links.tails]
    return links.take(~inner), model.sources | flags_at(links.heads[inner], n), closed


def _pieces(links: EdgeList, safe: Flags, amounts: Longs) -> _Pieces:
    """Only those in which something counts, and two links meet."""
    n = len(safe)
    links = links.take(~safe[links.heads])
    piece = weak_components(successor_lists(n, links.take(~safe[links.tails])))
    useful = flags_at(piece[amounts[0] > 0], n) & flags_at(
        piece[np.bincount(links.heads, minlength=n) > 1], n
    )
    links = links.take(useful[piece[links.heads]])
    entries, inner, roots = links.take(safe[links.tails]), positions_of(useful[piece]), positions_of(useful)
    codes = np.unique(
        pair_codes(
            np.concatenate([piece[entries.heads], piece[inner], roots]),
            np.concatenate([entries.tails, inner, filled(len(roots), n)]),
        )
    )
    vertices = codes.astype(np.int32)
    groups = Groups(np.append(np.int32(0), positions_of(vertices == n) + 1), vertices)
    rooted = successor_lists(n + 1, links.followed_by(EdgeList(filled(len(entries.tails), n), entries.tails)))
    graph = induced_subgraphs(rooted, groups)
    amounts = np.pad(amounts * ~safe, ((0, 0), (0, 1)))[:, vertices]
    tree = dominator_tree(graph, groups.offsets[1:] - 1)
    return _Pieces(
        graph.successors, groups, amounts, np.array([subtree_sums(tree, line) for line in amounts])
    )


def _without(pieces: _Pieces, failed: Ints, rank: Longs, takes_down: Longs) -> Finds:
    """The pairs of some vertices with those of higher rank. `failed` holds all places of these vertices."""
    piece, (offsets, vertices) = pieces.of(failed), pieces.groups
    sizes = offsets[piece + 1] - offsets[piece] - 1
    ends = np.cumulative_sum(sizes, dtype=np.int32, include_initial=True)
    gone = np.repeat(failed, sizes)
    places = np.repeat(offsets[piece] - ends[:-1], sizes) + np.arange(ends[-1], dtype=np.int32)
    places += places >= gone
    tree = dominator_tree(induced_subgraphs(pieces.successors, Groups(ends, places)), ends[1:] - 1)

    sums = np.array([subtree_sums(tree, line[places]) for line in pieces.amounts])
    grown = np.flatnonzero(sums[0] > pieces.alone[0][places])
    grown = grown[rank[vertices[places[grown]]] > rank[vertices[gone[grown]]]]
    codes = pair_codes(vertices[gone[grown]], vertices[places[grown]])
    order = np.argsort(codes, kind="stable")
    codes, grown = codes[order], grown[order]
    firsts = np.flatnonzero(np.diff(codes, prepend=NONE))
    together = np.add.reduceat(sums[:, grown] - pieces.alone[:, places[grown]], firsts, axis=1)
    one, other = (codes[firsts] >> 32).astype(np.int32), codes[firsts].astype(np.int32)
    return Finds(one, other, together, together + takes_down[:, one] + takes_down[:, other])
