"""Prints a summary, for people or as JSON."""

from collections.abc import Iterable, Iterator, Mapping

from vcc_graphdb.cli.console import print_json, printable
from vcc_graphdb.report.changes import CHANGES
from vcc_graphdb.report.off_cycles import flags_to_try, off_cycles_in_words
from vcc_graphdb.report.origins import marked
from vcc_graphdb.summary import Change, Changes, Outage, OutageSummary, Summary
from vcc_graphdb.support.wording import amount, counted, in_bytes, listed, shown

Line = tuple[str, str]

_NAMES_SHOWN = 5


def print_summary(summary: Summary, *, as_json: bool, extra: Mapping[str, object] | None = None) -> None:
    """Print to standard output. `extra` joins the JSON object."""
    if as_json:
        print_json(summary.model_dump(mode="json") | dict(extra or {}))
        return
    print_lines(
        [
            *_not_examined(summary),
            *_graph(summary),
            *_outages(summary),
            *_findings(summary),
            *_worst(summary),
            *_changes(summary),
            *_work(summary),
        ]
    )


def print_lines(lines: Iterable[Line]) -> None:
    """Print headings and their texts in two columns."""
    for heading, text in lines:
        print(f"{heading:<24}{printable(text)}", flush=True)


def _under(heading: str, texts: Iterable[str]) -> Iterator[Line]:
    return (("" if position else heading, text) for position, text in enumerate(texts))


def _not_examined(summary: Summary) -> Iterator[Line]:
    if (off := summary.off_cycles) and off.to_try:
        yield from _under("Not examined", off_cycles_in_words(off, summary.nodes))
        yield from _under("Try", flags_to_try(off))


def _graph(summary: Summary) -> Iterator[Line]:
    yield "Graph", f"{counted(summary.nodes, 'node')}, {counted(summary.relationships, 'relationship')}"
    if partitions := summary.partitions:
        nodes = counted(partitions.nodes_left_out, "node")
        relationships = counted(partitions.relationships_left_out, "relationship")
        yield "Partitions", f"{partitions.count:,}, leaving out {nodes} and {relationships}"


def _outages(summary: Summary) -> Iterator[Line]:
    if (outages := summary.outages) is None:
        return
    yield "Working", f"{outages.works:,} of {counted(summary.nodes, 'node')}, with nothing failed"
    links = counted(outages.links_that_take_down, "link")
    yield "Take others down", f"{counted(outages.nodes_that_take_down, 'node')} and {links}"
    if outages.links_ignored:
        yield "Links ignored", f"{outages.links_ignored:,}: without --from or --to, only needs count"
    yield from _under(
        "Worst outages", (_outage(one, outages) for one in outages.worst_by_weight or outages.worst)
    )


def _outage(outage: Outage, outages: OutageSummary) -> str:
    name, weight = marked(outage.name, origin=outage.origin, inward=outages.inward), outages.weight
    text = f"{name}: takes down {counted(outage.takes_down, 'node')}"
    return f"{text}, {shown(weight)} {amount(outage.takes_down_weight or 0)}" if weight else text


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
    texts = ["no run has finished before"] if summary.changes is None else _change_texts(summary.changes)
    what = "single point of failure" if summary.outages else "articulation point or bridge"
    yield from _under("Since the last run", texts or [f"no {what} came or went"])


def _change_texts(changes: Changes) -> list[str]:
    kinds: list[tuple[Change, tuple[str, ...]]] = [
        (getattr(changes, kind), words) for kind, words in CHANGES.items()
    ]
    return [
        counted(change.count, *words)
        + (f": {listed(change.names[:_NAMES_SHOWN], change.count)}" if change.names else "")
        for change, words in kinds
        if change.count
    ]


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
