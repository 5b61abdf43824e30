"""What a run stores, what it leaves alone, and what it says."""

import json

import pytest

from tests.integration.stored import (
    assert_right,
    by_name,
    create,
    everything,
    records,
    run,
    users_data,
    value,
    writes,
)
from tests.small_graphs import FIGURE_1, cycle, two_way
from vcc_graphdb.database.bolt import identity
from vcc_graphdb.database.runs.lease import KEPT_RECORDS
from vcc_graphdb.support.quoting import quote

ALL_CERTIFICATES = ("strong", "components", "coarsened")
TRIANGLES = two_way(cycle(["a", "b", "c"]) + cycle(["x", "y", "z"]))


@pytest.mark.both_servers
def test_figure_1_is_stored_and_recorded(database):
    create(database, [*FIGURE_1.edges, (0, 0), (0, 3)], note="mine")
    before = users_data(database)
    summary = run(k=[2, 3], certificates=ALL_CERTIFICATES)

    assert_right(database, k=(2, 3), certificates=ALL_CERTIFICATES)
    assert users_data(database) == before
    assert (summary.nodes, summary.relationships, summary.sccs) == (8, 20, 1)
    assert (summary.strong_articulation_points, summary.strong_bridges) == (5, 3)
    assert summary.components == {2: 2, 3: 0}
    assert (summary.worst_points[0].name, summary.changes) == ("0", None)
    [record] = records(database)
    assert (record["state"], record["format_version"], record["run_id"]) == ("finished", 3, summary.run_id)
    assert (record["components_2"], record["nodes_written"]) == (2, 8)
    for kind, size in summary.certificates.items():
        stored = value(database, f"MATCH ()-[r {{vcc_certificate_{kind}: true}}]->() RETURN count(r)")
        assert record[f"certificate_{kind}_edges"] == size.edges == stored
        assert record[f"certificate_{kind}_lower_bound"] == size.lower_bound <= stored
        assert record[f"certificate_{kind}_ratio"] == size.ratio


@pytest.mark.both_servers
def test_an_unchanged_graph_is_neither_analysed_nor_written(database, monkeypatch):
    create(database, FIGURE_1.edges)
    first, stored = run(), everything(database)
    assert writes(run(method="dominator-tree")) == (0, 0)
    assert writes(run()) == (0, 0)
    monkeypatch.delattr("vcc_graphdb.analysis.pipeline.analyze")
    again = run()
    assert writes(again) == (0, 0)
    assert everything(database) == stored
    assert (again.components, again.certificates) == (first.components, first.certificates)
    assert again.worst_points == first.worst_points


@pytest.mark.both_servers
def test_element_ids_serve_a_server_without_the_id_function(database, monkeypatch):
    monkeypatch.setattr(identity, "_PROBE", "RETURN no_such_function()")
    create(database, FIGURE_1.edges)
    assert identity.Identity.of_server(database).store
    run(labels=["N"])
    assert_right(database)
    database.query("MATCH (n {name: 1}) REMOVE n:N")
    run(labels=["N"])
    assert_right(database, labels=["N"])


@pytest.mark.both_servers
def test_what_is_outside_the_scope_gets_no_property(database):
    create(database, cycle(["a", "b"]), label="A")
    create(database, cycle(["b", "c"]), label="B", type="S")
    create(database, cycle(["c", "d"]), label="Other")
    create(database, cycle(["a", "c"]), type="OTHER")
    scope = {"labels": ["A", "B"], "types": ["R", "S"]}
    summary = run(**scope)
    assert (summary.nodes, summary.relationships) == (3, 4)
    assert_right(database, **scope)


@pytest.mark.both_servers
def test_old_values_go_when_a_path_closes_and_a_node_loses_its_label(database):
    create(database, two_way([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")]))
    run(labels=["N"])
    create(database, two_way([("d", "a")]))
    database.query("MATCH (n {name: 'e'}) REMOVE n:N")
    assert run(labels=["N"]).strong_articulation_points == 0
    assert_right(database, labels=["N"])


def test_flags_go_from_a_relationship_whose_ends_were_wiped(database):
    create(database, cycle(["a", "b"]) + cycle(["c", "d"]))
    run(labels=["N"])
    database.query("MATCH (n) WHERE n.name IN ['a', 'b'] SET n = {} REMOVE n:N")
    assert writes(run(labels=["N"])) == (0, 2)
    assert_right(database, labels=["N"])


def test_values_go_when_their_type_k_or_certificate_is_no_longer_asked_for(database):
    create(database, TRIANGLES)
    create(database, cycle(["a", "x"]), type="S")
    run(k=[2, 12], certificates=ALL_CERTIFICATES)
    run(types=["R"], k=[3], certificates=["components"])
    assert_right(database, types=["R"], k=[3], certificates=["components"])
    run(certificates=["none"])
    assert_right(database, certificates=[])


def test_a_label_that_has_emptied_is_no_misspelling(database):
    create(database, cycle(["a", "b"]))
    run(labels=["N"], types=["R"])
    database.query("MATCH (n:N) OPTIONAL MATCH (n)-[r]->() REMOVE n:N DELETE r")
    assert run(labels=["N"], types=["R"]).nodes == 0
    assert_right(database, labels=["N"])


@pytest.mark.both_servers
def test_no_nodes_and_isolated_nodes(database):
    assert (run().nodes, run().sccs) == (0, 0)
    create(database, [], nodes=["a", "b"])
    assert (run().nodes, run().sccs) == (2, 2)
    assert_right(database)


def test_an_edge_added_to_one_component_leaves_the_other_unwritten(database):
    create(database, TRIANGLES)
    run()
    before = by_name(database, "vcc_components_2"), by_name(database, "vcc_scc")
    create(database, two_way([("a", "d"), ("b", "d")]))
    assert run().nodes_written == 1
    for key, ids in zip(("vcc_components_2", "vcc_scc"), before, strict=True):
        assert by_name(database, key) == ids | {"d": ids["a"]}
    assert_right(database)


def test_the_largest_overlap_keeps_an_id_and_a_retired_one_stays_retired(database):
    create(database, cycle(["x", "y"]) + cycle(["a", "b", "c"]))
    run()
    apart = by_name(database, "vcc_scc")
    create(database, cycle(["a", "x"]), type="LINK")
    run()
    assert set(by_name(database, "vcc_scc").values()) == {apart["a"]}
    database.query("MATCH ()-[r:LINK]->() DELETE r")
    run()
    again = by_name(database, "vcc_scc")
    assert again["a"] == apart["a"]
    assert again["x"] not in apart.values()


@pytest.mark.both_servers
def test_tampered_values_of_any_type_are_repaired(database):
    create(database, FIGURE_1.edges)
    run()
    right = everything(database)
    junk = [
        "'text'",
        "-1",
        "1.0",
        "2^63",
        "9223372036854775807",
        "true",
        "[]",
        "['a']",
        "[1.0]",
        "date()",
        "null",
    ]
    for wrong in junk:
        database.query(
            f"""WITH {wrong} AS junk
                MATCH (a {{name: 0}}), (b {{name: 5}}), (c {{name: 6}}), ({{name: 1}})-[r]->()
                SET a.vcc_scc = junk, a.vcc_pieces = junk, b.vcc_components_2 = junk, b.vcc_cut_off = junk,
                    c.vcc_articulation = junk, r.vcc_bridge = junk, r.vcc_certificate_coarsened = junk"""
        )
        summary = run()
        assert everything(database) == right, wrong
        assert_right(database)
        assert writes(summary) == (3, 1)
        assert not summary.changes.any_new


def test_prefixes_and_lookalike_properties_live_side_by_side(database):
    mine = {"vcc_note": 1, "vcc_components_1": 2, "vcc_components_02": 3, "vcc_bridge": 4, "vcc_scc_old": 5}
    create(database, FIGURE_1.edges, **mine)
    database.query("MATCH ()-[r]->() SET r.vcc_scc = 1, r.vcc_certificate_mine = true")
    run(prefix="vcc_x", k=[3])
    others = users_data(database, "vcc")
    run()
    assert users_data(database, "vcc") == others
    assert_right(database)
    assert writes(run(prefix="vcc_x", k=[3])) == (0, 0)


@pytest.mark.both_servers
@pytest.mark.parametrize(
    "pattern", ["(x:Other) SET x.vcc_components_7 = 1", "()-[x]->() SET x.vcc_bridge = 'A1'"]
)
def test_a_first_run_stops_at_names_that_are_in_use(database, cli, pattern):
    create(database, cycle(["a", "b"]))
    create(database, [], nodes=["c"], label="Other")
    database.query(f"MATCH {pattern}")
    before = everything(database)
    for _ in range(2):
        outcome = cli("run", "--label", "N")
        assert outcome.status == 2
        assert "already has vcc_" in outcome.err
    assert cli("clean", "--yes").status == 0
    assert (everything(database), records(database)) == (before, [])


@pytest.mark.parametrize("command", [["run"], ["verify"], ["status"], ["clean", "--yes"]])
def test_a_newer_format_is_refused(database, cli, command):
    create(database, cycle(["a", "b"]))
    database.query("CREATE (:VccRun {prefix: 'vcc', format_version: 4})")
    outcome = cli(*command)
    assert outcome.status == 1
    assert "format 4" in outcome.err
    assert len(records(database)) == 1


@pytest.mark.both_servers
def test_any_name_stays_a_name(database):
    label, kind, key, part = "a`) DETACH DELETE n //", "DOM\\user \\u0060 {0}", "$key 'ü' {}", "x.y\n`"
    database.query(
        f"""CREATE (a:{quote(label)} {{{quote(key)}: 'A', {quote(part)}: 1}})-[:{quote(kind)}]->(b)
            CREATE (b)-[:{quote(kind)}]->(c)-[:{quote(kind)}]->(a)
            SET b:{quote(label)}, c:{quote(label)}, b.{quote(part)} = 1, c.{quote(part)} = 1"""
    )
    scope = {"labels": [label], "types": [kind], "partition_by": part}
    assert run(key=key, **scope).worst_points[0].name in {"A", *(f"#{n}" for n in everything(database)[0])}
    assert writes(run(key=key, **scope)) == (0, 0)
    assert_right(database, **scope)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--label", "servise"], "no label 'servise'. The nearest: Service"),
        (["--type", "calls"], "no relationship type 'calls'. The nearest: CALLS"),
        (["--label", "Zzz"], "Choose from Service."),
        (["--key", "nmae"], "no property 'nmae'"),
        (["--partition-by", "tenantt"], "no property 'tenantt'"),
        (["--partition-by", "vcc_scc"], "The run itself writes vcc_scc"),
        (["--label", "VccRun"], "never in scope"),
        (["--max-memory", "1MB"], "No graph would fit"),
    ],
)
def test_bad_input_is_refused_before_any_write(database, cli, flags, message):
    create(database, cycle(["a", "b"]), label="Service", type="CALLS")
    outcome = cli("run", *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert records(database) == []


def test_a_dry_run_counts_what_a_run_then_writes(database, cli):
    create(database, FIGURE_1.edges)
    before = everything(database)
    dry = cli("run", "--dry-run", "--json").json()
    assert "Memory estimate" in cli("run", "--dry-run").out
    assert (everything(database), records(database)) == (before, [])
    real = cli("run", "--json").json()
    assert (dry["nodes_written"], dry["relationships_written"]) == (0, 0)
    assert (dry["nodes_outdated"], dry["relationships_outdated"]) == (8, real["relationships_written"])
    assert dry["components"] == real["components"] == {"2": 2}
    assert real["seconds"].keys() == {"survey", "read", "analyse", "write", "sweep", "total"}


@pytest.mark.both_servers
def test_a_first_run_logs_its_phases_and_no_warning(database, cli):
    create(database, FIGURE_1.edges)
    outcome = cli("run", "--prefix", "fresh", "--log-format", "json")
    lines = [json.loads(line) for line in outcome.err.splitlines()]
    assert {line["level"] for line in lines} == {"info"}
    assert {"read: started", "write: started"} <= {line["message"] for line in lines}
    assert "Articulation points     5\n" in outcome.out
    assert "lower bound" in outcome.out


def test_what_came_and_went_is_named_and_can_stop_a_pipeline(database, cli):
    create(database, two_way([*cycle(["a", "b", "c"]), ("c", "d"), ("d", "e"), ("e", "f")]))
    assert cli("run", "--fail-on-new", "--label", "N").status == 0
    database.query("MATCH (e {name: 'e'}), (d {name: 'd'}) DETACH DELETE e REMOVE d:N")
    gone = cli("run", "--fail-on-new", "--label", "N", "--json")
    assert gone.status == 0
    assert gone.json()["changes"]["gone_articulation_points"] == {"count": 3, "names": ["c", "d"]}
    assert gone.json()["changes"]["gone_bridges"]["count"] == 6

    create(database, cycle(["a", "g"]))
    assert cli("run", "--fail-on-new", "--label", "N", "--dry-run").status == 4
    new = cli("run", "--fail-on-new", "--label", "N")
    assert new.status == 4
    assert "1 new articulation point: a\n" in new.out
    assert "a -> g" in new.out
    last = records(database)[-1]
    assert (last["state"], last["new_articulation_points"], last["new_bridges"]) == ("finished", 1, 2)
    assert cli("run", "--fail-on-new", "--label", "N").status == 0


def test_the_history_is_bounded(database):
    create(database, cycle(["a", "b"]))
    for _ in range(KEPT_RECORDS + 2):
        run()
    assert [record["number"] for record in records(database)] == list(range(3, KEPT_RECORDS + 3))
