"""How badly the loss of each bridge breaks its SCC apart."""

from collections.abc import Iterator

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Found, Judgement
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import Kind, Property

PIECES = Property("pieces", "relationship", Kind.COUNT, sparse=True, since=2)
CUT_OFF = Property("cut_off", "relationship", Kind.COUNT, sparse=True, since=2)


def _find(study: Study) -> Found:
    impact = study.findings.bridge_impact
    return Found(
        {PIECES: Scalars.on(impact.edges, impact.pieces), CUT_OFF: Scalars.on(impact.edges, impact.cut_off)},
        {},
    )


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    edges = stored[PIECES].positions
    yield (
        [PIECES, CUT_OFF],
        study.verifier.bridge_impact(edges, stored[PIECES].codes, stored[CUT_OFF].at(edges)),
    )


ANSWER = Answer("the impact of bridges", (PIECES, CUT_OFF), _find, check=_check)
