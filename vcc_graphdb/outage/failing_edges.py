"""Edges that may fail, turned into vertices, so that every failure is one of vertices."""

from dataclasses import replace

import numpy as np

from vcc_graphdb.kernels.adjacency import EdgeList
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.outage.model import Model
from vcc_graphdb.support.arrays import Flags, Ints, flags_at, pair_codes


def vertices_of_edges(n: int, edges: Flags) -> Ints:
    """By edge: for the chosen ones a number from n up, in their order, and NONE for the others."""
    return np.where(edges, n - 1 + np.cumsum(edges, dtype=np.int32), NONE)


def with_edges_as_vertices(model: Model, edges: Flags) -> Model:
    """An equal model in which the vertices of `vertices_of_edges` fail in place of the chosen edges.

    A link leads through its vertex. That of a need is a source, and is needed as well. In a pool, a further
    vertex takes the place of each end: it needs the end, and is fed by all edges to that end.
    """
    if not edges.any():
        return model
    vertex, n = vertices_of_edges(model.n, edges), model.n + int(edges.sum())
    on_link, on_need = vertex[model.link_edges], vertex[model.need_edges]
    cut, plain = on_link != NONE, (on_need != NONE) & (model.need_pools == NONE)
    needed, needing = model.needs
    # An end stays for good if one edge to it cannot fail.
    codes, pooled = pair_codes(model.need_pools, needed), model.need_pools != NONE
    pooled[pooled] = ~np.isin(codes[pooled], codes[pooled & (on_need == NONE)])
    ends, places = np.unique(codes[pooled], return_inverse=True)
    replaced = needed.copy()
    replaced[pooled] = n + places

    links = model.links._replace(heads=np.where(cut, on_link, model.links.heads))
    links = links.followed_by(EdgeList(on_link, model.links.heads).take(cut))
    links = links.followed_by(EdgeList(on_need, replaced).take(pooled))
    more = EdgeList(on_need, needing).take(plain).followed_by(EdgeList(needed, replaced).take(pooled))
    sources = flags_at(on_need[on_need != NONE], n + len(ends))
    sources[: model.n] = model.sources
    return replace(
        model,
        sources=sources,
        links=links,
        link_edges=np.append(model.link_edges, filled(len(links.tails) - len(cut))),
        needs=EdgeList(replaced, needing).followed_by(more),
        need_edges=filled(len(needed) + len(more.tails)),
        need_pools=np.append(model.need_pools, filled(len(more.tails))),
    )
