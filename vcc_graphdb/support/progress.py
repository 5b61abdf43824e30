"""Keeps track of how far each phase has come and how long it took, and says so in the log."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Self

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_LINES = 10


class Phase:
    """One kind of work. Each `with` block adds to its time, so it may be done in instalments."""

    def __init__(self, name: str, log_level: int, slow_level: int) -> None:
        self.name = name
        self.total: int | None = None
        self.done = 0
        self.seconds = 0.0
        self.current_step = ""
        self.active = False
        self._log_level, self._slow_level = log_level, slow_level
        self._entered = 0.0
        self._has_ended = False
        self._last_line: float | None = None

    def __enter__(self) -> Self:
        self.active = True
        self._entered = time.perf_counter()
        if self._last_line is None:
            self._log("started")
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        self.seconds = self.elapsed
        self.active = False
        self.current_step = ""
        if failure is None and self.complete and (self.total is not None or not self._has_ended):
            self._has_ended = True
            self._log(f"done in {self.seconds:.1f} s")

    @property
    def elapsed(self) -> float:
        """The seconds so far, with the instalment that is under way."""
        return self.seconds + (time.perf_counter() - self._entered if self.active else 0)

    @property
    def complete(self) -> bool:
        """Whether all work that was announced is done."""
        return not self.active and (self.total is None or self.done >= self.total)

    def advance(self, amount: int) -> None:
        """Note that `amount` more of the total is done."""
        self.done += amount
        if self.total:
            self._log_now_and_then(f"{min(self.done / self.total, 1):.0%}")

    @contextmanager
    def share(self, amount: int, units: int) -> Iterator[Callable[[int], None]]:
        """An instalment worth `amount` of the total, whose progress is told in `units` of its own."""
        goal = self.done + amount
        with self:
            yield lambda done: self.advance(done * amount // units)
            self.advance(goal - self.done)

    def add(self, amount: int, seconds: float) -> None:
        """Note an instalment that was done elsewhere."""
        with self:
            self.seconds += seconds
            self.advance(amount)

    def step(self, name: str) -> None:
        """Note what is being done now."""
        self.current_step = name
        self._log_now_and_then(name)

    def _log_now_and_then(self, text: str) -> None:
        if time.perf_counter() - (self._last_line or 0) >= _SECONDS_BETWEEN_LINES:
            self._log(text, self._slow_level)

    def _log(self, text: str, level: int | None = None) -> None:
        self._last_line = time.perf_counter()
        logger.log(level or self._log_level, "%s: %s", self.name, text)


class Progress:
    """The phases of one piece of work, in the order in which they were first named."""

    def __init__(self, log_level: int = logging.INFO, slow_level: int | None = None) -> None:
        """`slow_level` is that of the lines that say, now and then, how far a slow phase has come."""
        self.phases: dict[str, Phase] = {}
        self._levels = log_level, slow_level or log_level
        self._started = time.perf_counter()

    def phase(self, name: str, total: int | None = None) -> Phase:
        """The phase of this name. Giving a total starts its count again."""
        phase = self.phases.setdefault(name, Phase(name, *self._levels))
        if total is not None:
            phase.total, phase.done = total, 0
        return phase

    def seconds(self) -> dict[str, float]:
        """The time of each phase, and under `total` the time since the start."""
        times = {name: phase.seconds for name, phase in self.phases.items()}
        times["total"] = time.perf_counter() - self._started
        return {name: round(seconds, 3) for name, seconds in times.items()}
