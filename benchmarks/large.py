"""The analysis of large graphs

The default analysis of a run: SCCs by igraph, articulation points, bridges, the impact of both, 2-vccs and
the `strong` certificate. Each size runs once, in a new process with warm kernels; the SCC pass is the best of
three. Memory is that process's peak resident size beyond what it held before loading the edges, as Linux
reports it. SciPy finds the same number of SCCs, in the graph and in its certificate. The target is for
10M edges.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.analyses import scc_pass
from benchmarks.families import Edges, ordered_grid, power_law, street_grid
from benchmarks.rows import Row, Target, agree, at_most, ratio_row
from benchmarks.timing import Timing, duration, side_by_side
from benchmarks.usage import in_new_process
from vcc_graphdb import Digraph
from vcc_graphdb.analysis.pipeline import analyze
from vcc_graphdb.orders import Orders
from vcc_graphdb.support.arrays import Ints
from vcc_graphdb.support.wording import in_bytes

TARGETS = {10_000_000: at_most(12)}


def measure(small: bool) -> Iterator[Row]:
    for family in (power_law, street_grid, ordered_grid):
        for size in [100_000] if small else [3_000_000, 10_000_000]:
            yield from _rows(f"{family.__name__}, {size / 1e6:g}M edges", family(size), TARGETS.get(size))


def _rows(name: str, edges: Edges, target: Target | None) -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "edges.npy")
        np.save(path, [edges.sources, edges.targets])
        usage = in_new_process(_analyse, path, edges.n)
    scc_count, kept = usage.result
    (unit,) = side_by_side(partial(scc_pass, edges))
    agree("the SCCs of the graph", scc_count, unit.result[0])
    certificate = Edges(edges.sources[kept], edges.targets[kept], edges.n)
    agree("the SCCs of the certificate", scc_count, scc_pass(certificate)[0])
    count, seconds = len(edges.sources), usage.seconds
    yield Row("Time", name, 1e6 * seconds / count, "microseconds an edge", detail=duration(seconds))
    yield ratio_row("Time against SciPy", name, Timing(seconds, None), unit, "SCC passes", target)
    yield Row("Peak memory", name, usage.growth / count, "bytes an edge", detail=in_bytes(usage.growth))


def _analyse(path: Path, n: int) -> tuple[int, Ints]:
    findings = analyze(Digraph.from_edges(*np.load(path), n), Orders())
    return findings.scc_count, findings.certificates["strong"].edges
