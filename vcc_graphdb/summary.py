"""What a run reports: the same object is returned to Python, printed, sent as JSON and kept in the record."""

from collections.abc import Iterable
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, computed_field

from vcc_graphdb.support.choices import CertificateKind

WORST_POINTS = 5
"""How many articulation points a summary names."""

NAMED_CHANGES = 20
"""How many changes of each kind a summary names."""


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class CertificateSize(_Frozen):
    """How many relationships a certificate keeps, and the fewest that any could."""

    edges: int
    lower_bound: int

    @computed_field  # type: ignore[prop-decorator]
    @property
    def ratio(self) -> float:
        """The certificate is at most this many times the smallest one."""
        return self.edges / self.lower_bound if self.lower_bound else 1.0


class Point(_Frozen):
    """An articulation point, and what its loss does."""

    name: str
    pieces: int
    cut_off: int


class Node(_Frozen):
    """A node, by the name that its key gives it."""

    name: str


class Outage(Node):
    """A node, and what stops working without it."""

    takes_down: int
    takes_down_weight: float | None = None
    origin: bool = False
    """Whether --from or --to names it, so that it is no surprise that much hangs on it."""


class OutageSummary(_Frozen):
    """What single failures stop."""

    works: int
    """How many nodes work with nothing failed."""
    nodes_that_take_down: int
    links_that_take_down: int
    links_ignored: int = 0
    """Without origins, only needs play a part."""
    partitions_without_origin: int = 0
    weight: str | None = None
    """The property that is added up."""
    inward: bool = False
    """Whether routes lead to the origins, as with --to."""
    worst: tuple[Outage, ...] = ()
    """The nodes that take down most nodes."""
    worst_by_weight: tuple[Outage, ...] = ()
    not_working: tuple[Node, ...] = ()
    """The first few, counted ones first."""
    uncounted_not_working: int = 0
    origins_that_take_down: int = 0
    """How many of `nodes_that_take_down` are origins."""
    weighed: int | None = None
    """How many counted nodes have a weight above 0."""
    assemblies: int | None = None
    """None in the record of a run in format 2."""
    first_assemblies: tuple[Node, ...] = ()
    likely_origins: tuple[str, ...] = ()
    """Patterns for nodes that are needed, but do not work as no link leads to them."""


class Risk(Node):
    """What fails together, and what stops with it."""

    nodes: int
    relationships: int
    takes_down: int
    only_together: int
    takes_down_weight: float = 0.0
    only_together_weight: float = 0.0


class RiskSummary(_Frozen):
    """What the risks of `--fails-together` stop."""

    nodes_that_hang_on_risks: int
    risks: int = 0
    risks_that_take_down: int = 0
    worst: tuple[Risk, ...] = ()


class Suggestion(_Frozen):
    """Flags as a shell takes them, and when they fit."""

    flags: str
    when: str


class OffCycles(_Frozen):
    """What lies between SCCs, of which articulation points, bridges and certificates say nothing."""

    nodes: int
    """Those on no cycle."""
    relationships: int
    """Those from one SCC to another."""
    starts: tuple[Node, ...] = ()
    """A few nodes that nothing leads to."""
    to_try: tuple[Suggestion, ...] = ()
    """Empty unless this is a good part of the graph, and no outages were asked for."""


class Change(_Frozen):
    """How many single points of failure came or went. What was deleted is counted, but has no name left."""

    count: int = 0
    names: tuple[str, ...] = ()


class Changes(_Frozen):
    """The difference from the last finished run."""

    stopped_working: Change = Change()
    started_working: Change = Change()
    new_articulation_points: Change = Change()
    gone_articulation_points: Change = Change()
    new_bridges: Change = Change()
    gone_bridges: Change = Change()
    new_nodes_that_take_down: Change = Change()
    gone_nodes_that_take_down: Change = Change()
    new_links_that_take_down: Change = Change()
    gone_links_that_take_down: Change = Change()
    new_nodes_that_hang_on_risks: Change = Change()
    gone_nodes_that_hang_on_risks: Change = Change()
    new_assemblies: Change = Change()

    @property
    def any_new(self) -> bool:
        """Whether there is a single point of failure that the last run did not find."""
        return any(change.count for kind, change in self if kind.startswith("new_"))


class Comparison(_Frozen):
    """How far `Changes` can be trusted. What was not compared has the count 0 there."""

    compared: tuple[str, ...] = ()
    """Like `bridges`, for `new_bridges` and `gone_bridges`."""
    whole: bool = True
    """Whether that is all that this run looks for."""
    has_lost: bool = False
    """Whether nodes have stopped or left, or SCCs have fallen apart, which may be why something is gone."""
    notes: tuple[str, ...] = ()


class Tally(_Frozen):
    """The counts of an analysis."""

    model_config = ConfigDict(extra="allow")

    nodes: int = 0
    relationships: int = 0
    sccs: int = 0
    strong_articulation_points: int = 0
    strong_bridges: int = 0
    components: dict[int, int] = {}
    """The number of k-vccs for each k."""
    certificates: dict[CertificateKind, CertificateSize] = {}
    off_cycles: OffCycles | None = None
    """None in the record of a run in format 1."""
    outages: OutageSummary | None = None
    """None unless they were asked for."""
    risks: RiskSummary | None = None

    def plus(self, other: Self) -> "Tally":
        """The counts of two separate graphs together, given the same analyses of both."""
        counts = {*Tally.model_fields, *(self.model_extra or ())}
        return Tally(**_added(self.model_dump(include=counts), other.model_dump()))


def _added(one: Any, other: Any) -> Any:
    if one is None or other is None:
        return None
    if isinstance(one, dict):
        return {name: _added(value, other[name]) for name, value in one.items()}
    return one if isinstance(one, str | bool) else one + other


class Partitions(_Frozen):
    """How the scope was divided, and what belongs to no partition."""

    count: int
    nodes_left_out: int
    """Nodes without the property."""
    relationships_left_out: int
    """Relationships between two partitions, or at a node without the property."""


class Summary(Tally):
    """What a run found and what it did."""

    worst_points: tuple[Point, ...] = ()
    """The articulation points that cut off most, worst first."""
    changes: Changes | None = None
    """None if no run has finished before."""
    comparison: Comparison | None = None
    partitions: Partitions | None = None

    asked: tuple[str, ...] = ()
    """The scope and the question, as words of a command line."""
    from_last_run: tuple[str, ...] = ()
    """Those of them that were not given."""
    caveats: tuple[str, ...] = ()
    """What the figures assume or pass over."""
    labels_of_unnamed: dict[str, str] = {}
    """For the nodes that go by an id here, like `#12`."""
    prefix: str | None = None
    """None for the analysis of a file."""
    run_id: str | None = None
    dry_run: bool = False
    nodes_outdated: int = 0
    """Nodes whose stored values differed from the answers. A dry run counts them too."""
    relationships_outdated: int = 0
    nodes_written: int = 0
    relationships_written: int = 0
    nodes_skipped: int = 0
    """Nodes that were deleted, or no longer fitted, when their turn came to be written."""
    relationships_skipped: int = 0
    estimated_memory_bytes: int | None = None
    seconds: dict[str, float] = {}
    """By phase, and under `total`. Phases can overlap."""

    def with_caveats(self, more: Iterable[str]) -> Self:
        return self.model_copy(update={"caveats": tuple(dict.fromkeys([*self.caveats, *map(str, more)]))})
