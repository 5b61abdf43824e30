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
    """Those that hang on another node."""
    down: Affected
    origins: Flags
    discovery: Entry | None
    """The worst node that is no origin."""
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

    harmful, links = positions_of(found.takes_down), positions_of(found.edge_takes_down)
    exposed, down = positions_of(found.hangs_on * counted), positions_of(~found.works)
    listings = {
        "outage-ranking": Listing.of_vertices(
            harmful, [*weighed(found.takes_down_weight[harmful]), found.takes_down[harmful]], MOST_RANKED
        ),
        "link-list": Listing.of_edges(
            graph, links, [*weighed(found.edge_takes_down_weight[links]), found.edge_takes_down[links]]
        ),
        "exposed-list": Listing.of_vertices(exposed, [found.hangs_on[exposed], *weighed(weights[exposed])]),
        "down-list": Listing.of_vertices(down, weighed(weights[down])),
    }
    origins = np.zeros(graph.n, bool) if question.origins is None else question.origins
    values = weights if weights.any() else counted.astype(np.float64)
    return OutageOverview(
        listings,
        everyone=Affected.of(question, positions_of(counted)),
        exposed=Affected.of(question, exposed),
        down=Affected.of(question, down),
        origins=origins,
        discovery=next(
            (row for row in listings["outage-ranking"].rows if not origins[row.vertices[0]]), None
        ),
        icicle=icicle(graph, question, found, values) if len(harmful) else None,
    )
