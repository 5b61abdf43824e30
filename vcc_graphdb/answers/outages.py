"""What stops working when a node or a link fails: the outages."""

import logging
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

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
from vcc_graphdb.answers.caveats import Alarm, of_outages, single_failures_only
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.question import Outages, assemblies
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import Kind, Property
from vcc_graphdb.summary import WORST_POINTS, OutageSummary, Summary, Tally
from vcc_graphdb.support.arrays import Flags, flags_at
from vcc_graphdb.support.quoting import as_typed
from vcc_graphdb.support.wording import shortened, shown

log = logging.getLogger(__name__)

WORKS = Property("works", "node", Kind.FLAG, since=2)
TAKES_DOWN = Property("takes_down", "node", Kind.COUNT, since=2)
WEIGHT = Property("takes_down_weight", "node", Kind.REAL, since=2)
HANGS_ON = Property("hangs_on", "node", Kind.COUNT, since=2)
LINK_TAKES_DOWN = Property("takes_down", "relationship", Kind.COUNT, sparse=True, since=2)
LINK_WEIGHT = Property("takes_down_weight", "relationship", Kind.REAL, sparse=True, since=2)

UNCOUNTED = Property("uncounted", "node", Kind.FLAG, sparse=True)
ASSEMBLY = Property("assembly", "node", Kind.FLAG, sparse=True)
"""These two are marks, and never stored."""

_WEIGHING = ("weight", "fails_together")
_COUNTING = (*_WEIGHING, "count")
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
    origins = np.zeros(study.graph.n, bool) if question.origins is None else question.origins
    figures = _premises(study, found.works) | {
        "nodes_that_take_down": int(np.count_nonzero(found.takes_down)),
        "origins_that_take_down": int(np.count_nonzero(found.takes_down[origins])),
        "links_that_take_down": int(takes_something_down.sum()),
    }
    return Found(values, {"outages": figures})


def with_nothing_failed(study: Study, works: Flags, directory: Directory) -> OutageSummary:
    """The part of the summary that tries no failure, for the caveats of a reply."""
    values = Values({WORKS: Scalars.of(works)})

    def named(rows: list[Row]) -> list[dict[str, str]]:
        return [{"name": shown(name)} for name in directory.names_of([row.node for row in rows])]

    return OutageSummary.model_validate(
        _premises(study, works)
        | {"nodes_that_take_down": 0, "links_that_take_down": 0}
        | {
            "not_working": named(_not_working(study, values)),
            "first_assemblies": named(_assemblies(study, values)),
        }
        | _likely_origins(_unfed(study, values), directory)
    )


def _premises(study: Study, works: Flags) -> dict[str, Any]:
    question, counts = study.question, _counted(study)
    assert question is not None
    needs = 0 if question.needs is None else int(question.needs.sum())
    return {
        "works": int(works.sum()),
        "uncounted_not_working": int(np.count_nonzero(~works & ~counts)),
        "weighed": None if question.weights is None else int(np.count_nonzero(question.weights[counts])),
        "assemblies": int(assemblies(study.graph, question).sum()),
        "links_ignored": study.graph.m - needs if question.origins is None else 0,
        "partitions_without_origin": _partitions_without_origin(study),
    }


def _counted(study: Study) -> Flags:
    assert study.question is not None
    return np.ones(study.graph.n, bool) if study.question.counted is None else study.question.counted


def _marks(study: Study) -> dict[Property, Scalars]:
    assert study.question is not None
    marked = {UNCOUNTED: ~_counted(study), ASSEMBLY: assemblies(study.graph, study.question)}
    return {mark: Scalars.on(np.flatnonzero(flags)) for mark, flags in marked.items()}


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
    down, counts = ~by_position(values, WORKS, study.graph.n), _counted(study)
    first = [*np.flatnonzero(down & counts)[:WORST_POINTS], *np.flatnonzero(down & ~counts)[:WORST_POINTS]]
    return [Row((int(counts[node]),), int(node), {}) for node in first[:WORST_POINTS]]


def _assemblies(study: Study, values: Values) -> list[Row]:
    assert study.question is not None
    return [
        Row((), node, {})
        for node in np.flatnonzero(assemblies(study.graph, study.question))[:WORST_POINTS].tolist()
    ]


def _unfed(study: Study, values: Values) -> list[Row]:
    """Some nodes that are needed and do not work, having neither a need nor a link into them."""
    graph, question = study.graph, study.question
    if question is None or question.origins is None or question.needs is None:
        return []
    tails, heads, edges = graph.arcs
    is_need = question.needs[edges]
    fed = np.append((tails if question.inward else heads)[~is_need], tails[is_need])
    unfed = flags_at(heads[is_need], graph.n) & ~flags_at(fed, graph.n) & ~by_position(values, WORKS, graph.n)
    nodes = np.flatnonzero(unfed)
    return [Row((), node, {}) for node in nodes[:WORST_POINTS].tolist()]


def _likely_origins(rows: list[Row], directory: Directory) -> dict[str, Any]:
    """Each one's rarest label, unless all nodes have just that one; then its name."""
    if not (rows := rows[:WORST_POINTS]):
        return {}
    nodes, sizes = [row.node for row in rows], directory.census().labels
    patterns = []
    for name, labels in zip(directory.names_of(nodes), directory.labels_of(nodes), strict=True):
        rarest = min(labels, key=lambda label: sizes.get(label, 0), default=None)
        telling = any(count for label, count in sizes.items() if label != rarest)
        patterns.append(f"(:{as_typed(rarest)})" if rarest and telling else shortened(name))
    return {"likely_origins": tuple(dict.fromkeys(patterns))}


def _conclude(summary: Summary, orders: Orders, directory: Directory) -> Summary:
    outages, question = summary.outages, orders.question
    assert outages is not None and question is not None
    caveats = list(of_outages(question, summary.nodes, outages))
    if outages.nodes_that_take_down == outages.origins_that_take_down:
        caveats.append(single_failures_only(question))
    for caveat in caveats:
        if isinstance(caveat, Alarm):
            log.warning("%s", caveat)
    asked = {"weight": question.weight, "inward": question.inward}
    return summary.model_copy(update={"outages": outages.model_copy(update=asked)}).with_caveats(caveats)


def _total(field: str) -> Callable[[Tally], int | None]:
    return lambda tally: getattr(tally.outages, field, None)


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
        Watch("working", (WORKS,), _total("works"), blind_to=_COUNTING),
        Watch(
            "not_working",
            (WORKS,),
            lambda tally: tally.nodes - tally.outages.works if tally.outages else None,
            blind_to=_COUNTING,
            negated=True,
        ),
        Watch("nodes_that_take_down", (TAKES_DOWN,), _total("nodes_that_take_down"), TAKES_DOWN, _WEIGHING),
        Watch(
            "links_that_take_down",
            (LINK_TAKES_DOWN,),
            _total("links_that_take_down"),
            LINK_TAKES_DOWN,
            _WEIGHING,
        ),
        Watch("assemblies", (ASSEMBLY,), _total("assemblies"), blind_to=_COUNTING, stored=False),
    ),
    rankings={
        "outages.worst": partial(_worst, [TAKES_DOWN, WEIGHT]),
        "outages.worst_by_weight": partial(_worst, [WEIGHT, TAKES_DOWN]),
        "outages.not_working": _not_working,
        "outages.first_assemblies": _assemblies,
        "outages.likely_origins": _unfed,
    },
    merges={"outages.likely_origins": _likely_origins},
    marks=_marks,
    conclude=_conclude,
    sorted_by=(WEIGHT, TAKES_DOWN),
)
