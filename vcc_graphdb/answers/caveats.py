"""What an answer assumes or passes over. Summaries, replies and the report all take these words from here."""

from collections.abc import Iterator, Sequence

from vcc_graphdb.orders import Orders, Question
from vcc_graphdb.summary import Node, OutageSummary, Partitions
from vcc_graphdb.support.flags import as_command, as_words
from vcc_graphdb.support.wording import counted, listed, shown

_ORIGINS_NAMED = 3


class Alarm(str):
    """A caveat that suggests a wrong question. A summary logs it as a warning too."""


def of_scope(orders: Orders, partitions: Partitions | None = None) -> Iterator[str]:
    """`partitions` is None where it is not known how much they leave out."""
    for name, last in orders.replaced.items():
        yield (
            f"The last run's {as_command(as_words({name: last}))} does not hold here: "
            "the one given replaces it, and does not add to it."
        )
    if (key := orders.scope.partition_by) and (partitions is None or partitions.relationships_left_out):
        yield (
            f"Relationships between partitions by {shown(key)} were left out, as each partition is a graph "
            "apart. Whatever hangs on them was not examined."
        )


def of_outages(question: Question, nodes: int, outages: OutageSummary) -> Iterator[str]:
    """For a graph of so many nodes."""
    uncounted = outages.uncounted_not_working
    if down := nodes - outages.works - uncounted:
        kind = "counted node" if question.count else "node"
        yield Alarm(
            f"{counted(down, f'{kind} does not work', f'{kind}s do not work')} even with nothing failed: "
            f"{_some(outages.not_working, down)}. {what_to_check(question, outages.likely_origins)}"
        )
    if lacking := outages.partitions_without_origin:
        yield Alarm(
            f"{counted(lacking, 'partition has', 'partitions have')} no node that matches {question.flag}."
        )
    if question.weight and not outages.weighed:
        yield Alarm(f"No node has a {shown(question.weight)} above 0. Check --weight.")
    elif question.weight and outages.worst and not outages.worst_by_weight:
        yield Alarm(f"No node that can be taken down has a {shown(question.weight)} above 0. Check --weight.")
    if links := outages.links_ignored:
        yield f"Without --from or --to, only needs count: {counted(links, 'link is', 'links are')} ignored."
    if question.pooled and not question.pool_by:
        yield "Without --pool-by, all ends in a node's pool stand in for each other, whatever they are."
    if count := outages.assemblies:
        these = counted(count, "node is an assembly", "nodes are assemblies")
        yield (
            f"{these}: {_some(outages.first_assemblies, count)}. An assembly has needs but no link, and so "
            "requires no route. With --no-assemblies, only origins start routes."
        )
    if uncounted:
        yield f"Not counted, and down with nothing failed: {counted(uncounted, 'node')}."


def single_failures_only(question: Question) -> str:
    """For an answer that finds nothing but origins at fault."""
    if question.fails_together:
        return "Beside --fails-together, only single failures were examined. `pairs` ranks two at once."
    return (
        "Only single failures were examined. `pairs` ranks two at once, and --fails-together PROPERTY tries "
        "all that share a zone, a rack or a duct."
    )


def what_to_check(question: Question, likely_origins: Sequence[str] = ()) -> str:
    """For those who are surprised that a node does not work."""
    if likely_origins:
        flags = as_command(word for pattern in likely_origins for word in (question.flag, pattern))
        return f"Nodes are needed that no link joins to the rest. If they work by themselves, add {flags}."
    if not question.origins:
        return "If that is wrong, check --at-least."
    origins = listed([one.text for one in question.origins[:_ORIGINS_NAMED]], len(question.origins))
    return f"If that is wrong, check {question.flag} {origins}, and whether --two-way or --reverse is needed."


def _some(first: Sequence[Node], total: int) -> str:
    return listed([node.name for node in first[:total]], total)
