"""`explain` and `report` against a real database."""

import html
import re
from pathlib import Path

import pytest

from tests.report.graphs import DEPOT


def connect_places(database, edges):
    database.query(
        "UNWIND $edges AS edge MERGE (a:Place {name: edge[0]}) MERGE (b:Place {name: edge[1]}) "
        "CREATE (a)-[:ROAD]->(b)",
        {"edges": [list(edge) for edge in edges]},
    )


def everything(database):
    return database.query(
        "MATCH (n) OPTIONAL MATCH (n)-[r]->() "
        "RETURN properties(n), properties(r) ORDER BY elementId(n), elementId(r)"
    )


def page_text(path="report.html"):
    without_code = re.sub(r"(?s)<(script|style).*?</\1>", "", Path(path).read_text(encoding="utf-8"))
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", without_code)).split())


@pytest.fixture
def depots(database):
    connect_places(database, DEPOT)
    return database


def test_both_work_before_any_run_and_write_nothing(depots, cli):
    before = everything(depots)
    assert cli("explain", "depot").out.startswith("depot is a single point of failure.")
    assert cli("report").status == 0
    assert "4 of the 10 nodes are single points of failure" in page_text()
    assert "no last run of this scope" in page_text()
    assert everything(depots) == before


def test_the_suggested_relationships_cure_the_stored_label(depots, cli):
    stored = "MATCH (n {name: 'depot'}) RETURN n.vcc_articulation, n.vcc_pieces, n.vcc_cut_off"
    cli("run")
    answer = cli("explain", "depot", "--json").json()
    assert list(depots.query(stored)[0]) == [True, len(answer["pieces"]), answer["cut_off"]]
    connect_places(depots, answer["repairs"])
    assert cli("explain", "depot").out.startswith("depot is not a single point of failure.")
    cli("run")
    assert list(depots.query(stored)[0]) == [False, None, None]


def test_the_scope_and_k_are_those_of_the_last_run(depots, cli):
    depots.query("MATCH (a {name: 'loft'}), (b {name: 'hub'}) CREATE (a)-[:PATH]->(b), (b)-[:PATH]->(a)")
    cli("run", "--type", "ROAD", "--k", "3", "--prefix", "roads")
    answer = cli("explain", "shed", "--prefix", "roads", "--json").json()
    assert answer["articulation"] and list(answer["components"]) == ["3"]
    assert not cli("explain", "shed", "--json").json()["articulation"]


def test_a_terminal_gets_the_same_words_in_lines_that_fit(depots, cli, monkeypatch):
    piped = cli("explain", "depot").out
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "50")
    wrapped = cli("explain", "depot").out
    assert wrapped.split() == piped.split()
    assert max(map(len, wrapped.splitlines())) <= 50


def test_a_key_that_is_a_number(depots, cli):
    depots.query("MATCH (n {name: 'depot'}) SET n.code = 42")
    assert cli("explain", "42", "--key", "code", "--json").json()["cut_off"] == 4


def test_a_shared_name_lists_its_nodes_and_each_can_be_chosen(depots, cli):
    depots.query("MATCH (n {name: 'visitor'}) SET n.name = 'depot'")
    refusal = cli("explain", "depot")
    ids = re.findall(r"(?m)^  (#\d+)  relationships", refusal.err)
    assert refusal.status == 2 and "2 nodes are named depot" in refusal.err
    assert sorted(cli("explain", each, "--json").json()["cut_off"] for each in ids) == [0, 4]


def test_an_unknown_name_offers_the_nearest(depots, cli):
    refusal = cli("explain", "depto")
    assert (refusal.status, refusal.out) == (2, "")
    assert "The nearest: depot" in refusal.err


def test_an_empty_database(database, cli):
    assert "which is empty" in cli("explain", "depot").err
    assert cli("report").status == 0
    assert "The graph has no nodes." in page_text()


def test_the_report_names_what_changed_in_the_last_run_and_since(depots, cli):
    cli("run")
    connect_places(depots, [("loft", "attic"), ("attic", "loft")])
    cli("report", "--output", "edited.html")
    assert "It was the first run" in page_text("edited.html")
    assert "Since that run 1 new single point of failure: loft 2 new bridges" in page_text("edited.html")
    cli("run")
    cli("report")
    assert "UTC 1 new single point of failure: loft 2 new bridges" in page_text()
    assert "Since that run No articulation point or bridge came or went." in page_text()
    cli("report", "--label", "Place")
    assert "no last run of this scope" in page_text()


def test_the_report_compares_outages_only_with_a_run_of_the_same_question(depots, cli):
    cli("run", "--from", "visitor")
    connect_places(depots, [("loft", "attic")])
    cli("report")
    assert "A node needs a route from an origin: visitor." in page_text()
    assert "1 new node that takes others down: loft 1 new link that takes nodes down" in page_text()
    cli("report", "--from", "hub")
    assert "no last run of this scope and question" in page_text()


def test_the_report_suggests_flags_in_the_graphs_own_types(database, cli):
    connect_places(database, [("well", "main"), ("main", "tap")])
    cli("report")
    assert "3 of 3 nodes and 2 relationships lie on no cycle." in page_text()
    assert "--two-way ROAD" in page_text()


@pytest.mark.parametrize("output", ["missing/report.html", ".", "x" * 300])
def test_an_output_that_cannot_be_written(depots, cli, output):
    refusal = cli("report", "--output", output)
    assert refusal.status == 2 and "--output" in refusal.err
