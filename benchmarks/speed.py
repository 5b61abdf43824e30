"""Speed of each analysis

An *SCC pass* is SciPy building a CSR matrix from the edge arrays and finding its strong components. The
edges are sorted by their start, as the job reads them. SciPy is quickest where neighbours have close numbers,
so the grid is measured both ways: `ordered_grid` is numbered row by row, and `street_grid` at random. Our
times start from the same arrays, so they include `Digraph.from_edges`; the kernels are warm and may use all
cores. All2VsCCs is the paper's best algorithm on igraph calls, with one pair of dominator trees for each
subgraph, rooted at its busiest vertex. The families have about 1M edges. Times are the best of five, but a
call that takes over three seconds runs once. The verifiers check every answer in full.
"""

from collections.abc import Iterator
from functools import partial

import vcc_graphdb as vcc
from benchmarks.analyses import BRIDGE_IMPACT, CERTIFICATE, IMPACT, POINTS, THREE_VCCS, TWO_VCCS, scc_pass
from benchmarks.families import Edges, ordered_grid, power_law, street_grid
from benchmarks.graphs import FILES, real_graph, verified
from benchmarks.on_igraph import all_2vccs
from benchmarks.rows import Row, agree, at_least, at_most, speedup_row
from benchmarks.timing import against, side_by_side
from vcc_graphdb.verifiers.verifier import Verifier

MOST_PASSES = {POINTS: 6, TWO_VCCS: 10, THREE_VCCS: 15, IMPACT: 20, BRIDGE_IMPACT: 20, CERTIFICATE: 20}


def measure(small: bool) -> Iterator[Row]:
    for name in ["Rome"] if small else ["Slashdot", "cnr-2000"]:
        yield from _rows(name, real_graph(FILES[name]))
    for family in (power_law, street_grid, ordered_grid):
        yield from _rows(family.__name__, family(3000 if small else 1_000_000))


def _rows(name: str, edges: Edges) -> Iterator[Row]:
    verifier = Verifier(vcc.Digraph.from_edges(*edges))
    verified(f"SciPy's SCCs of {name}", verifier.sccs(scc_pass(edges)[1]))
    for analysis, passes in MOST_PASSES.items():
        ours, unit = side_by_side(partial(analysis.run, edges), partial(scc_pass, edges), repeats=5)
        verified(f"{analysis.name} of {name}", analysis.check(verifier, ours.result, edges.n))
        detail = against(ours, unit) + (f"; ratio {ours.result.ratio:.3f}" if analysis is CERTIFICATE else "")
        yield Row(analysis.name, name, ours.seconds / unit.seconds, "SCC passes", at_most(passes), detail)
    ours, theirs = side_by_side(partial(TWO_VCCS.run, edges), partial(all_2vccs, edges), repeats=5)
    agree(
        f"the 2-vccs of {name}", [found.tolist() for found in ours.result], sorted(map(sorted, theirs.result))
    )
    yield speedup_row("2-vccs against All2VsCCs", name, ours, theirs, at_least(15))
