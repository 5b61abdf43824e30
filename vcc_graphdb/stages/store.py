"""Writes the differences of each examined batch, and adds the batches up to a summary."""

from functools import reduce

from vcc_graphdb.analysis.stable_ids import IdSource, with_ids
from vcc_graphdb.answers.catalogue import Rankings, summarize
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.runs import watched
from vcc_graphdb.database.runs.footprint import remember
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.runs.records import Fingerprint
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.database.writing.writer import Writer
from vcc_graphdb.stages.changes import ChangeFinder
from vcc_graphdb.stages.examine import Examined, Task, digest
from vcc_graphdb.stages.opening import directory_of
from vcc_graphdb.stages.ownership import Claimant
from vcc_graphdb.stages.plan import Plan
from vcc_graphdb.stages.strays import Tracker
from vcc_graphdb.stored.contents import Values, union
from vcc_graphdb.summary import Partitions, Summary, Tally
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.progress import Phase


class Store:
    """Takes the batches of one plan in order."""

    def __init__(self, transactions: Transactions, plan: Plan, guard: Guard, ledger: Ledger) -> None:
        self.fingerprints: dict[str, Fingerprint] = {}
        self._transactions = transactions
        self._plan = plan
        self._ledger = ledger
        self._writer = Writer(transactions, plan.layout, guard, ledger)
        self._tracker = Tracker()
        self._claimant = Claimant(transactions, plan.layout, ledger)
        overwritten = bool(ledger.counts["nodes_written"] or ledger.counts["relationships_written"])
        self._changes = ChangeFinder(transactions, ledger.history, overwritten=overwritten)
        self._issued_below = ledger.next_id
        self._crossing = 0
        self._rankings: list[Rankings] = []

    def add(self, task: Task, examined: Examined, foreign_ids: Longs, phase: Phase) -> None:
        """Give the batch's groups their ids, and write what differs."""
        values, both = examined.nodes.stored, (examined.nodes, examined.relationships)
        same_graph = task.before is not None and task.before.graph == examined.graph_digest
        now = Values(examined.found | examined.marks)
        self._changes.add(task.batch, both, now, same_graph=same_graph, as_left=examined.as_left)
        if examined.as_left:
            phase.add(task.batch.weight, 0)
        else:
            source = IdSource(self._issued_below, foreign_ids, self._ledger.next_id)
            values = with_ids(self._claimant.writable(examined.found), examined.nodes.stored, source)
            self._ledger.next_id = source.next_id
            self._write(task, examined, values, phase)
        self.fingerprints[digest(task.batch.nodes)] = examined.fingerprint(values)
        self._tracker.note(examined.nodes)
        self._tracker.note(examined.relationships)
        self._crossing += examined.crossing
        self._rankings.append(examined.rankings)

    def sweep(self) -> None:
        """Remove the prefix's properties from what is outside the scope, and remember what holds them."""
        for strays in self._tracker.strays(self._transactions, self._ledger.history, self._plan.layout):
            self._changes.add_strays(strays)
            self._writer.erase(strays)
        if not self._ledger.dry_run:
            remember(self._transactions, self._tracker.footprint)
            watched.remember(self._transactions, self._changes.watched, self._ledger.history.last_finished)

    def summary(self, seconds: dict[str, float]) -> Summary:
        """The sum of all batches."""
        ledger, orders = self._ledger, self._transactions.orders
        tally = reduce(Tally.plus, (fingerprint.tally for fingerprint in self.fingerprints.values()))
        changes, comparison = self._changes.result(tally)
        return summarize(
            tally,
            self._rankings,
            orders,
            directory_of(self._transactions),
            **{name: count for name, count in ledger.counts.items() if name in Summary.model_fields},
            changes=changes,
            comparison=comparison,
            labels_of_unnamed=self._changes.labels_of_unnamed,
            partitions=self._partitions() if orders.scope.partition_by else None,
            prefix=orders.prefix,
            run_id=None if ledger.dry_run else self._transactions.run_id,
            dry_run=ledger.dry_run,
            estimated_memory_bytes=self._plan.estimated_memory,
            seconds=seconds,
        )

    def _write(self, task: Task, examined: Examined, values: Values, phase: Phase) -> None:
        work = []
        for entities in (examined.nodes, examined.relationships):
            wanted = values.on(entities.on)
            work.append((entities, wanted, union(wanted.differences(entities.stored))))
        with phase.share(task.batch.weight, sum(len(rows) for *_, rows in work)) as advance:
            for entities, wanted, rows in work:
                self._writer.store(entities, wanted, rows, advance)

    def _partitions(self) -> Partitions:
        survey = self._plan.survey
        return Partitions(
            count=sum(len(batch.partitions) for batch in survey.batches),
            nodes_left_out=survey.left_out.nodes,
            relationships_left_out=survey.left_out.relationships + self._crossing,
        )
