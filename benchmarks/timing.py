"""Wall-clock timing of calls, alone and against each other."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

LONG_ENOUGH = 3.0
"""Seconds after which repeating a call no longer makes its time more certain."""


class Timing(NamedTuple):
    seconds: float
    result: Any


def timed(call: Callable[[], Any]) -> Timing:
    start = time.perf_counter()
    result = call()
    return Timing(time.perf_counter() - start, result)


def side_by_side(*calls: Callable[[], Any], repeats: int = 3) -> list[Timing]:
    """The best time of each call. They take turns, so that a busy moment does not fall on one alone."""
    best = [timed(call) for call in calls]
    for _ in range(repeats - 1):
        for number, call in enumerate(calls):
            if best[number].seconds < LONG_ENOUGH:
                best[number] = min(best[number], timed(call), key=lambda timing: timing.seconds)
    return best


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def against(one: Timing, other: Timing) -> str:
    return f"{duration(one.seconds)} against {duration(other.seconds)}"
