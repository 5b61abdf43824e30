"""Tables that a program hands over in memory, and properties as codes."""

import datetime
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest

from tests.files.samples import edges_of, pairs, read
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.formats import read_graph
from vcc_graphdb.files.options import FileOptions

ENDS = {"source": ["a", "b", "c"], "target": ["b", "c", "a"]}
RING = pairs("a>b b>c c>a")
TEXTS = {
    "string": pa.array,
    "large": lambda values: pa.array(values, pa.large_string()),
    "view": lambda values: pa.array(values, pa.string_view()),
    "categories": lambda values: pa.array(values).dictionary_encode(),
    "categories of views": lambda values: pa.array(values, pa.string_view()).dictionary_encode(),
}


def decoded(entities, key):
    positions, distinct = entities.coded(key)
    assert len(set(map(repr, distinct))) == len(distinct) == len(set(positions.tolist()) - {-1})
    return [None if position < 0 else distinct[position] for position in positions]


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_text_of_any_type_names_nodes_and_holds_values(text):
    columns = {**ENDS, "kind": ["x", "y", "x"], "note": ["n", None, "n"]}
    table = pa.table({key: text(values) for key, values in columns.items()})
    graph = read_graph(pa.concat_tables([table[:1], table[1:]]), FileOptions(type_column="kind"))
    assert edges_of(graph) == RING
    assert graph.relationships.label_sets == [("x",), ("y",), ("x",)]
    assert graph.relationships.values("note") == decoded(graph.relationships, "note") == ["n", None, "n"]


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (pa.nulls(3), [None] * 3),
        ([[1], None, [1]], [[1], None, [1]]),
        ([True, None, False], [True, None, False]),
        (pa.array([2, 2, None]).dictionary_encode(), [2, 2, None]),
        (pa.array([0.5, 1, None], pa.float32()), [0.5, 1.0, None]),
        ([Decimal("1.5"), None, Decimal(2)], [1.5, None, 2.0]),
        ([datetime.date(2020, 1, 2), None, None], ["2020-01-02", None, None]),
        ([{"a": 1}, None, None], ['{"a": 1}', None, None]),
    ],
)
def test_values_keep_their_types(column, expected):
    relationships = read_graph(pa.table({**ENDS, "value": column})).relationships
    assert repr(relationships.values("value")) == repr(decoded(relationships, "value")) == repr(expected)


def test_codes_keep_equal_values_of_different_types_apart():
    rows = "".join(
        f'{{"from": "a", "to": "b", "w": {value}}}\n' for value in ["1", "1.0", "true", "[1]", "[1.0]", "1"]
    )
    assert repr(decoded(read(rows).relationships, "w")) == "[1, 1.0, True, [1], [1.0], 1]"
    relationships = read("from,to,w,directed\na,b,1.0,false\nb,c,1.00,true\nc,a,,true\n").relationships
    assert decoded(relationships, "w") == [1.0, 1.0, None, 1.0]
    assert decoded(relationships, "unknown") == [None] * 4


def test_an_index_without_a_name_is_no_column():
    frame = pd.DataFrame({"a": [1, 2, 3], "b": [7, 8, 9]}, index=[3, 1, 2])
    graph = read_graph(pa.table(frame))
    assert (edges_of(graph), list(graph.relationships.keys)) == (pairs("1>7 2>8 3>9"), [])


@pytest.mark.parametrize(
    "index", [pd.RangeIndex(1, 4, name="bus"), pd.Index([1, 2, 3], name="bus"), pd.Index(["1", "2", "3"])]
)
def test_the_index_of_a_frame_of_nodes_may_hold_the_ids(index):
    nodes = pa.table(pd.DataFrame({"load": [2.5, 1.0, None]}, index=index))
    graph = read_graph(pa.table({"from": [2], "to": [1]}), FileOptions(nodes=(nodes,)))
    assert (graph.names, decoded(graph.nodes, "load")) == (["2", "1", "3"], [1.0, 2.5, None])


def test_an_empty_table_is_an_empty_graph():
    empty = pa.table({"source": [], "target": [], "w": []})
    assert read_graph(empty).names == decoded(read_graph(empty).relationships, "w") == []
    assert read_graph(empty, FileOptions(nodes=(pa.table({"id": ["a"]}),))).names == ["a"]


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({}, {}, "the table of relationships: there are no columns"),
        ({"a": [1]}, {}, "needs two columns"),
        ({"source": [1, None], "target": [1, 2]}, {}, r"row 2 has no text or number in column 1 \(source\)"),
        (ENDS, {"source": "x", "target": "target"}, "no column has the name 'x'"),
        (ENDS, {"delimiter": ","}, "is no file, so --delimiter does not apply"),
        (ENDS, {"format": "parquet"}, "is no file, so --format does not apply"),
        (ENDS, {"nodes": (pa.table({"x": ["z"]}),)}, "the table of nodes: .* names none"),
        (ENDS, {"nodes": (pa.table({}),)}, "the table of nodes: there are no columns"),
    ],
)
def test_a_fault_is_named(columns, options, expected):
    with pytest.raises(InputError, match=expected):
        read_graph(pa.table(columns), FileOptions(**options))
