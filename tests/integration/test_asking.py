"""`explain`, `what-if` and `cut` against a real database."""

import random
import shlex

import pytest
from neo4j import Transaction

from tests.integration.shop import load_sample
from tests.integration.test_explain_and_report import connect_places, everything
from tests.small_graphs import cycle
from vcc_graphdb.sources import database as snapshot

ASKED = [
    ("explain", "notifier", "--from", "web"),
    ("explain", "event-bus"),
    ("what-if", "--fail", "orders", "--sever", "web", "cart", "--add", "sms", "web", "--to", "web"),
    ("cut", "--from", "web", "--to", "ledger", "--keep", "cart"),
]


def holders(database, condition):
    return {row[0] for row in database.query(f"MATCH (n:Place) WHERE {condition} RETURN n.name")}


@pytest.mark.parametrize("seed", range(2))
def test_what_if_foretells_a_real_edit(database, cli, seed):
    generator, names = random.Random(seed), [f"n{number}" for number in range(24)]
    edges = [
        *cycle(names[:20]),
        *(generator.sample(names, 2) for _ in range(16)),
        *zip(names[20:], names, strict=False),
    ]
    connect_places(database, edges)
    database.query("MATCH (n) SET n.load = toInteger(substring(n.name, 1))")
    failed, severed = generator.choice(names[1:20]), generator.choice(edges[:20])
    added = [("n0", "n21"), generator.sample(names, 2)]
    flags = "--from", "n0", "--weight", "load"
    conditions = "n.vcc_works", "n.vcc_articulation", "n.vcc_takes_down > 0"
    cli("run", *flags)
    before = [holders(database, condition) for condition in conditions]
    changes = "--fail", failed, "--sever", *severed, *(word for link in added for word in ("--add", *link))
    told = cli("what-if", *changes, "--json").json()

    database.query("MATCH ({name: $ends[0]})-[r]-({name: $ends[1]}) DELETE r", {"ends": list(severed)})
    connect_places(database, added)
    database.query("MATCH (n {name: $name}) DETACH DELETE n", {"name": failed})
    summary = cli("run", *flags, "--json").json()
    after = [holders(database, condition) for condition in conditions]
    keys = (
        ("starts_working", "stops_working"),
        *((f"new_{kind}", f"gone_{kind}") for kind in ("articulation_points", "nodes_that_take_down")),
    )
    before[0].discard(failed)
    for (new, gone), now, then in zip(keys, before, after, strict=True):
        assert (told[new], told[gone]) == (sorted(then - now), sorted(now - then))
    assert told["weight_lost"] == sum(int(name[1:]) for name in before[0] - after[0])
    assert told["sccs_after"] == summary["sccs"]
    for kind in ("new_bridges", "gone_bridges", "new_links_that_take_down", "gone_links_that_take_down"):
        assert len(told[kind]) == summary["changes"][kind]["count"]


@pytest.mark.both_servers
@pytest.mark.parametrize("run_flags", [(), ("--partition-by", "site")])
def test_they_only_read_and_ask_for_no_stored_value(database, cli, monkeypatch, run_flags):
    load_sample(database)
    database.query("MATCH (n) SET n.site = 1")
    cli("run", *run_flags)
    before, sent, run = everything(database), {}, Transaction.run

    def noting(transaction, query, parameters=None):
        sent[query] = dict(parameters or {})
        return run(transaction, query, parameters)

    with monkeypatch.context() as patch:
        patch.setattr(Transaction, "run", noting)
        assert [cli(*arguments).status for arguments in ASKED] == [0] * len(ASKED)
    assert everything(database) == before and len(sent) > 5
    with database.session() as session:
        for query, parameters in sent.items():
            assert session.run(f"EXPLAIN {query}", parameters).consume().query_type == "r", query
            assert "SHOW" not in query and "vcc_" not in query


def test_a_cut_takes_a_missing_end_and_the_scope_from_the_last_run(database, cli):
    connect_places(database, ["sa", "sb", "at", "bt", "ts"])
    database.query("MATCH (a)-[r]->(b) SET r.price = CASE b.name WHEN 't' THEN 0.25 ELSE 2 END, a.load = 1")
    cli("run", "--from", "s", "--weight", "load", "--without", "({name: 'b'})")
    assert cli("cut", "--to", "t", "--json").json()["nodes"] == ["a"]
    found = cli("cut", "--to", "t", "--remove", "relationships", "--cost", "price", "--json").json()
    assert (found["cost"], found["relationships"]) == (0.25, [["a", "t"]])
    assert "Give --to" in cli("cut", "--from", "a").err
    assert "The nearest: price" in cli("cut", "--to", "t", "--cost", "prise").err
    assert "The price of a is missing." in cli("cut", "--to", "t", "--cost", "price").err


@pytest.fixture
def tenants(database, cli, monkeypatch):
    """Three rings with a `gate` each. Gives the number of nodes that each command has read."""
    for tenant, value in (("a", "'a'"), ("b", "[1, 2]"), ("c", "date('2020-02-02')")):
        connect_places(database, cycle(["new", f"{tenant}1", f"{tenant}2", f"{tenant}3"]))
        database.query(f"MATCH (n:Place) WHERE n.tenant IS NULL SET n.tenant = {value}")
        database.query("MATCH (n {name: 'new'}) SET n.name = 'gate'")
    connect_places(database, [("a1", "b1")])
    database.query("MATCH ({name: 'b1'})-[r]->() SET r.old = true")
    assert cli("run", "--partition-by", "tenant", "--from", "gate").status == 0
    sizes, read = [], snapshot.read_subgraph

    def noting(transactions, layout, batch, *others):
        sizes.append(len(batch.nodes))
        return read(transactions, layout, batch, *others)

    monkeypatch.setattr(snapshot, "read_subgraph", noting)
    return sizes


@pytest.mark.both_servers
def test_only_the_partitions_concerned_are_read(tenants, cli):
    assert cli("explain", "c2", "--json").json()["outages"]["hangs_on"] == ["c1", "gate"]
    found = cli("what-if", "--fail", "a2", "--fail", "[{old: true}]", "--json").json()
    assert found["stops_working"] == ["a3", "b2", "b3"]
    assert len(cli("what-if", "--fail", "gate", "--json").json()["stops_working"]) == 9
    assert cli("cut", "--to", "b3", "--json").json()["nodes"] == ["b1"]
    said = cli("cut", "--from", "a1", "--to", "b1").out
    assert "nothing to cut" in said and "between partitions by tenant were left out" in said
    assert tenants == [4, 8, 12, 4, 0]


def test_names_are_sought_in_all_partitions(tenants, cli):
    assert "The nearest: b3" in cli("explain", "b33").err
    assert "No node is named #987654321" in cli("what-if", "--fail", "#987654321").err
    assert "in partition 'a', relationships from a3; to a1" in cli("explain", "gate").err
    refusal = cli("what-if", "--add", "a1", "c1")
    assert refusal.status == 2 and "cannot join a1 in partition 'a' and c1 in 2020-02-02" in refusal.err


def test_a_suggested_command_means_no_namesake_in_another_partition(tenants, cli):
    bypass = cli("explain", "b1", "--json").json()["outages"]["bypass"]
    found = cli(*shlex.split(bypass["command"])[1:], "--json").json()
    assert (found["added"], found["stops_working"]) == ([["gate", "b2"]], [])
    assert tenants == [4, 4]


def test_a_partition_is_found_whatever_its_value(database, cli):
    values = (
        "1, true, 2.5, '1', ['a'], duration('P1DT0.000000001S'), point({x: 1, y: 2}), time('12:00+02:00'), "
        "datetime('2020-10-25T02:30:00.123456789+01:00[Europe/Rome]'), localdatetime('2020-01-01T00:00')"
    )
    database.query(
        f"UNWIND [{values}] AS value "
        "CREATE (:S {part: value})-[:R]->({part: CASE value WHEN 1 THEN 1.0 ELSE value END})"
        "-[:R]->(:T {part: value})"
    )
    assert (
        cli("cut", "--from", "(:S)", "--to", "(:T)", "--partition-by", "part", "--json").json()["cost"] == 10
    )


def test_an_origin_of_the_last_run_that_is_gone_is_an_error(database, cli):
    connect_places(database, [("well", "pump"), ("pump", "tap")])
    cli("run", "--from", "well")
    database.query("MATCH (n:Place {name: 'well'}) SET n.name = 'wells'")
    for command in (["explain", "pump"], ["what-if", "--fail", "pump"], ["cut", "--to", "tap"]):
        refusal = cli(*command)
        assert refusal.status == 2 and "--from well matches no node" in refusal.err
    assert cli("cut", "--from", "wells", "--to", "tap", "--json").json()["nodes"] == ["pump"]
