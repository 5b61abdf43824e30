"""A run beside an application that keeps writing, and how good a guest it is."""

import gc
import re
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import neo4j
import pytest

import vcc_graphdb as vcc
from tests.integration.faults import strike, wait_until
from tests.integration.proxy import Proxy
from tests.integration.stored import assert_right, by_name, create, operators, records, run, value
from tests.small_graphs import FIGURE_1, cycle
from vcc_graphdb.database.bolt import chunks, identity
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.sources.database import DatabaseSource
from vcc_graphdb.stages import strays
from vcc_graphdb.support.progress import Progress


def transactions_of_runs(database):
    show = "SHOW TRANSACTIONS YIELD metaData, status WHERE metaData.run IS NOT NULL RETURN metaData, status"
    return database.query(show)


@pytest.mark.both_servers
def test_what_vanishes_or_changes_before_the_write_is_skipped_and_counted(database, cli, monkeypatch):
    def meanwhile():
        database.query("MATCH (n {name: 'a'}) DETACH DELETE n")
        database.query("MATCH (n {name: 'c'}) REMOVE n:N")
        database.query("MATCH (n {name: 'e'}) SET n.name = 'renamed'")

    create(database, cycle("abcdef"))
    strike("analyse", meanwhile, monkeypatch.setattr)
    outcome = cli("run", "--label", "N", "--key", "name")
    assert outcome.status == 0
    assert "3 nodes and 4 relationships that were deleted or changed meanwhile" in outcome.out
    assert {name for name, scc in by_name(database, "vcc_scc").items() if scc} == {"b", "d", "f"}
    assert (records(database)[0]["nodes_written"], records(database)[0]["relationships_written"]) == (3, 2)
    run(labels=["N"], key="name")
    assert_right(database, labels=["N"])


def test_nodes_that_come_and_go_during_the_read_do_no_harm(database, monkeypatch):
    def meanwhile():
        database.query("MATCH (n {name: 7}) DETACH DELETE n")
        create(database, cycle([8, "late"]))

    create(database, cycle(range(10)))
    strike("read", meanwhile, monkeypatch.setattr)
    summary = run(batch_size=1, threads=1, certificates=["none"])
    assert (summary.nodes, summary.nodes_skipped) == (10, 1)
    assert by_name(database, "vcc_scc")["late"] is None
    run()
    assert_right(database)


@pytest.mark.parametrize("key", ["0.0 / 0.0", "[1, 2]", "date()", "point({x: 1, y: 2})", "null", "1.5"])
def test_a_key_of_any_type_equals_itself(database, key):
    create(database, cycle(["a", "b"]), code=1)
    database.query(f"MATCH (n) SET n.code = {key}")
    assert run(key="code").nodes_written == 2


def test_a_deadlock_with_the_application_ends_in_the_right_values(database):
    create(database, cycle(range(10)))
    create(database, [], nodes=range(10, 200), label="Other")
    lock = "MATCH (n:N) WITH n ORDER BY id(n) {} LIMIT 1 SET n.touched = true"
    with ThreadPoolExecutor(1) as pool, database.session() as session:
        with session.begin_transaction() as application:
            # The server ends the transaction that holds fewer locks, which is thus the job's.
            application.run("MATCH (n:Other) SET n.touched = true").consume()
            application.run(lock.format("DESC")).consume()
            job = pool.submit(run, labels=["N"], transaction_timeout=600)
            wait_until(
                lambda: any(status.startswith("Blocked") for _, status in transactions_of_runs(database))
            )
            application.run(lock.format("ASC")).consume()
        assert job.result().nodes_written == 10
    assert_right(database, labels=["N"])
    assert value(database, "MATCH (n:N) RETURN count(n.touched)") == 2


def test_a_lock_that_is_never_released_fails_the_run_in_bounded_time(database, monkeypatch):
    monkeypatch.setattr(chunks, "_MOST_TIMEOUTS", 1)
    create(database, cycle(["a", "b"]))
    with database.session() as session, session.begin_transaction() as application:
        application.run("MATCH (n:N) SET n.touched = true").consume()
        with pytest.raises(vcc.VccError, match="holds a lock"):
            run(transaction_timeout=1)
    assert records(database)[0]["state"] == "failed"


def test_transactions_name_the_run_and_none_outlives_it(database, monkeypatch):
    seen = []
    create(database, cycle("abcd"))
    strike("write", lambda: seen.extend(transactions_of_runs(database)), monkeypatch.setattr)
    summary = run(prefix="mine")
    metadata = {"app": "vcc-graphdb", "prefix": "mine", "run": summary.run_id}
    assert sorted((row[0] for row in seen), key=len) == [metadata, metadata | {"role": "guard"}]
    assert transactions_of_runs(database) == []


def test_the_write_rate_is_kept(database):
    create(database, cycle(range(30)))
    started = time.monotonic()
    summary = run(write_rate=40)
    assert summary.nodes_written + summary.relationships_written == 60
    assert time.monotonic() - started >= summary.seconds["write"] >= 60 / 40


def test_a_large_property_never_travels(database, server):
    create(database, cycle(range(200)))
    run()
    with Proxy(server.port) as proxy:
        run(uri=proxy.uri, dry_run=True)
        lean = proxy.received
        database.query("MATCH (n:N)-[r]->() SET n.text = $text, r.text = $text", {"text": "x" * 10_000})
        run(uri=proxy.uri, dry_run=True)
        assert proxy.received - lean < lean + 10_000


def test_a_batch_is_freed_without_waiting_for_the_garbage_collector(database):
    class Column(list):
        pass

    column = Column(range(10))
    alive = weakref.ref(column)
    gc.disable()
    try:
        assert (
            Transactions(database, vcc.Settings().orders()).rows("RETURN size($ids)", {"ids": column})[0][0]
            == 10
        )
        del column
        assert alive() is None
    finally:
        gc.enable()


@pytest.mark.both_servers
@pytest.mark.parametrize("probe", [identity._PROBE, "RETURN no_such_function()"])
def test_every_batch_is_matched_by_seeks_alone(database, cli, monkeypatch, probe):
    batches, original = {}, neo4j.Transaction.run

    def spy(transaction, query, parameters=None, **more):
        if {"ids", "spans"} & set(parameters or ()):
            batches[query] = parameters
        return original(transaction, query, parameters, **more)

    monkeypatch.setattr(identity, "_PROBE", probe)
    monkeypatch.setattr(neo4j.Transaction, "run", spy)
    create(database, FIGURE_1.edges, tenant=1)
    narrow = ["--label", "N", "--type", "R", "--key", "name", "--partition-by", "tenant"]
    assert cli("run", *narrow, "--batch-size", 1, "--prefix", "narrow").status == 0
    assert cli("run").status == 0
    assert cli("clean", "--yes").status == 0
    assert sum("SET" in query or "REMOVE" in query for query in batches) == 8
    with database.session() as session:
        for query, parameters in batches.items():
            used = " ".join(
                operators(session.run(f"CYPHER replan=force EXPLAIN {query}", parameters).consume().plan)
            )
            assert "IdSeek" in used, query
            assert "Scan" not in used, query


@pytest.mark.both_servers
def test_nothing_deprecated_is_sent_but_id_which_has_a_fallback(database, server, cli, monkeypatch):
    sent = {}

    def spy_on(kind):
        def spy(runner, query, parameters=None, **more):
            sent[str(query)] = {**(parameters or {}), **more}
            return original(runner, query, parameters, **more)

        original = kind.run
        patches.setattr(kind, "run", spy)

    Path("ring.csv").write_text("source,target\na,b\nb,c\nc,a\n")
    with monkeypatch.context() as patches:
        for kind in (neo4j.Transaction, neo4j.ManagedTransaction, neo4j.Session):
            spy_on(kind)
        patches.setattr(strays, "SMALL_DATABASE", 0)
        assert cli("load", "ring.csv", "--label", "N", "--type", "R").status == 0
        asked = ["--label", "N", "--type", "R", "--from", "a", "--batch-size", 1]
        assert cli("run", *asked, "--create-indexes").status == 0
        database.query("MATCH (a {name: 'c'})-[r]->() DELETE r CREATE (a)-[:S]->(:Other)")
        for command in (
            ["run", *asked],
            ["verify"],
            ["explain", "b"],
            ["query", "bridges"],
            ["clean", "--yes"],
        ):
            assert cli(*command).status == 0
    auth = "neo4j", server.password
    with neo4j.GraphDatabase.driver(server.uri, auth=auth, telemetry_disabled=True) as driver:
        deprecated = {
            status.status_description
            for query, parameters in sent.items()
            for status in driver.execute_query(f"EXPLAIN {query}", parameters).summary.gql_status_objects
            if status.raw_classification == "DEPRECATION"
        }
    assert deprecated
    assert [text for text in deprecated if not re.search(r"\bid\b.* deprecated", text)] == []


def test_a_vertex_that_only_points_into_the_flow_graph_has_no_dominator(database):
    create(database, [("root", "a"), ("a", "b"), ("unreachable", "a")])
    with DatabaseSource(vcc.Settings()).read(None, Progress()) as named:
        vertex = named.names.index
    dominators = vcc.immediate_dominators(named.graph, vertex("root"))
    assert (dominators[vertex("unreachable")], dominators[vertex("b")]) == (-1, vertex("a"))
    assert value(database, "MATCH (r:VccRun) RETURN count(r)") == 0
