"""The question by vertex and edge, and its answer, as plain arrays. Importing them loads no kernel."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.support.arrays import Flags, Floats, Ints, flags_at


class TooManyStoppedError(InputError):
    """The lists of what some joint failures stop would outgrow their bound."""


class TooManyPairsError(InputError):
    """A search for pairs would take longer than it may."""


class Pools(NamedTuple):
    """Needs of which some are enough."""

    of_arc: Ints
    """For each of `graph.arcs`, the number of its pool, or -1. The arcs of a pool have one tail, which needs
    it. Loops are ignored, and so is a pool without another arc."""
    least: Ints
    """By pool: how many different working ends it needs. That may be 0, or more than it has."""


class JointFailures(NamedTuple):
    """Numbered failures of several members each: `vertices[i]` fails in `vertex_owners[i]`, and so the edges.

    No membership is listed twice, and their order is free.
    """

    count: int  # type: ignore[assignment]
    vertex_owners: Ints
    vertices: Ints
    edge_owners: Ints
    edges: Ints


@dataclass(frozen=True, eq=False)
class ResolvedQuestion:
    """What it takes for a vertex to work, and how to count those that do not."""

    origins: Flags | None = None
    """By vertex. With None, links play no part. If all are False, only assemblies start a route."""
    inward: bool = False
    """Whether routes lead to the origins. This turns the links round, but not the needs."""
    needs: Flags | None = None
    """By edge: whether its start needs its end, alone or in a pool. The other edges are links."""
    weights: Floats | None = None
    """By vertex: finite, and not negative."""
    counted: Flags | None = None
    """By vertex; None for all."""
    pools: Pools | None = None
    may_assemble: Flags | None = None
    """By vertex; None for all. The others require a route even if they have needs and no link into them."""


@dataclass(frozen=True, eq=False)
class Outages:
    """What each single failure stops. For a NetworkX graph the fields are dicts by node and by edge."""

    works: Flags
    """Whether a vertex works with nothing failed. If not, its other values are 0."""
    takes_down: Ints
    """How many other counted vertices work with it, and do not without it."""
    takes_down_weight: Floats
    """Their weight, summed exactly and rounded once; 0 without weights."""
    hangs_on: Ints
    """How many other vertices take it down, each alone."""
    edge_takes_down: Ints
    """By edge: how many counted vertices a link takes down, its own end included; 0 for a need."""
    edge_takes_down_weight: Floats
    hangs_on_origins: Ints = field(default_factory=lambda: np.zeros(0, np.int32))
    """By vertex: how many of its `hangs_on` are origins."""


def assemblies(graph: Digraph, question: ResolvedQuestion) -> Flags:
    """The vertices that require no route although they are no origins: with needs, and no link into them."""
    if question.origins is None or question.needs is None:
        return np.zeros(graph.n, bool)
    tails, heads, edges = graph.arcs
    is_need, proper = question.needs[edges], tails != heads
    entered = flags_at((tails if question.inward else heads)[proper & ~is_need], graph.n)
    found = flags_at(tails[proper & is_need], graph.n) & ~entered & ~question.origins
    return found if question.may_assemble is None else found & question.may_assemble
