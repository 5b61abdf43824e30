"""The Prometheus text file that tells a monitor how the last run went."""

import os
import time
from collections.abc import Iterator, Mapping
from pathlib import Path

from prometheus_client import CollectorRegistry, Gauge, write_to_textfile
from prometheus_client.parser import text_string_to_metric_families

from vcc_graphdb.errors import InputError
from vcc_graphdb.summary import Changes, Summary

_NAMESPACE = "vcc_graphdb_"
_HELP = {
    "last_run_timestamp_seconds": "When the last run ended, finished or not.",
    "last_run_success": "1 if the last run finished, else 0.",
    "last_success_timestamp_seconds": "When the last finished run ended; 0 if none has.",
    "duration_seconds": "The time of each phase of the last finished run, and of all.",
    "nodes": "Nodes in scope.",
    "relationships": "Relationships in scope.",
    "sccs": "Strongly connected components.",
    "strong_articulation_points": "Nodes that are single points of failure.",
    "strong_bridges": "Relationships that are single points of failure.",
    "nodes_on_no_cycle": "Nodes that points and bridges say nothing about.",
    "works": "Nodes that work with nothing failed.",
    "nodes_that_take_down": "Nodes whose failure stops another.",
    "links_that_take_down": "Links whose failure stops a node.",
    "origins_that_take_down": "Those of these nodes that are origins.",
    "assemblies": "Nodes that require no route, as they have needs and no link.",
    "risks": "Values of the properties that fail together.",
    "risks_that_take_down": "Risks that stop a node that is no member.",
    "nodes_that_hang_on_risks": "Nodes that a risk stops without their being members.",
    "stopped_working": "Nodes that worked at the run before, and do not now.",
    "started_working": "Nodes that did not work at the run before, and do now.",
    "changes_compared": "1 if all could be compared with the run before; else a change of 0 says nothing.",
    "nodes_written": "Nodes that the last finished run wrote to.",
    "relationships_written": "Relationships that the last finished run wrote to.",
    "nodes_skipped": "Nodes that vanished before they could be written to.",
    "relationships_skipped": "Relationships that vanished before they could be written to.",
    "components": "k-vertex-connected components.",
    "certificate_edges": "Relationships in a certificate.",
    "certificate_ratio": "A certificate's size over its lower bound.",
    "changes": "What stopped, started, came or went in the last finished run.",
}

_Sample = tuple[str, Mapping[str, str], float]


def check_writable(path: Path) -> None:
    """Refuse before the run a path that would fail after it."""
    if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(f"Cannot write metrics to {path}. Name a file in a folder that you may write to.")


def write_metrics(path: Path, prefix: str, summary: Summary | None) -> None:
    """Replace the file in one step. A failed run has no summary, and keeps the figures that were there."""
    now = time.time()
    samples: list[_Sample] = [
        ("last_success_timestamp_seconds", {}, 0 if summary is None else now),
        *(_stored_samples(path, prefix) if summary is None else _samples(summary)),
        ("last_run_timestamp_seconds", {}, now),
        ("last_run_success", {}, summary is not None),
    ]
    registry = CollectorRegistry()
    gauges: dict[str, Gauge] = {}
    for name, labels, value in samples:  # A later value replaces an earlier one.
        if name not in gauges:
            gauges[name] = Gauge(_NAMESPACE + name, _HELP[name], ["prefix", *labels], registry=registry)
        gauges[name].labels(prefix=prefix, **labels).set(value)
    write_to_textfile(str(path), registry)


def _samples(summary: Summary) -> Iterator[_Sample]:
    if summary.off_cycles:
        yield "nodes_on_no_cycle", {}, summary.off_cycles.nodes
    for name, value in (*summary, *(summary.outages or ()), *(summary.risks or ())):
        if name in _HELP and isinstance(value, int):
            yield name, {}, value
    for phase, seconds in summary.seconds.items():
        yield "duration_seconds", {"phase": phase}, seconds
    for k, count in summary.components.items():
        yield "components", {"k": str(k)}, count
    for kind, size in summary.certificates.items():
        yield "certificate_edges", {"kind": kind}, size.edges
        yield "certificate_ratio", {"kind": kind}, size.ratio
    for name, change in summary.changes or Changes():
        yield "changes", {"kind": name}, change.count
        if name in _HELP and summary.outages:
            yield name, {}, change.count
    yield "changes_compared", {}, bool(summary.comparison and summary.comparison.whole)


def _stored_samples(path: Path, prefix: str) -> Iterator[_Sample]:
    try:
        families = list(text_string_to_metric_families(path.read_text(encoding="utf-8")))
    except (OSError, ValueError):
        return
    for family in families:
        for sample in family.samples:
            name, labels = sample.name.removeprefix(_NAMESPACE), dict(sample.labels)
            if name in _HELP and labels.pop("prefix", None) == prefix:
                yield name, labels, sample.value
