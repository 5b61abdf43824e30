"""What the flags of `what-if` mean in one graph."""

from collections.abc import Sequence

from vcc_graphdb.analysis.scenario import Scenario
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge
from vcc_graphdb.support.wording import shown

Pairs = Sequence[tuple[str, str]]


def scenario_of(subject: NamedGraph, fail: Patterns, sever: Pairs, add: Pairs) -> Scenario:
    """Refuses a name that fits no node, and a pair that cannot be severed or joined."""
    broken, (starts, ends) = subject.matching("relationship", fail), subject.ends
    for names in sever:
        one, other = _pair(subject, "--sever", names)
        between = (starts == one) & (ends == other) | (starts == other) & (ends == one)
        if not between.any():
            raise InputError(
                f"No relationship in the scope joins {shown(names[0])} and {shown(names[1])}, so there is "
                "nothing to sever. Give two neighbours, or use `cut` for nodes that lie farther apart."
            )
        broken |= between
    return Scenario(subject.matching("node", fail), broken, [_pair(subject, "--add", names) for names in add])


def _pair(subject: NamedGraph, flag: str, names: tuple[str, str]) -> Edge:
    one, other = map(subject.vertex, names)
    if subject.partition_of is not None and subject.partition_of[one] != subject.partition_of[other]:
        here, there = (shown(subject.partition(vertex) or "") for vertex in (one, other))
        raise InputError(
            f"{flag} cannot join {shown(names[0])} in partition {here} and {shown(names[1])} in {there}: "
            "relationships between partitions are left out. For the undivided graph, give a --prefix "
            "that has had no run with --partition-by."
        )
    return one, other
