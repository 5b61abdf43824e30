"""`--dask`, on a cluster of separate processes on loopback."""

import os
import pickle
import signal
import socket
import sys
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

import vcc_graphdb as vcc
from tests.integration.servers import VERSION
from tests.integration.stored import assert_right, by_name, create, everything, records, run, writes
from tests.small_graphs import cycle, two_way

BY_TENANT = {"partition_by": "tenant", "batch_size": 1}
PRELUDE = """
import os, vcc_graphdb.stages.cluster as cluster
cluster.sound = getattr(cluster, "sound", dict(vars(cluster)))"""


@pytest.fixture(scope="module")
def running_cluster(shared_server, tmp_path_factory):
    server = shared_server(VERSION)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("dask"),
            env={"NEO4J_URI": server.uri, "NEO4J_PASSWORD": server.password},
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def cluster(running_cluster, database):
    """A client of the cluster, with four tenants in the database."""
    for tenant in range(4):
        names = [f"{tenant}{letter}" for letter in "abcde"]
        create(database, two_way(cycle(names[:3])) + cycle(names[2:]), tenant=tenant)
    create(database, cycle(["0a", "1a"]))
    running_cluster.wait_for_workers(2)
    yield running_cluster
    on_workers(running_cluster, "vars(cluster).update(getattr(cluster, 'sound', {}))")


def on_workers(client, program):
    """Run a program on each worker. What it changes in the module `cluster` is undone after the test."""
    client.run(lambda: exec(f"{PRELUDE}\n{program}", {}))


def before_examining(client, tenant, fault):
    on_workers(
        client,
        f"""
def examine(transactions, task, progress):
    if "{tenant}" in task.batch.partitions:
        {fault}
    return cluster.sound["examine"](transactions, task, progress)
cluster.examine = examine""",
    )


def run_on(client, **values):
    return run(dask=client.scheduler.address, **BY_TENANT | values)


def test_the_labels_equal_those_of_one_process_and_no_edge_passes_the_coordinator(
    cluster, database, cli, monkeypatch
):
    run(**BY_TENANT, k=[2, 3])
    alone = everything(database)
    assert cli("clean", "--yes").status == 0
    monkeypatch.delattr("vcc_graphdb.stages.subgraph.read_relationships")
    summary = run_on(cluster, k=[2, 3])
    assert everything(database) == alone
    assert (summary.partitions.count, summary.partitions.relationships_left_out) == (4, 2)
    assert run_on(cluster, k=[2, 3]).nodes_written == 0
    assert [record["state"] for record in records(database)] == ["finished"] * 2


def test_the_cluster_listens_on_loopback_only(cluster):
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [one for process in family for one in process.net_connections() if one.status == "LISTEN"]
    assert {one.laddr.ip.removeprefix("::ffff:") for one in sockets} == {"127.0.0.1"}


def test_no_credential_travels_and_workers_use_their_own(cluster, server, monkeypatch):
    sent, submit = [], Client.submit
    monkeypatch.setattr(
        Client, "submit", lambda *a, **k: sent.append(pickle.dumps((a[1:], k))) or submit(*a, **k)
    )
    run_on(cluster)
    assert len(sent) == 4
    assert not any(server.password.encode() in task for task in sent)

    cluster.run(lambda: os.environ.pop("NEO4J_PASSWORD"))
    try:
        with pytest.raises(vcc.InputError, match=r"On a Dask worker.*wants a password"):
            run_on(cluster)
    finally:
        password = server.password
        cluster.run(lambda: os.environ.update(NEO4J_PASSWORD=password))


def test_a_killed_workers_partition_is_done_again(cluster, database):
    mark = Path("killed").resolve()
    once = f"os.path.exists('{mark}') or (os.mkdir('{mark}'), os.kill(os.getpid(), {signal.SIGKILL}))"
    before_examining(cluster, 2, once)
    run_on(cluster)
    assert mark.exists()
    assert_right(database, partition_by="tenant")


def test_a_partition_that_keeps_failing_is_named_and_keeps_its_labels(cluster, database):
    run_on(cluster)
    create(
        database, [edge for tenant in range(4) for edge in cycle([f"{tenant}a", f"{tenant}d", f"{tenant}e"])]
    )
    create(database, [(f"{tenant}e", f"{tenant}new") for tenant in range(4)])
    database.query("MATCH (n:N) SET n.tenant = toInteger(left(n.name, 1))")
    before = by_name(database, "vcc_articulation")
    before_examining(cluster, 2, "raise OSError('The disk is on fire')")
    with pytest.raises(vcc.VccError, match=r"keep their old labels: partition 2 \(The disk is on fire\)"):
        run_on(cluster)
    changed = {
        name[0] for name, flag in by_name(database, "vcc_articulation").items() if flag != before[name]
    }
    assert changed == {"0", "1", "3"}
    assert records(database)[-1]["state"] == "failed"
    run(**BY_TENANT)
    assert_right(database, partition_by="tenant")


def test_workers_examine_under_the_coordinators_lease_and_guard(cluster):
    look = "SHOW TRANSACTIONS YIELD metaData AS m WHERE m.role = 'guard' RETURN m.run"
    holder = "MATCH (r:VccRun {state: 'running'}) RETURN r.run_id"
    found = f'[row[0] for query in ("{look}", "{holder}") for row in transactions.rows(query)]'
    before_examining(cluster, 1, f"assert {found} == [transactions.run_id] * 2")
    assert run_on(cluster).nodes_written == 20


@pytest.mark.parametrize("dry_run", [False, True])
def test_a_worker_on_a_copy_of_the_database_is_refused(cluster, monkeypatch, dry_run):
    """A copy has the id and the data of the original, and knows nothing of this run."""
    assert run_on(cluster, dry_run=dry_run).nodes == 20
    monkeypatch.setattr(
        Client,
        "submit",
        lambda client, work, given, task, submit=Client.submit, **options: submit(
            client, work, replace(given, run_id="elsewhere"), task, **options
        ),
    )
    with pytest.raises(vcc.InputError, match="not the database of this run, but perhaps a copy"):
        run_on(cluster, dry_run=dry_run)


def test_a_refusal_for_lack_of_memory_names_the_workers_limit(cluster, monkeypatch):
    monkeypatch.setattr("vcc_graphdb.stages.cluster.Cluster.memory", lambda _: 10**8)
    with pytest.raises(vcc.InputError, match=r"room for 100 MB.*--memory-limit"):
        run_on(cluster)


def test_another_version_on_a_worker_is_refused(cluster, database, monkeypatch):
    monkeypatch.setattr("vcc_graphdb.stages.cluster.__version__", "99.0")
    with pytest.raises(vcc.InputError, match=f"has version {vcc.__version__} .* this run has version 99.0"):
        run_on(cluster)
    assert records(database) == []


def test_an_unreachable_scheduler_and_a_missing_extra_are_explained(database, cli, monkeypatch):
    create(database, cycle(["a", "b"]), tenant=1)
    monkeypatch.setenv("VCC_CONNECT_TIMEOUT", "1")
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        flags = ["--partition-by", "tenant", "--dask", f"tcp://127.0.0.1:{held.getsockname()[1]}"]
        unreachable = cli("run", *flags)
        monkeypatch.delitem(sys.modules, "vcc_graphdb.stages.cluster")
        monkeypatch.setitem(sys.modules, "distributed", None)
        missing = cli("run", *flags)
    assert (unreachable.status, missing.status, records(database)) == (1, 2, [])
    assert "Cannot reach a Dask scheduler" in unreachable.err
    assert "needs the `dask` extra" in missing.err


def test_patterns_and_outages_give_what_one_process_gives(cluster, database, cli):
    asked = {
        "two_way": "R",
        "without": "({name: '3b'})",
        "origins": "(n WHERE n.name ENDS WITH 'a')",
        "weight": "tenant",
    }
    summary, alone = run(**BY_TENANT, **asked), everything(database)
    assert cli("clean", "--yes").status == 0
    assert (run_on(cluster, **asked).outages, everything(database)) == (summary.outages, alone)
    assert by_name(database, "vcc_takes_down_weight")["2c"] == 4


def test_pools_and_risks_give_what_one_process_gives(cluster, database, cli):
    database.query("""UNWIND range(100, 103) AS tenant CREATE (app:App {tenant: tenant})
        FOREACH (zone IN [0, tenant % 2] | CREATE (app)-[:USES]->({tenant: tenant, zone: zone}))""")
    asked = {"needs_any": "USES", "fails_together": "zone"}
    [risk] = run_on(cluster, **asked).risks.worst
    assert (risk.name, risk.nodes, risk.takes_down, risk.only_together) == ("zone=0", 6, 2, 2)
    assert (writes(run(**BY_TENANT, **asked)), cli("verify").status) == ((0, 0), 0)
