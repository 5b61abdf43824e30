"""Writes the differences of each examined batch, and adds the batches up to a summary."""

from functools import partial, reduce

from vcc_graphdb.analysis.stable_ids import IdSource, with_ids
from vcc_graphdb.answers.answer import Directory
from vcc_graphdb.answers.catalogue import Rankings, summarize
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.runs.footprint import remember
from vcc_graphdb.database.runs.ledger import Ledger
from vcc_graphdb.database.runs.records import Fingerprint
from vcc_graphdb.database.writing.guard import Guard
from vcc_graphdb.database.writing.writer import Writer
from vcc_graphdb.stages.changes import changes_since, more_names, turnover
from vcc_graphdb.stages.examine import Examined, Task, digest
from vcc_graphdb.stages.opening import take_census
from vcc_graphdb.stages.ownership import Claimant
from vcc_graphdb.stages.plan import Plan
from vcc_graphdb.stages.strays import Tracker
from vcc_graphdb.stored.contents import Entities, Values, union
from vcc_graphdb.summary import Partitions, Summary, Tally
from vcc_graphdb.support.arrays import Flags, Longs, flags_at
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
        self._read_names = partial(read_names, transactions)
        self._issued_below = ledger.next_id
        self._before = last.summary if (last := ledger.history.last_finished) else None
        self._crossing = 0
        self._rankings: list[Rankings] = []

    def add(self, task: Task, examined: Examined, foreign_ids: Longs, phase: Phase) -> None:
        """Give the batch's groups their ids, and write what differs."""
        values = examined.nodes.stored
        if examined.found is None:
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
            self._note_changes(strays, Values())
            self._writer.erase(strays)
        if not self._ledger.dry_run:
            remember(self._transactions, self._tracker.footprint)

    def summary(self, seconds: dict[str, float]) -> Summary:
        """The sum of all batches."""
        ledger, orders, before = self._ledger, self._transactions.orders, self._before
        tally = reduce(Tally.plus, (fingerprint.tally for fingerprint in self.fingerprints.values()))
        return summarize(
            tally,
            self._rankings,
            orders,
            Directory(self._read_names, partial(take_census, self._transactions)),
            **{name: count for name, count in ledger.counts.items() if name in Summary.model_fields},
            changes=changes_since(before, tally, ledger.counts, ledger.changed_names) if before else None,
            partitions=self._partitions() if orders.scope.partition_by else None,
            prefix=orders.prefix,
            run_id=None if ledger.dry_run else self._transactions.run_id,
            dry_run=ledger.dry_run,
            estimated_memory_bytes=self._plan.estimated_memory,
            seconds=seconds,
        )

    def _write(self, task: Task, examined: Examined, values: Values, phase: Phase) -> None:
        # Where the graph is the same, a difference is a repair and no news.
        same_graph = task.before is not None and task.before.graph == examined.graph_digest
        work = []
        for entities in (examined.nodes, examined.relationships):
            wanted = values.on(entities.on)
            news = {} if same_graph else self._note_changes(entities, wanted)
            work.append((entities, wanted, union(wanted.differences(entities.stored)), news))
        with phase.share(task.batch.weight, sum(len(rows) for _, _, rows, _ in work)) as advance:
            for entities, wanted, rows, news in work:
                self._writer.store(entities, wanted, rows, news, advance)

    def _note_changes(self, entities: Entities, wanted: Values) -> dict[str, Flags]:
        """Name what comes and goes in the ledger. Return what comes, which it counts as that is written."""
        changes = dict(turnover(entities, wanted, self._before)) if self._before else {}
        names = self._ledger.changed_names
        for kind, positions in changes.items():
            names[kind] = more_names(names.get(kind, []), entities, positions, self._read_names)
        return {
            kind: flags_at(at, len(entities.ids)) for kind, at in changes.items() if kind.startswith("new_")
        }

    def _partitions(self) -> Partitions:
        survey = self._plan.survey
        return Partitions(
            count=sum(len(batch.partitions) for batch in survey.batches),
            nodes_left_out=survey.left_out.nodes,
            relationships_left_out=survey.left_out.relationships + self._crossing,
        )
