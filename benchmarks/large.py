"""The analysis of large graphs

The default analysis of a run: SCCs by igraph, articulation points, impact, bridges, 2-vccs and the `strong`
certificate. Each size runs once, in a new process with warm kernels. Memory is that process's peak resident
size beyond what it held before loading the edges, as Linux reports it. SciPy finds the same number of SCCs,
in the graph and in its certificate.
"""

import re
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.analyses import scc_pass
from benchmarks.families import Edges, power_law, street_grid
from benchmarks.rows import Row, agree
from benchmarks.timing import duration, timed
from vcc_graphdb import Digraph, VccError
from vcc_graphdb.analysis.findings import Request
from vcc_graphdb.analysis.pipeline import analyze, warm_up

STATUS = Path("/proc/self/status")


def measure(small: bool) -> Iterator[Row]:
    if not STATUS.exists():
        raise VccError("Peak memory is read from /proc. Run this section on Linux.")
    warm_up()
    for family in (power_law, street_grid):
        for size in [100_000] if small else [3_000_000, 10_000_000, 30_000_000]:
            yield from _rows(f"{family.__name__}, {size / 1e6:g}M edges", family(size))


def _rows(name: str, edges: Edges) -> Iterator[Row]:
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
        path = Path(folder, "edges.npy")
        np.save(path, [edges.sources, edges.targets])
        seconds, peak = pool.submit(_analyse, path, edges.n).result()
    count = len(edges.sources)
    yield Row("Time", name, 1e6 * seconds / count, "microseconds an edge", detail=duration(seconds))
    yield Row("Peak memory", name, peak / count, "bytes an edge", detail=f"{peak / 1e6:,.0f} MB")


def _analyse(path: Path, n: int) -> tuple[float, int]:
    """The seconds, and the peak in bytes."""
    warm_up()
    before = _bytes("VmRSS")
    sources, targets = np.load(path)
    seconds, findings = timed(lambda: analyze(Digraph.from_edges(sources, targets, n), Request()))
    peak = _bytes("VmHWM") - before
    for what, kept in ("graph", slice(None)), ("certificate", findings.certificates["strong"].edges):
        agree(
            f"the SCCs of the {what}", findings.scc_count, scc_pass(Edges(sources[kept], targets[kept], n))[0]
        )
    return seconds, peak


def _bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+) kB", STATUS.read_text())[0])
