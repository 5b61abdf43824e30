"""One graph and what is asked of it. Each analysis runs when something first needs it, and only once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from vcc_graphdb.analysis.findings import Findings
from vcc_graphdb.analysis.risks import Risks
from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders
from vcc_graphdb.outage.question import Outages, ResolvedQuestion, TooManyStoppedError
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.choices import CertificateKind

if TYPE_CHECKING:
    from vcc_graphdb.outage.joint import JointOutages
    from vcc_graphdb.verifiers.verifier import Verifier

_ENTRIES_PER_ENTITY = 20
_FEW_ENTRIES = 100_000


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
    risks: Risks | None = None

    @cached_property
    def findings(self) -> Findings:
        """The strong analyses, which share most of their work."""
        from vcc_graphdb.analysis.pipeline import analyze

        return analyze(self.graph, self.orders, prefer=self.prefer, on_step=self.on_step)

    @cached_property
    def outages(self) -> Outages:
        """Only if there is a question."""
        from vcc_graphdb.outage.single_failures import find_outages

        assert self.question is not None
        return find_outages(self.graph, self.question, self.told("outages"), threads=self.orders.threads)

    @cached_property
    def risk_outages(self) -> "JointOutages":
        """Only if there are risks."""
        from vcc_graphdb.outage.joint import joint_outages

        assert self.question is not None and self.risks is not None
        most = max(_FEW_ENTRIES, _ENTRIES_PER_ENTITY * (self.graph.n + self.graph.m))
        try:
            return joint_outages(
                self.graph, self.question, self.risks.members, self.told("risks"), self.orders.threads, most
            )
        except TooManyStoppedError:
            raise InputError(
                f"--fails-together gives {len(self.risks.names):,} risks, and the nodes' lists of them would "
                f"hold over {most:,} names. Choose a property that many share, like a zone or a rack."
            ) from None

    def told(self, step: str) -> Callable[[float], None]:
        """Announce a step, and return what hears how far it has come."""
        self.on_step(step)
        return lambda share: self.on_step(f"{step}, {share:.0%}")

    @cached_property
    def verifier(self) -> "Verifier":
        from vcc_graphdb.verifiers.verifier import Verifier

        return Verifier(self.graph)
