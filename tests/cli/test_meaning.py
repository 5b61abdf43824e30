"""Patterns as settings, and on files."""

from pathlib import Path

import pytest

from vcc_graphdb import InputError, Settings


@pytest.mark.parametrize(
    ("text", "patterns"),
    [
        ("[]", ("[]",)),
        ("PIPE", ("PIPE",)),
        ("[:PIPE {a: 1, b: 'x'}]", ("[:PIPE {a: 1, b: 'x'}]",)),
        ('["PIPE", "[:A|B]"]', ("PIPE", "[:A|B]")),
    ],
)
def test_a_variable_holds_one_pattern_or_a_json_list(monkeypatch, text, patterns):
    monkeypatch.setenv("VCC_TWO_WAY", text)
    assert Settings().two_way == patterns


def test_a_setting_that_is_named_like_its_flag_is_not_passed_over(monkeypatch):
    Path("vcc-graphdb.toml").write_text("from = 'gateway'")
    with pytest.raises(InputError, match="The nearest: origins"):
        Settings()
    Path("vcc-graphdb.toml").write_text("origins = 'gateway'\nneeds = ['A', '[:B]']")
    assert Settings().orders().question.origins[0].name == "gateway"
    monkeypatch.setenv("VCC_TO", "gateway")
    with pytest.raises(InputError, match="The nearest: VCC_DESTINATIONS"):
        Settings()


def test_an_undirected_edge_that_is_declared_two_way_is_one_thing(cli):
    Path("graph.dot").write_text("graph { a -- b; b -- c; c -- a; c -- d }")
    summary = cli("analyze", "graph.dot", "--two-way", "[]", "--from", "a", "--json").json()
    assert (summary["relationships"], summary["strong_bridges"]) == (4, 1)
    assert summary["outages"]["links_that_take_down"] == 1


def test_two_way_relationships_that_are_all_stored_twice_are_warned_of(cli):
    for rows, warned in ("a,b\nb,a\n", True), ("a,b\nb,c\nc,a\n", False):
        Path("graph.csv").write_text(f"source,target\n{rows}")
        assert ("stored in both directions" in cli("analyze", "graph.csv", "--two-way", "[]").err) == warned


def test_the_tables_hold_what_is_in_scope_as_the_file_has_it(cli):
    Path("graph.csv").write_text("source,target,open\nb,a,1\nc,b,1\nc,a,0\nd,a,1\n")
    flags = ["--reverse", "[]", "--without", "[{open: 0}]", "--without", "({name: 'd'})", "--from", "a"]
    assert cli("analyze", "graph.csv", *flags, "--certificate", "none", "--output", ".").status == 0
    assert Path("relationships.csv").read_text().splitlines() == [
        "source,target,bridge,pieces,cut_off,takes_down",
        '"b","a",false,0,0,2',
        '"c","b",false,0,0,1',
    ]
    assert [line[1] for line in Path("nodes.csv").read_text().splitlines()[1:]] == ["a", "b", "c"]


def test_needs_alone_say_how_many_links_they_ignore(cli):
    Path("graph.csv").write_text("source,target,:TYPE\na,b,NEEDS\nb,c,LIKES\n")
    assert "only needs count: 1 link is ignored" in cli("analyze", "graph.csv", "--needs", "NEEDS").out
    for flags, message in (["--from", "A"], "The nearest: a"), (["--needs", "[]", "--weight", "nme"], "name"):
        outcome = cli("analyze", "graph.csv", *flags)
        assert (outcome.status, message in outcome.err) == (2, True)
