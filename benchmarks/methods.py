"""The paper's methods

Each `method=` against `auto`, on graphs that the slowest can finish: C. elegans has 2,359 edges,
`street_grid` about 2,000 and `cascade` 600. Best of three; the answers are equal.
"""

from collections.abc import Iterator
from functools import partial

import vcc_graphdb as vcc
from benchmarks.families import cascade, street_grid
from benchmarks.graphs import FILES, real_graph
from benchmarks.rows import Row, agree, ratio_row
from benchmarks.timing import side_by_side
from vcc_graphdb.support.choices import METHODS, Method

CALLS: list[tuple[Method, int]] = [
    *((method, 2) for method in METHODS if method != "auto"),
    ("vertex-cut", 3),
]


def measure(small: bool) -> Iterator[Row]:
    graphs = {} if small else {"C. elegans": real_graph(FILES["C. elegans"])}
    graphs["street_grid"] = street_grid(100 if small else 2000)
    graphs["cascade"] = cascade(100 if small else 600)
    for name, edges in graphs.items():
        components = partial(vcc.vertex_connected_components, vcc.Digraph.from_edges(*edges))
        for method, k in CALLS:
            paper, auto = side_by_side(partial(components, k, method=method), partial(components, k))
            what = f"{method}, k = {k}"
            agree(f"{what} on {name}", *([found.tolist() for found in run.result] for run in (paper, auto)))
            yield ratio_row(what, name, paper, auto, "times auto")
