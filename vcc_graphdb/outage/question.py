"""The question by vertex and edge, and its answer, as plain arrays. Importing them loads no kernel."""

from dataclasses import dataclass

from vcc_graphdb.support.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class ResolvedQuestion:
    """What it takes for a vertex to work, and how to count those that do not."""

    origins: Flags | None = None
    """By vertex. With None, links play no part. If all are False, only assemblies start a route."""
    inward: bool = False
    """Whether routes lead to the origins. This turns the links round, but not the needs."""
    needs: Flags | None = None
    """By edge: whether its start needs its end. The other edges are links."""
    weights: Floats | None = None
    """By vertex: finite, and not negative."""
    counted: Flags | None = None
    """By vertex; None for all."""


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
