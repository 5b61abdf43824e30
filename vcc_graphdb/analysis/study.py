"""One graph and what is asked of it. Each analysis runs when something first needs it, and only once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from vcc_graphdb.analysis.findings import Findings
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.question import Outages, ResolvedQuestion
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.choices import CertificateKind

if TYPE_CHECKING:
    from vcc_graphdb.verifiers.verifier import Verifier


@dataclass(frozen=True, eq=False)
class Study:
    """The imports wait as well: a refusal, or a run on an unchanged graph, needs neither numba nor igraph."""

    graph: Digraph
    orders: Orders
    question: ResolvedQuestion | None = None
    partition_of: Ints | None = None
    """By vertex, where partitions lie side by side."""
    prefer: Mapping[CertificateKind, Ints] = field(default_factory=dict)
    """The edges of the stored certificates."""
    on_step: Callable[[str], None] = lambda name: None

    @cached_property
    def findings(self) -> Findings:
        """The strong analyses, which share most of their work."""
        from vcc_graphdb.analysis.pipeline import analyze

        return analyze(self.graph, self.orders, prefer=self.prefer, on_step=self.on_step)

    @cached_property
    def outages(self) -> Outages:
        """Only if there is a question."""
        from vcc_graphdb.outage.single_failures import find_outages

        def on_progress(share: float) -> None:
            self.on_step(f"outages, {share:.0%}")

        assert self.question is not None
        self.on_step("outages")
        return find_outages(self.graph, self.question, on_progress, threads=self.orders.threads)

    @cached_property
    def verifier(self) -> "Verifier":
        from vcc_graphdb.verifiers.verifier import Verifier

        return Verifier(self.graph)
