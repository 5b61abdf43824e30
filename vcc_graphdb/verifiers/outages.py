"""Checks claimed outages with igraph and Python's own integers.

igraph's dominator tree settles every vertex that dominates nothing needed, so all of a graph without needs.
Each other vertex is failed in turn, and the definition applied behind it, as far as `Effort` goes.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.question import Outages, ResolvedQuestion
from vcc_graphdb.support.arrays import Flags, Floats, Longs
from vcc_graphdb.verifiers.dominators import Tree
from vcc_graphdb.verifiers.effort import Effort
from vcc_graphdb.verifiers.outage_definition import Lists, System, Trials
from vcc_graphdb.verifiers.subgraphs import Integers
from vcc_graphdb.verifiers.verdict import Fault, Verdict

_PROBLEMS = {
    "works": "These are wrong about whether they work.",
    "takes_down": "These have a wrong count of what they take down.",
    "takes_down_weight": "These have a wrong weight of what they take down.",
    "hangs_on": "These have a wrong count of what they hang on.",
}
_UNEQUAL = "The counts of what nodes hang on and of what they take down have different sums."


def check_outages(
    graph: Digraph, question: ResolvedQuestion, claimed: Outages, effort: Effort | None = None
) -> dict[str, Verdict]:
    """A verdict for each field of `claimed` that is stored. Weights must be right to the last bit."""
    effort = effort or Effort.for_edges(len(graph.arcs.edges))
    for_hangs_on = Effort(effort.left // 4)
    truth = _Truth(System(graph, question), question, effort)
    links, ends = truth.sole_links()
    edge_counts, edge_weights, edge_known = (
        np.zeros(graph.m, np.int64),
        np.zeros(graph.m),
        np.ones(graph.m, bool),
    )
    edge_counts[links], edge_known[links] = truth.counts[ends], truth.known[ends]
    edge_weights[links] = truth.as_floats(truth.sums[end] for end in ends.tolist())
    weights = truth.as_floats(total - own for total, own in zip(truth.sums, truth.units, strict=True))
    bounds = {
        "works": (truth.works, truth.works),
        "takes_down": _at_least(truth.counts - truth.counted, truth.known),
        "takes_down_weight": _at_least(weights, truth.known),
        "hangs_on": truth.hangs_on(for_hangs_on),
        "edge_takes_down": _at_least(edge_counts, edge_known),
        "edge_takes_down_weight": _at_least(edge_weights, edge_known),
    }
    if question.weights is None:
        bounds |= {"takes_down_weight": (weights,) * 2, "edge_takes_down_weight": (edge_weights,) * 2}
    verdicts = {field: _verdict(field, getattr(claimed, field), *pair) for field, pair in bounds.items()}
    # Both count the same pairs, so one wrong value shows even outside the sample.
    unequal = question.counted is None and claimed.hangs_on.sum() != claimed.takes_down.sum()
    if unequal and not (verdicts["hangs_on"].faults or verdicts["takes_down"].faults):
        verdicts["hangs_on"] = Verdict((Fault(_UNEQUAL),), verdicts["hangs_on"].unchecked)
    return verdicts


def _at_least(values: np.ndarray, exact: Flags) -> tuple[np.ndarray, np.ndarray]:
    return values, np.where(exact, values, np.inf)


def _verdict(field: str, claimed: np.ndarray, least: np.ndarray, most: np.ndarray) -> Verdict:
    name, of_edges = field.removeprefix("edge_"), field.startswith("edge_")
    wrong = tuple(np.flatnonzero(~((least <= claimed) & (claimed <= most))).tolist())
    fault = Fault(_PROBLEMS[name], edges=wrong) if of_edges else Fault(_PROBLEMS[name], vertices=wrong)
    exact = np.count_nonzero(least == most)
    sample = f"{exact:,} of {len(least):,} {'edges' if of_edges else 'vertices'}"
    unchecked = f"{name} was checked exactly for a sample of {sample}, and against bounds for the rest."
    return Verdict((fault,) if wrong else (), (unchecked,) if exact < len(least) else ())


class _Truth:
    """What each vertex takes down, itself included, where that is `known`; elsewhere what it dominates."""

    def __init__(self, system: System, question: ResolvedQuestion, effort: Effort) -> None:
        self._system, self._effort, n = system, effort, system.n
        self.works, parents = system.working()
        self._tree = tree = Tree([*np.where(self.works, parents, n).tolist(), n])
        self.counted = self.works if question.counted is None else self.works & question.counted
        weights = np.zeros(n) if question.weights is None else np.where(self.counted, question.weights, 0)
        ratios = [weight.as_integer_ratio() for weight in weights.tolist()]
        self._unit = max((denominator for _, denominator in ratios), default=1)
        self.units = [numerator * (self._unit // denominator) for numerator, denominator in ratios]
        """Each weight as a whole number."""
        before = [0, *accumulate(self.units[vertex] for vertex in tree.preorder.tolist())]
        spans = zip(tree.first.tolist(), tree.end.tolist(), strict=True)
        self.sums = [before[end] - before[first] for first, end in spans]
        self.counts = tree.sums_below(self.counted.astype(np.int64)) + self.counted
        needed = np.bincount(system.needed[self.works[system.needing]], minlength=n)
        self.known: Flags = tree.sums_below(needed) + needed == 0
        settled = np.flatnonzero(self.known & self.works)
        opened = np.bincount(tree.first[settled] + 1, minlength=n + 1)
        self._hits = np.cumsum(opened - np.bincount(tree.end[settled], minlength=n + 1))[tree.first]
        """For each vertex, how many of the known others take it down."""
        self._try_each(np.random.default_rng(0).permutation(np.flatnonzero(~self.known)).tolist())

    def as_floats(self, sums: Iterable[int]) -> Floats:
        """Python rounds a quotient of integers correctly."""
        return np.fromiter((total / self._unit for total in sums), float)

    def sole_links(self) -> tuple[Longs, Integers]:
        """The edges without which no route leads to a vertex, and those vertices."""
        system = self._system
        inside = self.works[system.tails] & self.works[system.heads]
        sole = self._tree.only_entries(system.tails[inside], system.heads[inside])
        return system.edges[inside][sole], system.heads[inside][sole]

    def hangs_on(self, effort: Effort) -> tuple[Longs, Longs]:
        """The least and the most that each vertex can hang on."""
        system, unknown = self._system, ~self.known
        least, most = self._hits.copy(), self._hits + self.works * np.count_nonzero(unknown)
        if not unknown.any():
            return least, most
        dominated = np.flatnonzero(self._tree.parents < system.n)
        dominator, trials = Lists(system.n, dominated, self._tree.parents[dominated]), self._trials
        for vertex in np.random.default_rng(0).permutation(np.flatnonzero(self.works)).tolist():
            if effort.exhausted:
                break
            for bound, links, needs in (
                (least, dominator, trials.needs),
                (most, trials.feeders, trials.all_needs),
            ):
                bound[vertex] = self._hits[vertex] + unknown[trials.behind(vertex, links, needs)].sum()
            trials.charge(effort)
        return least, most

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self._system, self.works)

    def _try_each(self, vertices: list[int]) -> None:
        for vertex in vertices:
            if self._effort.exhausted:
                return
            down = list(self._trials.spread([vertex]))
            self._trials.charge(self._effort)
            self.known[vertex] = True
            self.counts[vertex] = np.count_nonzero(self.counted[down])
            self.sums[vertex] = sum(self.units[other] for other in down)
            self._hits[down] += 1
            self._hits[vertex] -= 1
