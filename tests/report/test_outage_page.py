"""The report when outages were asked for."""

import csv
import json
import re
from datetime import UTC, datetime

import numpy as np
import pytest

from tests import real_graphs
from tests.outage_cases import Case, Edge, random_cases
from tests.report.pages import arrows, choose, drawn, rows, text, write
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.orders import PATTERN_FLAGS, Orders, Question
from vcc_graphdb.report.html import drawing, icicle, impact, joint
from vcc_graphdb.sources.graph import LastRun
from vcc_graphdb.summary import Change, Changes

RANKING, STAGE = "#outage-ranking", "#outage-stage"

TOWN = [
    *[("well", "main"), ("main", "east"), ("main", "west"), ("east", "farm")],
    *[("west", "flat 1"), ("west", "flat 2"), ("ruin", "main")],
]
PEOPLE = {"farm": 50, "flat 1": 10, "flat 2": 20, "ruin": 20}
FROM_THE_WELL = ["--from", "well", "--weight", "people"]


@pytest.fixture
def report(tmp_path, cli, open_page):
    """The page of `analyze`. An edge is a PIPE unless it has a third entry."""

    def of_edges(edges, *flags, people=PEOPLE, width=1280):
        tables = {
            "edges.csv": [("source", "target", ":TYPE"), *((*edge, "PIPE")[:3] for edge in edges)],
            "nodes.csv": [("id", "people"), *people.items()],
        }
        for name, table in tables.items():
            with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows(table)
        files = tmp_path / "edges.csv", "--nodes", tmp_path / "nodes.csv", "--output", tmp_path / "out"
        outcome = cli("analyze", *files, *flags)
        assert outcome.status == 0, outcome.err
        return open_page(tmp_path / "out" / "report.html", width)

    return of_edges


def study_of(case):
    question = Question(
        origins=() if case.origins is None else PATTERN_FLAGS["origins"].parse(["0"]),
        inward=case.inward,
        weight=case.weights and "load",
    )
    return Study(case.graph(), Orders(certificates=(), question=question), case.question())


def data_of(case, path):
    written = write(path, study_of(case), list(map(str, range(case.n)))).read_text(encoding="utf-8")
    return json.loads(re.search(r'id="data">(.*?)</script>', written)[1])


def tagged(page, frame):
    return [
        (cell.inner_text(), cell.get_attribute("data-tag"))
        for cell in page.locator(f"{frame} [data-tag]").all()
    ]


def block(page, name):
    return page.locator(".block", has_text=re.compile(f"^{name}:"))


def test_it_leads_with_the_outages(report):
    page = report(TOWN, *FROM_THE_WELL)
    assert "A node needs a route from an origin: well. Nodes are weighed by people." in text(page, "#subject")
    assert text(page, "#down-now").startswith(
        "1 node does not work even with nothing failed: ruin. That is 20% of all people."
    )
    assert page.locator("#not-examined").count() == 0
    headlines = text(page, "main > :first-child")
    assert headlines.startswith("3 of the 8 nodes take others down when they fail, beside 1 origin.")
    assert page.locator(".tiles b").all_text_contents() == ["7", "3", "6", "80%"]
    assert "is well: it takes down 6 nodes, with people 80 (80% of all). It is the only origin" in headlines
    assert "The worst that is no origin is main: it takes down 5 nodes" in headlines


def test_the_tables_rank_by_weight_and_mark_origins(report):
    page = report(TOWN, *FROM_THE_WELL)
    assert rows(page, RANKING)[:5] == [
        ["1", "well", "80", "80", "6"],
        ["2", "main", "80", "80", "5"],
        ["3", "east", "50", "50", "1"],
        ["4", "farm", "50", "0", "0"],
        ["5", "west", "30", "30", "2"],
    ]
    assert tagged(page, RANKING) == tagged(page, "#link-list") == [("well", "origin")]
    assert rows(page, "#link-list")[:3] == [
        ["well", "main", "80", "6"],
        ["main", "east", "50", "2"],
        ["east", "farm", "50", "1"],
    ]
    assert rows(page, "#exposed-list")[:2] == [["farm", "3", "50"], ["flat 2", "3", "20"]]
    assert rows(page, "#down-list") == [["ruin", "20"]]


@pytest.mark.parametrize("whole_nodes", [42, 0], ids=["whole", "neighbourhood"])
def test_choosing_a_node_shows_what_goes_dark(report, monkeypatch, whole_nodes):
    monkeypatch.setattr(drawing, "WHOLE_NODES", whole_nodes)
    page = report(TOWN, *FROM_THE_WELL)
    assert drawn(page, "failed") == ["main"]
    page.locator(RANKING).get_by_role("button", name="west").press("Enter")
    assert text(page, "#outage-caption") == "Losing west takes down 2 nodes, with people 30"
    assert (drawn(page, "no-route"), drawn(page, "origin")) == (["flat 1", "flat 2"], ["well"])
    assert arrows(page, "route") == (set() if whole_nodes else {("well", "west")})
    assert drawn(page, "outside") == (["ruin"] if whole_nodes else [])
    assert "The nearest origin is well, 2 links away." in text(page, "article:visible")
    page.check("#outage-show-repairs")
    assert arrows(page, "repair") == {("main", "flat 2")}
    assert "would keep 1 of them working, with people 20" in text(page, "article:visible")


def test_area_is_weight(report):
    page = report(TOWN, *FROM_THE_WELL)
    boxes = {name: block(page, name).bounding_box() for name in ("well", "east", "west", "flat 1")}
    areas = [box["width"] * box["height"] for box in boxes.values()]
    assert [80 * area / areas[0] for area in areas] == pytest.approx([80, 50, 30, 10], rel=0.02)
    assert boxes["well"]["y"] < boxes["west"]["y"] < boxes["flat 1"]["y"]
    assert page.locator(".block.down").text_content() == "does not work even now: 20%"
    block(page, "east").click()
    assert drawn(page, "failed") == ["east"]
    assert page.locator(".block.behind").all_text_contents() == ["farm: 50%"]
    assert "With needs" not in text(page, "#whole")


def test_needs_are_told_from_links(report):
    page = report([*TOWN, ("cafe", "farm", "NEEDS"), ("cafe", "kiosk")], "--from", "well", "--needs", "NEEDS")
    choose(page, "east", RANKING)
    assert (drawn(page, "lacks-need"), drawn(page, "no-route")) == (["cafe"], ["farm", "kiosk"])
    assert arrows(page, "need") == {("cafe", "farm")}
    assert "With needs, an outage can be larger than its block." in text(page, "#whole")


def test_a_ring_that_survives_one_failure_leads_to_its_pairs_and_risks(cli, open_page, tmp_path, monkeypatch):
    (tmp_path / "ring.csv").write_text("source,target,duct\nhub,a,river\na,b,road\nb,c,rail\nc,hub,river\n")
    command = (
        "analyze",
        tmp_path / "ring.csv",
        "--two-way",
        "[]",
        "--from",
        "hub",
        "--fails-together",
        "duct",
        "--output",
        ".",
    )
    for whole_nodes in (42, 0):
        monkeypatch.setattr(drawing, "WHOLE_NODES", whole_nodes)
        assert cli(*command).status == 0
        page = open_page(tmp_path / "report.html")
        assert text(page, "#headlines").startswith("No single failure takes others down, beside 1 origin.")
        assert page.locator(".tiles b").all_text_contents() == ["4", "0", "0", "0%"]
        assert "Capacity is not modelled" in text(page, "#subject") and "only single failures" in text(
            page, "#caveats"
        )
        assert rows(page, "#risk-ranking")[0] == ["1", "duct=river", "2", "3", "3"]
        assert (
            drawn(page, "no-route", "#risks") == ["a", "b", "c"]
            and page.locator("#risks .edge.lost").count() == 2
        )
        assert rows(page, "#pair-ranking") == [["1", "a and c", "1", "1"]]
        assert (drawn(page, "failed", "#pairs"), drawn(page, "no-route", "#pairs")) == (["a", "c"], ["b"])
    assert (tmp_path / "risks.csv").read_text().splitlines()[1] == '"duct=river",0,2,3,3,0,0'
    monkeypatch.setattr(joint, "MOST_SECONDS_FOR_PAIRS", -1)
    cli(*command)
    assert "ranks them: vcc-graphdb pairs --file ring.csv" in text(
        open_page(tmp_path / "report.html"), "#pairs"
    )


def test_a_pool_is_drawn_apart_from_a_need(report):
    edges = [("app", "db-1", "SOME"), ("app", "db-2", "SOME"), ("app", "dns", "NEEDS")]
    page = report(edges, "--needs", "NEEDS", "--needs-any", "SOME", people={"app": 1})
    assert arrows(page, "pool", "#outages") == {("app", "db-1"), ("app", "db-2")}
    assert arrows(page, "need", "#outages") == {("app", "dns")}
    assert "app has 0 of the 1 that it needs: db-1 and db-2 are down" in text(page, "#pairs")


def test_ignored_links_are_named_and_not_drawn(report):
    page = report([*TOWN, ("cafe", "farm", "NEEDS")], "--needs", "NEEDS")
    assert "7 links are ignored" in text(page, "#caveats")
    assert page.locator(".edge").count() == 1


def test_destinations_and_counted_nodes(report):
    page = report(TOWN, "--to", "farm", "--count", "well")
    assert tagged(page, RANKING) == [("farm", "destination")]
    assert [row[2] for row in rows(page, RANKING)] == ["1", "1", "1"]
    choose(page, "east", RANKING)
    story = text(page, "article:visible")
    assert "1 node loses every route to a destination" in story
    assert "2 more nodes stop, but are not counted." in story


def test_no_outage_is_no_comfort_where_nothing_works(report):
    page = report(TOWN, "--from", "farm")
    assert text(page, "#down-now").startswith("7 nodes do not work")
    assert text(page, "#headlines").startswith(
        "No single failure takes others down, of those that still work."
    )
    assert drawn(page, "rest") == ["farm"]


@pytest.mark.parametrize(
    ("flags", "lead"),
    [
        (["--from", "well", "--count", "(:Absent)"], "No node is counted"),
        (["--needs", "ABSENT"], "The other relationships were not examined."),
    ],
)
def test_a_pattern_that_matches_nothing_is_no_comfort(report, flags, lead):
    assert lead in text(report(TOWN, *flags), "#headlines .lead")


def test_both_drawings_work_apart_and_fit_a_phone(report):
    page = report(TOWN, *FROM_THE_WELL, "--two-way", "PIPE", width=360)
    assert "3 of the 8 nodes are articulation points." in text(page, "#findings")
    choose(page, "east", RANKING)
    choose(page, "west")
    assert (drawn(page, "failed", STAGE), drawn(page, "failed", "#stage")) == (["east"], ["west"])
    assert page.locator("article:visible").count() == 2
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_scope_of_a_file_is_what_was_applied(report):
    page = report(TOWN, "--label", "Absent", "--type", "PIPE", "--reverse", "PIPE")
    assert "Scope all nodes, PIPE relationships, reversed PIPE Question Which" in text(page, "#subject")


def test_users_text_stays_text(report):
    name = "</script><img src=x onerror=alert(1)>\"'&amp;"
    page = report([("well", name), (name, "a"), (name + "2", "a")], "--from", name, people={name: 1})
    for part in "#subject", "#down-now", "#headlines", "#outage-caption", f"{STAGE} article", "#link-list":
        assert name in text(page, part)
    assert name in page.locator(".block.chosen").text_content()
    assert page.locator("img").count() == 0 and page.locator("script").count() == 2


def test_what_changed(tmp_path, open_page):
    found = Changes(
        new_nodes_that_take_down=Change(count=1, names=("b",)),
        new_links_that_take_down=Change(count=2),
        gone_nodes_that_take_down=Change(count=3),
        gone_links_that_take_down=Change(count=1),
    )
    study = study_of(Case(3, [Edge(0, 1), Edge(1, 2)], {0}))
    history = LastRun(datetime.now(UTC), (None, None), (found, None))
    page = open_page(write(tmp_path / "report.html", study, list("abc"), history=history))
    assert page.locator("#since-last-run li").all_inner_texts() == [
        "1 new node that takes others down: b",
        "2 new links that take nodes down",
        "3 nodes take no other down any more",
        "1 link takes no node down any more",
    ]
    assert "gained 1 new node that takes others down and 2 new links" in text(page, "#headlines")


@pytest.mark.slow
def test_the_pictures_agree_with_the_definition(tmp_path, monkeypatch):
    monkeypatch.setattr(drawing, "WHOLE_NODES", 0)
    monkeypatch.setattr(drawing, "CUT_OFF_NODES", 3)
    for case in random_cases(100):
        data, lost, works = data_of(case, tmp_path / "report.html"), case.taken_down(), case.working()
        counted = set(range(case.n)) if case.counted is None else case.counted
        ranked = [vertex for (vertex,), _, _ in data["listings"]["outage-ranking"]]
        heavy = {vertex for vertex in works & counted if case.weights and case.weights[vertex]}
        assert set(ranked) == heavy | {vertex for vertex in range(case.n) if lost[vertex] & counted}
        for vertex, story in zip(ranked, data["galleries"]["outage-ranking"]["drawings"], strict=True):
            assert set(map(int, story["losses"])) <= lost[vertex]
            assert len(story["losses"]) + sum(story["beyond"].values()) == len(lost[vertex])
            assert set(story["rest"]) <= works - lost[vertex] - {vertex}
        if not any(others & counted for others in lost):
            continue
        blocks = data["icicle"]["blocks"]
        assert all(vertex == above or vertex in lost[above] for vertex, above, _ in blocks)
        top = [width for vertex, above, width in blocks if vertex == above]
        assert sum(top) + sum(data["icicle"]["others"].values()) == pytest.approx(1)
        if case.question().needs is None:
            values = np.multiply(case.weights or 1.0, case.flags(counted))
            values = values if values.any() else case.flags(counted)
            for vertex, _, width in blocks:
                assert width == pytest.approx(values[[vertex, *lost[vertex]]].sum() / values.sum(), abs=1e-9)


@pytest.mark.slow
def test_a_long_chain_stays_within_the_bounds(tmp_path, open_page, monkeypatch):
    monkeypatch.setattr(impact, "WORK_BUDGET", 0)
    case = Case(9000, [Edge(vertex, vertex + 1) for vertex in range(8999)], {0})
    path = write(tmp_path / "report.html", study_of(case), [f"{v}{'<' * 500}" for v in range(case.n)])
    assert path.stat().st_size < 5_000_000
    page = open_page(path)
    assert "leaves out the other" in text(page, RANKING)
    assert page.locator(".block").count() == icicle.MOST_ROWS
    assert "and so are the deepest rows" in text(page, "#whole")
    assert page.locator(".node text", has_text="+8,992").count() == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["water", "packages", "power"])
def test_real_networks(name, cli, tmp_path, open_page, monkeypatch):
    monkeypatch.setattr(impact, "MOST_DRAWINGS", 20)
    file = real_graphs.path_of(f"../fields/{name}.jsonl.gz")
    expected = json.loads(file.with_name("expected.json").read_text())[file.name]
    assert cli("analyze", file, *expected["flags"], "--output", tmp_path).status == 0
    page = open_page(tmp_path / "report.html")
    takes_down = page.evaluate("""JSON.parse(document.getElementById("data").textContent)
        .listings["outage-ranking"].filter(([, figures]) => figures.at(-1)).length""")
    assert takes_down == expected["nodes_that_take_down"]
    choose(page, "Nodes", RANKING)
    assert {row[1]: int(row[-1]) for row in rows(page, RANKING)[:3]} == expected["worst"]
