"""What a check of claimed answers finds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One way in which a claim is wrong."""

    problem: str
    """A sentence about the vertices or edges below, which the caller names."""
    vertices: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()
    """Positions in the graph's edge arrays."""


@dataclass(frozen=True)
class Verdict:
    """With no faults and nothing unchecked, the claim is exactly right."""

    faults: tuple[Fault, ...] = ()
    unchecked: tuple[str, ...] = ()
    """A sentence for each thing that was sampled or skipped because it would have taken too long."""
