"""Signals to the job's process, rival runs and cut connections."""

import errno
import gc
import os
import signal
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import vcc_graphdb as vcc
from tests.integration.faults import MOMENTS, signalled_job, strike, wait_until
from tests.integration.proxy import Proxy
from tests.integration.stored import assert_right, by_name, create, everything, records, run, value
from tests.small_graphs import cycle
from vcc_graphdb.database.bolt.connection import connect
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.runs.lease import Lease
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.job import MOST_PASSES

PAIRS = [edge for pair in range(6) for edge in cycle([f"a{pair}", f"b{pair}"])]
SMALL_BATCHES = ("--batch-size", 3, "--threads", 1)


def states(database):
    return [record["state"] for record in records(database)]


def await_lapse(database):
    wait_until(lambda: value(database, "MATCH (r:VccRun) RETURN max(r.lease_expires_at) < datetime()"))


def await_freeze(job):
    assert os.WIFSTOPPED(os.waitpid(job.pid, os.WUNTRACED)[1])


@pytest.mark.parametrize("moment", MOMENTS)
def test_a_killed_run_is_on_record_and_the_next_heals(database, cli, moment):
    create(database, PAIRS)
    with signalled_job(moment, signal.SIGKILL, *SMALL_BATCHES, lease_seconds=0.5) as job:
        assert job.wait() == -signal.SIGKILL
    await_lapse(database)
    assert cli("status", "--json").json()["runs"][0]["state"] == "abandoned"
    stored_by_the_dead = set(by_name(database, "vcc_scc").values()) - {None}
    assert bool(stored_by_the_dead) == (moment in ("write", "sweep"))

    # With its holders gone, only the record can tell that an id has been used.
    database.query("MATCH (n) WHERE n.vcc_scc IS NOT NULL AND n.name < 'a3' DETACH DELETE n")
    database.query("MATCH (n {name: 'b0'}) DETACH DELETE n")
    retired = stored_by_the_dead - set(by_name(database, "vcc_scc").values())
    create(database, cycle(["x", "y"]))
    run()
    assert_right(database)
    assert not retired & set(by_name(database, "vcc_scc").values())
    assert states(database) == ["abandoned", "finished"]


def test_news_that_a_killed_run_stored_is_still_told(database):
    create(database, [], nodes=["alone"])
    run()
    create(database, cycle("abcdefg"))
    with signalled_job("write", signal.SIGKILL, *SMALL_BATCHES, lease_seconds=0.5) as job:
        job.wait()
    assert list(by_name(database, "vcc_articulation").values()).count(True) == 3
    await_lapse(database)
    changes = run().changes
    assert (changes.new_articulation_points.count, changes.new_bridges.count) == (7, 7)
    assert sorted(changes.new_articulation_points.names) == list("abcdefg")
    assert (changes.gone_articulation_points.count, run().changes.any_new) == (0, False)


@pytest.mark.parametrize(("moment", "sent"), [("analyse", signal.SIGTERM), ("write", signal.SIGINT)])
def test_a_polite_signal_frees_the_lease(database, moment, sent):
    create(database, PAIRS)
    with signalled_job(moment, sent, *SMALL_BATCHES, lease_seconds=600) as job:
        errors = job.communicate()[1]
    assert (job.returncode, states(database)) == (128 + sent, ["interrupted"])
    assert "Traceback" not in errors
    run()
    assert_right(database)


def test_a_holder_frozen_inside_a_transaction_turns_others_away_without_a_wait(database, cli):
    """Its transaction, and so its lock, would last ten minutes. Whoever waited for it would time out."""
    create(database, PAIRS)
    with signalled_job("write", signal.SIGSTOP, *SMALL_BATCHES, lease_seconds=600) as job:
        await_freeze(job)
        for command in (["run"], ["clean", "--yes"]):
            outcome = cli(*command)
            assert outcome.status == 3
            assert "holds the lease" in outcome.err
        assert "holds the lease until" in cli("status").out
        assert cli("run", "--dry-run").status == 0
        assert states(database) == ["running"]
        job.send_signal(signal.SIGCONT)
        assert job.wait() == 0
    assert_right(database)


@pytest.mark.parametrize("moment", ["analyse", "write"])
def test_a_holder_that_wakes_after_a_takeover_writes_nothing(database, moment):
    create(database, PAIRS)
    with signalled_job(moment, signal.SIGSTOP, *SMALL_BATCHES, lease_seconds=0.5) as job:
        await_freeze(job)
        await_lapse(database)
        run()
        create(database, cycle(f"a{pair}" for pair in range(6)))
        run()
        after_takeover = everything(database), records(database)
        job.send_signal(signal.SIGCONT)
        assert "lost the lease" in job.communicate()[1]
    assert job.returncode == 3
    assert (everything(database), records(database)) == after_takeover
    assert states(database) == ["abandoned", "finished", "finished"]
    assert_right(database)


def test_the_record_alone_stops_a_deposed_holder(database, monkeypatch):
    """As when the successor may not end the holder's transactions, so that its guard still stands."""
    create(database, PAIRS)
    strike(
        "analyse", lambda: database.query("MATCH (r:VccRun) SET r.state = 'abandoned'"), monkeypatch.setattr
    )
    before = everything(database)
    with pytest.raises(vcc.LeaseHeldError, match="lost the lease"):
        run()
    assert (everything(database), states(database)) == (before, ["abandoned"])


def test_the_lease_is_renewed_during_a_long_analysis(database, monkeypatch):
    def outlast_the_lease():
        first = records(database)[0]["lease_expires_at"]
        wait_until(lambda: value(database, "RETURN datetime() > $first", first=first))
        wait_until(lambda: value(database, "MATCH (r:VccRun) RETURN r.lease_expires_at > datetime()"), 20)

    create(database, PAIRS)
    strike("analyse", outlast_the_lease, monkeypatch.setattr)
    assert run(lease_seconds=0.5).nodes_written == 12


def test_of_simultaneous_contenders_never_two_hold_the_lease(database):
    settings, contenders = vcc.Settings(), 4

    def contend(start, decided):
        start.wait()
        try:
            with Lease(Transactions(database, settings.orders())).held("run") as lease:
                decided.wait(60)
                lease.end("finished", {})
            return 1
        except vcc.LeaseHeldError:
            decided.wait(60)
            return 0

    winners = []
    with ThreadPoolExecutor(contenders) as pool:
        for _ in range(8):
            barriers = threading.Barrier(contenders), threading.Barrier(contenders)
            winners.append(sum(pool.map(contend, *([barrier] * contenders for barrier in barriers))))
    assert max(winners) == 1
    assert states(database) == ["finished"] * sum(winners)


def test_a_connection_cut_halfway_through_the_read_costs_no_edge_and_doubles_none(database, server):
    create(database, cycle(range(3000)))
    with Proxy(server.port) as proxy:
        clean = run(uri=proxy.uri, dry_run=True, batch_size=200)
        proxy.cut_at = proxy.received * 3 // 2
        summary = run(uri=proxy.uri, batch_size=200)
        assert proxy.cuts == 1
    assert summary.relationships == summary.strong_bridges == clean.strong_bridges == 3000
    assert value(database, "MATCH ()-[r {vcc_bridge: true}]->() RETURN count(r)") == 3000
    assert states(database) == ["finished"]


@pytest.mark.parametrize("moment", MOMENTS)
def test_a_cut_connection_gives_the_result_of_a_clean_run(database, server, monkeypatch, moment):
    create(database, PAIRS)
    with Proxy(server.port) as proxy:
        strike(moment, proxy.cut, monkeypatch.setattr)
        summary = run(uri=proxy.uri, batch_size=3)
        assert proxy.cuts == 1
    assert_right(database)
    assert (summary.nodes_written, summary.relationships, states(database)) == (12, 12, ["finished"])


@pytest.mark.filterwarnings("ignore:.*Bolt.__del__:pytest.PytestUnraisableExceptionWarning")
def test_a_connection_that_is_reset_just_after_its_handshake_is_opened_again(database):
    def reset_once(_):
        monkeypatch.undo()
        raise OSError(errno.ENOTCONN, os.strerror(errno.ENOTCONN))

    settings = vcc.Settings()
    with (
        connect(settings.address()) as ours,
        ours.session() as busy,
        busy.begin_transaction(),
        pytest.MonkeyPatch.context() as monkeypatch,
    ):
        monkeypatch.setattr(socket.socket, "getpeername", reset_once)
        assert Transactions(ours, settings.orders()).rows("RETURN 1")[0][0] == 1
        assert socket.socket.getpeername is not reset_once
    gc.collect()


def test_after_a_change_of_leader_nothing_is_committed_until_all_is_read_again(database, server, monkeypatch):
    """The first guard stays alive at another address than the writers', as on a cluster's former leader."""
    create(database, PAIRS)
    before, held_when_opened, open_guard = everything(database), [], Guard.__init__

    def open_first_elsewhere(guard, transactions):
        held_when_opened.append(everything(database))
        first = len(held_when_opened) == 1
        open_guard(guard, Transactions(former, transactions.orders) if first else transactions)

    monkeypatch.setattr(Guard, "__init__", open_first_elsewhere)
    with Proxy(server.port) as proxy, connect(vcc.Settings(uri=proxy.uri).address()) as former:
        run()
    assert held_when_opened == [before, before]
    assert_right(database)


def test_a_guard_that_is_always_lost_fails_the_run_before_any_write(database, cli, monkeypatch):
    ended = []

    def end_the_guard():
        show = "SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.role = 'guard' RETURN id"
        ended.append(
            database.query("TERMINATE TRANSACTIONS $ids", {"ids": [r[0] for r in database.query(show)]})
        )

    create(database, PAIRS)
    before = everything(database)
    strike("analyse", end_the_guard, monkeypatch.setattr, every_time=True)
    outcome = cli("run")
    assert (outcome.status, len(ended), everything(database)) == (1, MOST_PASSES, before)
    [record] = records(database)
    assert record["state"] == "failed"
    assert "reuse of ids" in record["error"]
    assert record["error"] in outcome.err
