import csv
import shlex
from pathlib import Path

import numpy as np
import pytest

from tests.files.samples import edges_of
from tests.real_graphs import GRAPHS, expected, path_of, read
from vcc_graphdb import Digraph, InputError, strong_articulation_points
from vcc_graphdb.files.formats import read_graph
from vcc_graphdb.files.options import FileOptions
from vcc_graphdb.patterns.grammar import parse_pattern
from vcc_graphdb.patterns.masks import matches


@pytest.mark.parametrize("name", GRAPHS)
def test_a_public_graph_is_read_as_it_is(name):
    graph, known = read(name), expected(name)
    pairs = (graph.sources.astype(np.int64) * len(graph.names) + graph.targets)[
        graph.sources != graph.targets
    ]
    distinct = 1 + np.count_nonzero(np.diff(np.sort(pairs)))
    assert (len(graph.names), len(graph.sources)) == (known["nodes"], known["relationships"])
    assert distinct == known["distinct_edges_without_loops"]


def test_the_files_of_other_tools_are_read_right_or_refused_with_the_cause(monkeypatch, caplog):
    table = path_of("../files/expected.tsv")
    monkeypatch.chdir(table.parent)
    cases = list(csv.DictReader(table.read_text().splitlines(), delimiter="\t"))
    wrong = {}
    for case in cases:
        caplog.clear()
        try:
            found, said = outcome(case), caplog.text
        except InputError as refusal:
            found, said = None, str(refusal)
        is_right = found == (case["nodes"], case["relationships"], case["points"])
        if not is_right and not (case["or_says"] and case["or_says"] in said):
            wrong[case["file"]] = found, said
    assert cases and not wrong


def outcome(case):
    """The counts and the points, as the table of cases writes them."""
    words = shlex.split(case["flags"])
    flags = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    only, two_way, nodes = (flags.pop(flag, None) for flag in ("only", "two_way", "nodes"))
    graph = read_graph(Path(case["file"]), FileOptions(**flags, nodes=(Path(nodes),) if nodes else ()))
    is_in = {"node": np.ones(len(graph.nodes), bool), "relationship": np.ones(len(graph.sources), bool)}
    if only:
        pattern = parse_pattern(only, "--only", entities=list(is_in), bare=None)
        entities = graph.nodes if pattern.entity == "node" else graph.relationships
        is_in[pattern.entity] = matches([pattern], entities, graph.names)
    kept = is_in["relationship"] & is_in["node"][graph.sources] & is_in["node"][graph.targets]
    back = kept & graph.relationships.labelled(two_way)
    sources = np.concatenate([graph.sources[kept], graph.targets[back]])
    targets = np.concatenate([graph.targets[kept], graph.sources[back]])
    points = strong_articulation_points(Digraph(sources, targets, len(graph.names)))
    names = sorted(graph.names[point] for point in points)
    kept[graph.mirrors] = False
    listed = f"#{len(names)}" if case["points"].startswith("#") else ",".join(names)
    return str(is_in["node"].sum()), str(kept.sum()), listed


def test_the_airline_routes_run_between_the_airports():
    chosen = read_graph(path_of("routes.dat"), FileOptions(source="3", target="5"))
    assert edges_of(read("routes.dat")) == edges_of(chosen)
    assert "from column 3 to column 5" in read("routes.dat").description
