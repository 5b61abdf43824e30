"""The relationships whose loss breaks an SCC apart."""

from collections.abc import Iterator

from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Found, Judgement, Watch
from vcc_graphdb.stored.contents import Scalars, Values
from vcc_graphdb.stored.declarations import Kind, Property

BRIDGE = Property("bridge", "relationship", Kind.FLAG, sparse=True, indexed=True)


def _find(study: Study) -> Found:
    bridges = study.findings.bridges
    return Found({BRIDGE: Scalars.on(bridges)}, {"strong_bridges": len(bridges)})


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    yield [BRIDGE], study.verifier.bridges(stored[BRIDGE].positive)


ANSWER = Answer(
    "bridges",
    (BRIDGE,),
    _find,
    check=_check,
    watches=(Watch("bridges", (BRIDGE,), lambda tally: tally.strong_bridges),),
)
