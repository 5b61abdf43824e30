"""Public graphs through a real database: loaded, analysed, and read back with plain Cypher."""

import random

import igraph
import numpy as np
import pytest

import vcc_graphdb as vcc
from tests.integration.stored import groups, run, value, writes
from tests.real_graphs import digest, expected, path_of
from vcc_graphdb.database.server.spec import LATEST, LTS

FLAGGED = "MATCH ()-[r {vcc_certificate_strong: true}]->() RETURN collect(id(r))"


@pytest.mark.parametrize(
    ("name", "version"),
    [("rome99.gr", LTS), ("routes.dat", LTS), ("Wiki-Vote.txt", LTS), ("rome99.gr", LATEST)],
)
def test_the_labels_read_back_are_the_known_answers(database, cli, name):
    right = expected(name)
    assert cli("load", path_of(name)).status == 0
    summary = run(k=[2, 3])
    assert (summary.nodes, summary.relationships) == (right["nodes"], right["relationships"])

    nodes = database.query("MATCH (n:!VccRun) RETURN n.name AS name, properties(n) AS held")
    names, held = [node["name"] for node in nodes], [node["held"] for node in nodes]
    sccs = groups([values["vcc_scc"]] for values in held)
    assert (len(sccs), max(map(len, sccs))) == (right["sccs"], right["largest_scc"])
    points = [[vertex] for vertex, values in enumerate(held) if values["vcc_articulation"]]
    assert {"count": len(points), "digest": digest(names, points)} == right["strong_articulation_points"]
    assert sum(values.get("vcc_cut_off", 0) for values in held) == right["impact"]["total_cut_off"]
    assert value(database, "MATCH ()-[r {vcc_bridge: true}]->() RETURN count(r)") == right["strong_bridges"]
    for k in ("2", "3"):
        components = groups(values[f"vcc_components_{k}"] for values in held)
        assert digest(names, components) == right["vccs"][k]["digest"]

    vertex = {name: number for number, name in enumerate(names)}
    kept = database.query("MATCH (a)-[{vcc_certificate_strong: true}]->(b) RETURN a.name, b.name")
    ends = np.array([[vertex[name] for name in edge] for edge in kept])
    certificate = vcc.Digraph.from_edges(*ends.T, len(names))
    assert digest(names, vcc.vertex_connected_components(certificate)) == right["vccs"]["2"]["digest"]
    assert sorted(map(sorted, igraph.Graph(len(names), ends, directed=True).connected_components())) == sccs

    assert writes(run(k=[2, 3])) == (0, 0)
    assert cli("verify").status == 0
    if name != "routes.dat":
        assert_a_small_change_rewrites_few_flags(database, summary.relationships // 1000)


def assert_a_small_change_rewrites_few_flags(database, count):
    """Relationships inside SCCs are turned round, so no node joins one and demands flags of its own."""
    before = set(value(database, FLAGGED))
    inside = """MATCH (a)-[r]->(b) WHERE a.vcc_scc = b.vcc_scc
                WITH r ORDER BY a.name, b.name RETURN collect(id(r))"""
    database.query(
        "MATCH (a)-[r]->(b) WHERE id(r) IN $chosen CREATE (b)-[:TURNED]->(a) DELETE r",
        {"chosen": random.Random(0).sample(value(database, inside), count)},
    )
    run(k=[2, 3])
    assert 0 < len(before ^ set(value(database, FLAGGED))) <= 0.02 * len(before)
