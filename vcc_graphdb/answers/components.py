"""The groups that survive any k - 1 failures, for each k that is asked for."""

from collections.abc import Iterator

import numpy as np

from vcc_graphdb.analysis.stable_ids import Groups
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Found, Judgement
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.stored.contents import IdLists, Values
from vcc_graphdb.stored.declarations import Kind, Property

COMPONENTS = Property("components_{k}", "node", Kind.IDS)


def _find(study: Study) -> Found:
    by_k = study.findings.components
    return Found(
        {COMPONENTS.for_k(k): Groups.of_components(found, k) for k, found in by_k.items()},
        {"components": {k: len(found) for k, found in by_k.items()}},
    )


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    for k in study.orders.ks:
        declared = COMPONENTS.for_k(k)
        yield [declared], study.verifier.components(_components(stored[declared]), k)


def _components(lists: IdLists) -> Components:
    order = np.argsort(lists.ids, kind="stable")
    starts = np.flatnonzero(np.diff(lists.ids[order], prepend=-1))
    return Components.from_groups(group.tolist() for group in np.split(lists.holders[order], starts)[1:])


ANSWER = Answer(
    "components", (COMPONENTS,), _find, chosen=lambda orders: map(COMPONENTS.for_k, orders.ks), check=_check
)
