"""No loss reads as good news, and what is created again is no news."""

from pathlib import Path

import pytest

from tests.integration.stored import create, run

CHAIN = [("plant", "hill"), ("hill", "port")]
RING = [("plant", "a"), ("a", "b"), ("b", "plant"), ("b", "spur")]


def news(summary):
    return {kind: (change.count, change.names) for kind, change in summary.changes if change.count}


def sever(database, start, end):
    database.query("MATCH ({name: $start})-[r]->({name: $end}) DELETE r", {"start": start, "end": end})


def test_a_blackout_comes_first(database, cli):
    create(database, CHAIN)
    run(origins="plant")
    sever(database, "plant", "hill")
    assert cli("report").status == 0
    assert "Since the last run, <b>2 nodes have stopped working" in Path("report.html").read_text()
    statuses = [
        cli("run", "--again", "--dry-run", *flags).status
        for flags in (["--fail-on-new"], ["--fail-on", "started"])
    ]
    assert statuses == [0, 0]

    outcome = cli("run", "--again", "--fail-on", "new", "--fail-on", "stopped", "--metrics-file", "metrics")
    assert outcome.status == 4 and "2 nodes that have stopped working" in outcome.err
    assert outcome.out.splitlines()[0].endswith("2 nodes have stopped working: hill and port")
    assert "That need not be good news" in outcome.out
    assert 'changes{kind="stopped_working",prefix="vcc"} 2.0' in Path("metrics").read_text()
    assert "2 stopped working" in cli("status").out
    assert cli("report").status == 0
    page = Path("report.html").read_text()
    assert "In the last run, <b>2 nodes have stopped working" in page and '<b class="gone">' not in page


def test_a_new_route_to_a_destination_is_news(database, cli):
    create(database, [("root", "admins")], nodes=["guest", "printer"])
    run(destinations="admins", count="(n WHERE n.name <> 'printer')")
    create(database, [("guest", "admins"), ("guest", "admins"), ("printer", "admins"), ("printer", "admins")])
    outcome = cli("run", "--again", "--fail-on", "started", "--json")
    assert (outcome.status, outcome.json()["changes"]["started_working"]) == (
        4,
        {"count": 1, "names": ["guest"]},
    )
    assert outcome.json()["comparison"]["notes"] == [
        "Of the nodes that --count leaves out, 1 started working."
    ]


def test_a_node_that_is_deleted_or_added_is_told_apart(database):
    create(database, CHAIN)
    run(origins="plant")
    database.query("MATCH (n {name: 'port'}) DETACH DELETE n CREATE (:N {name: 'shed'})")
    summary = run(again=True)
    assert set(news(summary)) == {"gone_nodes_that_take_down", "gone_links_that_take_down"}
    assert summary.comparison.notes == (
        "1 node is new in the scope; 0 working.",
        "1 node is no longer in the scope.",
    )


@pytest.mark.parametrize(
    "importer",
    [
        "MATCH (a {name: 'b'})-[r]->(b) DELETE r CREATE (a)-[:R]->(b)",
        "MATCH (n:N) SET n = {name: n.name} WITH count(*) AS nodes CREATE (:N {name: 'other'})",
        "MATCH (n {name: 'b'}) SET n.name = 'b' WITH n MATCH ()-[r]->() SET r = {}",
        "MATCH (n {name: 'b'}) SET n.name = 'renamed' CREATE (:N {name: 'other'})",
    ],
)
def test_what_an_importer_touches_is_no_news(database, importer):
    create(database, RING)
    run(origins="plant")
    database.query(importer)
    assert news(run(again=True)) == {}


@pytest.mark.parametrize("question", [{}, {"two_way": "R"}, {"partition_by": "tenant"}])
def test_a_whole_graph_that_is_created_again_shows_only_what_differs(database, question):
    def load(edges):
        database.query("MATCH (n:N) DETACH DELETE n")
        create(database, edges, tenant="north")

    load(RING)
    run(origins="plant", **question)
    run(again=True)
    load([edge[::-1] for edge in RING[::-1]] if "two_way" in question else RING[::-1])
    assert news(run(again=True)) == {}
    load([*RING[:3], ("far", "spur"), ("a", "near")])
    found = news(run(again=True))
    assert (found["stopped_working"], found["new_links_that_take_down"]) == (
        (1, ("spur",)),
        (1, ("a -> near",)),
    )


def test_a_relationship_is_known_by_its_ends_and_type_and_not_by_its_values(database):
    create(database, RING)
    run(origins="plant")
    move = "MATCH ()-[r]->(b {{name: 'spur'}}), (a {{name: 'a'}}) "
    move += "CREATE (a)-[new:{}]->(b) SET new = properties(r) DELETE r"
    for kind in ("R", "OTHER"):
        database.query(move.format(kind))
        assert news(run(again=True))["new_links_that_take_down"] == (1, ("a -> spur",))


def test_a_namesake_does_not_hide_a_change(database):
    database.query(
        "CREATE (p:N {name: 'plant'})-[:R]->(:N {name: 'pump', one: true}), (:N {name: 'pump', one: false})"
    )
    run(origins="plant")
    database.query("MATCH (p)-[r]->(), (other {one: false}) DELETE r CREATE (p)-[:R]->(other)")
    found = news(run(again=True))
    assert found["stopped_working"] == found["started_working"] == (1, ("pump",))


def test_nodes_without_names_are_known_by_their_values(database):
    database.query("CREATE (:Plant)-[:R]->(:N)-[:R]->(:N)")
    run(origins="(:Plant)")
    database.query("MATCH (:N)-[r]->() DELETE r")
    assert news(run(again=True))["stopped_working"][0] == 1


def test_a_damaged_memory_leaves_the_stored_values_to_compare_with(database):
    create(database, CHAIN)
    run(origins="plant")
    database.query("MATCH (run:VccRun) SET run.watched = 'damaged'")
    sever(database, "hill", "port")
    assert news(run(again=True))["stopped_working"] == (1, ("port",))
