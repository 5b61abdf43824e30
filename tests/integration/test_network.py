"""`Network` on Neo4j, and on public graphs from all three sources."""

import gzip
import json

import pandas
import pytest

import vcc_graphdb as vcc
from tests import real_graphs
from tests.integration.stored import create, everything, keywords_of, run


def frames_of(path):
    rows = list(map(json.loads, gzip.decompress(path.read_bytes()).splitlines()))
    nodes = {
        row["id"]: {"labels": ":".join(row["labels"]), **row["properties"]}
        for row in rows
        if row["type"] == "node"
    }
    relationships = [
        {
            "source": nodes[row["start"]["id"]]["name"],
            "target": nodes[row["end"]["id"]]["name"],
            "_type": row["label"],
            **row.get("properties", {}),
        }
        for row in rows
        if row["type"] == "relationship"
    ]
    return pandas.DataFrame(relationships), pandas.DataFrame(nodes.values())


def answers(network):
    """Without the numbers of groups and the choice of a certificate, which follow the order."""
    nodes = network.nodes().drop_columns(["scc", "components_2"])
    relationships = network.relationships().drop_columns("certificate_strong")
    return [sorted(tuple(row.values()) for row in table.to_pylist()) for table in (nodes, relationships)]


@pytest.mark.parametrize("name", ["bicycles", "packages", "power", "services", "water"])
def test_a_field_has_the_same_answers_from_every_source(database, cli, name):
    path = real_graphs.path_of(f"../fields/{name}.jsonl.gz")
    expected = json.loads(path.with_name("expected.json").read_text())[path.name]
    keywords, (relationships, nodes) = keywords_of(expected["flags"]), frames_of(path)
    assert cli("load", path).status == 0
    from_file = vcc.Network(path, **keywords)
    assert sum(from_file.nodes()["takes_down"].to_pylist()) == expected["takes_down_sum"]
    assert answers(vcc.Network(relationships, nodes=nodes, **keywords)) == answers(from_file)
    assert answers(vcc.Network(**keywords)) == answers(from_file)


def test_it_reads_afresh_as_the_last_run_and_leaves_nothing_behind(database, cli):
    create(database, [("plant", "hill"), ("hill", "port")])
    run(prefix="grid", origins="plant")
    network, before = vcc.Network(prefix="grid"), everything(database)
    connections = len(database.query("CALL dbms.listConnections()"))
    assert f"{network.explain('hill')}\n" == cli("explain", "hill", "--prefix", "grid").out
    assert network.what_if(fail="hill").as_json()["stops_working"] == ["port"]
    assert network.report().exists()
    assert everything(database) == before
    create(database, [("plant", "port")])
    assert len(database.query("CALL dbms.listConnections()")) <= connections
    assert network.what_if(fail="hill").as_json()["stops_working"] == []
