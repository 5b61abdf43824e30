"""The time and the peak memory of one call, in a process that has done nothing else."""

import re
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.timing import timed
from vcc_graphdb import VccError
from vcc_graphdb.analysis.pipeline import warm_up

_STATUS = Path("/proc/self/status")


class Usage(NamedTuple):
    result: Any
    seconds: float
    idle: int
    """The resident bytes before the call: the interpreter with the package and its kernels."""
    peak: int

    @property
    def growth(self) -> int:
        return self.peak - self.idle


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Usage:
    if not _STATUS.exists():
        raise VccError("Peak memory is read from /proc. Run this section on Linux.")
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_measure, function, arguments).result()


def _measure(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Usage:
    import_module("vcc_graphdb.job")
    warm_up()
    idle = _bytes("VmRSS")
    seconds, result = timed(lambda: function(*arguments))
    return Usage(result, seconds, idle, _bytes("VmHWM"))


def _bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+) kB", _STATUS.read_text())[0])
