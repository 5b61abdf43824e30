"""What the page says about the outages as a whole: its figures, its tables and its picture."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.outage.repairs import Affected
from vcc_graphdb.report.html.icicle import Icicle, icicle
from vcc_graphdb.report.html.listings import MOST_RANKED, Entry, Listing
from vcc_graphdb.support.arrays import Flags, positions_of


@dataclass(frozen=True)
class OutageOverview:
    """Where there are weights, they come before the counts in each listing."""

    listings: dict[str, Listing]
    """By the id of their table."""
    everyone: Affected
    exposed: Affected
    """Those that hang on another node that is no origin."""
    down: Affected
    origins: Flags
    worst: list[Entry]
    """The worst node, and if that is an origin, the worst that is none."""
    icicle: Icicle | None
    """None if nothing takes anything down."""


def overview_of(study: Study) -> OutageOverview:
    """Only if the study has a question."""
    graph, question, found = study.graph, study.question, study.outages
    assert question is not None
    counted = np.ones(graph.n, bool) if question.counted is None else question.counted
    weights = np.zeros(graph.n) if question.weights is None else question.weights * counted

    def weighed(column: NDArray[Any]) -> list[NDArray[Any]]:
        return [] if question.weights is None else [column]

    origins = np.zeros(graph.n, bool) if question.origins is None else question.origins
    whole_loss = found.takes_down_weight + weights * found.works
    harmful, links = (
        positions_of((found.takes_down > 0) | (whole_loss > 0)),
        positions_of(found.edge_takes_down),
    )
    exposed, down = positions_of(found.hangs_on * counted), positions_of(~found.works)
    losses = [*weighed(whole_loss), *weighed(found.takes_down_weight), found.takes_down]
    listings = {
        "outage-ranking": Listing.of_vertices(harmful, [column[harmful] for column in losses], MOST_RANKED),
        "link-list": Listing.of_edges(
            graph, links, [*weighed(found.edge_takes_down_weight[links]), found.edge_takes_down[links]]
        ),
        "exposed-list": Listing.of_vertices(exposed, [found.hangs_on[exposed], *weighed(weights[exposed])]),
        "down-list": Listing.of_vertices(down, weighed(weights[down])),
    }
    rows = listings["outage-ranking"].rows
    discovery = next((rank for rank, row in enumerate(rows) if not origins[row.vertices[0]]), 0)
    values = weights if weights.any() else counted.astype(np.float64)
    return OutageOverview(
        listings,
        everyone=Affected.of(question, positions_of(counted)),
        exposed=Affected.of(question, positions_of(counted & (found.hangs_on > found.hangs_on_origins))),
        down=Affected.of(question, down),
        origins=origins,
        worst=[rows[rank] for rank in sorted({0, discovery}) if rows],
        icicle=icicle(graph, question, found, values) if found.takes_down.any() else None,
    )
