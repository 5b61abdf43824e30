"""Judges the labels stored on one subgraph.

A fresh analysis shows which very nodes and relationships are outdated. Each answer's own check, which shares
no code with that analysis, then judges whatever it found no fault with.
"""

from collections.abc import Iterator
from dataclasses import replace

from vcc_graphdb.analysis.stable_ids import IdSource, with_ids
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Judgement
from vcc_graphdb.answers.catalogue import ANSWERS, find_all
from vcc_graphdb.stages.subgraph import Subgraph
from vcc_graphdb.stored.contents import MALFORMED, Positions, Values
from vcc_graphdb.stored.declarations import Layout, Property
from vcc_graphdb.verifiers.verdict import Fault, Verdict

_OUTDATED = "The value is missing, wrong or outdated."


def audit(subgraph: Subgraph, study: Study, layout: Layout, ids: IdSource) -> Iterator[Judgement]:
    """Judge each property of the prefix."""
    # Certificates take longest, and a fresh one says nothing about the stored one.
    stored, orders, study = (
        subgraph.stored,
        study.orders,
        replace(study, orders=replace(study.orders, certificates=())),
    )
    answers = [answer for answer in ANSWERS if set(answer.asked(orders)) & set(layout.asked)]
    fresh = with_ids(find_all(study, [answer for answer in answers if answer.unique])[0], stored, ids)
    for answer in answers:
        own = Values((declared, stored[declared]) for declared in answer.asked(orders))
        if answer.unique:
            wrong = Values((declared, fresh[declared]) for declared in own).differences(own)
        else:
            wrong = {
                declared: column.positions[(column.codes == MALFORMED) | (column.positions >= study.graph.m)]
                for declared, column in own.items()
            }
        faults = [
            _at(declared, _OUTDATED, positions) for declared, positions in wrong.items() if len(positions)
        ]
        yield from faults or answer.check(study, own)
    for declared, column in stored.items():
        if declared not in layout.asked and len(column.positions):
            shown = replace(declared, name=declared.family or declared.name)
            yield _at(shown, "These hold a value that is not asked for.", column.positions)


def _at(declared: Property, problem: str, positions: Positions) -> Judgement:
    where = tuple(positions.tolist())
    fault = Fault(problem, vertices=where) if declared.on == "node" else Fault(problem, edges=where)
    return [declared], Verdict((fault,))
