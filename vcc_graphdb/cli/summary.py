"""Prints a summary, for people or as JSON."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from vcc_graphdb.cli.console import print_json
from vcc_graphdb.cli.logs import is_on_screen
from vcc_graphdb.report.asked import asked_in_words
from vcc_graphdb.report.changes import Told, changes_in_words
from vcc_graphdb.report.off_cycles import flags_to_try, off_cycles_in_words
from vcc_graphdb.report.origins import marked
from vcc_graphdb.summary import Outage, OutageSummary, Summary
from vcc_graphdb.support.wording import amount, counted, in_bytes, printable, shown

Line = tuple[str, str]
Item = TypeVar("Item")

_NAMES_SHOWN = 5


def print_summary(summary: Summary, *, as_json: bool, extra: Mapping[str, object] | None = None) -> None:
    """Print to standard output. `extra` joins the JSON object."""
    if as_json:
        print_json(summary.model_dump(mode="json") | dict(extra or {}))
        return
    changes = summary.changes
    is_urgent = bool(changes and (changes.stopped_working.count or changes.started_working.count))
    parts = [_not_examined, _graph, _outages, _risks, _caveats, _findings, _worst, _work]
    parts.insert(0 if is_urgent else -1, _changes)

    def labelled(text: str) -> str:
        labels = summary.labels_of_unnamed
        return re.sub(
            r"#\d+\b(?! \()",
            lambda name: f"{name[0]} ({labels[name[0]]})" if name[0] in labels else name[0],
            text,
        )

    print_lines((heading, labelled(text)) for part in parts for heading, text in part(summary))


def print_lines(lines: Iterable[Line]) -> None:
    """Print headings and their texts in two columns."""
    for heading, text in lines:
        print(f"{heading:<24}{printable(text)}", flush=True)


def _under(heading: str, texts: Iterable[Item]) -> Iterator[tuple[str, Item]]:
    return (("" if position else heading, text) for position, text in enumerate(texts))


def _not_examined(summary: Summary) -> Iterator[Line]:
    if (off := summary.off_cycles) and off.to_try:
        yield from _under("Not examined", off_cycles_in_words(off, summary.nodes))
        yield from _under("Try", flags_to_try(off))


def _graph(summary: Summary) -> Iterator[Line]:
    yield "Graph", f"{counted(summary.nodes, 'node')}, {counted(summary.relationships, 'relationship')}"
    yield "Asked", asked_in_words(summary.asked, summary.from_last_run)
    if partitions := summary.partitions:
        nodes = counted(partitions.nodes_left_out, "node")
        relationships = counted(partitions.relationships_left_out, "relationship")
        yield "Partitions", f"{partitions.count:,}, leaving out {nodes} and {relationships}"


def _outages(summary: Summary) -> Iterator[Line]:
    if (outages := summary.outages) is None:
        return
    uncounted = outages.uncounted_not_working
    apart = (
        f"; {uncounted:,} of the others {'is' if uncounted == 1 else 'are'} not counted" if uncounted else ""
    )
    yield "Working", f"{outages.works:,} of {counted(summary.nodes, 'node')}, with nothing failed{apart}"
    links = counted(outages.links_that_take_down, "link")
    origins = outages.origins_that_take_down
    beside = f", beside {counted(origins, 'destination' if outages.inward else 'origin')}" if origins else ""
    yield "Take others down", f"{counted(outages.nodes_that_take_down - origins, 'node')} and {links}{beside}"
    yield from _under(
        "Worst outages", (_outage(one, outages) for one in outages.worst_by_weight or outages.worst)
    )


def _risks(summary: Summary) -> Iterator[Line]:
    if (risks := summary.risks) is None or summary.outages is None:
        return
    yield (
        "Shared risks",
        f"{risks.risks_that_take_down:,} of {risks.risks:,} stop more than their own members",
    )
    for heading, risk in _under("Worst risks", risks.worst):
        nodes = _nodes(risk.takes_down, risk.takes_down_weight, summary.outages)
        yield heading, f"{shown(risk.name)}: takes down {nodes}; {risk.only_together:,} only together"


def _caveats(summary: Summary) -> Iterator[Line]:
    return _under("Caveats", (caveat for caveat in summary.caveats if not is_on_screen(caveat)))


def _outage(outage: Outage, outages: OutageSummary) -> str:
    name = marked(outage.name, origin=outage.origin, inward=outages.inward)
    return f"{name}: takes down {_nodes(outage.takes_down, outage.takes_down_weight, outages)}"


def _nodes(count: int, weight: float | None, outages: OutageSummary) -> str:
    return counted(count, "node") + (
        f", {shown(outages.weight)} {amount(weight or 0)}" if outages.weight else ""
    )


def _findings(summary: Summary) -> Iterator[Line]:
    yield "SCCs", f"{summary.sccs:,}"
    yield "Articulation points", f"{summary.strong_articulation_points:,}"
    yield "Bridges", f"{summary.strong_bridges:,}"
    for k, count in summary.components.items():
        yield f"{k}-vccs", f"{count:,}"
    for kind, size in summary.certificates.items():
        proof = f"lower bound {size.lower_bound:,}, ratio {size.ratio:.3f}"
        yield f"Certificate {kind}", f"{counted(size.edges, 'relationship')}; {proof}"


def _worst(summary: Summary) -> Iterator[Line]:
    texts = (
        f"{shown(point.name)}: cuts off {counted(point.cut_off, 'node')}, leaves {point.pieces:,} pieces"
        for point in summary.worst_points
    )
    return _under("Worst points", texts)


def _changes(summary: Summary) -> Iterator[Line]:
    if summary.prefix is None:
        return
    told = [Told("note", "no run has finished before")]
    if summary.changes is not None:
        told = list(changes_in_words(summary.changes, summary.comparison, _NAMES_SHOWN))
    yield from _under(
        "Since the last run", (f"{one.text}: {one.names}" if one.names else one.text for one in told)
    )


def _work(summary: Summary) -> Iterator[Line]:
    if summary.dry_run:
        outdated = _entities(summary.nodes_outdated, summary.relationships_outdated)
        yield "Written", f"nothing (dry run); a real run would write {outdated}"
    elif summary.prefix is not None:
        written = _entities(summary.nodes_written, summary.relationships_written)
        yield "Written", f"{written}, with the prefix {summary.prefix}"
    if summary.nodes_skipped or summary.relationships_skipped:
        skipped = _entities(summary.nodes_skipped, summary.relationships_skipped)
        yield "Skipped", f"{skipped} that were deleted or changed meanwhile"
    if summary.dry_run and summary.estimated_memory_bytes:
        yield "Memory estimate", in_bytes(summary.estimated_memory_bytes)
    phases = ", ".join(f"{name} {time:.1f}" for name, time in summary.seconds.items() if name != "total")
    yield "Seconds", f"{summary.seconds['total']:.1f}" + (f" ({phases})" if phases else "")


def _entities(nodes: int, relationships: int) -> str:
    return f"{counted(nodes, 'node')} and {counted(relationships, 'relationship')}"
