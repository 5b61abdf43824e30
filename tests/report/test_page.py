"""The report, as a reader meets it in a browser."""

from datetime import UTC, datetime

import pytest

from tests import real_graphs
from tests.report.graphs import DEPOT, DEPOT_IN_A_CITY, numbered, stars
from tests.report.pages import arrows, choose, drawn, rows, text, write
from tests.small_graphs import complete, cycle, two_way
from vcc_graphdb.analysis.pipeline import analyze
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.orders import Orders
from vcc_graphdb.report.html import impact
from vcc_graphdb.sources.graph import LastRun
from vcc_graphdb.summary import Change, Changes

both_drawings = pytest.mark.parametrize("edges", [DEPOT, DEPOT_IN_A_CITY], ids=["whole", "neighbourhood"])


@pytest.fixture
def report(tmp_path, open_page):
    def of_edges(edges, *, request=None, width=1280, source="depots", history=None):
        graph, names = numbered(edges)
        study = Study(graph, request or Orders())
        return open_page(write(tmp_path / "report.html", study, names, source, history), width)

    return of_edges


def test_it_leads_with_the_findings(report):
    findings = text(report(DEPOT), "main > :first-child")
    assert findings.startswith("4 of the 10 nodes are single points of failure.")
    assert (
        "The worst is depot: its loss cuts off 4 nodes. 2 new relationships would prevent that." in findings
    )
    assert "8 relationships are bridges" in findings
    assert "has 9 nodes (90%)" in findings
    assert "5 nodes (50%) lie in 1 group that can lose any one member" in findings


def test_the_ranking_sorts_and_searches(report):
    page = report(DEPOT)
    assert rows(page, "#ranking") == [
        ["1", "depot", "4", "4"],
        ["2", "south", "1", "2"],
        ["3", "west", "1", "2"],
        ["4", "shed", "1", "2"],
    ]
    choose(page, "Node")
    assert [row[1] for row in rows(page, "#ranking")] == ["depot", "shed", "south", "west"]
    page.click("#ranking th.text")
    assert [row[1] for row in rows(page, "#ranking")] == ["west", "south", "shed", "depot"]
    page.fill("#ranking input", "S")
    assert [row[1] for row in rows(page, "#ranking")] == ["west", "south", "shed"]
    assert text(page, "#ranking .count") == "3 of 4 match"
    page.fill("#bridge-list input", "inlet")
    choose(page, "From", "#bridge-list")
    assert [row[:2] for row in rows(page, "#bridge-list")] == [["inlet", "depot"], ["west", "inlet"]]


def test_numbers_sort_as_numbers_and_long_tables_grow_on_request(report):
    page = report([*stars(120), *two_way(("big", f"spoke {number}") for number in range(12))])
    choose(page, "Pieces")
    assert rows(page, "#ranking")[0][1:] == ["big", "11", "12"]
    assert len(rows(page, "#ranking")) == 100
    page.click("#ranking .more")
    assert len(rows(page, "#ranking")) == 121
    assert page.is_hidden("#ranking .more")


@both_drawings
def test_choosing_a_point_shows_what_it_cuts_off(report, edges):
    page = report(edges)
    assert drawn(page, "failed") == ["depot"]
    assert drawn(page, "both") == ["loft", "shed"]
    assert drawn(page, "cannot-be-reached") == ["outlet"]
    assert drawn(page, "cannot-reach") == ["inlet"]
    assert "a piece of 2: shed and loft" in text(page, "article:visible")

    page.locator(".node", has_text="shed").locator(".shape").click()
    assert (drawn(page, "failed"), drawn(page, "both")) == (["shed"], ["loft"])
    assert text(page, "#ranking [aria-current] button") == "shed"

    choose(page, "west")
    assert (drawn(page, "both"), drawn(page, "cannot-be-reached")) == ([], ["inlet"])
    assert text(page, "#caption") == "Losing west cuts off 1 node"
    assert page.locator("article:visible").count() == 1
    assert "west is one of" in text(page, "article:visible")


@both_drawings
def test_arrows_point_the_way_of_the_relationships(report, edges):
    page = report(edges)
    assert arrows(page, "lost") == {edge for edge in edges if "depot" in edge}
    assert {("west", "inlet"), ("outlet", "south"), ("shed", "loft")} <= arrows(page, "intact") <= set(edges)
    assert arrows(page, "repair") == set()
    page.check("#show-repairs")
    listed = {tuple(line.split(" → ")) for line in page.locator("#drawing-1 .repairs li").all_text_contents()}
    assert arrows(page, "repair") == listed and len(listed) == 2


@both_drawings
def test_it_fits_a_phone(report, edges):
    page = report(edges, width=360, source="w" * 90)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.is_visible("#overflow")
    failed = page.locator(".node.failed .shape").bounding_box()
    assert 0 < failed["x"] < 360 - failed["width"]
    page.set_viewport_size({"width": 1280, "height": 900})
    page.wait_for_selector("#overflow", state="hidden")


def test_components_and_certificates(report):
    request = Orders(ks=(2, 3, 4), certificates=("strong", "components", "coarsened"))
    page = report(DEPOT, request=request)
    assert [row[:2] for row in rows(page, "#sccs")] == [["9", "1"], ["1", "1"]]
    assert rows(page, "#sccs")[1][3] == "visitor"
    assert [row[:2] for row in rows(page, "#vccs-3")] == [["4", "1"]]
    assert "No group of nodes can lose any 3 members" in text(page, "#findings")
    kept = len(analyze(numbered(DEPOT)[0], request).certificates["strong"].edges)
    assert f"strong certificate saves {1 - kept / 24:.0%} It keeps {kept} of the 24" in text(
        page, "#certificates"
    )
    assert text(page, "#certificates").count("ratio") == 3
    assert "The 1 relationship on no cycle is not counted as saved" in text(page, "#certificates")


def test_what_was_not_examined_comes_first(report):
    page = report([*complete("abc"), ("c", "d"), ("d", "e"), ("well", "a")])
    notice, findings = page.locator("#not-examined"), page.locator("#findings")
    assert notice.bounding_box()["y"] < findings.bounding_box()["y"]
    assert text(page, "#not-examined").startswith("3 of 6 nodes and 3 relationships lie on no cycle.")
    assert notice.locator("code").all_text_contents() == [
        "--from well",
        "--needs ROAD",
        "--two-way ROAD",
        "--mirrored ROAD",
    ]
    assert "No node is a single point of failure" not in text(page, "body")
    assert "certificate saves 0% It keeps 6 of the 6" in text(page, "#certificates")


def test_a_little_that_was_not_examined_is_said_too(report):
    page = report(DEPOT_IN_A_CITY)
    assert page.locator("#not-examined").count() == 0
    assert "These were not examined" in text(page, "#findings")
    assert "not examined" not in text(report(complete("abc")), "body")


def test_a_graph_without_cycles_saves_nothing(report):
    body = text(report([("a", "b"), ("b", "c")]), "body")
    assert "That does not make the graph safe." in body and "saves" not in body


def test_bridges_are_ranked_and_two_way_ones_count_once(tmp_path, open_page):
    graph, names = numbered([*cycle("abcd"), ("e", "f"), ("d", "e"), ("a", "g"), ("g", "a")])
    graph = Digraph(graph.sources, graph.targets, two_way=[0, 1, 2, 3, 4, 5])
    page = open_page(write(tmp_path / "report.html", Study(graph, Orders()), names))
    assert "7 nodes, 8 relationships (6 two-way)" in text(page, "#subject")
    assert ["".join(row) for row in rows(page, "#bridge-list")] == ["de22", "ef12", "ag12", "ga12"]
    signs = [cell.get_attribute("data-arrow") for cell in page.locator("#bridge-list [data-arrow]").all()]
    assert signs == ["↔", "↔", "→", "→"]
    assert (page.locator(".edge.two-way").count(), page.locator(".edge.two-way .head").count()) == (6, 0)
    assert arrows(page, "one-way") == {("a", "g"), ("g", "a")}


def test_what_changed(report):
    assert report(DEPOT).locator("#changes").count() == 0
    assert "no last run of this scope" in text(report(DEPOT, history=LastRun()), "#changes")
    found = Changes(new_articulation_points=Change(count=3, names=("depot",)), gone_bridges=Change(count=1))
    page = report(
        DEPOT, history=LastRun(datetime(2026, 1, 2, 3, 4, tzinfo=UTC), (found, None), (Changes(), None))
    )
    assert text(page, "#found-by-last-run") == (
        "In the last run, 2026-01-02 03:04 UTC "
        "3 new single points of failure: depot and 2 more 1 bridge is gone"
    )
    assert "came or went" in text(page, "#since-last-run")
    assert "The last run found 3 new single points of failure" in text(page, "#findings")


@pytest.mark.parametrize(
    "name", ["</script>", "<!--<script>", "<img src=x onerror=alert(1)>", "\"'&amp; {{ 7 * 7 }}", "東京 🚄"]
)
def test_names_stay_text(report, name):
    changes = Changes(new_articulation_points=Change(count=1, names=(name,)))
    history = LastRun(datetime.now(UTC), (changes, None), (changes, None))
    page = report(two_way([(name, "a"), (name, "__proto__")]), source=name, history=history)
    assert rows(page, "#ranking") == [["1", name, "1", "2"]]
    assert drawn(page, "failed") == [name]
    assert page.title().endswith(name)
    for part in "h1", "#findings", "#caption", "#drawing-1", "#changes", "#sccs", "#bridge-list":
        assert name in text(page, part)
    assert page.locator("img").count() == 0 and page.locator("script").count() == 2


@pytest.mark.parametrize(
    ("edges", "lead", "nodes_drawn"),
    [
        ([], "The graph has no nodes.", 0),
        ([("a", "a")], "No two nodes reach each other", 1),
        ([("a", "b"), ("c", "d")], "No two nodes reach each other", 4),
        (complete("abc"), "No node is a single point of failure.", 3),
        (two_way(cycle(list(map(str, range(99))))), "No node is a single point of failure.", 0),
    ],
)
def test_graphs_without_a_point(report, edges, lead, nodes_drawn):
    page = report(edges, request=Orders(certificates=()))
    assert text(page, ".lead").startswith(lead)
    assert page.locator(".node").count() == nodes_drawn


def test_a_large_graph_says_what_it_left_out(report, monkeypatch):
    monkeypatch.setattr(impact, "WORK_BUDGET", 0)
    page = report([*two_way(("big", f"spoke {number}") for number in range(50)), *stars(30)])
    assert "the worst 3 points, and leaves out the drawings of the other 28." in text(page, "#points")
    assert len(drawn(page, "both")) == 30
    assert "leaves out 19 of the nodes that are cut off" in text(page, "#drawing-1")
    choose(page, "29")
    assert text(page, "#stage").startswith("Losing 29 cuts off 1 node This page has no drawing of it.")
    assert page.is_hidden("#drawing")
    choose(page, "big")
    assert drawn(page, "failed") == ["big"] and page.is_visible("#drawing")


def test_a_dense_neighbourhood_is_thinned_without_turning_an_arrow(report):
    clique = ["point", *(f"member {number}" for number in range(12))]
    edges = [*complete(clique), *two_way(cycle(["point", *map(str, range(80))]))]
    page = report(edges)
    assert "leaves out some arrows" in text(page, "#drawing-1")
    intact = arrows(page, "intact")
    assert 0 < len(intact) < 12 * 11 and intact == {(head, tail) for tail, head in intact}


def test_the_longest_names_do_not_break_the_size_limit(report, tmp_path, monkeypatch):
    monkeypatch.setattr(impact, "WORK_BUDGET", 0)
    page = report(stars(4000, lambda name: name + "<" * 500))
    assert (tmp_path / "report.html").stat().st_size < 5_000_000
    listed = int(text(page, "#ranking .count").removesuffix(" listed").replace(",", ""))
    assert f"holds the worst {listed:,} and leaves out the other {4000 - listed:,}." in text(page, "#points")
    assert "leaves out the other" in text(page, "#bridges")


def test_the_airline_routes(tmp_path, open_page, monkeypatch):
    monkeypatch.setattr(impact, "MOST_DRAWINGS", 20)
    routes, expected = real_graphs.read("routes.dat"), real_graphs.expected("routes.dat")
    study = Study(Digraph(routes.sources, routes.targets), Orders())
    page = open_page(write(tmp_path / "routes.html", study, routes.names))
    assert text(page, "#ranking .count") == f"{expected['strong_articulation_points']['count']} listed"
    assert rows(page, "#ranking")[0][2] == str(expected["impact"]["max_cut_off"])
    for _, name, cut_off, _ in rows(page, "#ranking")[:3]:
        choose(page, name)
        assert page.locator(".node:not(.rest, .failed)").count() == int(cut_off)
