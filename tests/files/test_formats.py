"""The formats other than delimited text, and how a format is recognised."""

import gzip
import io
import zipfile
from pathlib import Path

import networkx as nx
import pyarrow as pa
import pyarrow.parquet
import pytest
import scipy.io
import scipy.sparse

from tests.files.samples import EDGES, edges, edges_of, pairs, read, refusal
from vcc_graphdb.errors import InputError
from vcc_graphdb.files.formats import read_graph

DIMACS = "c Città\np sp 4 3\na 1 2 5\nc between\na 2 3 5\na 3 1 7\n"
MATRIX = "%%MatrixMarket matrix coordinate real general\n% Città\n4 4 3\n1 2 1.5\n2 3 1\n3 1 -2\n"
GML = """Creator "Città"
graph [ directed 1
  node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]
  edge [ source 1 target 2 ] edge [ source 2 target 3 ] edge [ source 3 target 1 ]
]"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?><!-- Città -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">
<node id="1"/><node id="2"/><node id="3"/><node id="4"/>
<edge source="1" target="2"/><edge source="2" target="3"/><edge source="3" target="1"/>
</graph></graphml>"""
FORMS = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-8 mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
}


def parquet(**columns):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), file, row_group_size=4)
    return file.getvalue()


@pytest.mark.parametrize("text", [DIMACS, MATRIX, GML, GRAPHML], ids=["DIMACS", "Matrix", "GML", "GraphML"])
def test_a_format_is_known_by_its_content_and_keeps_isolated_nodes(text):
    for form, save in FORMS.items():
        graph = read(save(text))
        assert (graph.names, edges_of(graph)) == (["1", "2", "3", "4"], pairs("1>2 2>3 3>1")), form


@pytest.mark.parametrize(
    "text",
    [
        "p edge 2 2\ne 1 2\ne 2 2\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n",
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 2 ] ]",
        '<graphml><graph edgedefault="undirected"><node id="1"/><node id="2"/>'
        '<edge source="1" target="2"/><edge source="2" target="2" directed="true"/></graph></graphml>',
    ],
)
def test_undirected_edges_run_both_ways(text):
    graph = read(text)
    assert sorted(edges_of(graph)) == pairs("1>2 2>1 2>2")
    assert "two-way" in graph.description


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_what_networkx_writes(write):
    written = [*EDGES, ("R&D <1>", 'say "&lt;"')]
    write(nx.MultiDiGraph(written), "written")
    assert sorted(edges_of(read_graph(Path("written")))) == sorted(written)


def test_what_scipy_writes():
    scipy.io.mmwrite("written.mtx", scipy.sparse.coo_array(([1.0, 2.0], ([0, 1], [1, 2])), shape=(3, 3)))
    assert edges_of(read_graph(Path("written.mtx"))) == pairs("1>2 2>3")


def labelled_gml(first, second):
    nodes = f'node [ id 0 label "{first}" ] node [ id 1 label "{second}" ]'
    return f"graph [ directed 1 {nodes} edge [ source 0 target 1 ] ]"


def test_labels_name_the_nodes_unless_they_are_numbers_or_repeat():
    assert edges(labelled_gml("007", "7")) == [("007", "7")]
    assert edges(labelled_gml("a", "b"), node_name="id") == [("0", "1")]
    assert edges(labelled_gml("a", "a")) == [("0", "1")]
    assert edges(labelled_gml("5", "9")) == [("0", "1")]
    assert edges(labelled_gml("5", "9"), node_name="label") == [("5", "9")]
    assert edges(labelled_gml("a", "a"), node_name="label") == [("a (0)", "a (1)")]
    assert edges(labelled_gml("a", ""), node_name="label") == [("a", "1")]
    assert edges(labelled_gml("1", ""), node_name="label") == [("1 (0)", "1 (1)")]
    assert "one of: id, label" in refusal(labelled_gml("a", "b"), node_name="title")


def test_graphml_with_names_nesting_and_a_declared_encoding():
    text = """<?xml version="1.0" encoding="windows-1251"?>
    <graphml><key id="d0" for="node" attr.name="name"/><graph edgedefault="directed">
      <edge source="n0" target="n0::n0"/>
      <node id="n0"><data key="d0">Дом</data>
        <graph><node id="n0::n0"><data key="d0">Шлюз</data></node></graph>
      </node>
    </graph></graphml>"""
    assert edges(text.encode("cp1251")) == [("Дом", "Шлюз")]


def test_graphml_with_the_labels_of_yed():
    node = (
        '<node id="n{}"><data key="d"><y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data></node>'
    )
    nodes = node.format(0, "web") + node.format(1, "db")
    assert edges(f'<graphml><graph>{nodes}<edge source="n0" target="n1"/></graph></graphml>') == [
        ("web", "db")
    ]


def test_parquet():
    sources, targets = zip(*EDGES, strict=True)
    content = parquet(tags=[[1]] * len(EDGES), dst=pa.array(targets).dictionary_encode(), src=sources)
    assert edges(content) == edges(gzip.compress(content)) == EDGES
    assert edges(content, source="dst", target="3") == [edge[::-1] for edge in EDGES]


def test_parquet_numbers_name_the_same_node_whatever_their_type():
    assert edges(parquet(a=[1, 10**15], b=[1e15, 1.0])) == pairs(f"1>{10**15} {10**15}>1")


def zipped():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("sheet.xml", "a,b")
    return file.getvalue()


MALFORMED = {
    "line 2 holds 'p sp 4 4', but 3 edges follow": DIMACS.replace("4 3", "4 4"),
    "line 5 holds 'a 2 9 5', but the nodes are numbered from 1 to 4": DIMACS.replace("2 3", "2 9"),
    "line 3 holds 'a 0 2 5'": DIMACS.replace("1 2", "0 2"),
    "line 3 holds 'a x 2 5'": DIMACS.replace("1 2", "x 2"),
    "line 6 holds 'a 3', but an edge has two ends": DIMACS.replace("3 1 7", "3"),
    "line 6 holds 'b 3 1 7', but an arc": DIMACS.replace("a 3", "b 3"),
    "far more nodes": DIMACS.replace("4 3", "99999999999 3"),
    "square": MATRIX.replace("4 4", "4 5"),
    "sparse form": "%%MatrixMarket matrix array real general\n1 1\n1\n",
    "'ROWS COLUMNS ENTRIES' is missing": "%%MatrixMarket matrix coordinate real general\n",
    "not valid GML: Parse error in GML file, line 4": GML[:-9],
    "not valid GML: Unknown target node id": GML.replace("target 2", "target 9"),
    "not valid XML: no element found: line 5": GRAPHML.removesuffix("</graphml>"),
    "line 4 has an edge at '9'": GRAPHML.replace('target="2"', 'target="9"'),
    "line 3 has a node without an id of its own": GRAPHML.replace('id="4"', 'id="1"'),
    "hyperedge": GRAPHML.replace('<node id="4"/>', "<hyperedge/>"),
    "<svg>, not <graphml>": '<?xml version="1.0"?><svg/>',
    "row 2 has no text or number in column 2 (target)": parquet(source=["a", "b"], target=["b", None]),
    "row 1 has no text or number in column 1 (source)": parquet(source=[[1]], target=["b"]),
    "needs two columns": parquet(source=["a"]),
    "Parquet file is damaged": parquet(source=["a"], target=["b"])[:-9],
    "damaged or cut short": gzip.compress(b"a b\n" * 99)[:-9],
    "workbook": zipped(),
    "binary data": bytes(range(256)),
    "looks like JSON": '{"nodes": [1, 2], "links": [[1, 2]]}',
}


@pytest.mark.parametrize("expected", MALFORMED)
def test_a_malformed_file_is_refused(expected):
    message = refusal(MALFORMED[expected])
    assert message.startswith("graph") and expected in message


def test_a_damaged_file_does_not_pass_for_a_table():
    assert "p sp NODES ARCS" in refusal(gzip.compress(b"a 1 2\na 2 1\n"), "roads.GR.gz")
    assert edges("1 2\n", "roads.gr", delimiter="space") == pairs("1>2")


def test_an_option_that_the_format_has_no_use_for_is_refused():
    assert "graph is DIMACS, to which --source does not apply" in refusal(DIMACS, source="2")


@pytest.mark.parametrize(("path", "expected"), [("gone.csv", "No such file"), (".", "is a folder")])
def test_a_path_that_is_no_file(path, expected):
    with pytest.raises(InputError, match=expected):
        read_graph(Path(path))
