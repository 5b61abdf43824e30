"""What the flags of `what-if` mean in one graph."""

from collections.abc import Sequence

from vcc_graphdb.analysis.risks import risks_of
from vcc_graphdb.analysis.scenario import Scenario
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Patterns, Question
from vcc_graphdb.patterns.unmatched import unknown
from vcc_graphdb.sources.graph import NamedGraph
from vcc_graphdb.support.arrays import Edge
from vcc_graphdb.support.wording import shown

Pairs = Sequence[tuple[str, str]]


def scenario_of(
    named: NamedGraph, fail: Patterns, risks: Sequence[str], sever: Pairs, add: Pairs, add_two_way: Pairs
) -> Scenario:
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
    failed = named.matching("node", fail)
    asked = named.orders.asked.get("fails_together", ())
    for name in risks:
        known = risks_of(Question(fails_together=(key_of_risk(name, asked),)), named.facts)
        assert known is not None
        if name not in known.names:
            raise InputError(f"{unknown('risk', name, known.names)} Check --fail-risk.")
        members, risk = known.members, known.names.index(name)
        failed[members.vertices[members.vertex_owners == risk]] = True
        broken[members.edges[members.edge_owners == risk]] = True
    one_way, two_way = (
        [_pair(named, flag, names) for names in pairs]
        for flag, pairs in (("--add", add), ("--add-two-way", add_two_way))
    )
    return Scenario(failed, broken, one_way, two_way)


def key_of_risk(name: str, asked: Sequence[str]) -> str:
    """The property in a name like `zone=eu-1`. One that is asked about may itself hold an equals sign."""
    key, equals, _ = name.partition("=")
    if not (key and equals):
        raise InputError(
            f"--fail-risk cannot be {shown(name)}. Give a property and its value, like zone=eu-1."
        )
    return next((one for one in asked if name.startswith(f"{one}=")), key)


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
