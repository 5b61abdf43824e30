"""Which nodes all reach each other, and so what the strong analyses examine and what they do not."""

import re
import shlex
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from vcc_graphdb.analysis.stable_ids import Groups
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import Answer, Census, Directory, Found, Judgement, Row, worst_first
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.orders import Orders
from vcc_graphdb.stored.contents import Values
from vcc_graphdb.stored.declarations import Kind, Property
from vcc_graphdb.summary import WORST_POINTS, OffCycles, Suggestion, Summary
from vcc_graphdb.support.arrays import Ints, flags_at
from vcc_graphdb.support.quoting import as_typed

SCC = Property("scc", "node", Kind.ID)

_GOOD_PART = 0.1
_TYPES_NAMED = 3
_SOUNDS_LIKE_A_NEED = re.compile("need|depend|requir|uses|import|call", re.IGNORECASE)


def type_as_pattern(name: str) -> str:
    return name if as_typed(name) == name else f"[:{as_typed(name)}]"


def suggestions(census: Census, start: str | None) -> tuple[Suggestion, ...]:
    """Flags that ask about what lies between SCCs, in the graph's own types, labels and names."""
    types = sorted(
        (name for name, count in census.types.items() if count), key=lambda name: -census.types[name]
    )
    kinds = [type_as_pattern(name) for name in types] or ["[]"]
    labels = [name for name, count in census.labels.items() if count]
    if len(labels) > 1:  # Sources are few.
        rarest = min(labels, key=census.labels.__getitem__)
        start = f"(:{as_typed(rarest)})"
    elif start is None or start.startswith(("#", "(", "[")):
        start = "NAME"
    cases = {
        "supply, traffic or control starts at some nodes": ["--from", start],
        "a relationship means that its start needs its end": [
            "--needs",
            "DEPENDS_ON"
            if "DEPENDS_ON" in kinds
            else next(filter(_SOUNDS_LIKE_A_NEED.search, kinds), kinds[0]),
        ],
        "relationships work both ways": [
            word for kind in kinds[:_TYPES_NAMED] for word in ("--two-way", kind)
        ],
        "two in opposite directions are one cable or pipe": [
            word for kind in kinds[:_TYPES_NAMED] for word in ("--mirrored", kind)
        ],
    }
    return tuple(Suggestion(flags=shlex.join(flags), when=when) for when, flags in cases.items())


def likely_starts(graph: Digraph) -> list[Row]:
    """Nodes that nothing leads to, those with most relationships first."""
    entered = flags_at(graph.targets, graph.n)
    if graph.two_way is not None:
        entered[graph.sources[graph.two_way]] = True
    degrees = np.bincount(graph.sources[~entered[graph.sources]], minlength=graph.n)
    return [Row((int(degrees[node]),), node, {}) for node in worst_first(degrees, WORST_POINTS).tolist()]


def unexamined(graph: Digraph, scc: Ints, names: Sequence[str], census: Callable[[], Census]) -> OffCycles:
    """What lies between the SCCs of one graph, with the flags to try however little that is."""
    starts = [names[row.node] for row in likely_starts(graph)]
    to_try = suggestions(census(), starts[0] if starts else None)
    return OffCycles.model_validate(_between(graph, scc) | {"to_try": to_try})


def is_a_good_part(off: OffCycles, nodes: int, relationships: int) -> bool:
    """Whether so much was not examined that "no articulation points" could pass for "safe"."""
    much = off.nodes > _GOOD_PART * nodes or off.relationships > _GOOD_PART * relationships
    return much and off.relationships > 0


def _between(graph: Digraph, scc: Ints) -> dict[str, int]:
    return {
        "nodes": int(np.count_nonzero(np.bincount(scc) == 1)),
        "relationships": int(np.count_nonzero(scc[graph.sources] != scc[graph.targets])),
    }


def _find(study: Study) -> Found:
    scc, count = study.findings.scc, study.findings.scc_count
    figures = {"sccs": count, "off_cycles": _between(study.graph, scc)}
    return Found({SCC: Groups.of_partition(scc, count)}, figures)


def _conclude(summary: Summary, orders: Orders, directory: Directory) -> Summary:
    off, question = summary.off_cycles, orders.question
    if off is None or question or not is_a_good_part(off, summary.nodes, summary.relationships):
        return summary
    to_try = suggestions(directory.census(), off.starts[0].name if off.starts else None)
    return summary.model_copy(update={"off_cycles": off.model_copy(update={"to_try": to_try})})


def _check(study: Study, stored: Values) -> Iterator[Judgement]:
    yield [SCC], study.verifier.sccs(stored[SCC].ids)


ANSWER = Answer(
    "SCCs",
    (SCC,),
    _find,
    check=_check,
    rankings={"off_cycles.starts": lambda study, values: likely_starts(study.graph)},
    conclude=_conclude,
)
