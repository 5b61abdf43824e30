"""Checks the stored labels against the graph as it is now. It takes no lease and writes nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from vcc_graphdb.analysis.stable_ids import IdSource
from vcc_graphdb.answers.caveats import of_scope
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.reader import read_names
from vcc_graphdb.database.runs.records import History
from vcc_graphdb.database.writing.sweep import find_strays
from vcc_graphdb.stages.audit import audit
from vcc_graphdb.stages.changes import joined_names
from vcc_graphdb.stages.memory import memory_of_this_machine
from vcc_graphdb.stages.ownership import layout_as_left
from vcc_graphdb.stages.plan import check_counts_fit, survey_within_memory
from vcc_graphdb.stages.shared_ids import shared_claims
from vcc_graphdb.stages.subgraph import Subgraph, read_subgraph
from vcc_graphdb.stored.declarations import Entity, Layout
from vcc_graphdb.support.arrays import Longs
from vcc_graphdb.support.background import sheltered
from vcc_graphdb.support.flags import as_words
from vcc_graphdb.support.progress import Progress

_NAMED = 10


@dataclass
class Problem:
    """One thing that is wrong, and where."""

    property: str
    problem: str
    count: int = 0
    names: list[str] = field(default_factory=list)
    """The first few nodes, or relationships as `start -> end`."""


@dataclass
class Verification:
    """The outcome of a check."""

    prefix: str
    scope: str
    asked: list[str]
    caveats: list[str]
    nodes: int = 0
    relationships: int = 0
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify(transactions: Transactions, history: History, progress: Progress) -> Verification:
    """Check all that a run promises."""
    return _Inspection(transactions, history).carry_out(progress)


class _Inspection:
    def __init__(self, transactions: Transactions, history: History) -> None:
        self._transactions = transactions
        self._orders = transactions.orders
        self._history = history
        self._result = Verification(
            self._orders.prefix,
            str(self._orders.scope),
            as_words(self._orders.asked),
            list(of_scope(self._orders)),
        )

    def carry_out(self, progress: Progress) -> Verification:
        transactions, prefix = self._transactions, self._orders.prefix
        if self._history.last_owner is None:
            self._result.problems.append(Problem("", f"No run of the prefix {prefix} is on record."))
            return self._result
        if (last := self._history.records[0]).state != "finished":
            self._result.notes.append(f"The last run has not finished: its state is {last.outcome}.")
        with progress.phase("survey"):
            check_counts_fit(transactions, memory_of_this_machine())
            survey, _ = survey_within_memory(transactions, memory_of_this_machine())
            layout = layout_as_left(transactions, self._history)
            lost = shared_claims(transactions, layout, survey.batches).lost_by_each(len(survey.batches))
        reading, checking = (progress.phase(name, survey.weight) for name in ("read", "check"))
        for batch, foreign_ids in zip(survey.batches, lost, strict=True):
            with reading.share(batch.weight, batch.weight) as advance:
                subgraph = read_subgraph(transactions, layout, batch, advance)
            with checking.share(batch.weight, batch.weight):
                self._check_batch(subgraph, layout, foreign_ids)
        with progress.phase("sweep"):
            self._check_outside(layout)
        return self._result

    def _check_batch(self, subgraph: Subgraph, layout: Layout, foreign_ids: Longs) -> None:
        self._result.nodes += subgraph.graph.n
        self._result.relationships += subgraph.graph.m
        ids = IdSource(self._history.next_id, foreign_ids, self._history.next_id)
        verdicts = sheltered(lambda: list(audit(subgraph, subgraph.study(self._transactions), layout, ids)))
        for properties, verdict in verdicts:
            name = ", ".join(declared.key(layout.prefix) for declared in properties)
            for fault in verdict.faults:
                entity: Entity = "relationship" if fault.edges else "node"
                positions = np.array(fault.edges or fault.vertices, np.int64)
                self._report(name, fault.problem, subgraph.named_by(entity, positions))
            notes = (f"By the independent verifier: {note}" for note in verdict.unchecked)
            self._result.notes += [note for note in notes if note not in self._result.notes]

    def _check_outside(self, layout: Layout) -> None:
        for strays in find_strays(self._transactions, self._orders.scope, layout):
            if len(strays.ids):
                problem = f"These {strays.on}s are outside the scope, but hold values."
                self._report(f"{layout.prefix}_...", problem, strays.named_by)

    def _report(self, name: str, text: str, columns: Sequence[Longs]) -> None:
        """Faults of one kind become one problem, in whichever batches they are."""
        problems = self._result.problems
        problem = next((known for known in problems if (known.property, known.problem) == (name, text)), None)
        if problem is None:
            problems.append(problem := Problem(name, text))
        problem.count += len(columns[0])
        room = _NAMED - len(problem.names)
        problem.names += joined_names([read_names(self._transactions, ids[:room]) for ids in columns])
