"""The page's rankings of joint failures: the shared risks, and the pairs of nodes where they are cheap."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb.answers.risks import figures_of, ranked
from vcc_graphdb.outage.pairs import find_pairs
from vcc_graphdb.outage.question import TooManyPairsError
from vcc_graphdb.report.html.listings import MOST_LISTED, Entry, Listing
from vcc_graphdb.report.html.outage_drawings import MOST_JOINT
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.wording import shown

PAIRS_LISTED = 20
MOST_SECONDS_FOR_PAIRS = 3

Enrol = Callable[[str], int]
"""Gives a row's name a number that no vertex has."""


class JointRanking(NamedTuple):
    listing: Listing
    failures: list[tuple[Ints, Ints]]
    """The vertices and the edges of its first rows."""


def risk_ranking(named: NamedGraph, enrol: Enrol) -> JointRanking | None:
    """None unless risks are asked about."""
    if named.study.risks is None or named.question is None:
        return None
    members, figures = named.study.risks.members, figures_of(named.study)
    order = ranked(figures)[:MOST_LISTED].tolist()
    figures["members"] = figures["nodes"] + figures["relationships"]
    columns = [
        "members",
        *["takes_down_weight"] * (named.question.weights is not None),
        "takes_down",
        "only_together",
    ]
    rows = [
        Entry([enrol(shown(figures["name"][risk]))], [figures[one][risk].item() for one in columns])
        for risk in order
    ]
    failures = [
        (members.vertices[members.vertex_owners == risk], members.edges[members.edge_owners == risk])
        for risk in order[:MOST_JOINT]
    ]
    return JointRanking(Listing(members.count, rows), failures)


def pair_ranking(named: NamedGraph, enrol: Enrol) -> JointRanking | None:
    """The worst pairs that are different findings. None if they would take long."""
    graph, question = named.graph, named.question
    assert question is not None
    candidates = np.ones(graph.n, bool), np.zeros(graph.m, bool)
    try:
        found = find_pairs(
            graph,
            question,
            *candidates,
            PAIRS_LISTED,
            named.study.told("pairs"),
            named.orders.threads,
            most_seconds=MOST_SECONDS_FOR_PAIRS,
        )
    except TooManyPairsError:
        return None
    best = found.distinct
    pairs = np.column_stack([best.first, best.second]).astype(np.int32)
    columns: list[NDArray[Any]] = [
        *[best.only_together_weight] * (question.weights is not None),
        best.takes_down,
        best.only_together,
    ]
    rows = [
        Entry(
            [enrol(" and ".join(map(shown, named.named(pair))))], [column[row].item() for column in columns]
        )
        for row, pair in enumerate(pairs)
    ]
    return JointRanking(Listing(int(found.count), rows), [(pair, pair[:0]) for pair in pairs])
