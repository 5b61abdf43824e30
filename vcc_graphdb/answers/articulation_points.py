"""The nodes whose loss breaks an SCC apart, and how badly."""

from collections.abc import Iterator

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Found, Judgement, Watch, by_position, worst_rows
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import Kind, Property

ARTICULATION = Property("articulation", "node", Kind.FLAG, indexed=True)
PIECES = Property("pieces", "node", Kind.COUNT, sparse=True)
CUT_OFF = Property("cut_off", "node", Kind.COUNT, sparse=True)


def _find(study: Study) -> Found:
    is_point, impact = study.findings.articulation, study.findings.impact
    values = {
        ARTICULATION: Scalars.of(is_point),
        PIECES: Scalars.of(impact.pieces, is_point),
        CUT_OFF: Scalars.of(impact.cut_off, is_point),
    }
    return Found(values, {"strong_articulation_points": int(is_point.sum())})


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    flags, pieces, cut_off = (by_position(stored, declared, study.graph.n) for declared in ANSWER.declared)
    yield [ARTICULATION], study.verifier.articulation_points(flags)
    yield [PIECES, CUT_OFF], study.verifier.impact(pieces, cut_off)


ANSWER = Answer(
    "articulation points",
    (ARTICULATION, PIECES, CUT_OFF),
    _find,
    check=_check,
    # Either sign will do, so that a point stays known when the other has been damaged.
    watches=(
        Watch(
            "articulation_points",
            (ARTICULATION, PIECES),
            lambda tally: tally.strong_articulation_points,
            worst_by=CUT_OFF,
        ),
    ),
    rankings={"worst_points": lambda study, values: worst_rows(values, [CUT_OFF], (PIECES, CUT_OFF))},
    sorted_by=(CUT_OFF, PIECES),
)
