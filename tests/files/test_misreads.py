"""Files that would pass for another graph are read as they are meant, or asked about."""

import io
import json
import random
import re
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
import pytest

from benchmarks.workbooks import xlsx, zipped
from tests.files.samples import edges, edges_of, pairs, read, refusal, table
from tests.files.test_formats import parquet
from tests.files.test_guessing import SHAPES
from tests.files.test_properties import nodes_file, typed
from tests.files.written import ods
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.formats import read_graph


def columns(rows):
    return {title: list(cells) for title, *cells in zip(*rows, strict=True)}


SAVED = {"CSV": table, "sheet": lambda rows: xlsx(S=rows), "Parquet": lambda rows: parquet(**columns(rows))}
in_every_table = pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
in_json_too = pytest.mark.parametrize(
    "saved",
    [*SAVED.values(), lambda rows: json.dumps(pa.table(columns(rows)).to_pylist())],
    ids=[*SAVED, "JSON"],
)


def test_the_first_relationship_is_shown_as_read():
    assert read("to,from\na,b\n").description.endswith("; first relationship: b -> a")
    assert read("graph { a -- b }").description.endswith("a -- b")
    assert read("from,to\n1,0\n", nodes=nodes_file("id,name\n0,web\n1,db\n")).description.endswith(
        "db -> web"
    )


@in_every_table
@pytest.mark.parametrize(
    "rows",
    [
        [("a", "b", "c"), (0, 4, 0), (4, 0, 7), (0, 7, 0)],
        [("stop", "a", "b", "c"), ("a", 0, 1, 0), ("b", 0, 0, 1), ("c", 1, 0, 0)],
    ],
)
def test_a_matrix_is_refused(saved, rows):
    assert "an adjacency matrix" in refusal(saved(rows))


@pytest.mark.parametrize(
    "rows",
    [
        [("Distances",), (), ("", 0, 4, 0, 0), ("", 4, 0, 7, 0), ("", 0, 7, 0, 2), ("", 0, 0, 2, 0)],
        [("", "a", "b", "c"), ("a", "", "x", ""), ("b", "", "", "x"), ("c", "x", "", "")],
    ],
)
def test_a_matrix_as_people_lay_it_out(rows):
    assert "an adjacency matrix" in refusal(xlsx(S=rows))


@in_json_too
@pytest.mark.parametrize("mark", ["; ", ";", ", ", "|", "\n"])
@pytest.mark.parametrize("order", [1, -1])
def test_several_names_in_a_cell(saved, mark, order):
    rows = [("pump", "oil gas"), ("fan", "oil wind"), ("fan", "wind sun"), ("lamp", "sun")]
    rows = [("from", "to"), *((user, needs.replace(" ", mark))[::order] for user, needs in rows)]
    insist = re.search(r"several nodes in a cell.*give --format (\w+)\.", refusal(saved(rows)))
    assert edges(saved(rows), format=insist[1]) == rows[1:]


def test_several_names_in_a_cell_of_a_table_in_memory_are_pointed_out(caplog):
    assert len(read_graph(pa.table({"from": ["a", "b"], "to": ["b;c", "c"]})).names) == 4
    assert "several nodes in a cell, like 'b;c'" in caplog.text


@pytest.mark.parametrize(
    "content", ["a,b;c\nb,d;e\nc,f;g\n", "a,b;c\nb,c;a\nc,a;b\n", "a;b,c\nb;d,e\nc;f,g\n"]
)
def test_two_marks_on_every_row(content):
    assert "several nodes in a cell" in refusal(content)


@in_every_table
@pytest.mark.parametrize(
    "rows",
    [
        [("source", "kind", "km"), ("well", "PIPE", 1.5), ("tap", "HOSE", 2.5)],
        [("from_bus", "voltage"), ("north", "high"), ("south", "low")],
        [("material", "target"), ("steel", "tap"), ("lead", "well")],
        [("source", "weight"), (1, 2), (2, 1)],
    ],
)
def test_a_header_with_one_end_gets_no_made_up_advice(saved, rows):
    message = refusal(saved(rows))
    assert "with --source and --target" in message and "example" not in message


def test_the_other_end_is_advised_where_the_names_show_it():
    assert "--source 2 --target 3" in refusal("id,from,peer\n1,a,b\n2,b,a\n")
    assert edges("source,peer\na,b\nb,c\n") == pairs("a>b b>c")
    assert edges("source,sink\na,b\nc,d\n") == pairs("a>b c>d")


@in_json_too
@pytest.mark.parametrize(
    ("title", "two_way", "one_way"),
    [
        ("is_bidirectional", 1, 0),
        ("Two-way", "Yes", ""),
        ("oneway", "no", "yes"),
        ("undirected", "TRUE", "FALSE"),
        ("direction", "both", "forward"),
    ],
)
def test_a_column_says_which_rows_are_two_way(saved, title, two_way, one_way):
    graph = read(saved([("from", "to", title), ("a", "b", one_way), ("b", "c", two_way)]))
    assert (edges_of(graph), list(graph.relationships.keys)) == (pairs("a>b b>c c>b"), [title])


def test_the_column_of_types_may_state_directions_too():
    graph = read("from,to,type\na,b,Undirected\n", type_column="type")
    assert (edges_of(graph), graph.relationships.labels) == (pairs("a>b b>a"), ("Undirected",))


def test_streets_that_are_listed_each_way_are_not_doubled():
    assert edges("u,v,oneway\na,b,False\nb,a,False\nb,c,True\n") == pairs("a>b b>a b>c")


def test_a_direction_that_is_not_understood_is_pointed_out(caplog):
    assert edges("from,to,direction\na,b,north\n") == pairs("a>b") and not caplog.text
    assert edges("from,to,oneway\na,b,no\nb,c,-1\n") == pairs("a>b b>c")
    assert "also holds '-1'" in caplog.text


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("form", ["{u} {v} {weight}", "{row} {u} {v}", "{row} {u} {v} {weight}"])
def test_small_lists_of_numbers_are_read_right_or_get_the_right_advice(shape, form):
    advice = "--source 1 --target 2" if form.startswith("{u}") else "--source 2 --target 3"
    for seed in range(20):
        chance = random.Random(seed)
        listed = [(str(u), str(v)) for u, v in SHAPES[shape](5 + seed // 2, chance)]
        rows = (form.format(row=i, u=u, v=v, weight=chance.randint(1, 9)) for i, (u, v) in enumerate(listed))
        try:
            found = edges("\n".join(rows))
        except InputError as question:
            found = str(question)
        assert found == listed or advice in found


def test_a_title_shows_that_small_numbers_are_weights():
    assert edges("p,q,weight\n0,1,2\n1,2,3\n2,3,0\n3,0,1\n") == pairs("0>1 1>2 2>3 3>0")


def test_the_header_that_pandas_makes_up(caplog):
    assert "--header" in refusal("0,1\n5,6\n6,7\n7,5\n")
    assert "--header makes it a header" in read("0,1\n1,2\n2,0\n").description and not caplog.text
    assert len(edges("0,1\n1,2\n2,1\n")) == 3 and "give --header" in caplog.text


def test_a_total_is_no_node(caplog):
    graph = read("from,to\nsum,b\n", nodes=nodes_file("name,load\nsum,1\nb,2\nGrand Total,3\n"))
    assert (graph.names, graph.nodes.values("load")) == (["sum", "b"], [1, 2])
    assert "'Grand Total' among the nodes" in caplog.text
    assert len(edges("from,to\na,b\nTotal,1\n")) == 2 and "The last row, 'Total'" in caplog.text


def test_errors_of_a_spreadsheet_are_no_names():
    row = "<row>" + '<c t="{0}"><v>{1}</v></c><c t="{0}"><v>{2}</v></c>' + "</row>"
    sheet = row.format("str", "from", "to") + row.format("str", "a", "b") + row.format("e", "#REF!", "#REF!")
    assert "error #REF! in place of a name, in row 2" in refusal(xlsx(S=sheet))
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#REF!'
    with zipfile.ZipFile(io.BytesIO(ods([("from", "to"), ("a", "b"), ("?", "?")]))) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    parts["content.xml"] = parts["content.xml"].replace('office:value-type="string"><text:p>?', error)
    assert "error #REF!" in refusal(zipped(parts))
    assert "error #N/A" in refusal("from,to\na,#N/A\n")
    assert "error #N/A" in refusal("from,to\na,b\n", nodes=nodes_file("id,n\na,1\n#N/A,2\n"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a -- uses --> b\nb --> c\nc --> a\n", "Mermaid"),
        ("a -->|uses| b\nb --> c\nc --> a\n", "Mermaid"),
        ("a[Shop] --> b\nb --> c\nc --> a\n", "Mermaid"),
        ("@startuml\na -> b\n@enduml\n", "PlantUML"),
        ("[PIPES]\n1 a b 10\n2 b c 10\n", "EPANET"),
        ("function mpc = case2\nmpc.branch = [\n1 2 0.1;\n];\n", "MATPOWER"),
        ("stop_id,trip_id,stop_sequence\na,t,1\nb,t,2\n", "GTFS"),
        ("shop v1\n└── web v2\n    └── zip v3\n", "a printed tree"),
        ("shop v1\n|-- web v2\n`-- zip v3\n", "a printed tree"),
        ("[INFO] org:shop:1\n[INFO] +- org:web:2\n", "a printed tree"),
        ("shop==1\n  - web [required: Any, installed: 2]\n", "a printed tree"),
        ("SPDXVersion: SPDX-2.3\nRelationship: a DEPENDS_ON b\n", "SPDX"),
        ('<?xml version="1.0"?>\n<bom version="1"></bom>', "CycloneDX"),
        ("shop:\n  - web\nweb:\n  - zip\n", "YAML"),
        ("@prefix : <x> .\n:a :uses :b .\n", "RDF"),
    ],
)
def test_other_formats_are_refused_without_advice_to_take_them_for_tables(content, expected):
    message = refusal(content)
    assert expected in message.partition("looks like")[2] and "--format" not in message


def test_neo4j_admin_s_ids_of_several_columns():
    nodes = "grid:ID,n:ID{id-type:int},on:boolean\nx,1,1\nx,2,TRUE\ny,1,\n"
    graph = read(":START_ID,:START_ID,:END_ID,:END_ID\nx,1,y,1\nx,2,x,1\n", nodes=nodes_file(nodes))
    assert (edges_of(graph), list(graph.relationships.keys)) == (pairs("x|1>y|1 x|2>x|1"), [])
    assert (graph.nodes.values("n"), graph.nodes.values("on")) == ([1, 2, 1], [False, True, None])
    assert read(":START_ID,:END_ID\nx1,x2\n", nodes=nodes_file(nodes)).names == ["x1", "x2", "y1"]
    assert len(read(":START_ID,:START_ID,:END_ID,:END_ID\na|b,c,a,b|c\n").names) == 2
    assert "differ in their parts" in refusal(":START_ID,:END_ID,:END_ID\na,b,c\n")
    assert "line 2 has no source in column 2" in refusal(":START_ID,:START_ID,:END_ID,:END_ID\na,,b,c\n")


def test_bloom_s_and_neptune_s_tables():
    sides = [f"~{side}_node_{key}" for side in ("start", "end") for key in ("id", "labels", "property_name")]
    header = ",".join([*sides, "~relationship_type", "~relationship_property_km", "~end_node_property_kv"])
    graph = read(f"{header}\n1,A,x,2,B,y,T,5,\n2,B,y,3,B,z,T,6,30\n")
    assert (edges_of(graph), graph.nodes.label_sets) == (pairs("x>y y>z"), [("A",), ("B",), ("B",)])
    assert (graph.relationships.labels, typed(graph.relationships)) == (("T",), {"km": "[5, 6]"})
    assert graph.nodes.values("kv") == [None, None, 30]
    graph = read("~id,~from,~to,~label\ne,1,2,T\n", nodes=nodes_file("~label,~id\nA,1\nB,2\n"))
    assert (graph.nodes.labels, graph.relationships.labels) == (("A", "B"), ("T",))


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("_id,_labels,rdfs:label,dc:date,_start,_end,_type", "dc:date"),
        ("_id:id,_labels:label,rdfs:label,dc:date,_start:id,_end:id,_type:label", "dc"),
    ],
)
def test_a_colon_in_a_key_of_apoc(header, key):
    nodes = read(header + "\n1,:A,Pump,May\n,,,,1,1,T\n").nodes
    assert (nodes.labels, nodes.values("rdfs:label"), nodes.values(key)) == (("A",), ["Pump"], ["May"])


def test_the_record_of_a_run_is_left_out_however_long():
    rows = [("_id", "_labels", "summary", "_start", "_end", "_type"), (1, ":VccRun", '{"a", 1} ' * 500_000)]
    assert edges(table([*rows, (2, ":A"), ("", "", "", 2, 2, "T")])) == pairs("2>2")
    graph = read("""<graphml><graph><node id="n0" labels=":VccRun"><data key="prefix">vcc</data></node>
        <node id="n1" labels=":A"><data key="name">web</data><data key="vcc_scc">1</data></node>
        </graph></graphml>""")
    assert graph.is_export and typed(graph.nodes) == {"name": "['web']"}


def test_gexf_s_default_weight_and_lists():
    graph = read("""<gexf><graph defaultedgetype="directed"><attributes class="node">
        <attribute id="0" title="ports" type="listinteger"/></attributes><nodes><node id="a"><attvalues>
        <attvalue for="0" value="[80, 443]"/></attvalues></node></nodes><edges>
        <edge source="a" target="a"/><edge source="a" target="a" weight="2.5"/></edges></graph></gexf>""")
    assert (typed(graph.relationships), graph.nodes.values("ports")) == (
        {"weight": "[1.0, 2.5]"},
        [[80, 443]],
    )


@pytest.mark.parametrize(
    ("content", "expected", "weights"),
    [
        ("strict digraph { a -> b [w=1]; edge [w=3]; a -> b; b -> a; b -> a [w=2] }", "a>b b>a", [1, 2]),
        ("strict digraph { a -> b; a -> b [dir=back] }", "b>a", [None]),
        (
            "digraph { a -> b [key=k]; a -> b [key=k w=1]; a -> b [key=l]; a -> b }",
            "a>b " * 3,
            [1, None, None],
        ),
        ("digraph { subgraph s { edge [w=1] } a -> b; subgraph s { b -> c } }", "a>b b>c", [None, 1]),
    ],
)
def test_what_comes_again_in_dot(content, expected, weights):
    graph = read(content)
    assert (edges_of(graph), graph.relationships.values("w")) == (pairs(expected), weights)


def test_pajek_with_a_title_colours_and_negative_numbers():
    graph = read("2 islands\n\n*Vertices 2\n*Arcs\n1 2 c Blue\n2 1 3 c Red\n*Arcslist\n1 -1\n")
    assert (edges_of(graph), graph.relationships.values("weight")) == (pairs("1>2 2>1 1>1"), [None, 3, None])


def test_labels_name_the_nodes_though_some_repeat_or_are_missing():
    labels = ['label "a"', 'label "b"', 'label "b"', 'label "c"', ""]
    nodes = " ".join(f"node [ id {number} {label} ]" for number, label in enumerate(labels))
    assert read(f"graph [ {nodes} ]").names == ["a", "b (1)", "b (2)", "c", "4"]


@pytest.mark.parametrize(
    ("nested", "options"),
    [
        (False, {}),
        (True, {}),
        (False, {"use_dictionary": False, "column_encoding": {"note": "DELTA_BYTE_ARRAY"}}),
    ],
    ids=["dictionary", "in lists", "by prefixes"],
)
def test_parquet_may_not_repeat_a_text_without_bound(nested, options):
    def saved(length):
        notes = pa.repeat("x" * length, 1500)
        notes = pa.ListArray.from_arrays(list(range(1501)), notes) if nested else notes
        rows = pa.table({"from": range(1500), "to": range(1500), "note": notes})
        pyarrow.parquet.write_table(rows, "notes", compression="zstd", **options)
        return Path("notes").read_bytes()

    assert "unpacks to more than" in refusal(saved(100_000))
    assert read(saved(2)).relationships.values("note")[0] == (["xx"] if nested else "xx")


@pytest.mark.parametrize("line", ["a -> b; b -> c", "a->b;b->c;", "a -> b; c"])
def test_a_semicolon_among_arrows_does_not_glue_two_names(line):
    assert "line 1 holds" in refusal(f"{line}\nc -> d\nd -> a\n")


def test_a_name_at_either_end_of_a_line_of_arrows_may_hold_a_semicolon():
    assert edges("La;.f -> Lb;.g\n" * 3) == [("La;.f", "Lb;.g")] * 3


def test_pajek_counts_from_zero_if_only_its_edges_show_it():
    assert read("*Vertices 3\n*Arcs\n0 1\n1 2\n2 0\n").names == ["0", "1", "2"]


@pytest.mark.parametrize(
    ("text", "is_contrary"),
    [
        ("digraph { a -> b [dir=none]; b -> c [two_way=true]; c -> d [two_way=false] }", True),
        ("graph { a -- b [oneway=yes]; b -- c [oneway=no]; c -- d }", True),
        ("graph { a -- b [oneway=no]; b -- c; c -- c [oneway=yes] }", False),
    ],
)
def test_an_attribute_that_contradicts_the_syntax_gets_a_warning(tmp_path, caplog, text, is_contrary):
    (path := tmp_path / "mixed.dot").write_text(text)
    read_graph(path)
    assert ("contradicts the direction of 1 of" in caplog.text) == is_contrary
