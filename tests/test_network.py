"""The door for Python: the same answers from every source, and the commands' own replies."""

import csv
import logging
from pathlib import Path

import duckdb
import networkx
import numpy as np
import pandas
import polars
import pyarrow as pa
import pytest

import vcc_graphdb as vcc

LINES = {
    "source": ["plant", "hill", "hill", "=port"],
    "target": ["hill", "=port", "farm", "farm"],
    "km": [9, 2, 3, 1],
}
BUSES = {"name": ["plant", "hill", "=port", "farm"], "load": [0.0, 1.5, 20.0, 300.0]}
QUESTION = {"origins": "plant", "weight": "load"}
FLAGS = ["--nodes", "buses.csv", "--from", "plant", "--weight", "load"]
TABLES = {
    "pyarrow": pa.table,
    "pandas": pandas.DataFrame,
    "polars": polars.DataFrame,
    "duckdb": lambda columns: duckdb.connect().from_arrow(pa.table(columns)),
}


@pytest.fixture
def from_file():
    pandas.DataFrame(LINES).to_csv("lines.csv", index=False)
    pandas.DataFrame(BUSES).to_csv("buses.csv", index=False)
    return vcc.Network("lines.csv", nodes="buses.csv", **QUESTION)


def answers(network):
    nodes = {
        row["name"]: (row["takes_down"], row["takes_down_weight"]) for row in network.nodes().to_pylist()
    }
    links = {(row["source"], row["target"]): row["takes_down"] for row in network.relationships().to_pylist()}
    cut = network.cut(destinations="farm", remove="relationships", cost="km").as_json()
    return nodes, links, cut["cost"], network.summary().outages.worst_by_weight[1].name


@pytest.mark.parametrize("library", TABLES)
def test_tables_give_the_answers_of_the_file(from_file, library):
    table = TABLES[library]
    assert answers(vcc.Network(table(LINES), nodes=table(BUSES), **QUESTION)) == answers(from_file)
    assert answers(from_file) == (
        {"plant": (3, 321.5), "hill": (2, 320), "=port": (0, 0), "farm": (0, 0)},
        {("plant", "hill"): 3, ("hill", "=port"): 1, ("hill", "farm"): 0, ("=port", "farm"): 0},
        4,
        "hill",
    )


def test_attributes_of_networkx_are_properties(from_file):
    graph = networkx.from_pandas_edgelist(
        pandas.DataFrame(LINES), edge_attr="km", create_using=networkx.DiGraph
    )
    networkx.set_node_attributes(
        graph, dict(zip(BUSES["name"], np.array(BUSES["load"]), strict=True)), "load"
    )
    assert answers(vcc.Network(graph, **QUESTION)) == answers(from_file)


def test_nodes_of_networkx_need_not_be_text():
    assert vcc.Network(networkx.path_graph(3), origins=2).what_if(fail=1).as_json()["stops_working"] == ["0"]
    grid = vcc.Network(networkx.grid_2d_graph(1, 3), origins=[(0, 0)])
    assert grid.explain((0, 1)).as_json()["outages"]["takes_down"] == ["(0, 2)"]
    with pytest.raises(vcc.InputError, match="both written 1"):
        vcc.Network(networkx.DiGraph([(1, "1")]))


@pytest.mark.parametrize(
    ("ask", "command"),
    [
        (lambda network: network.explain("hill"), ["explain", "hill"]),
        (
            lambda network: network.what_if("hill", ("hill", "farm"), [("plant", "farm")]),
            ["what-if", "--fail", "hill", "--sever", "hill", "farm", "--add", "plant", "farm"],
        ),
        (lambda network: network.cut(destinations="farm"), ["cut", "--to", "farm"]),
    ],
)
def test_a_reply_is_that_of_the_command(from_file, cli, ask, command):
    reply, command = ask(from_file), [*command, "--file", "lines.csv", *FLAGS]
    assert f"{reply}\n" == f"{reply!r}\n" == cli(*command).out
    assert reply.as_json() == cli(*command, "--json").json()


def test_tables_and_report_are_those_of_analyze(from_file, cli):
    assert cli("analyze", "lines.csv", *FLAGS, "--output", "out").status == 0
    for name, table in (("nodes", from_file.nodes()), ("relationships", from_file.relationships())):
        with Path("out", f"{name}.csv").open() as file:
            header, *rows = csv.reader(file)
        assert header == table.column_names
        assert [row[0].lstrip("'") for row in rows] == table[0].to_pylist()
    assert "What each node takes down" in from_file.report("page.html").read_text()


def test_a_file_is_read_once(from_file):
    Path("lines.csv").unlink()
    assert from_file.explain("hill").as_json()["outages"]["takes_down"] == ["=port", "farm"]


def test_a_suggestion_for_a_table_is_a_call():
    network = vcc.Network(pa.table(LINES), origins="plant")
    call = network.explain("hill").as_json()["outages"]["bypass"]["command"]
    assert eval(call, {"network": network}).as_json()["stops_working"] == []


def test_it_prints_nothing(capsys, monkeypatch):
    monkeypatch.setattr(logging.root, "handlers", [])
    assert vcc.Network(pa.table(LINES), origins="hill", needs="ABSENT").summary().outages.works == 3
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: vcc.Network(pandas.DataFrame({"name": ["a"]})), "column"),
        (
            lambda: vcc.Network(pandas.DataFrame({"source": ["a", "b"], "target": ["b", None]})),
            "row 2 .*target",
        ),
        (lambda: vcc.Network(pa.table(LINES), source="start"), "start"),
        (lambda: vcc.Network(pandas.DataFrame({"source": ["a", 1], "target": ["b", "c"]})), "one type"),
        (lambda: vcc.Network([("a", "b")]), "A list cannot be read"),
        (lambda: vcc.Network(pa.table(LINES), origin="plant"), "The nearest: origins"),
        (lambda: vcc.Network(pa.table(LINES), origins="plnt").summary(), "`origins` plnt matches no node"),
        (lambda: vcc.Network(pa.table(LINES), weight="km").summary(), "with `origins`, `destinations` or"),
        (lambda: vcc.Network(pa.table(LINES), prefix="grid"), "`prefix` is for a database"),
        (lambda: vcc.Network(sheet=2), "`sheet` says how to read a file"),
        (lambda: vcc.Network(pa.table(LINES)).what_if(), "`fail`"),
        (lambda: vcc.Network(pa.table(LINES)).what_if(add="ab"), "`add` takes pairs"),
        (lambda: vcc.Network(pa.table(LINES)).cut("plant"), "Give `destinations`"),
        (lambda: vcc.Network(pa.table(LINES)).report("no/page.html"), "no folder"),
    ],
)
def test_an_error_names_the_cause_and_no_flag(make, cause):
    with pytest.raises(vcc.InputError, match=cause) as refusal:
        make()
    assert "--" not in str(refusal.value)
