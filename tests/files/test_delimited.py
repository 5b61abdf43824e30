import pytest

from tests.files.samples import edges, pairs, read, refusal, table

CYCLE = pairs("1>2 2>3 3>1")


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 3\n3 1\n",
        "  1   2\n  2   3 \n  3   1\n",
        "1\t2\n2 3\n3 \t 1\n",
        "1 2\n2\t3\n3\t1\n",
        "1 2 0.5\n2 3 1\n3 1 7\n",
        "1 2 0,5\n2 3 1,5\n3 1 7,5\n",
        "1 2 {}\n2 3 {'weight': 2, 'kind': 'a b'}\n3 1 {}\n",
        "1 2 # the first\n2 3\n3 1\n",
        "% asym unweighted\n% 3 3 3\n1 2\n#2 1\n2 3\n# the end\n3 1\n",
        "# ToNodeId\tFromNodeId\n2\t1\n3\t2\n1\t3\n",
        "#dst,src\n2,1\n3,2\n1,3\n",
        "#,from,to\n7,1,2\n8,2,3\n9,3,1\n",
        "Flights from Rome to Paris\n1 2\n2 3\n3 1\n",
        "left_hand right_hand\n1 2\n2 3\n3 1\n",
        ",source,target\n0,1,2\n1,2,3\n2,3,1\n",
        "Target airport,Source airport\n2,1\n3,2\n1,3\n",
        "start,end,source,target\n5,6,1,2\n6,7,2,3\n7,5,3,1\n",
        "from_date,to_date,caller,callee\n5,6,1,2\n6,7,2,3\n7,5,3,1\n",
        'source,target,note\n1,2,"two\n# lines"\n2,3\n3,1,5" disk\n',
        "Calls, May\n\ncallee,caller\n2,1\n3,2\n1,3\n",
        "Report,May\nsource,target\n1,2\n2,3\n3,1\n",
    ],
)
def test_ways_to_write_a_cycle(content):
    assert edges(content) == CYCLE


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a b", "a>b"),
        ("a,b\nc,d\n", "a>b c>d"),
        ("web-1,db-1\nweb-22,db-2\n", "web-1>db-1 web-22>db-2"),
        ("start,end\nend,start\n", "start>end end>start"),
        ("source_a,target_a\ntarget_a,b\n", "source_a>target_a target_a>b"),
        ("go,from\nfrom,to\nto,go\n", "go>from from>to to>go"),
        ("from,to\nfrom,to\nto,go\n", "from>to to>go"),
        ("#general,#random\n#random,bob\n", "#general>#random #random>bob"),
        ("source,target\n#general,bob\n%s,bob\n", "#general>bob %s>bob"),
        ("# tags\n#a #b\n#b c\n", "#a>#b #b>c"),
        ("NA,null\nnull,NaN\nNaN,\\N\n1e3,1000\n", "NA>null null>NaN NaN>\\N 1e3>1000"),
        ("tag\tsource\ttarget\n\t#a\tb\n", "#a>b"),
        ("a,b,go from x to y\nb,a,go from y to x\n", "a>b b>a"),
        ("a,b,NA,red,May\nb,a,1,blue,June\n", "a>b b>a"),
        ("caller,callee,2024\na,b,1\nb,a,2\n", "a>b b>a"),
        ("c p\np a\na c\n", "c>p p>a a>c"),
    ],
)
def test_relationships_that_look_like_something_else(content, expected):
    assert edges(content) == pairs(expected)


def test_quotes_keep_delimiters_and_line_breaks_in_a_name():
    rows = [("a,b", 'say "x"'), ("two\nlines", "a,b"), ("</script>", "=1+1")]
    assert edges(table([("source", "target"), *rows])) == rows
    assert edges('"New York" Boston\nBoston "New York"\n') == [("New York", "Boston"), ("Boston", "New York")]


def test_two_id_spaces_keep_equal_ids_apart():
    assert edges(":START_ID(User),:END_ID(Film)\n1,1\n") == [("User:1", "Film:1")]


@pytest.mark.parametrize(
    "options",
    [
        {"source": "Paid By", "target": "paid_to"},
        {"source": "3", "target": "2"},
        {"source": "PAID BY", "target": "2"},
    ],
)
def test_columns_by_name_or_number(options):
    graph = read(
        "Bank export,May\n" * ("3" not in options.values()) + "sum,Paid To,Paid By\n5,b,a\n", **options
    )
    assert graph.names == ["a", "b"]
    assert "from column 3 (Paid By) to column 2 (Paid To)" in graph.description


def test_one_chosen_column_settles_the_other_of_two():
    assert edges("source,target\na,b\n", source="target") == [("b", "a")]


def test_the_only_columns_that_hold_the_same_names_are_taken():
    rows = [(f"line{n % 3}", f"stop{n}", n % 2, f"stop{(n + 1) % 150}") for n in range(150)]
    graph = read(table(rows))
    assert len(graph.names) == 150
    assert "from column 2 to column 4" in graph.description and "--source" in graph.description


@pytest.mark.parametrize(
    ("content", "line", "flag", "options", "expected"),
    [
        ("oak,birch\nx,y\ny,x\n", 1, "--no-header", {"header": False}, "oak>birch x>y y>x"),
        ("oak,birch\nx,y\ny,x\n", 1, "--header", {"header": True}, "x>y y>x"),
        ("a,b\nstart,end\nend,c\n", 1, "--no-header", {"header": False}, "a>b start>end end>c"),
        ("0,1\nx,y\ny,x\n", 1, "--header", {"header": True}, "x>y y>x"),
        ("x\nx,y\ny,x\n", 1, "--skip-lines 1", {"skip_lines": 1}, "x>y y>x"),
        ("a -> b\nb -> a\n", 1, "--source 1 --target 3", {"source": "1", "target": "3"}, "a>b b>a"),
        ("7,a,b\n8,b,c\n9,c,a\n", 1, "--source 2 --target 3", {"source": "2", "target": "3"}, "a>b b>c c>a"),
        ("1 2\n2 3 4\n3 1\n", 2, "--source", {"source": "1", "target": "2"}, "1>2 2>3 3>1"),
        ("from,to,src,dst\na,b,c,d\n", 1, "--source", {"source": "src"}, "c>d"),
        ("id,from,peer\n1,a,b\n2,b,1\n", 1, "--source", {"source": "from", "target": "peer"}, "a>b b>1"),
        ("a:b\nb:a\n", 1, "--delimiter", {"delimiter": ":"}, "a>b b>a"),
    ],
)
def test_a_doubt_names_the_line_and_the_option_that_settles_it(content, line, flag, options, expected):
    message = refusal(content)
    assert f"line {line} " in message and flag in message
    assert edges(content, **options) == pairs(expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "no relationships"),
        ("# only a comment\n\n", "no relationships"),
        ("source,target\n", "no relationships below the header in line 1"),
        ("1 2\n2 3\n3\n", "line 3 has no target"),
        ("source,target\r\n\r\n# note\r\na,b\r\n,c\r\n", "line 5 has no source"),
        ('source,target\n"a\nb",c\nd,\n', "line 4 has no target"),
        ("source,target\na,b\nSmith, J,a\n", "line 3 has 3 values where 2"),
        ("a,b\nb,c\nSmith, J,a\n", "line 3 has 3 values where 2"),
        ("Smith, J,a\na,b\nb,c\n", "line 1 "),
        ('source,target\na,"b\nb,c\n', "line 2 opens a quote"),
        ('source,target\na,b\nb,"c', "line 3 opens a quote"),
        ('source,target\n"a,b\n"b,c\nc,a\n', "line 2 opens a quote"),
        ('source,target,note\na,b,"x\nb,c,y\n', "line 2 opens a quote"),
        ("source,target,sum\na,b,1\nTotal,,1\n", "line 3 has no target"),
        ("id:ID,name,:LABEL\n1,a,City\n", "file of nodes"),
        ("target source\n1 2 5\n2 1 5\n", "line 2 has 3 values where 2"),
        ("this is not a graph\n", "--source"),
        ("name\nalice\nbob\n", "line "),
    ],
)
def test_a_malformed_table_is_refused(content, expected):
    assert expected in refusal(content)


def test_odd_lines_far_down_a_long_file():
    path = [(str(n), str(n + 1)) for n in range(20_000)]
    rows = "# a path\n" + table(path, delimiter="\t")
    assert edges(rows + "# from\tto\n" + rows) == path + path
    assert "line 20002 has no target" in refusal(rows + "7\n" + rows)
    assert "line 20002 has 3 values" in refusal(rows + "7\t8\t9\n" + rows)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"source": "sauce"}, "no column has the name 'sauce': line 1 holds 'source', 'target'"),
        ({"source": "0"}, "from 1 to 2"),
        ({"source": "1", "target": "3"}, "from 1 to 2"),
        ({"source": "1", "target": "source"}, "both column 1"),
        ({"delimiter": "::"}, "--delimiter"),
        ({"skip_lines": -1}, "--skip-lines"),
        ({"skip_lines": 9}, "no relationships"),
        ({"encoding": "klingon"}, "no encoding 'klingon'"),
        ({"node_name": "id"}, "--node-name does not apply"),
    ],
)
def test_a_wrong_option_is_refused(options, expected):
    assert expected in refusal("source,target\na,b\n", **options)
