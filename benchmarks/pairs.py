"""Pairs and shared risks

Times are those of `vcc.Network`, from a table in memory to the answer. An SCC pass is SciPy's, on edges
sorted by their start. The graphs have 1M links and ten random origins. *Behind two transformers*, the street
grid is fed at two random vertices from one gateway, and that from one origin. For the risks, each link lies
in one of 1,000 random ducts. SciPy's searches confirm the figures of the worst pair and of the worst risk.
The fault trees are from the Aralia set, read beforehand from the folder `redundant` beside the public graphs;
their counts must be SCRAM's.
"""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

import vcc_graphdb as vcc
from benchmarks.analyses import scc_pass
from benchmarks.families import Edges, power_law, street_grid
from benchmarks.graphs import real_graph_path
from benchmarks.rows import Row, agree, at_most
from benchmarks.timing import against, side_by_side
from vcc_graphdb.support.arrays import Flags, Ints, flags_at

FAULT_TREES = ("baobab2", "chinese", "edf9202", "isp9601")
DUCTS = 1000


class Case(NamedTuple):
    edges: Edges
    origins: Ints

    def network(self, table: pa.Table, **keywords: Any) -> vcc.Network:
        return vcc.Network(table, origins=[str(origin) for origin in self.origins], **keywords)

    def table(self, **columns: np.ndarray) -> pa.Table:
        return pa.table({"source": self.edges.sources, "target": self.edges.targets, **columns})

    def reached(self, broken: Flags, failed: list[int]) -> set[int]:
        """By SciPy, from an extra vertex that feeds the origins."""
        sources, targets, n = self.edges
        tails = np.append(sources[~broken], np.full(len(self.origins), n))
        heads = np.append(targets[~broken], self.origins)
        kept = ~flags_at(failed, n)[heads]
        matrix = csr_array((np.ones(kept.sum()), (tails[kept], heads[kept])), shape=(n + 1, n + 1))
        return set(breadth_first_order(matrix, n, return_predecessors=False).tolist())

    def without(self, members: list[Any]) -> set[int]:
        """What is reached without some nodes and links, which are named as in a reply."""
        broken = np.zeros(len(self.edges.sources), bool)
        for start, end in (member for member in members if isinstance(member, list)):
            broken |= (self.edges.sources == int(start)) & (self.edges.targets == int(end))
        return self.reached(broken, [int(member) for member in members if isinstance(member, str)])


def _sorted(sources: np.ndarray, targets: np.ndarray, n: int) -> Edges:
    order = np.argsort(sources, kind="stable")
    return Edges(sources[order].astype(np.int32), targets[order].astype(np.int32), n)


def _busy_vertices(edges: Edges, count: int) -> Ints:
    """Random ones with three links out, so that hardly any lies on an island."""
    chosen = np.random.default_rng(5).choice(np.flatnonzero(np.bincount(edges.sources) > 2), count, False)
    return chosen.astype(np.int32)


def with_ten_origins(edges: Edges) -> Case:
    return Case(_sorted(*edges), _busy_vertices(edges, 10))


def behind_two_transformers(edges: Edges) -> Case:
    origin, gateway, *transformers = range(edges.n, edges.n + 4)
    sources = np.append(edges.sources, [origin, gateway, gateway, *transformers])
    targets = np.append(edges.targets, [gateway, *transformers, *_busy_vertices(edges, 2)])
    return Case(_sorted(sources, targets, edges.n + 4), np.array([origin], np.int32))


def measure(small: bool) -> Iterator[Row]:
    size = 10_000 if small else 1_000_000
    grid = street_grid(size)
    cases = {"power_law": with_ten_origins(power_law(size)), "street_grid": with_ten_origins(grid)}
    for name, case in cases.items():
        yield _risks(name, case)
    cases["street_grid behind two transformers"] = behind_two_transformers(grid)
    for kind, among, most in (("nodes", "()", 60), ("relationships", "[]", 120)):
        for name, case in cases.items():
            yield _pairs(name, case, kind, among, most)
    yield from map(_fault_tree, FAULT_TREES)


def _pairs(name: str, case: Case, kind: str, among: str, most: int) -> Row:
    table = case.table()
    ours, unit = side_by_side(lambda: case.network(table).pairs(among), partial(scc_pass, case.edges))
    worst = ours.result.pairs[0]
    one, other = worst["members"]
    lost = (case.without([one]) & case.without([other])) - case.without([one, other])
    agree("what the worst pair stops only together", worst["only_together"], len(lost))
    detail = f"{against(ours, unit)}, for {ours.result.count:,} pairs"
    return Row(f"All pairs of {kind}", name, ours.seconds / unit.seconds, "SCC passes", at_most(most), detail)


def _risks(name: str, case: Case) -> Row:
    ducts = np.random.default_rng(6).permutation(len(case.edges.sources)) % DUCTS
    table = case.table(duct=ducts)
    ours, unit = side_by_side(
        lambda: case.network(table, fails_together="duct").risks(), partial(scc_pass, case.edges)
    )
    (worst,) = ours.result.slice(0, 1).to_pylist()
    lost = case.without([]) - case.reached(ducts == int(worst["name"].removeprefix("duct=")), [])
    agree("what the worst risk takes down", worst["takes_down"], len(lost))
    ratio = ours.seconds / unit.seconds
    return Row(f"{DUCTS:,} shared risks", name, ratio, "SCC passes", at_most(60), against(ours, unit))


def _fault_tree(name: str) -> Row:
    path = real_graph_path(f"../redundant/{name}.jsonl.gz")
    network = vcc.Network(path, needs="NEEDS", needs_any="NEEDS_SOME", at_least="least", count="(:Top)")
    (ours,) = side_by_side(partial(network.pairs, "(:Event)"))
    expected = json.loads(path.with_name("expected.json").read_text(encoding="utf-8"))[path.name]
    agree("the number of pairs", ours.result.count, expected["pairs"]["(:Event)"]["count"])
    return Row("Pairs of a fault tree", name, ours.seconds, "seconds", detail=f"{ours.result.count:,} pairs")
