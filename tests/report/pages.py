"""Writes a report, and reads it as the browser shows it."""

from vcc_graphdb.answers.answer import Census, Setting
from vcc_graphdb.answers.catalogue import find_all, rank, summarize
from vcc_graphdb.orders import Scope
from vcc_graphdb.report.html.page import write_report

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


def write(path, study, names, source="depots", history=None):
    found, tally = find_all(study)
    setting = Setting(study.orders, lambda: Census({}, {"ROAD": study.graph.m}))
    summary = summarize(tally, [rank(study, found)], lambda vertices: [names[v] for v in vertices], setting)
    write_report(path, study, names, summary, source=source, scope=Scope(), history=history)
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
