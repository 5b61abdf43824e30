"""An answer that no line of the package knows of gets all that its own answers get."""

import csv
from pathlib import Path

import numpy as np
import pytest

from tests.integration.stored import by_name, create, everything, records, run, writes
from vcc_graphdb.answers.answer import Answer, Found
from vcc_graphdb.answers.catalogue import ANSWERS
from vcc_graphdb.stored.contents import Scalars
from vcc_graphdb.stored.declarations import Kind, Property

DEGREE = Property("degree", "node", Kind.COUNT)
SHARE = Property("share", "relationship", Kind.REAL, sparse=True)
EDGES = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "a")]


def find(study):
    """Each node's out-degree, and where a node has several relationships, the share of each."""
    degrees = np.bincount(study.graph.sources, minlength=study.graph.n)
    of_start = degrees[study.graph.sources]
    values = {DEGREE: Scalars.of(degrees), SHARE: Scalars.of(1 / of_start, of_start > 1)}
    return Found(values, {"forks": int((degrees > 1).sum())})


@pytest.fixture(autouse=True)
def toy():
    ANSWERS.append(Answer("forks", (DEGREE, SHARE), find))
    yield
    ANSWERS.pop()


def shares(database):
    query = "MATCH (a)-[r]->(b) WHERE r.vcc_share IS NOT NULL RETURN a.name + b.name, r.vcc_share"
    return dict(database.query(query))


def test_it_is_written_left_alone_repaired_swept_verified_and_cleaned(database, cli):
    create(database, EDGES)
    assert run(labels=["N"]).forks == records(database)[0]["forks"] == 1
    assert (by_name(database, "vcc_degree"), shares(database)) == (
        {"a": 2, "b": 1, "c": 1},
        {"ab": 0.5, "ac": 0.5},
    )
    right = everything(database)
    for method in ("auto", "dominator-tree"):
        again = run(labels=["N"], method=method)
        assert (writes(again), again.forks, cli("verify").status) == ((0, 0), 1, 0)

    for junk in ("7", "0.25", "-0.0", "0.0 / 0.0", "'half'", "null"):
        database.query(
            f"MATCH (a {{name: 'a'}})-[r]->({{name: 'b'}}) SET a.vcc_degree = {junk}, r.vcc_share = {junk}"
        )
        problems = {
            problem["property"]: problem["names"] for problem in cli("verify", "--json").json()["problems"]
        }
        assert problems == {"vcc_degree": ["a"], "vcc_share": ["a -> b"]}
        assert (writes(run(labels=["N"])), everything(database)) == ((1, 1), right)

    database.query("MATCH (b {name: 'b'}) REMOVE b:N")
    run(labels=["N"])
    assert (by_name(database, "vcc_degree"), shares(database)) == ({"a": 1, "b": None, "c": 1}, {})

    database.query("MATCH (b {name: 'b'}) SET b:N")
    run(labels=["N"])
    assert cli("clean", "--yes").status == 0
    assert (set(by_name(database, "vcc_degree").values()), shares(database)) == ({None}, {})


def test_it_is_in_the_tables_and_the_summary_of_a_file(cli):
    Path("edges.csv").write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in EDGES))
    assert cli("analyze", "edges.csv", "--output", "out", "--json").json()["forks"] == 1
    nodes, relationships = (
        list(csv.DictReader(Path(f"out/{name}.csv").read_text().splitlines()))
        for name in ("nodes", "relationships")
    )
    assert {row["name"]: row["degree"] for row in nodes} == {"a": "2", "b": "1", "c": "1"}
    assert [row["share"] for row in relationships] == ["0.5", "0.5", "0", "0"]
