import re

import pytest

from vcc_graphdb.cli.tables import print_table
from vcc_graphdb.database.reading.queries import all_queries
from vcc_graphdb.orders import Orders


def test_the_list_and_the_text_need_no_server(cli):
    assert [row["name"] for row in cli("query", "--json").json()] == list(all_queries())
    shown = cli("query", "articulation-points", "--show", "--prefix", "p", "--key", "id", "--label", "A").out
    assert "MATCH (node:`A`)\nWHERE node.p_articulation = true\nRETURN coalesce(node.`id`," in shown
    assert "vcc" not in shown


@pytest.mark.parametrize("query", all_queries().values(), ids=all_queries())
def test_every_parameter_is_stated(query):
    assert set(re.findall(r"\$(\w+)", query.text)) == set(query.parameters)


@pytest.mark.parametrize("query", all_queries().values(), ids=all_queries())
def test_no_query_reads_a_key_in_a_way_of_its_own(query):
    assert not re.search(r"\.name\b|elementId", query.adapted(Orders(), name=str.upper))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bridge"], "The nearest: bridges"),
        (["bridges", "--param", "k=2"], "It takes none."),
        (["components", "--param", "limt=2"], "The nearest: limit"),
        (["components", "--param", "k"], "NAME=VALUE"),
        (["components", "--param", "limit=-1"], "whole number"),
        (["component-members"], "needs --param component="),
    ],
)
def test_bad_input_is_refused_before_connecting(cli, arguments, message):
    outcome = cli("query", *arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_name_that_looks_like_a_number_stays_text():
    values = all_queries()["share-component"].values(["first=007", "second=a=b"])
    assert values == {"first": "007", "second": "a=b", "k": 2}


def test_a_table_aligns_wide_letters_and_numbers(capsys):
    print_table(["name", "size", "ids"], [["東京都", 5, [1, 2]], ["a", 12, None]])
    assert capsys.readouterr().out.splitlines() == [
        "name    size  ids",
        "------  ----  ----",
        "東京都     5  1, 2",
        "a         12",
    ]
