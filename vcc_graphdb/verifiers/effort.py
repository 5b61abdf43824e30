"""The bound on a check's work.

The checks are plain, and so quadratic on some shapes, such as a long cycle. They count the edges that they
visit rather than seconds, so that a verdict does not depend on the machine.
"""

from dataclasses import dataclass
from typing import Self

VISITS_FOR_ANY_GRAPH = 20_000_000
VISITS_PER_EDGE = 30


@dataclass
class Effort:
    left: int

    @classmethod
    def for_edges(cls, count: int) -> Self:
        return cls(VISITS_FOR_ANY_GRAPH + VISITS_PER_EDGE * count)

    def spend(self, visits: int) -> None:
        self.left -= visits

    @property
    def exhausted(self) -> bool:
        return self.left <= 0
