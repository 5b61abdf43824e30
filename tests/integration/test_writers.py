"""Several writers commit side by side, and the lease, the guard and the record bind each of them."""

import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import vcc_graphdb as vcc
from tests.integration.faults import signalled_job, wait_until
from tests.integration.stored import create, everything, records, run, value, writes
from tests.small_graphs import cycle
from vcc_graphdb.database.bolt import transactions
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.runs.lease import Lease
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.database.writing.guard import Guard, GuardLostError, hold_guard


def labelled(database):
    nodes = value(database, "MATCH (n) WHERE n.vcc_scc IS NOT NULL RETURN count(*)")
    return nodes, value(database, "MATCH ()-[r]->() WHERE r.vcc_bridge RETURN count(*)")


def on_record(database):
    record = records(database)[0]
    return record.get("nodes_written", 0), record.get("relationships_written", 0)


def writers_nodes(database):
    return value(database, "MATCH (w:VccRun) WHERE w.prefix IS NULL RETURN count(w)")


@pytest.fixture
def before_commit(monkeypatch):
    """Has a function called in each transaction that has passed the lease and the guard."""
    check = Guard.check
    return lambda call: monkeypatch.setattr(Guard, "check", lambda *given: (check(*given), call()))


@pytest.mark.both_servers
@pytest.mark.parametrize("threads", [2, 4])
def test_as_many_commit_at_once_as_there_are_threads(database, before_commit, threads):
    ready, most = set(), {False: 0, True: 0}

    def linger():
        of_relationships = labelled(database)[0] == 300
        ready.add(threading.get_ident())
        for _ in range(50):
            most[of_relationships] = max(most[of_relationships], len(ready))
            time.sleep(0.005 * (most[of_relationships] < threads))
        ready.remove(threading.get_ident())

    create(database, cycle(range(300)))
    before_commit(linger)
    assert (
        writes(run(batch_size=5, threads=threads)) == labelled(database) == on_record(database) == (300, 300)
    )
    assert (most, writers_nodes(database)) == ({False: threads, True: threads}, 0)


@pytest.mark.both_servers
def test_writers_never_deadlock_over_the_ends_of_relationships(database, cli, before_commit, monkeypatch):
    """Each hub is about to become dense, and then a commit that touches one relationship locks them all."""
    generator, retried = random.Random(1), []
    hubs = [
        edge for hub in range(8) for leaf in generator.sample(range(8, 90), 25) for edge in cycle([hub, leaf])
    ]
    create(database, hubs)
    before_commit(lambda: time.sleep(0.02))
    monkeypatch.setattr(transactions, "_raise_if_less_would_do", retried.append)
    assert run(batch_size=10, threads=4, certificates=["strong", "components"]).relationships_written > 200
    assert (cli("verify").status, retried) == (0, [])
    assert cli("clean", "--yes", "--batch-size", 10).status == 0
    assert (retried, value(database, "MATCH (r:VccRun) RETURN count(r)")) == ([], 0)


def test_a_failed_run_has_the_counts_of_all_its_writers(database, before_commit):
    def fail_late():
        if labelled(database)[1] > 20:
            raise vcc.VccError("On purpose.")

    create(database, cycle(range(100)))
    before_commit(fail_late)
    with pytest.raises(vcc.VccError, match="On purpose"):
        run(batch_size=3, threads=3)
    assert (on_record(database), writers_nodes(database)) == (labelled(database), 0)


def test_so_has_a_killed_run_before_and_after_a_takeover(database, cli):
    create(database, cycle(range(100)))
    with signalled_job(
        "late write", signal.SIGKILL, "--batch-size", 3, "--threads", 3, lease_seconds=1
    ) as job:
        assert job.wait() == -signal.SIGKILL
    wait_until(lambda: value(database, "MATCH (r:VccRun) RETURN max(r.lease_expires_at) < datetime()"))
    stored = labelled(database)
    assert writers_nodes(database) > 0
    [shown] = cli("status", "--json").json()["runs"]
    assert (shown["nodes_written"], shown["relationships_written"]) == stored
    assert sum(writes(run())) == 200 - sum(stored)
    assert (on_record(database), writers_nodes(database)) == (stored, 0)


class TestFurtherWriter:
    """Writer 1 alone, so that nothing can be owed to the lock on the record that writer 0 takes."""

    @pytest.fixture(autouse=True)
    def _holding_the_lease(self, database, monkeypatch):
        monkeypatch.setattr(Lease, "_renew", lambda _: None)
        monkeypatch.setattr(Lease, "_terminate_transactions_of", lambda *_: None)  # As without the right to.
        self.transactions = Transactions(database, vcc.Settings(lease_seconds=0.1).orders())
        with Lease(self.transactions).held("run") as lease, hold_guard(self.transactions) as self.guard:
            self.ledger = Ledger(History([]), lease)
            self.write()
            wait_until(
                lambda: value(database, "MATCH (r:VccRun) RETURN max(r.lease_expires_at) < datetime()")
            )
            yield

    def write(self):
        def work(transaction):
            transaction.run("CREATE (:Written)")
            self.ledger.commit(transaction, self.guard, 1, {"nodes_written": 1})

        self.transactions.run(work, timeout=600)

    def take_over(self, database):
        """Returns how much had been written at that moment."""
        with Lease(Transactions(database, vcc.Settings().orders())).held("run"):
            return len(everything(database)[0])

    def test_it_tells_the_record_of_new_ids_and_names_in_the_same_commit(self, database, before_commit):
        self.ledger.next_id, self.ledger.claimed = 7, {"node.works"}
        before_commit(lambda: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            self.write()
        assert (records(database)[0]["next_id"], records(database)[0]["claimed"]) == (1, [])
        before_commit(lambda: None)
        self.write()
        assert (records(database)[0]["next_id"], records(database)[0]["claimed"]) == (7, ["node.works"])

    @pytest.mark.both_servers
    def test_it_commits_nothing_after_a_takeover(self, database):
        assert self.take_over(database) == 1
        with pytest.raises(vcc.LeaseHeldError, match="lost the lease"):
            self.write()
        assert (len(everything(database)[0]), on_record(database), writers_nodes(database)) == (1, (1, 0), 0)

    @pytest.mark.both_servers
    def test_a_takeover_waits_for_a_commit_that_is_under_way(self, database, before_commit):
        blocked = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status"
        successors = []

        def take_over_meanwhile():
            successors.append(pool.submit(self.take_over, database))
            wait_until(lambda: database.query(blocked) or successors[0].done())

        before_commit(take_over_meanwhile)
        with ThreadPoolExecutor(1) as pool:
            self.write()
        assert (successors[0].result(), on_record(database)) == (2, (2, 0))

    def test_the_records_word_alone_stops_it(self, database):
        database.query("MATCH (r:VccRun {prefix: 'vcc'}) SET r.state = 'abandoned'")
        with pytest.raises(vcc.LeaseHeldError):
            self.write()
        assert len(everything(database)[0]) == 1

    def test_it_commits_nothing_without_the_guard(self, database):
        show = "SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.role = 'guard' RETURN id"
        database.query("TERMINATE TRANSACTIONS $ids", {"ids": [row[0] for row in database.query(show)]})
        with pytest.raises(GuardLostError):
            self.write()
        assert len(everything(database)[0]) == 1
