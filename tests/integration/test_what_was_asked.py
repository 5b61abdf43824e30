"""Every answer says what was asked, and another question never passes for the same."""

import shlex
from pathlib import Path

import pytest

from tests.integration.stored import by_name, create, everything, records, run, writes

CHAIN = [("plant", "hill"), ("hill", "port")]


def test_a_flag_that_replaces_the_last_runs_says_so(database, cli):
    create(database, [*CHAIN, ("plant", "port")], type="LINE")
    database.query("MATCH ({name: 'plant'})-[r]->({name: 'port'}) SET r.closed = false")
    run(origins="plant", without="[:LINE {closed: false}]")
    asked = ["--without", "[:LINE {closed: false}]", "--from", "plant"]
    same = cli("what-if", "--fail", "hill", "--json").json()
    assert (same["stops_working"], same["asked"], same["from_last_run"]) == (["port"], asked, asked)
    assert f"Asked: {shlex.join(asked)} (from the last run)\n" in cli("what-if", "--fail", "hill").out

    other = ("what-if", "--fail", "hill", "--without", "({planned: true})")
    first, *rest = cli(*other).out.splitlines()
    assert "no other node would stop working; but the last run's --without does not hold here" in first
    assert "Asked: --without '({planned: true})' --from plant (from the last run: --from)" in rest
    assert [
        one for one in cli(*other, "--json").json()["caveats"] if "{closed: false}" in one and one in rest
    ]
    assert "replaces" not in cli(*other, *asked[:2]).out


def test_nothing_to_cut_names_its_scope(database, cli):
    create(database, [("a", "b")], type="ADMIN_TO")
    create(database, [("b", "c")], type="MEMBER_OF")
    run(types="ADMIN_TO")
    assert "ADMIN_TO relationships" in cli("cut", "--from", "b", "--to", "c").out.splitlines()[0]
    assert cli("cut", "--from", "b", "--to", "c", "--json").json()["asked"] == shlex.split(
        "--type ADMIN_TO --from b --to c"
    )


def test_every_command_says_that_partitions_leave_relationships_out(database, cli):
    create(database, [("app", "cache")], type="USES", team="shop")
    create(database, [("app", "login")], type="USES", team="accounts")
    commands = [
        ("run", "--partition-by", "team", "--needs", "USES"),
        ("explain", "login"),
        ("what-if", "--fail", "login"),
        ("cut", "--from", "app", "--to", "login"),
        ("pairs",),
    ]
    left_out = "Relationships between partitions by team were left out"
    for command in commands:
        assert left_out in cli(*command).out
        reply = cli(*command, "--json").json()
        assert left_out in " ".join(reply["caveats"]) and reply["asked"][:2] == ["--partition-by", "team"]
    assert "left out" in cli("explain", "login").out.splitlines()[0]
    assert left_out in cli("verify").out
    assert cli("report").status == 0 and left_out in Path("report.html").read_text()


def test_a_bare_run_warns_of_what_it_erases_and_calls_nothing_news(database, cli):
    create(database, CHAIN, type="LINE", load=2)
    assert (
        cli(
            "run", "--prefix", "grid", "--two-way", "LINE", "--from", "plant", "--weight", "load", "--k", 3
        ).status
        == 0
    )
    answered = by_name(database, "grid_takes_down_weight")

    bare = cli("run", "--prefix", "grid", "--fail-on", "new")
    assert bare.status == 0 and "erases components and outages" in bare.err
    assert "The scope has changed, so nothing was compared" in bare.out
    assert "former" not in bare.out and "came or went" not in bare.out

    command = bare.err.partition("To bring them back: vcc-graphdb ")[2].splitlines()[0]
    restored = cli(*shlex.split(command))
    assert "came or went" not in restored.out
    assert by_name(database, "grid_takes_down_weight") == answered
    assert records(database, "grid")[-1]["ks"] == [3]


def test_a_question_that_is_new_has_nothing_to_compare_with(database, cli):
    create(database, CHAIN)
    run()
    asked = cli("run", "--from", "plant", "--metrics-file", "metrics")
    assert "no outages to compare with" in asked.out and "no single point of failure came" not in asked.out
    assert 'changes_compared{prefix="vcc"} 0.0' in Path("metrics").read_text()
    other = cli("run", "--from", "hill", "--json").json()
    assert not any(change["count"] for change in other["changes"].values())
    assert "The question has changed, so outages were not compared" in other["comparison"]["notes"][0]


def test_again_repeats_the_last_runs_flags(database, cli, monkeypatch):
    create(database, CHAIN, load=1)
    assert "nothing to repeat" in cli("run", "--again").err
    run(labels="N", origins="plant", certificates="none", key="name")
    monkeypatch.setenv("VCC_LABELS", "Other")
    again = cli("run", "--again", "--json").json()
    assert again["asked"] == again["from_last_run"] == shlex.split("--label N --from plant --key name")
    assert (again["nodes_written"], again["certificates"]) == (0, {})
    assert run(again=True, weight="load").outages.worst[0].takes_down_weight == 2
    assert writes(run(again=True)) == (0, 0)


@pytest.mark.parametrize("plant", ["plant", 17, 'it\'s \\ "é"'])
def test_a_stored_name_keeps_its_meaning_under_another_key(database, cli, plant):
    create(database, [(plant, "hill"), ("hill", "port")])
    database.query(
        "MATCH (n) SET n.code = CASE n.name WHEN 'port' THEN toString($plant) ELSE 'c' + n.name END",
        {"plant": plant},
    )
    run(origins=str(plant))
    assert cli("verify", "--key", "code").status == 0
    explained = cli("explain", "chill", "--key", "code", "--json").json()
    assert (explained["outages"]["hangs_on"], explained["outages"]["takes_down"]) == (
        [f"c{plant}"],
        [str(plant)],
    )
    rows = cli("query", "outages", "--key", "code", "--json").json()
    assert [(row["name"], row["origin"]) for row in rows] == [(f"c{plant}", True), ("chill", False)]
    assert cli("report", "--key", "code").status == 0 and "do not work" not in Path("report.html").read_text()
    before = everything(database)
    again = cli("run", "--again", "--key", "code")
    assert "no single point of failure came or went" in again.out and everything(database) == before


def test_the_first_key_that_a_node_has_names_it(database, cli):
    database.query(
        "CREATE (:Switch {ip: '10.0.0.1'})-[:R]->(:Hub)-[:R]->(:Machine {name: 'm', ip: '10.0.0.2'})"
    )
    keys = ("--key", "name", "--key", "ip")
    said = cli("run", "--from", "10.0.0.1", *keys).out
    hub = cli("explain", "m", "--json").json()["outages"]["hangs_on"][0]
    assert hub.lstrip("#").isdecimal()
    assert "10.0.0.1 (an origin): takes down 2" in said and f"{hub} (Hub): takes down 1" in said
    assert f"{hub} (Hub) and 10.0.0.1" in cli("explain", "m").out
    assert f"{hub} (Hub)" in cli("query", "outages").out
    assert cli("what-if", "--from", hub, "--fail", hub, "--json").json()["stops_working"] == ["m"]
    assert "matches no node" in cli("run", "--from", hub).err


def test_a_weight_of_minus_zero_is_zero(database):
    create(database, CHAIN, load=-0.0)
    assert run(origins="plant", weight="load").outages.worst[0].takes_down_weight == 0
