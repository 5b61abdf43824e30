"""Outage questions on small graphs, and their answers by brute force from the definition."""

import math
import random
from typing import NamedTuple

import numpy as np

from vcc_graphdb.connectivity.digraph import Digraph
from vcc_graphdb.outage.question import JointFailures, Outages, Pools, ResolvedQuestion

WEIGHTS = (0, 1, 7, 0.1, 0.2, 0.3, 1 / 3, 2.0**53, 1e-300, 1e300, 5e-324)


class Edge(NamedTuple):
    start: int
    end: int
    need: bool = False
    two_way: bool = False
    pool: int | None = None
    """A need with this label shares a pool with the others of its start that have it."""

    @property
    def arcs(self):
        both = [(self.start, self.end), (self.end, self.start)]
        return [] if self.start == self.end else both[: 1 + self.two_way]


class Case(NamedTuple):
    n: int
    edges: list[Edge]
    origins: set[int] | None = None
    inward: bool = False
    weights: list[float] | None = None
    counted: set[int] | None = None
    least: dict[tuple[int, int], int] | None = None
    """By start and label."""
    may_assemble: set[int] | None = None

    @property
    def pools(self):
        """The start and label of each, in the order of their numbers."""
        return sorted(self.least or ())

    def graph(self):
        starts, ends, _, two_way = ([edge[field] for edge in self.edges] for field in range(4))
        return Digraph(starts, ends, self.n, np.array(two_way, bool))

    def question(self):
        needs = np.array([edge.need for edge in self.edges], bool)
        keys = [(edge.start, edge.pool) for edge in self.edges]
        keys += [(edge.end, edge.pool) for edge in self.edges if len(edge.arcs) == 2]
        numbers = {key: number for number, key in enumerate(self.pools)}
        of_arc, least = [numbers.get(key, -1) for key in keys], [self.least[key] for key in numbers]
        return ResolvedQuestion(
            origins=self.flags(self.origins),
            inward=self.inward,
            needs=needs if needs.any() else None,
            weights=None if self.weights is None else np.array(self.weights, float),
            counted=self.flags(self.counted),
            pools=Pools(np.array(of_arc, np.int32), np.array(least, np.int32)) if numbers else None,
            may_assemble=self.flags(self.may_assemble),
        )

    def flags(self, vertices):
        return None if vertices is None else np.isin(np.arange(self.n), list(vertices))

    def links(self, edges):
        arcs = [arc for edge in edges if not edge.need for arc in edge.arcs]
        return [arc[::-1] for arc in arcs] if self.inward else arcs

    def assemblies(self):
        found = {start for edge in self.edges if edge.need for start, _ in edge.arcs}
        found -= {head for _, head in self.links(self.edges)}
        return found if self.may_assemble is None else found & self.may_assemble

    def ends(self, failed_edges=()):
        """By pool, the ends of its unfailed edges."""
        found = {}
        for place, edge in enumerate(self.edges):
            for start, end in edge.arcs if edge.pool is not None else ():
                found.setdefault((start, edge.pool), set()).update(() if place in failed_edges else [end])
        return found

    def working(self, failed=(), failed_edges=(), added=()):
        """The largest set in which each vertex has its needs and pools, and a route if there are origins."""
        plain = [(place, edge) for place, edge in enumerate(self.edges) if edge.need and edge.pool is None]
        needs = [(*arc, place) for place, edge in plain for arc in edge.arcs]
        assemblies, pools = self.assemblies(), self.ends(failed_edges)
        kept = [edge for place, edge in enumerate(self.edges) if place not in failed_edges]
        links = self.links(kept + [Edge(*pair) for pair in added])
        works = set(range(self.n)) - set(failed)
        while True:
            rest = works - {start for start, end, place in needs if end not in works or place in failed_edges}
            rest -= {pool[0] for pool, ends in pools.items() if len(ends & works) < self.least[pool]}
            if self.origins is not None:
                reached = rest & (self.origins | assemblies)
                while more := {head for tail, head in links if tail in reached} & rest - reached:
                    reached |= more
                rest = reached
            if rest == works:
                return works
            works = rest

    def taken_down(self):
        """For each vertex, the others that it takes down."""
        works = self.working()
        return [works - self.working([vertex]) - {vertex} for vertex in range(self.n)]

    def joint(self, vertices, edges):
        """The others that stop with all of these, and those of them that stop with none alone."""
        lost = self.working() - self.working(vertices, edges) - set(vertices)
        alone = [self.working([vertex]) for vertex in vertices] + [self.working((), [edge]) for edge in edges]
        return lost, lost.intersection(*alone)

    def outages(self):
        works, by_vertex = self.working(), self.taken_down()
        by_edge = [
            set() if edge.need else works - self.working((), [place]) for place, edge in enumerate(self.edges)
        ]
        return Outages(
            self.flags(works),
            *self.measured(by_vertex),
            np.array([sum(vertex in lost for lost in by_vertex) for vertex in range(self.n)]),
            *self.measured(by_edge),
            np.array(
                [sum(one in by_vertex[origin] for origin in self.origins or ()) for one in range(self.n)]
            ),
        )

    def measured(self, losses):
        losses = [lost if self.counted is None else lost & self.counted for lost in losses]
        weights = self.weights or [0] * self.n
        sums = [math.fsum(weights[vertex] for vertex in lost) for lost in losses]
        return np.array([len(lost) for lost in losses], int), np.array(sums)


def as_lists(outages):
    return {field: values.tolist() for field, values in vars(outages).items()}


def random_cases(count, *, most_vertices=12, seed=0):
    """Mixes of links, needs and pools, with cycles of each and of all, loops, parallels and two-way edges."""
    generator = random.Random(seed)
    for _ in range(count):
        n = generator.randint(1, most_vertices)
        needs, two_way, back = (
            generator.choice(shares) for shares in ((0, 0.1, 0.2, 0.3, 0.5, 1), (0, 0.1, 0.6), (0, 0.1, 0.5))
        )
        inward = generator.random() < 0.3
        pairs = [(generator.randrange(max(0, end - 4), end), end) for end in range(1, n)]
        pairs += [sorted(generator.choices(range(n), k=2)) for _ in range(generator.randint(0, 3 * n // 2))]
        edges = []
        for pair in pairs:
            need = generator.random() < needs
            turned = (need or inward) != (generator.random() < back)
            both = generator.random() < (two_way / 4 if need else two_way)
            edges.append(Edge(*(pair[::-1] if turned else pair), need, both))
        generator.shuffle(edges)
        origins = {0, *generator.choices(range(n), k=generator.randint(0, 2))}
        case = Case(
            n,
            edges,
            generator.choices([origins, None, set()], [12, 2, 1])[0],
            inward,
            generator.choice([None, generator.choices(WEIGHTS, k=n)]),
            generator.choice([None, set(generator.choices(range(n), k=n))]),
            may_assemble=generator.choices([None, set(generator.choices(range(n), k=n))], [5, 1])[0],
        )
        yield with_pools(case, generator) if generator.random() < 0.5 else case


def with_pools(case, generator):
    """Most needs join a pool, which may get more ends. A few pools need none, or more than they have."""
    edges = []
    for edge in case.edges:
        label = generator.choice([None, 0, 0, 0, 1]) if edge.need else None
        edges.append(edge._replace(pool=label))
        for _ in range(0 if label is None else generator.choice([0, 0, 1, 2])):
            edges.append(Edge(edge.start, generator.randrange(edge.start + 1), True, False, label))
    case = case._replace(edges=edges)
    least = {(edge.start, edge.pool): 1 for edge in edges if edge.pool is not None}
    for pool, ends in case.ends().items():
        most = len(ends)
        least[pool] = generator.choices([0, 1, generator.randint(1, most), most + 1], [2, 12, 25, 1])[0]
    return case._replace(least=least)


def random_members(case, count):
    """The vertices and the edges of some joint failures."""
    generator, m = random.Random(case.n * len(case.edges)), len(case.edges)
    return [
        (
            set(generator.choices(range(case.n), k=generator.choice([0, 0, 1, 2, 3]))),
            set(generator.sample(range(m), generator.randint(0, min(m, 5)))),
        )
        for _ in range(count)
    ]


def joint_failures(members):
    columns = []
    for kind in (0, 1):
        entries = [(owner, member) for owner, one in enumerate(members) for member in one[kind]]
        columns += list(np.array(entries[::-1], np.int32).reshape(-1, 2).T)
    return JointFailures(len(members), *columns)


def side_by_side(cases, seed=0):
    """Outward cases with origins as one, shuffled. Returns it with the new numbers of vertices and edges."""
    generator = random.Random(seed)
    n, m = sum(case.n for case in cases), sum(len(case.edges) for case in cases)
    numbers, places = generator.sample(range(n), n), generator.sample(range(m), m)
    edges, origins, weights, counted = [], set(), [0] * n, set()
    least, may_assemble, offset = {}, set(), 0
    for case in cases:
        new = numbers[offset : offset + case.n]
        offset += case.n
        edges += [edge._replace(start=new[edge.start], end=new[edge.end]) for edge in case.edges]
        origins |= {new[vertex] for vertex in case.origins}
        counted |= {new[vertex] for vertex in (range(case.n) if case.counted is None else case.counted)}
        least |= {(new[start], label): count for (start, label), count in (case.least or {}).items()}
        may_assemble |= {new[vertex] for vertex in case.assemblies()}
        for vertex, weight in enumerate(case.weights or []):
            weights[new[vertex]] = weight
    edges = [edge for _, edge in sorted(zip(places, edges, strict=True))]
    return Case(n, edges, origins, False, weights, counted, least, may_assemble), numbers, places
