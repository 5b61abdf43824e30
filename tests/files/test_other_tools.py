"""What other tools write is read as they mean it, or refused by its name."""

import json
from pathlib import Path

import networkx as nx
import pytest

from benchmarks.workbooks import xlsx
from tests.files.samples import edges, edges_of, pairs, read, refusal
from tests.files.written import NUMBERED, RING, TEXTS, lines, objects, ods
from vcc_graphdb.files.formats import read_graph


@pytest.mark.parametrize("tool", TEXTS)
def test_a_tool_s_file_is_known_by_its_content(tool):
    text = TEXTS[tool]
    for content in (text, text.replace("\n", "\r\n").encode("utf-16")):
        assert sorted(edges(content)) == sorted(RING)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize(
    "write",
    [
        nx.write_gexf,
        nx.write_pajek,
        nx.write_gml,
        lambda graph, path: Path(path).write_text(json.dumps(nx.node_link_data(graph, edges="edges"))),
        lambda graph, path: Path(path).write_text(json.dumps(nx.cytoscape_data(graph))),
    ],
)
def test_networkx_s_direction_and_isolated_nodes(write, kind):
    graph = kind([("São Paulo", "7"), ("7", "x"), ("x", "x")])
    graph.add_node("alone")
    write(graph, "written")
    found = read_graph(Path("written"))
    assert (found.names, sorted(edges_of(found))) == (list(graph), sorted(graph.to_directed().edges))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.adjlist", "web;api\napi;db\ndb;web;log\nlog;db\nalone\n"),
        ("g.adjlist", "web: api\napi: db\ndb: web, log\nlog: db\nalone:\n"),
        ("g.sif", "web pd api\napi pd db\ndb pd web log\nlog pp db\nalone\n"),
    ],
)
def test_lists_are_known_by_their_extension_or_by_the_flag(name, content):
    for graph in (read(content, name), read(content, format=name[2:])):
        assert (edges_of(graph), graph.names[-1]) == (RING, "alone")


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("a b\nb c a\nc a b\n", "adjlist"),
        ("a,b,c\nb,c,a\nc,a\n", "adjlist"),
        ("a b c\nb c a\nc a b\n", "adjlist"),
        ("0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1\n", "adjlist"),
        ("a,b,c,d\nb,e\nc,f,g\n", "adjlist"),
        ("a b c\nb d e\nc f g\n", "adjlist"),
        ("1 2 3\n2 4 5\n3 6 7\n", "adjlist"),
        ("a b c\nb c d\nc d e\n", "adjlist"),
        ("a pd b c\nb pd a c\nc pd a\nd pd a\n", "sif"),
    ],
)
def test_the_first_advice_on_a_list_of_neighbours_loses_no_edge(content, key):
    assert refusal(content).partition(" --")[2].startswith(f"format {key}")
    rows = [line.replace(",", " ").replace(" pd", "").split() for line in content.splitlines()]
    assert edges(content, format=key) == [(source, target) for source, *targets in rows for target in targets]


def test_two_columns_of_an_adjacency_list_are_taken_only_from_a_declared_table():
    content, options = "a b\nb c a\nc a b\n", {"source": "1", "target": "2"}
    assert "--format adjlist" in refusal(content, "g.adjlist", **options)
    assert edges(content, format="table", **options) == pairs("a>b b>c c>a")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("% a ring\n4 4\n2 4\n1 3\n2 4\n1 3\n", "METIS"),
        ("4 2 11\n9 2 7\n9 1 7 3 5\n9 2 5\n9\n", "METIS"),
        ("dl n=2\nformat = edgelist1\ndata:\n1 2\n", "UCINET's DL"),
        ("# a\nb\n# b\na 2.5\n", "LGL"),
        ("1 web\n2 db\n#\n1 2\n2 1\n", "TGF"),
        ("0 1 0\n0 0 1\n1 0 0\n", "an adjacency matrix"),
        ("Links,,,\n0,1,0,\n,,,\n0,0,1,\n1,0,0,\n", "an adjacency matrix"),
        ("Links\n0 1 0\n0 0 1\n1 0 0\n", "an adjacency matrix"),
        ("0;2,5;7\n3;0;1\n1;4;0\n", "an adjacency matrix"),
        (",a,b\na,0,1\nb,1,0\n", "an adjacency matrix"),
        (",0,1,2\n0,0,1,0\n1,0,0,1\n2,1,0,0\n", "an adjacency matrix"),
        ("a,b,c\n0,1,0\n0,0,1\n1,0,0\n", "an adjacency matrix"),
        (("0 1 " * 150 + "\n") * 300, "an adjacency matrix"),
        ('p\n"(:A {name: a})-[:T]->(:A {name: b})"\n', "the paths of a Cypher query"),
        ('n, r, m\n(:A {name: "a"}), [:T], (:A {name: "b"})\n', "the whole nodes of a Cypher query"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("*node data\nID size\na 1\n*tie data\nfrom to\na a\n", "NetDraw's VNA"),
        ("Loading: 0 packages\ndigraph mygraph {\n a -> b\n}\n", "DOT below other output"),
        ("graph TD\n a --> b\n", "Mermaid"),
        ("CREATE (a)-[:T]->(b);\n", "a Cypher script"),
    ],
    ids=lambda value: value[:20],
)
def test_a_format_that_is_not_read_is_refused_by_its_name(content, expected):
    assert f"looks like {expected}" in refusal(content)


def test_the_user_may_know_better():
    assert edges("0 1 0\n0 0 1\n1 0 0\n", format="csv") == pairs("0>1 0>0 1>0")
    assert edges("dl n=2\ndata:\n1 2\n", skip_lines=2) == pairs("1>2")
    assert edges("digraph { a -> b }", "g.json", format="DOT") == pairs("a>b")
    assert edges(json.dumps(objects("v", "w")), source="v", target="w") == RING
    assert "Give --format one of: mtx, " in refusal("1 2\n", format="metis")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", "1>2 2>3 2>1 3>2"),
        ("% bip positive\n1 1 5\n", "left:1>right:1 right:1>left:1"),
        ("# Undirected graph: a.txt\n1\t2\n", "1>2 2>1"),
        ("# Undirected graph: a.txt\n1\t2\n2\t1\n", "1>2 2>1"),
        ("from,to,directed\na,b,FALSE\nb,c,TRUE\n", "a>b b>c b>a"),
        ("% sym\n1 2\n", "1>2 2>1"),
        ("from,to,type,direction\na,b,,undirected\nb,c,,directed\n", "a>b b>c b>a"),
        ('[{"Source": "a", "Target": "b", "Type": "Undirected"}]', "a>b b>a"),
        ('{"directed": 0, "links": [{"source": "a", "target": "b"}]}', "a>b b>a"),
        ('[{"source": "a", "target": "b", "type": "mutual"}]', "a>b"),
        ("source,target,type\na,b,road\n", "a>b"),
        ("graph { a -- b; b -- c [dir=forward] }", "a>b b>c b>a"),
        ("graph theory {}\ntheory graph {}\n", "graph>theory theory>graph"),
    ],
)
def test_a_stated_direction_is_obeyed(content, expected):
    assert edges(content) == pairs(expected)


@pytest.mark.parametrize("counts", ["4 5", "4 4 5"])
@pytest.mark.parametrize("weight", ["", " 0.5"])
def test_a_first_line_of_counts_is_no_relationship(counts, weight):
    graph = read(f"{counts}\n" + lines("{} {}" + weight, NUMBERED))
    assert edges_of(graph) == [(str(source), str(target)) for source, target in NUMBERED]
    assert "line 1 left out as the counts" in graph.description


def test_counts_that_could_be_a_relationship_are_asked_about():
    content = "3 2\n1 2\n2 3\n"
    assert "--skip-lines 1, or keep it with --no-header" in refusal(content)
    assert (len(edges(content, skip_lines=1)), len(edges(content, header=False))) == (2, 3)


def test_a_column_that_numbers_the_rows_is_no_end():
    ring = [(str(n % 6), str((n + 1 + n // 6) % 6)) for n in range(12)]
    assert edges(lines("{n} {} {} 0.5", ring)) == ring
    assert "--source 2 --target 3" in refusal(lines("{n} {} {} 0.5", ring[:6]))
    assert edges(",a,b\n7,0,1\n3,5,6\n") == pairs("0>1 5>6")
    assert edges("1 2 7\n2 3 7\n3 4 9\n4 1 1\n") == pairs("1>2 2>3 3>4 4>1")


def test_a_list_of_json_that_is_left_out_is_pointed_out():
    graph = read('{"edges": [{"from": 1, "to": 2}], "back": [{"from": 2, "to": 1}]}')
    assert "only edges read, not back" in graph.description


def test_a_first_row_that_only_looks_like_the_others_is_pointed_out():
    assert "line 1 taken as a relationship" in read("ab,cd\nef,gh\ngh,ef\n").description
    assert "--header" in refusal("p.mail,q.mail\nportal,basket\nbasket,portal\n")


def test_what_a_drawing_hides_is_pointed_out():
    assert "--nograph:factored" in read('digraph mygraph { "//a:a" -> "//b:b\\n//c:c" }').description
    assert "1 invisible edge kept" in read("digraph { a -> b [style=invis] }").description


@pytest.mark.parametrize("form", ['{{"from": "{}", "to": "{}"}}', "{} -> {}"])
def test_two_spellings_of_an_accent_are_one_node(form):
    graph = read(lines(form, pairs("é>a a>b b>e\u0301")))
    assert (edges_of(graph), graph.nodes.label_sets) == (pairs("é>a a>b b>é"), [()] * 3)


def test_workbooks():
    table = [("Calls in May",), ("from", "to"), *RING]
    assert edges(ods(table)) == edges(xlsx(Notes=[("by", "ops")], Empty=[], Links=table)) == RING
    book = xlsx(May=table, June=[("from", "to"), (1, 2.5), ("007", 1.0)])
    assert "several sheets: May, June. Choose one with --sheet" in refusal(book)
    assert edges(book, sheet="june") == edges(book, sheet="2") == pairs("1>2.5 007>1")
    assert "no sheet 'July'" in refusal(book, sheet="July")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("digraph {\n a -> b\n a -- c\n}", "line 3 has '--' where a name is expected"),
        ("digraph { a -> b", "line 1 ends the file"),
        ("digraph { a } digraph { b }", "one graph"),
        ("*Vertices 2\n*Arcs\n1 3\n", "line 3 holds '1', '3', but the nodes are numbered from 1 to 2"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0\n", "not as a matrix"),
        ('{"from": "a", "to": "b"}\n{"from": "b", "to"', "not valid JSON: Expecting ':' delimiter: line 2"),
        ('{"from":{"0":"a"},"to":{"0":"b"}}', "orient='records'"),
        ("{'from': 'a', 'to': 'b'}", "json.dump"),
        ('[{"from": "a", "to": "b"}, {"from": "b", "to": null}]', "number 2 has no name under 'to'"),
        ('[{"from": "a", "to": ["b", null]}]', "number 1 has no name under 'to'"),
        ('{"a": [{"from": 1, "to": 2}], "b": [{"from": 2, "to": 1}]}', "2 lists of relationships"),
        ('{"nodes": [{"id": "a"}], "links": [{"from": "x", "to": "y"}]}', "not the ids of its nodes"),
        ('[{"from": "\\ud800", "to": "b"}]', "half of a character"),
        ('[{"traceId": "1", "id": "2", "parentId": "3"}]', "/api/v2/dependencies"),
        ('{"type": "relationship", "label": "T", "start": {"id": "1"}}', "lacks an end"),
        ("_id,_labels,_start,_end,_type\n,,1,,T\n", "row 1 has neither"),
        ("_id,_labels,_start,_end,_type\n1,:A\n1,:B\n", "several are called '1'"),
        ("source,target,type\na,b,Undirected\nb,c,Undirekted\n", "also holds 'undirekted'"),
        ("SUID,interaction,name\n1,pd,renamed\n", "the name in row 1 is not"),
        ("a 2\nb {}\n", "line 1 holds 'a', '2'"),
        ("a -> b\nb -> c\nc -> a [label=x]\n", "line 3 "),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(content, expected):
    assert expected in refusal(content)
