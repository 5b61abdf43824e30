"""All answers, and what they come to together."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers import (
    articulation_points,
    bridge_impact,
    bridges,
    certificates,
    components,
    outages,
    risks,
    sccs,
)
from vcc_graphdb.answers.answer import Answer, Directory, Row, Watch
from vcc_graphdb.answers.caveats import of_scope
from vcc_graphdb.orders import Orders
from vcc_graphdb.stored.contents import Values
from vcc_graphdb.stored.declarations import Property
from vcc_graphdb.summary import WORST_POINTS, Summary, Tally
from vcc_graphdb.support.flags import as_words
from vcc_graphdb.support.wording import labels_of_unnamed, shortened

ANSWERS: list[Answer] = [
    module.ANSWER
    for module in (
        sccs,
        articulation_points,
        bridges,
        components,
        certificates,
        bridge_impact,
        outages,
        risks,
    )
]
"""In the order of their columns in the result tables, which is also that in which new ids are issued."""

Rankings = dict[str, list[Row]]


def declarations() -> list[Property]:
    return [declared for answer in ANSWERS for declared in answer.declared]


def asked_by(orders: Orders) -> tuple[Property, ...]:
    return tuple(declared for answer in ANSWERS for declared in answer.asked(orders))


def watches() -> list[Watch]:
    return [watch for answer in ANSWERS for watch in answer.watches]


def table_order() -> list[Property]:
    """What sorts a table of nodes. The later an answer comes, the closer it is to the user's own question."""
    return [declared for answer in reversed(ANSWERS) for declared in answer.sorted_by]


def find_all(study: Study, answers: Iterable[Answer] = ANSWERS) -> tuple[Values, Tally]:
    """The values, whose groups have no ids yet, and the figures of the answers that are asked for."""
    values = Values()
    figures: dict[str, Any] = {"nodes": study.graph.n, "relationships": study.graph.m}
    for answer in answers:
        if answer.asked(study.orders):
            found = answer.find(study)
            values |= found.values
            figures |= found.figures
    return values, Tally(**figures)


def marks_of(study: Study) -> Values:
    return Values(pair for answer in _asked(study.orders) for pair in answer.marks(study).items())


def rank(study: Study, values: Values) -> Rankings:
    """The rows of each ranking, by vertex."""
    answers = _asked(study.orders)
    return {place: rows(study, values) for answer in answers for place, rows in answer.rankings.items()}


def summarize(
    tally: Tally,
    rankings: Sequence[Rankings],
    orders: Orders,
    directory: Directory,
    **facts: Any,
) -> Summary:
    """The summary, with the rankings of separate graphs merged. `facts` are what no answer fills in."""
    fields, answers = tally.model_dump(), _asked(orders)
    merges = {place: merge for answer in answers for place, merge in answer.merges.items()}
    unnamed = dict(facts.pop("labels_of_unnamed", {}))
    for place in rankings[0]:
        rows = [row for ranking in rankings for row in ranking[place]]
        *outer, inner = place.split(".")
        part = reduce(dict.__getitem__, outer, fields)
        if place in merges:
            part.update(merges[place](rows, directory))
            continue
        rows = sorted(rows, key=lambda row: ([-score for score in row.score], row.node))[:WORST_POINTS]
        names = directory.names_of([row.node for row in rows])
        unnamed |= labels_of_unnamed(names)
        part[inner] = [{"name": shortened(name), **row.fields} for name, row in zip(names, rows, strict=True)]
    summary = Summary(
        **fields,
        **facts,
        asked=tuple(as_words(orders.asked)),
        from_last_run=tuple(as_words(orders.from_last_run)),
        labels_of_unnamed=unnamed,
    )
    summary = summary.with_caveats(of_scope(orders, summary.partitions))
    for answer in answers:
        summary = answer.conclude(summary, orders, directory)
    return summary


def _asked(orders: Orders) -> list[Answer]:
    return [answer for answer in ANSWERS if answer.asked(orders)]
