"""Synthetic graphs with all that a release stored under two prefixes: format 1 by e007797, 2 by 7ef2e77."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from tests.integration.stored import everything, records, run, writes

RUNS = {
    "vcc": {"labels": ["N"], "k": [2, 3], "certificates": ["strong", "components", "coarsened"]},
    "parts": {"labels": ["N"], "types": ["R"], "key": "name", "partition_by": "tenant"},
}


RUNS_OF_FORMAT_2 = {
    "vcc": {
        "labels": ["N"],
        "two_way": ["LINE"],
        "without": ["[:LINE {closed: false}]"],
        "origins": ["(:Feeder)"],
        "needs": ["NEEDS"],
        "weight": "load",
    },
    "parts": {
        "partition_by": "tenant",
        "key": "name",
        "reverse": ["LINE"],
        "destinations": ["plant", "dam"],
        "count": ["(n WHERE n.name <> 'a')"],
        "k": [2, 3],
    },
}


def restore(database, version):
    stored = json.loads(Path(__file__).with_name(f"format_{version}.json").read_text())
    for node in stored["nodes"]:
        database.query(f"CREATE (n:{':'.join(node['labels'])}) SET n = $properties", node)
    for one in stored["relationships"]:
        relate = f"CREATE (a)-[r:{one.get('type', 'R')}]->(b) SET r = $properties"
        database.query(f"MATCH (a {{name: $start}}), (b {{name: $end}}) {relate}", one)
    for record in stored["records"]:
        times = {name: datetime.fromisoformat(text) for name, text in record.items() if name.endswith("_at")}
        database.query("CREATE (run:VccRun) SET run = $record", {"record": record | times})
    return database


@pytest.mark.parametrize("prefix", RUNS)
def test_format_1_opens_whole_and_the_next_run_keeps_every_value(database, cli, prefix):
    released = restore(database, 1)
    before = everything(released)
    assert cli("verify", "--prefix", prefix).status == 0
    assert [one["number"] for one in cli("status", "--prefix", prefix, "--json").json()["runs"]] == [2, 1]
    assert cli("query", "bridges", "--prefix", prefix, "--json").json()
    assert "n0 is a single point of failure" in cli("explain", "n0", "--prefix", prefix).out

    summary = run(prefix=prefix, **RUNS[prefix])
    nodes, relationships = everything(released)
    for *_, held in relationships.values():
        if held.get(f"{prefix}_bridge"):  # Format 2 adds their impact.
            del held[f"{prefix}_pieces"], held[f"{prefix}_cut_off"]
    assert (writes(summary), (nodes, relationships)) == ((0, summary.strong_bridges), before)
    assert (cli("verify", "--prefix", prefix).status, writes(run(prefix=prefix, **RUNS[prefix]))) == (
        0,
        (0, 0),
    )
    assert not any(change.count for _, change in summary.changes)
    assert records(released, prefix)[-1]["next_id"] == records(released, prefix)[-2]["next_id"]


@pytest.mark.parametrize("prefix", RUNS_OF_FORMAT_2)
def test_format_2_opens_whole_and_gets_no_write(database, cli, prefix):
    before = everything(restore(database, 2))
    assert cli("verify", "--prefix", prefix).status == 0
    assert cli("query", "outages", "--prefix", prefix, "--json").json()
    assert "takes down" in cli("explain", "b", "--prefix", prefix).out
    for _ in range(2):
        summary = run(prefix=prefix, **RUNS_OF_FORMAT_2[prefix])
        assert (writes(summary), everything(database)) == ((0, 0), before)
        assert not any(change.count for _, change in summary.changes)


@pytest.mark.parametrize(("format_version", "own"), [(1, set()), (2, {"load", "closed"})])
def test_clean_removes_all_of_it(database, cli, format_version, own):
    released = restore(database, format_version)
    for prefix in RUNS:
        assert cli("clean", "--yes", "--prefix", prefix).status == 0
    nodes, relationships = everything(released)
    assert {key for *_, held in (*nodes.values(), *relationships.values()) for key in held} == {
        "name",
        "tenant",
        *own,
    }
