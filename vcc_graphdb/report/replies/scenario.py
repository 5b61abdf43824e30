"""What the flags of `what-if` mean in one graph."""

from collections.abc import Sequence

from vcc_graphdb.analysis.scenario import Scenario
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge
from vcc_graphdb.support.wording import shown

Pairs = Sequence[tuple[str, str]]


def scenario_of(named: NamedGraph, fail: Patterns, sever: Pairs, add: Pairs) -> Scenario:
    """Refuses a name that fits no node, and a pair that cannot be severed or joined."""
    broken, (starts, ends) = named.matching("relationship", fail), named.ends
    for names in sever:
        one, other = _pair(named, "--sever", names)
        between = (starts == one) & (ends == other) | (starts == other) & (ends == one)
        if not between.any():
            raise InputError(
                f"No relationship in the scope joins {shown(names[0])} and {shown(names[1])}, so there is "
                "nothing to sever. Give two neighbours, or use `cut` for nodes that lie farther apart."
            )
        broken |= between
    return Scenario(named.matching("node", fail), broken, [_pair(named, "--add", names) for names in add])


def _pair(named: NamedGraph, flag: str, names: tuple[str, str]) -> Edge:
    one, other = map(named.vertex, names)
    if (
        named.study.partition_of is not None
        and named.study.partition_of[one] != named.study.partition_of[other]
    ):
        here, there = (shown(named.partition(vertex) or "") for vertex in (one, other))
        raise InputError(
            f"{flag} cannot join {shown(names[0])} in partition {here} and {shown(names[1])} in {there}: "
            "relationships between partitions are left out. For the undivided graph, give a --prefix "
            "that has had no run with --partition-by."
        )
    return one, other
