"""A sweep that looks up only what the last run labelled, and the cases in which it must not."""

import pytest

from tests.integration.faults import strike
from tests.integration.stored import assert_right, by_name, create, records, run, writes
from tests.small_graphs import cycle
from vcc_graphdb.database.writing.sweep import Holders
from vcc_graphdb.stages import strays


@pytest.fixture
def full_passes(database, monkeypatch):
    """Has an entry for each full pass since a first run, on a database that counts as large."""
    passes, find = [], Holders.anywhere

    def counting(holders, entity, outside=None):
        passes.extend([1] * (entity == "node" and outside is None))
        return find(holders, entity, outside)

    monkeypatch.setattr(strays, "SMALL_DATABASE", 0)
    monkeypatch.setattr(Holders, "anywhere", counting)
    create(database, cycle("abc") + cycle("de"), tenant=1)
    create(database, cycle("fg"), tenant=2)
    create(database, cycle("xy"), label="Other")
    run(labels=["N"])
    return passes


@pytest.mark.both_servers
@pytest.mark.parametrize("scope", [{}, {"partition_by": "tenant"}])
def test_what_leaves_the_scope_loses_its_values_with_no_full_pass(database, full_passes, scope):
    for change in (
        "(n {name: 'a'}) REMOVE n:N",
        "(n {name: 'd'}) DETACH DELETE n CREATE (:Other)",
        "(n {name: 'f'}) REMOVE n.tenant",
        "(n {name: 'a'}) SET n:N",
        "(n:N) REMOVE n:N",
    ):
        database.query(f"MATCH {change}")
        run(labels=["N"], **scope, batch_size=1)
        assert_right(database, labels=["N"], **scope)
    assert full_passes == []
    assert ["footprint_nodes" in record for record in records(database)] == [False] * 5 + [True]


def test_what_left_between_the_read_and_the_write_is_swept_by_the_next_run(
    database, full_passes, monkeypatch
):
    create(database, cycle("ad"))
    with monkeypatch.context() as patches:
        strike("analyse", lambda: database.query("MATCH (n {name: 'd'}) REMOVE n:N"), patches.setattr)
        assert run(labels=["N"]).nodes_skipped == 1
    run(labels=["N"])
    assert_right(database, labels=["N"])
    assert full_passes == []


@pytest.mark.both_servers
@pytest.mark.parametrize(
    "copy",
    [
        "CREATE (a)-[copy:RETIRED]->(b)",
        "CREATE (a)-[copy:R]->(x)",
        "CREATE (x)-[copy:R]->(b)",
        "REMOVE a:N, b:N CREATE (a)-[copy:RETIRED]->(b)",
        "CREATE (a)-[copy:R]->(twin:Other) SET twin = properties(b)",
    ],
)
def test_a_relationship_that_was_changed_by_copying_loses_its_values(database, full_passes, copy):
    scope = {"labels": ["N"], "types": ["R"]}
    found = "MATCH (a {name: 'a'})-[r]->(b), (x {name: 'x'})"
    database.query(f"{found} {copy} SET copy = properties(r) DELETE r")
    run(**scope)
    assert_right(database, **scope)
    assert full_passes == []


def test_an_unchanged_graph_is_not_searched_for_copies(database, full_passes, monkeypatch):
    monkeypatch.delattr(Holders, "around")
    assert writes(run(labels=["N"])) == (0, 0)


@pytest.mark.parametrize("full_sweep", [True, False])
@pytest.mark.parametrize("others", ["stay", "go"])
def test_what_is_back_in_scope_by_the_sweep_keeps_no_old_value(
    database, full_passes, monkeypatch, full_sweep, others
):
    """Without the others, the server's counters say by then that nothing is outside the scope."""
    if others == "go":
        database.query("MATCH (n:Other) DETACH DELETE n")
    database.query("MATCH (n {name: 'd'}) REMOVE n:N")
    with monkeypatch.context() as patches:
        strike("sweep", lambda: database.query("MATCH (n {name: 'd'}) SET n:N"), patches.setattr)
        run(labels=["N"], full_sweep=full_sweep)
    assert by_name(database, "vcc_scc")["d"] is None
    database.query("MATCH (n {name: 'd'}) REMOVE n:N")
    assert_right(database, labels=["N"])


@pytest.mark.parametrize(
    "doubt",
    [
        "(run:VccRun) SET run.state = 'failed'",
        "(run:VccRun) SET run.format_version = 1 REMOVE run.footprint_place, run.footprint_nodes",
        "(run:VccRun) SET run.footprint_nodes = ['damaged']",
        "(run:VccRun) SET run.footprint_relationships = 7",
        "(run:VccRun) CREATE (copy:VccRun) SET copy = properties(run) DELETE run",
        "(n {name: 'g'}) CREATE (renumbered:N) SET renumbered = properties(n) DETACH DELETE n",
    ],
)
def test_in_doubt_the_pass_is_full_once(database, full_passes, doubt):
    database.query("MATCH (n {name: 'x'}) SET n.vcc_scc = 1")
    database.query(f"MATCH {doubt}")
    run(labels=["N"])
    assert_right(database, labels=["N"])
    assert (writes(run(labels=["N"])), full_passes) == ((0, 0), [1])


def test_verify_and_the_flag_find_what_no_run_put_there(database, full_passes, cli):
    database.query("MATCH (n {name: 'x'}) SET n.vcc_scc = 1")
    assert writes(run(labels=["N"])) == (0, 0)
    assert "--full-sweep" in cli("verify").err
    assert cli("run", "--label", "N", "--full-sweep", "--json").json()["nodes_written"] == 1
    assert cli("verify").status == 0
