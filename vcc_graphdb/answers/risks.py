"""What stops when all that share a zone, a rack or a vendor fail at once."""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Directory, Found, Judgement, Row, Watch
from vcc_graphdb.orders import Orders
from vcc_graphdb.stored.contents import NameLists, Values
from vcc_graphdb.stored.declarations import Kind, Property
from vcc_graphdb.summary import WORST_POINTS, Risk, Summary
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.wording import shortened

log = logging.getLogger(__name__)

HANGS_ON_RISKS = Property("hangs_on_risks", "node", Kind.NAMES, sparse=True, since=3)

_FIGURES = ("takes_down", "only_together", "takes_down_weight", "only_together_weight")
_WORST_BY = ("takes_down_weight", "takes_down", "only_together_weight", "only_together")


def figures_of(study: Study) -> dict[str, Any]:
    """A column for each field of `Risk`, in the order of the names."""
    assert study.risks is not None
    names, members = study.risks
    return {
        "name": names,
        "nodes": np.bincount(members.vertex_owners, minlength=len(names)),
        "relationships": np.bincount(members.edge_owners, minlength=len(names)),
    } | {field: getattr(study.risk_outages, field) for field in _FIGURES}


def ranked(figures: dict[str, Any]) -> Ints:
    return np.lexsort([-np.asarray(figures[field]) for field in reversed(_WORST_BY)]).astype(np.int32)


def _find(study: Study) -> Found:
    assert study.risks is not None
    lists = NameLists.of_pairs(study.risk_outages.stopped, study.risk_outages.owners, study.risks.names)
    return Found({HANGS_ON_RISKS: lists}, {"risks": {"nodes_that_hang_on_risks": len(lists.positions)}})


def _rows(study: Study, values: Values) -> list[Row]:
    """One row holds all risks, since those of several batches add up."""
    return [Row((), -1, figures_of(study))]


def _summed(rows: list[Row], directory: Directory) -> dict[str, Any]:
    names = sorted({name for row in rows for name in row.fields["name"]})
    number = {name: place for place, name in enumerate(names)}
    sums = {field: np.zeros(len(names)) for field in Risk.model_fields if field != "name"}
    for row in rows:
        for field, column in sums.items():
            column[[number[name] for name in row.fields["name"]]] += row.fields[field]
    worst = [risk for risk in ranked(sums)[:WORST_POINTS].tolist() if sums["takes_down"][risk]]
    return {
        "risks": len(names),
        "risks_that_take_down": int(np.count_nonzero(sums["takes_down"])),
        "worst": [
            {"name": shortened(names[risk])} | {field: sums[field][risk].item() for field in sums}
            for risk in worst
        ],
    }


def _conclude(summary: Summary, orders: Orders, directory: Directory) -> Summary:
    if summary.risks is None or summary.risks.risks:
        return summary
    log.warning(caveat := "Nothing in the scope has a value for --fails-together, so no risk was examined.")
    return summary.with_caveats([caveat])


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    from vcc_graphdb.verifiers.risks import check_risks

    assert study.question is not None and study.risks is not None
    column, number = stored[HANGS_ON_RISKS], {name: place for place, name in enumerate(study.risks.names)}
    stopped, names = column.pairs() if isinstance(column, NameLists) else (column.positions, [])
    owners = np.array([number[name] for name in names], np.int32)
    yield (
        [HANGS_ON_RISKS],
        check_risks(study.graph, study.question, study.risks.members, owners, stopped.astype(np.int32)),
    )


ANSWER = Answer(
    "shared risks",
    (HANGS_ON_RISKS,),
    _find,
    chosen=lambda orders: [HANGS_ON_RISKS] if orders.question and orders.question.fails_together else [],
    on_request=True,
    check=_check,
    watches=(
        Watch(
            "nodes_that_hang_on_risks",
            (HANGS_ON_RISKS,),
            lambda tally: tally.risks.nodes_that_hang_on_risks if tally.risks else None,
            blind_to=("weight", "count"),
        ),
    ),
    rankings={"risks.worst": _rows},
    merges={"risks.worst": _summed},
    conclude=_conclude,
)
