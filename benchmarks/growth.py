"""Growth on hard graphs

The time at 500,000 edges over the time at 50,000, for each family in `benchmarks/families.py`: 10 is linear
and 100 is quadratic. Best of three. The verifiers are quadratic on these shapes themselves, so they check
each family's answers at 2,000 edges.
"""

from collections.abc import Iterator
from functools import partial

from benchmarks.analyses import BRIDGE_IMPACT, CERTIFICATE, IMPACT, THREE_VCCS, TWO_VCCS
from benchmarks.families import FAMILIES
from benchmarks.graphs import verified
from benchmarks.rows import Row, at_most, ratio_row
from benchmarks.timing import side_by_side
from vcc_graphdb import Digraph
from vcc_graphdb.verifiers.verifier import Verifier

_GROWTH = "times the time at 10 times the edges"


def measure(small: bool) -> Iterator[Row]:
    size, checked_size = (200, 200) if small else (50_000, 2000)
    for name, family in FAMILIES.items():
        checked, fewer, more = family(checked_size), family(size), family(10 * size)
        verifier = Verifier(Digraph.from_edges(*checked))
        for analysis in (IMPACT, BRIDGE_IMPACT, TWO_VCCS, THREE_VCCS, CERTIFICATE):
            verified(f"{analysis.name} of {name}", analysis.check(verifier, analysis.run(checked), checked.n))
            slow, quick = side_by_side(partial(analysis.run, more), partial(analysis.run, fewer))
            yield ratio_row(analysis.name, name, slow, quick, _GROWTH, at_most(40))
