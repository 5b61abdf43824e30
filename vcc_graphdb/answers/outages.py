"""What stops working when a node or a link fails: the outages."""

import logging
from collections.abc import Iterator
from functools import partial

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import (
    Answer,
    Directory,
    Found,
    Judgement,
    Row,
    Watch,
    by_position,
    worst_rows,
)
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.question import Outages
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import Kind, Property
from vcc_graphdb.summary import WORST_POINTS, Summary
from vcc_graphdb.support.wording import counted, listed, shown

log = logging.getLogger(__name__)

WORKS = Property("works", "node", Kind.FLAG, since=2)
TAKES_DOWN = Property("takes_down", "node", Kind.COUNT, since=2)
WEIGHT = Property("takes_down_weight", "node", Kind.REAL, since=2)
HANGS_ON = Property("hangs_on", "node", Kind.COUNT, since=2)
LINK_TAKES_DOWN = Property("takes_down", "relationship", Kind.COUNT, sparse=True, since=2)
LINK_WEIGHT = Property("takes_down_weight", "relationship", Kind.REAL, sparse=True, since=2)

_FIELDS = {
    WORKS: "works",
    TAKES_DOWN: "takes_down",
    WEIGHT: "takes_down_weight",
    HANGS_ON: "hangs_on",
    LINK_TAKES_DOWN: "edge_takes_down",
    LINK_WEIGHT: "edge_takes_down_weight",
}
"""Where `Outages` has each property."""


def _chosen(orders: Orders) -> list[Property]:
    question = orders.question
    return [one for one in _FIELDS if question and (question.weight or one.kind is not Kind.REAL)]


def _find(study: Study) -> Found:
    found, question = study.outages, study.question
    assert question is not None
    takes_something_down = found.edge_takes_down > 0
    values = {
        declared: Scalars.of(
            getattr(found, _FIELDS[declared]), takes_something_down if declared.sparse else None
        )
        for declared in _chosen(study.orders)
    }
    is_link = np.ones(study.graph.m, bool) if question.needs is None else ~question.needs
    figures = {
        "works": int(found.works.sum()),
        "nodes_that_take_down": int(np.count_nonzero(found.takes_down)),
        "links_that_take_down": int(takes_something_down.sum()),
        "links_ignored": int(is_link.sum()) if question.origins is None else 0,
        "partitions_without_origin": _partitions_without_origin(study),
    }
    return Found(values, {"outages": figures})


def _partitions_without_origin(study: Study) -> int:
    if study.partition_of is None or study.question is None or study.question.origins is None:
        return 0
    return len(np.setdiff1d(study.partition_of, study.partition_of[study.question.origins]))


def _worst(by: list[Property], study: Study, values: Values) -> list[Row]:
    assert study.question is not None
    origins, shown = (
        study.question.origins,
        [one for one in (TAKES_DOWN, WEIGHT) if one in _chosen(study.orders)],
    )
    return [
        row._replace(fields=row.fields | {"origin": origins is not None and bool(origins[row.node])})
        for row in worst_rows(values, by, shown)
    ]


def _not_working(study: Study, values: Values) -> list[Row]:
    down = np.flatnonzero(~by_position(values, WORKS, study.graph.n))
    return [Row((), node, {}) for node in down[:WORST_POINTS].tolist()]


def _conclude(summary: Summary, orders: Orders, directory: Directory) -> Summary:
    outages, question = summary.outages, orders.question
    assert outages is not None and question is not None
    if down := summary.nodes - outages.works:
        log.warning(
            "%s even with nothing failed: %s. "
            "If that is wrong, check %s, and whether --two-way or --reverse is needed.",
            counted(down, "node does not work", "nodes do not work"),
            listed([node.name for node in outages.not_working], down),
            question.flag,
        )
    if question.weight and outages.worst and not outages.worst_by_weight:
        log.warning(
            "No node that can be taken down has a %s above 0. Check --weight.", shown(question.weight)
        )
    if lacking := outages.partitions_without_origin:
        log.warning(
            "%s no node that matches %s.", counted(lacking, "partition has", "partitions have"), question.flag
        )
    asked = {"weight": question.weight, "inward": question.inward}
    return summary.model_copy(update={"outages": outages.model_copy(update=asked)})


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    from vcc_graphdb.verifiers.outages import check_outages

    assert study.question is not None
    counts = {"node": study.graph.n, "relationship": study.graph.m}
    claimed = Outages(**{field: by_position(stored, one, counts[one.on]) for one, field in _FIELDS.items()})
    verdicts = check_outages(study.graph, study.question, claimed)
    for declared in _chosen(study.orders):
        yield [declared], verdicts[_FIELDS[declared]]


ANSWER = Answer(
    "outages",
    tuple(_FIELDS),
    _find,
    chosen=_chosen,
    on_request=True,
    check=_check,
    watches=(
        Watch(
            "nodes_that_take_down",
            (TAKES_DOWN,),
            lambda tally: tally.outages.nodes_that_take_down if tally.outages else None,
            worst_by=TAKES_DOWN,
        ),
        Watch(
            "links_that_take_down",
            (LINK_TAKES_DOWN,),
            lambda tally: tally.outages.links_that_take_down if tally.outages else None,
            worst_by=LINK_TAKES_DOWN,
        ),
    ),
    rankings={
        "outages.worst": partial(_worst, [TAKES_DOWN, WEIGHT]),
        "outages.worst_by_weight": partial(_worst, [WEIGHT, TAKES_DOWN]),
        "outages.not_working": _not_working,
    },
    conclude=_conclude,
    sorted_by=(WEIGHT, TAKES_DOWN),
)
