"""Reads and analyses one batch. This writes nothing, so it can be done anywhere, and done twice."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vcc_graphdb import __version__
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.answers.catalogue import Rankings, asked_by, find_all, marks_of, rank
from vcc_graphdb.database.bolt.transactions import Transactions
from vcc_graphdb.database.reading.survey import Batch
from vcc_graphdb.database.runs.records import Fingerprint
from vcc_graphdb.stages.subgraph import Subgraph, read_subgraph
from vcc_graphdb.stored.contents import Entities, Values
from vcc_graphdb.stored.declarations import Layout
from vcc_graphdb.summary import Tally
from vcc_graphdb.support.progress import Progress


@dataclass(frozen=True, eq=False)
class Task:
    """One batch to examine."""

    batch: Batch
    layout: Layout
    before: Fingerprint | None
    """What the last finished run left on these nodes."""
    shares_ids: bool = False
    """Whether nodes of another batch hold some of the same ids. Then some labels must change."""


@dataclass(frozen=True, eq=False)
class Examined:
    """What a batch holds and what it should hold. It is small enough to travel and to wait."""

    nodes: Entities
    relationships: Entities
    """Only those that hold a value or are to get one."""
    found: Values
    as_left: bool
    """Whether the graph and its labels are as the last run left them. Then `found` is what is stored."""
    marks: Values
    tally: Tally
    rankings: Rankings
    """By database id."""
    crossing: int
    graph_digest: str
    relationships_digest: str
    """Of the values that they should hold."""

    def fingerprint(self, values: Values) -> Fingerprint:
        """What the batch is like once its nodes have these values, and its relationships theirs."""
        labels = _values_digest(values.on("node"), self.relationships_digest)
        return Fingerprint(graph=self.graph_digest, labels=labels, tally=self.tally)


@dataclass(frozen=True)
class Failure:
    """Why a batch could not be examined, though others could."""

    reason: str


def examine(transactions: Transactions, task: Task, progress: Progress) -> Examined:
    """Read the batch, and analyse it unless nothing has changed."""
    weight = task.batch.weight
    with progress.phase("read").share(weight, weight) as advance:
        subgraph = read_subgraph(transactions, task.layout, task.batch, advance)
    phase = progress.phase("analyse")

    def on_step(name: str) -> None:
        transactions.pause(0)
        phase.step(name)

    with phase.share(weight, weight):
        study = subgraph.study(transactions, on_step)
        graph_digest = _graph_digest(subgraph, study)
        left = (
            task.before if not task.shares_ids and _is_as_left(subgraph, graph_digest, task.before) else None
        )
        values, tally = (subgraph.stored, left.tally) if left else find_all(study)
        rankings = {
            place: [
                row._replace(node=int(subgraph.nodes.ids[row.node])) if row.node >= 0 else row for row in rows
            ]
            for place, rows in rank(study, values).items()
        }
        holders, found = subgraph.holders(values)
        digests = graph_digest, _values_digest(values.on("relationship"))
        crossing = subgraph.relationships.crossing
        return Examined(
            subgraph.nodes,
            holders,
            found,
            left is not None,
            marks_of(study),
            tally,
            rankings,
            crossing,
            *digests,
        )


def digest(*arrays: NDArray[Any], text: str = "") -> str:
    """A name for the content of some arrays that no other content has in practice."""
    hashed = hashlib.sha256(f"{text} {[len(array) for array in arrays]}".encode())
    for array in arrays:
        hashed.update(np.ascontiguousarray(array).data)
    return hashed.hexdigest()[:32]


def _graph_digest(subgraph: Subgraph, study: Study) -> str:
    """Covers all that the answers depend on."""
    graph, orders, question = subgraph.graph, study.orders, study.question
    arrays: list[Any] = [
        subgraph.nodes.ids,
        subgraph.relationships.ids,
        graph.sources,
        graph.targets,
        graph.two_way,
    ]
    if question:
        arrays += [study.partition_of, *(question.pools or ())]
        arrays += [value for value in vars(question).values() if not isinstance(value, tuple | bool)]
    arrays += study.risks.members[1:] if study.risks else []
    asked = orders.ks, orders.method, orders.question, asked_by(orders), study.risks and study.risks.names
    present = [array is not None for array in arrays]
    return digest(*(array for array in arrays if array is not None), text=f"{__version__} {asked} {present}")


def _values_digest(values: Values, text: str = "") -> str:
    for name, arrays in values.contents():
        text = digest(*arrays, text=f"{text} {name}")
    return text


def _is_as_left(subgraph: Subgraph, graph_digest: str, before: Fingerprint | None) -> bool:
    if before is None or before.graph != graph_digest:
        return False
    return before.labels == _values_digest(
        subgraph.nodes.stored, _values_digest(subgraph.relationships.stored)
    )
