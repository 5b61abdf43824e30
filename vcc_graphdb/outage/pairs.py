"""The pairs of failures that stop most only together, and the one or two that stop all of some targets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.connectivity.threads import Threads
from vcc_graphdb.kernels.adjacency import EdgeList, transposed
from vcc_graphdb.kernels.containers import NONE, filled
from vcc_graphdb.kernels.searches import reach
from vcc_graphdb.outage.causes import fatal_to
from vcc_graphdb.outage.distinct_pairs import distinct_rows
from vcc_graphdb.outage.domination import working_part
from vcc_graphdb.outage.exact_sums import Amounts
from vcc_graphdb.outage.failing_edges import with_edges_as_vertices
from vcc_graphdb.outage.link_pairs import link_search
from vcc_graphdb.outage.model import Model
from vcc_graphdb.outage.need_pairs import NeedSearch
from vcc_graphdb.outage.pair_ranking import PairRows, Ranking
from vcc_graphdb.outage.question import ResolvedQuestion
from vcc_graphdb.outage.sharing import OnProgress, share
from vcc_graphdb.support.arrays import Flags, Ints, flags_at, positions_of

MOST_SECONDS = 3600
_MOST_SECONDS_FOR_A_CUT = 20
_DISTINCT = 20


@dataclass(frozen=True, eq=False)
class Pairs(PairRows):
    """The worst by `only_together_weight`, then `only_together`, then `takes_down`, then their members."""

    count: int
    """How many pairs stop a counted vertex only together, listed or not."""
    _find_distinct: Callable[[], PairRows]

    @cached_property
    def distinct(self) -> PairRows:
        """The worst pairs that are different findings. The first use takes some passes over the graph."""
        return self._find_distinct()


def find_pairs(
    graph: Digraph,
    question: ResolvedQuestion,
    vertices: Flags,
    edges: Flags,
    top: int,
    on_progress: OnProgress = lambda _: None,
    threads: int | None = None,
    reduce: bool = True,
    most_seconds: float = MOST_SECONDS,
) -> Pairs:
    """The `top` worst pairs of these candidates, or all for 0. Without `reduce`, each pair is simply tried.

    Raises `TooManyPairsError` before the search if its counted work would take longer than `most_seconds`.
    """
    model = Model.of(graph, question)
    if question.counted is not None:
        model = _leading_to(model, question.counted)
    model = working_part(with_edges_as_vertices(model, edges))
    amounts = Amounts.of(question, model.dominators.place[: graph.n] != NONE)
    amounts = amounts._replace(lines=np.pad(amounts.lines, ((0, 0), (0, model.n - graph.n))))
    members = np.append(np.arange(graph.n, dtype=np.int32), graph.n + positions_of(edges))
    candidates = flags_at(positions_of(np.append(vertices, edges[edges])), model.n)
    ranking = Ranking(amounts, top)
    _rank(model, candidates, ranking, most_seconds, on_progress, Threads(graph.m, threads), reduce=reduce)
    kept = ranking.rows()

    def named(rows: PairRows) -> PairRows:
        return replace(rows, first=members[rows.first], second=members[rows.second])

    return Pairs(
        **vars(named(kept.take(slice(top or None)))),
        count=ranking.count,
        _find_distinct=lambda: named(kept.take(distinct_rows(model, kept, top or _DISTINCT))),
    )


def fatal_to_all(graph: Digraph, question: ResolvedQuestion, targets: Flags, candidates: Flags) -> Ints:
    """The candidates that each stop, or are, all the targets that work. Nearest first; none if none works."""
    fatal = fatal_to(_with_goal(graph, question, targets), graph.n)
    return fatal[candidates[fatal]]


def fatal_pair(
    graph: Digraph, question: ResolvedQuestion, targets: Flags, candidates: Flags
) -> tuple[int, int] | None:
    """Two candidates that do so together, and not alone. Raises `TooManyPairsError` beyond some seconds."""
    model = _with_goal(graph, question, targets)
    goal = ResolvedQuestion(counted=np.arange(model.n) == graph.n)
    ranking = Ranking(Amounts.of(goal, model.dominators.place[:-1] != NONE), 1)
    _rank(
        model,
        np.append(candidates, False),
        ranking,
        _MOST_SECONDS_FOR_A_CUT,
        lambda _: None,
        Threads(graph.m),
    )
    rows = ranking.rows()
    return (int(rows.first[0]), int(rows.second[0])) if ranking.count else None


def _rank(
    model: Model,
    candidates: Flags,
    ranking: Ranking,
    most_seconds: float,
    on_progress: OnProgress,
    threads: Threads,
    *,
    reduce: bool = True,
) -> None:
    """Hand `ranking` all pairs of a working part."""
    lines, candidates = ranking.amounts.lines, candidates & (model.dominators.place[:-1] != NONE)
    if model.has_needs or not reduce:
        search = NeedSearch(model, lines, candidates, reduce=reduce).plan(
            most_seconds, lambda: on_progress(0)
        )
    else:
        search = link_search(model, lines, candidates, most_seconds, lambda: on_progress(0))
    share(search.jobs, lambda jobs: ranking.add_all(search.work(jobs)), threads, on_progress)


def _leading_to(model: Model, vertices: Flags) -> Model:
    """Without all that has no effect on these."""
    return model.within(reach(transposed(model.effects), vertices).reached)


def _with_goal(graph: Digraph, question: ResolvedQuestion, targets: Flags) -> Model:
    """A working part with one more vertex, which works while any of the targets does."""
    model, tails = _leading_to(Model.of(graph, question), targets), positions_of(targets)
    links = model.links.followed_by(EdgeList(tails, filled(len(tails), graph.n)))
    sources = np.append(model.sources, False)
    return working_part(replace(model, sources=sources, links=links, link_edges=filled(len(links.tails))))
