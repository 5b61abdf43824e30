"""The picture of the whole: each vertex is a block under one that takes it down, as wide as its subtree."""

from dataclasses import dataclass

import numpy as np

from vcc_graphdb.answers.answer import worst_first
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.causes import outage_tree
from vcc_graphdb.outage.question import Outages, ResolvedQuestion
from vcc_graphdb.support.arrays import Floats
from vcc_graphdb.support.forests import roots_and_depths, subtree_sums

MOST_ROWS = 60
MOST_BLOCKS = 3000
MOST_TREES = 16
NARROWEST = 1 / 1000
"""As a share of the trees that are drawn."""
_UNITS = 2.0**50


@dataclass(frozen=True)
class Icicle:
    """Widths are shares of the whole. Those of the top row add up to 1."""

    blocks: list[tuple[int, int, float]]
    """Vertex, parent and width: row by row, the widest first. A block of the top row is its own parent."""
    others: dict[str, float]
    """The rest of the top row: the `small` trees, vertices `alone` in theirs, and those `down`."""
    cut_short: bool
    """Whether it has more rows than are drawn."""


def icicle(graph: Digraph, question: ResolvedQuestion, outages: Outages, values: Floats) -> Icicle:
    """The vertices have these `values`, of which some are above 0."""
    vertices = np.arange(graph.n, dtype=np.int32)
    parent = np.where(outages.works, outage_tree(graph, question, outages.takes_down), vertices)
    # Whole numbers add up exactly, in whatever order.
    widths = subtree_sums(parent, np.ceil(values / values.sum() * _UNITS)) / _UNITS
    root, row = roots_and_depths(parent)
    top = row == 0
    alone = outages.works & (outages.hangs_on == 0) & (outages.takes_down == 0)

    trees = worst_first(widths * (top & outages.works & ~alone), MOST_TREES)
    wide = np.isin(root, trees) & (widths >= NARROWEST * widths[trees].sum())
    drawn = np.flatnonzero(wide & (row < MOST_ROWS))
    # No block is wider than its parent, so none is kept without it.
    drawn = drawn[np.lexsort((row[drawn], -widths[drawn]))[:MOST_BLOCKS]]
    drawn = drawn[np.argsort(row[drawn], kind="stable")]

    small = outages.works & ~alone
    small[drawn] = False
    others = {"small": small, "alone": alone, "down": ~outages.works}
    return Icicle(
        list(zip(drawn.tolist(), parent[drawn].tolist(), widths[drawn].tolist(), strict=True)),
        {kind: width for kind, chosen in others.items() if (width := float(widths[top & chosen].sum()))},
        cut_short=bool((wide & (row >= MOST_ROWS)).any()),
    )
