"""One HTML file that holds the findings, its own style and its own script."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Self

import jinja2
import numpy as np

from vcc_graphdb import __version__
from vcc_graphdb.analysis.findings import Findings
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.answer import worst_first
from vcc_graphdb.connectivity.results import Components
from vcc_graphdb.report.asked import asked_in_words
from vcc_graphdb.report.changes import CHANGES, changes_in_words
from vcc_graphdb.report.html.drawing import Scene, whole_scene
from vcc_graphdb.report.html.impact import FEWEST_DRAWINGS, Drawing, impact_drawings
from vcc_graphdb.report.html.joint import pair_ranking, risk_ranking
from vcc_graphdb.report.html.listings import MOST_RANKED, Listing
from vcc_graphdb.report.html.outage_drawings import OutageDrawings
from vcc_graphdb.report.html.outages import OutageOverview, overview_of
from vcc_graphdb.report.html.sizes import bands
from vcc_graphdb.report.off_cycles import off_cycles_in_words
from vcc_graphdb.report.origins import role
from vcc_graphdb.sources.graph import LastRun, NamedGraph
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.flags import as_command
from vcc_graphdb.support.phrases import share
from vcc_graphdb.support.wording import amount, counted, listed, shown

MOST_BYTES = 4_900_000
"""The tables and the drawings are halved until the page fits."""


@dataclass(frozen=True)
class Gallery:
    """The drawings that go with a ranking, in its order."""

    whole: Scene | None
    drawings: Sequence[Drawing]

    @property
    def scenes(self) -> list[Scene]:
        return [scene for scene in (self.whole, *(drawing.scene for drawing in self.drawings)) if scene]

    def halved(self, times: int) -> Self:
        return replace(self, drawings=self.drawings[: max(len(self.drawings) >> times, FEWEST_DRAWINGS)])


def page_of(named: NamedGraph, last_run: LastRun | None) -> bytes:
    """The report. Only a database has a last run."""
    study, names = named.study, named.names
    outage_overview = overview_of(study) if study.question else None
    all_listings = _listings(study.findings) | (outage_overview.listings if outage_overview else {})
    all_galleries = {"ranking": _impact_gallery(study, names, all_listings["ranking"].vertices)}
    joint_names: list[str] = []

    def enrol(name: str) -> int:
        joint_names.append(name)
        return -len(joint_names)

    if study.question:
        drawings = OutageDrawings(named)
        all_galleries["outage-ranking"] = Gallery(
            drawings.whole, list(drawings.draw(all_listings["outage-ranking"].vertices))
        )
        for name, ranking in {
            "risk-ranking": risk_ranking(named, enrol),
            "pair-ranking": pair_ranking(named, enrol),
        }.items():
            if ranking:
                all_listings[name] = ranking.listing
                all_galleries[name] = Gallery(drawings.whole, list(drawings.draw_joint(ranking.failures)))
    template = _environment().get_template("page.html")
    overview = _overview(study.findings, names)
    overview.update(source=named.title, scope=study.orders.scope, last_run=last_run, study=study)
    overview.update(summary=named.summary, outage_overview=outage_overview)
    overview.update(names_of=named.named, pairs_command=_pairs_command(named.flags))

    for halvings in range(MOST_RANKED.bit_length()):
        galleries = {name: gallery.halved(halvings) for name, gallery in all_galleries.items()}
        listings = {name: each.halved(halvings, FEWEST_DRAWINGS) for name, each in all_listings.items()}
        data = _script_data(names, joint_names, listings, galleries, outage_overview)
        page = template.render(overview, listings=listings, galleries=galleries, data=data).encode()
        if len(page) <= MOST_BYTES:
            break
    return page


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    environment.filters.update(number="{:,}".format, counted=counted, shown=shown, amount=amount)
    environment.globals.update(
        share=share,
        listed=listed,
        role=role,
        off_cycles_in_words=off_cycles_in_words,
        CHANGES=CHANGES,
        changes_in_words=changes_in_words,
        asked_in_words=asked_in_words,
    )
    return environment


def _listings(findings: Findings) -> dict[str, Listing]:
    impact, bridges = findings.impact, findings.bridge_impact
    points = worst_first(impact.cut_off, findings.graph.n)
    return {
        "ranking": Listing.of_vertices(points, [impact.cut_off[points], impact.pieces[points]], MOST_RANKED),
        "bridge-list": Listing.of_edges(findings.graph, bridges.edges, [bridges.cut_off, bridges.pieces]),
    }


def _impact_gallery(study: Study, names: Sequence[str], points: Ints) -> Gallery:
    whole = whole_scene(study.graph) if len(points) or not study.question else None
    drawings = impact_drawings(study.findings, names, points, whole, in_passing=study.question is not None)
    return Gallery(whole, list(drawings))


def _pairs_command(flags: Sequence[str] | None) -> str:
    """The page may be sent on, so it names no folder, server or user."""
    if flags is None:
        return "network.pairs()"
    words = ["vcc-graphdb", "pairs"]
    for before, word in pairwise(["", *flags]):
        if not {before, word} & {"--uri", "--username", "--ca-file", "--env-file"}:
            words.append(Path(word).name if before in ("--file", "--nodes") else word)
    return as_command(words)


def _overview(findings: Findings, names: Sequence[str]) -> dict[str, object]:
    """What the page says about the graph as a whole."""
    graph = findings.graph
    offsets = np.append(0, np.bincount(findings.scc).cumsum()).astype(np.int32)
    sccs = Components(offsets, np.argsort(findings.scc, kind="stable").astype(np.int32))
    return {
        "made": datetime.now(UTC),
        "version": __version__,
        "findings": findings,
        "two_way_count": 0 if graph.two_way is None else int(graph.two_way.sum()),
        "scc_bands": bands(graph, sccs, names),
        "vcc_bands": {k: bands(graph, vccs, names) for k, vccs in findings.components.items()},
        "vcc_nodes": {k: len(np.unique(vccs.members)) for k, vccs in findings.components.items()},
    }


def _script_data(
    names: Sequence[str],
    joint_names: Sequence[str],
    listings: Mapping[str, Listing],
    galleries: Mapping[str, Gallery],
    outage_overview: OutageOverview | None,
) -> dict[str, object]:
    """What the tables and the drawings are made from. It refers to nodes by vertex, and names each once.

    Risks and pairs count down from -1.
    """
    icicle = outage_overview.icicle if outage_overview else None
    named = {
        *(vertex for listing in listings.values() for row in listing.rows for vertex in row.vertices),
        *(vertex for gallery in galleries.values() for scene in gallery.scenes for vertex in scene.places),
        *(block[0] for block in (icicle.blocks if icicle else ())),
    }
    return {
        "names": {vertex: shown(names[vertex]) if vertex >= 0 else joint_names[~vertex] for vertex in named},
        "origins": [
            vertex for vertex in named if outage_overview and vertex >= 0 and outage_overview.origins[vertex]
        ],
        "listings": {name: listing.rows for name, listing in listings.items()},
        "galleries": {
            name: {
                "whole": gallery.whole and vars(gallery.whole),
                "drawings": [
                    {"scene": drawing.scene and vars(drawing.scene), "restSize": drawing.rest_size}
                    | vars(drawing.marks)
                    for drawing in gallery.drawings
                ],
            }
            for name, gallery in galleries.items()
        },
        "icicle": icicle and vars(icicle),
    }
