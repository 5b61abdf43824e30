"""What a section of the benchmark reports: figures, their targets, and whether the answers agreed."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from benchmarks.timing import Timing, against
from vcc_graphdb.errors import VccError


@dataclass(frozen=True)
class Target:
    side: Literal["at most", "at least"]
    bound: float

    def __str__(self) -> str:
        return f"{self.side} {self.bound:g}"

    def share(self, figure: float) -> float:
        """How much of what the target allows the figure takes: above 1 is a miss."""
        return figure / self.bound if self.side == "at most" else self.bound / figure


def at_most(bound: float) -> Target:
    return Target("at most", bound)


def at_least(bound: float) -> Target:
    return Target("at least", bound)


@dataclass(frozen=True)
class Row:
    """One figure. Rows that share `what` share its unit, and their target if they have one."""

    what: str
    graph: str
    figure: float
    unit: str
    target: Target | None = None
    detail: str = ""
    """The measurements that the figure comes from."""

    @property
    def missed(self) -> bool:
        return self.target is not None and self.target.share(self.figure) > 1

    @property
    def outcome(self) -> str:
        return "" if self.target is None else "missed" if self.missed else "met"

    def __str__(self) -> str:
        outcome = f", {self.target}: {self.outcome}" if self.target else ""
        detail = f" ({self.detail})" if self.detail else ""
        return f"{self.what}, {self.graph}: {rounded(self.figure)} {self.unit}{outcome}{detail}"


def ratio_row(
    what: str, graph: str, ours: Timing, unit: Timing, name_of_unit: str, target: Target | None = None
) -> Row:
    """Our time as a multiple of another."""
    return Row(what, graph, ours.seconds / unit.seconds, name_of_unit, target, against(ours, unit))


def speedup_row(what: str, graph: str, ours: Timing, theirs: Timing, target: Target | None = None) -> Row:
    return Row(what, graph, theirs.seconds / ours.seconds, "times as fast", target, against(ours, theirs))


def rounded(figure: float) -> str:
    """Three digits, or the whole number; a ratio just above 1 keeps three decimals."""
    if figure >= 100:
        return f"{figure:,.0f}"
    return f"{figure:.3f}" if 1 <= figure < 1.2 else f"{figure:.3g}"


def agree(what: str, ours: object, theirs: object) -> None:
    """Stop the section unless two answers are equal: the time of a wrong answer means nothing."""
    if isinstance(ours, np.ndarray) or isinstance(theirs, np.ndarray):
        equal = np.array_equal(np.asarray(ours), np.asarray(theirs))
    else:
        equal = ours == theirs
    if not equal:
        raise VccError(f"The answers differ, {what}: {ours!r:.200} against {theirs!r:.200}.")
