"""The fewest new edges that make an acyclic graph strongly connected.

Eswaran and Tarjan, "Augmentation problems" (1976). Every source needs an edge in and every sink an edge out,
so the larger of their two counts is a lower bound, and this construction meets it in linear time.
"""

from itertools import zip_longest


def fewest_links(successors: list[list[int]]) -> list[tuple[int, int]]:
    """New edges, each from a sink to a source, for the acyclic graph of two or more vertices.

    >>> fewest_links([[1, 2], [], []])
    [(2, 0), (1, 0)]
    """
    entered = {head for heads in successors for head in heads}
    sources = [vertex for vertex in range(len(successors)) if vertex not in entered]
    sinks = [vertex for vertex, heads in enumerate(successors) if not heads]
    sink_of = _pair_up(sources, successors)
    paired_sources, paired_sinks = list(sink_of), list(sink_of.values())

    # The pairs close into one cycle. Each spare source reaches it already, and it reaches each spare sink.
    cycle = zip(paired_sinks, paired_sources[1:] + paired_sources[:1], strict=True)
    spare_sinks = sorted(set(sinks).difference(paired_sinks))
    spare_sources = sorted(set(sources).difference(paired_sources))
    spares = [
        (paired_sinks[0] if sink is None else sink, paired_sources[0] if source is None else source)
        for sink, source in zip_longest(spare_sinks, spare_sources)
    ]
    return [*cycle, *spares]


def _pair_up(sources: list[int], successors: list[list[int]]) -> dict[int, int]:
    """A sink for as many sources as find one without stepping on the search of an earlier source."""
    visited: set[int] = set()
    sink_of = {}
    for source in sources:
        waiting = [source]
        while waiting:
            vertex = waiting.pop()
            if vertex in visited:
                continue
            visited.add(vertex)
            if not successors[vertex]:
                sink_of[source] = vertex
                break
            waiting.extend(successors[vertex])
    return sink_of
