"""Writes a report, and reads it as the browser shows it."""

import numpy as np

from vcc_graphdb.answers.answer import Census
from vcc_graphdb.report.html.page import page_of
from vcc_graphdb.sources.graph import NamedGraph

# Each arrow as [the node at its start, the nodes that its heads touch], read from the geometry.
READ_ARROWS = """arrows => {
  const middle = (box) => ({x: box.x + box.width / 2, y: box.y + box.height / 2});
  const nodes = [...(arrows[0]?.ownerSVGElement.querySelectorAll(".node") ?? [])].map((node) =>
    ({name: node.querySelector("title").textContent, ...middle(node.querySelector(".shape").getBBox())}));
  const at = ({x, y}) =>
    nodes.toSorted((a, b) => Math.hypot(a.x - x, a.y - y) - Math.hypot(b.x - x, b.y - y))[0].name;
  return arrows.map((arrow) => [
    at(arrow.querySelector(".shaft").getPointAtLength(0)),
    ...[...arrow.querySelectorAll(".head")].map((head) => at(head.points[0])),
  ]);
}"""


def named_graph(study, names, title="depots"):
    graph = study.graph
    census = Census({}, {"ROAD": graph.m})
    return NamedGraph(
        study,
        names,
        np.arange(graph.n),
        (graph.sources, graph.targets),
        {},
        lambda: census,
        lambda vertices: [[] for _ in vertices],
        title,
    )


def write(path, study, names, source="depots", history=None):
    path.write_bytes(page_of(named_graph(study, names, source), history))
    return path


def text(page, selector):
    return " ".join(page.inner_text(selector).split())


def rows(page, frame):
    return page.eval_on_selector_all(
        f"{frame} tbody tr", "rows => rows.map((row) => [...row.cells].map((cell) => cell.textContent))"
    )


def drawn(page, role, within=""):
    return sorted(page.locator(f"{within} .node.{role} title").all_text_contents())


def arrows(page, kind, within=""):
    found = set()
    for start, *heads in page.eval_on_selector_all(f"{within} .edge.{kind}", READ_ARROWS):
        found |= {(start, heads[-1]), *([(heads[-1], start)] if len(heads) == 2 else [])}
    return found


def choose(page, name, ranking="#ranking"):
    page.locator(ranking).get_by_role("button", name=name, exact=True).click()
