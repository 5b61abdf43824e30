"""Filters, directions and outages in a database: against brute force, against files, and over time."""

import csv
import json
import random
from pathlib import Path

import pytest

from tests import brute_force, outage_cases, real_graphs
from tests.integration.stored import by_name, create, everything, records, run, value, writes
from tests.small_graphs import cycle

GRID = """
    CREATE (f:Feeder {name: 'feeder'}), (a:Bus {name: 'a', load: 1}), (b:Bus {name: 'b', load: 2.5}),
        (c:Bus {name: 'c', load: 4}), (d:Bus {name: 'd'}), (p:Bus:Planned {name: 'planned', load: 8}),
        (a)-[:LINE]->(f), (a)-[:LINE]->(b), (c)-[:LINE]->(b), (c)-[:LINE {closed: false}]->(a),
        (c)-[:LINE {closed: true}]->(d), (d)-[:LINE]->(p), (p)-[:LINE]->(f)"""
MEANT = ["--two-way", "LINE", "--without", "[:LINE {closed: false}]", "--without", "(:Planned)"]
SUPPLY = ["--from", "(:Feeder)", "--weight", "load"]


@pytest.fixture
def grid(database):
    database.query(GRID)
    return database


def rows(cli, name, *flags):
    return [tuple(row.values()) for row in cli("query", name, "--json", *flags).json()]


def on_relationships(database, key):
    query = "MATCH (a)-[r]->(b) WHERE r[$key] IS NOT NULL RETURN a.name + b.name, r[$key]"
    return dict(database.query(query, {"key": key}))


def least_of(vertex):
    return (1, 2, 1, 0, 1)[vertex % 5]


def store_case(database, case, generator):
    """Some relationships are stored backwards, and among things that are to be left out."""
    nodes = [
        {"name": v, "origin": v in (case.origins or ()), "counted": v in (case.counted or ()), "w": weight}
        | {"least": least_of(v)}
        for v, weight in enumerate(case.weights or [1] * case.n)
    ]
    edges = []
    for place, edge in enumerate(case.edges):
        turned = generator.random() < 0.3
        ends = [edge.end, edge.start] if turned else [edge.start, edge.end]
        own = {"place": place, "need": edge.need, "both": edge.two_way, "turned": turned, "pool": edge.pool}
        edges.append([*ends, own])
    edges += [[0, case.n - 1, {"retired": 1, "pool": 0}], [0, "ghost", {}], ["ghost", case.n - 1, {}]]
    database.query("MATCH (n:N) DETACH DELETE n")
    database.query(
        "UNWIND $all AS one CREATE (n:N) SET n = one", {"all": [*nodes, {"name": "ghost", "origin": True}]}
    )
    relate = "MATCH (a:N {name: one[0]}), (b:N {name: one[1]}) CREATE (a)-[r:R]->(b) SET r = one[2]"
    database.query(f"UNWIND $all AS one {relate}", {"all": edges})


@pytest.mark.both_servers
def test_random_questions_are_stored_as_the_definitions_say(database, cli):
    generator = random.Random(0)
    for case in outage_cases.random_cases(20, seed=5):
        if case.origins == set():
            continue
        fed_by_a_ghost = {0 if case.inward else case.n - 1} if case.links(case.edges) else set()
        may_assemble = set(range(case.n)) - fed_by_a_ghost if case.may_assemble is None else set()
        case = case._replace(
            least={pool: least_of(pool[0]) for pool in case.pools}, may_assemble=may_assemble
        )
        store_case(database, case, generator)
        asked = {
            "only": "(n WHERE n.name >= 0)",
            "without": "[r WHERE r.retired > 0]",
            "reverse": "[{turned: true}]",
            "two_way": "[{both: true}]",
            "needs": "[{need: true}]",
            "needs_any": "[r WHERE r.pool >= 0]",
            "pool_by": "pool",
            "at_least": "least",
            "no_assemblies": not may_assemble,
            "destinations" if case.inward else "origins": ["({origin: true})"] if case.origins else [],
            "count": [] if case.counted is None else "({counted: true})",
            "weight": "w",
        }
        run(**asked, batch_size=4)
        nodes, relationships = (
            [
                held
                for *_, held in entities.values()
                if any(key.startswith("vcc_") or key == "place" for key in held)
            ]
            for entities in everything(database)
        )
        nodes.sort(key=lambda held: held["name"])
        relationships.sort(key=lambda held: held["place"])
        right = outage_cases.as_lists(case._replace(weights=case.weights or [1] * case.n).outages())
        for name in ("works", "takes_down", "takes_down_weight", "hangs_on"):
            assert [held[f"vcc_{name}"] for held in nodes] == right[name], case
        links = zip(right["edge_takes_down"], right["edge_takes_down_weight"], strict=True)
        assert [
            (held.get("vcc_takes_down"), held.get("vcc_takes_down_weight")) for held in relationships
        ] == [link if link[0] else (None, None) for link in links]
        edges = [(one.start, one.end, *[brute_force.TWO_WAY] * one.two_way) for one in case.edges]
        assert [held.get("vcc_cut_off", 0) for held in nodes] == list(brute_force.impact(case.n, edges)[1])
        bridges = [
            (held["place"], held["vcc_pieces"], held["vcc_cut_off"])
            for held in relationships
            if "vcc_bridge" in held
        ]
        assert bridges == list(zip(*brute_force.bridge_impact(case.n, edges), strict=True))
        assert (cli("verify").status, writes(run(**asked, method="dominator-tree"))) == (0, (0, 0))


@pytest.mark.parametrize("name", ["water", "power", "packages", "services", "bicycles"])
def test_the_figures_of_real_fields_come_from_the_file_and_from_the_database(database, cli, name):
    file = real_graphs.path_of(f"../fields/{name}.jsonl.gz")
    right = json.loads(file.with_name("expected.json").read_text())[file.name]
    flags, worst = right.pop("flags"), right.pop("worst")

    def check(summary, nodes, links):
        def total(entities, key):
            return sum(float(held.get(key) or 0) for held in entities)

        figures = summary | summary["outages"] | {"components_2": summary["components"]["2"]}
        figures |= {
            f"{key}_sum": total(nodes, key) for key in ("takes_down", "takes_down_weight", "hangs_on")
        }
        figures["links_takes_down_sum"] = total(links, "takes_down")
        assert {key: figures[key] for key in right} == pytest.approx(right)
        assert {
            one["name"]: one["takes_down"] for one in summary["outages"]["worst"][:2]
        }.items() <= worst.items()

    summary = cli("analyze", file, *flags, "--json", "--output", ".").json()
    check(
        summary,
        *(
            list(csv.DictReader(Path(f"{table}.csv").read_text().splitlines()))
            for table in ("nodes", "relationships")
        ),
    )
    assert cli("load", file).status == 0
    summary = cli("run", *flags, "--json").json()
    stored = (
        [{key.removeprefix("vcc_"): one for key, one in held.items()} for *_, held in entities.values()]
        for entities in everything(database)
    )
    check(summary, *stored)
    assert cli("verify", "--json").json() | {"scope": "", "asked": []} == {
        "ok": True,
        "prefix": "vcc",
        "scope": "",
        "asked": [],
        "caveats": [],
        "nodes": right["nodes"],
        "relationships": right["relationships"],
        "problems": [],
        "notes": [],
    }


@pytest.mark.both_servers
def test_the_queries_see_the_graph_of_the_last_run(grid, cli):
    assert cli("run", *MEANT, *SUPPLY).status == 0
    assert rows(cli, "outages") == [
        ("feeder", 4, 7.5, True),
        ("a", 3, 6.5, False),
        ("b", 2, 4, False),
        ("c", 1, 0, False),
    ]
    assert rows(cli, "link-outages", "--param", "limit=2") == [
        ("a", "LINE", "feeder", 4, 7.5),
        ("a", "LINE", "b", 3, 6.5),
    ]
    assert rows(cli, "most-exposed")[0] == ("d", 4, False)
    assert rows(cli, "bridges")[:2] == [("a", "LINE", "b", 2, 2), ("c", "LINE", "b", 2, 2)]
    assert rows(cli, "redundant-relationships") == rows(cli, "not-working") == []
    assert [row[0] for row in rows(cli, "outages", "--only", "(n WHERE n.load > 2)")] == ["b", "c"]

    grid.query("MATCH (a {name: 'a'}), (b {name: 'b'}) CREATE (b)-[:LINE]->(a)")
    cli("run", *MEANT)
    assert [{row[0], row[2]} for row in rows(cli, "redundant-relationships")] == [{"a", "b"}]
    refused = cli("query", "outages")
    assert (refused.status, "Run with --from" in refused.err) == (2, True)


def test_a_changed_property_is_a_changed_graph(grid, cli):
    flags = ["run", *MEANT, *SUPPLY, "--fail-on-new", "--metrics-file", "vcc.prom", "--json"]
    cli(*flags)
    grid.query("MATCH (n {name: 'd'}) SET n.load = 10")
    assert cli("verify").status == 1
    assert (cli(*flags).status, by_name(grid, "vcc_takes_down_weight")["c"]) == (0, 10)

    grid.query("MATCH ()-[r {closed: false}]->() SET r.closed = true")
    gone = cli(*flags).json()["changes"]
    assert gone["gone_nodes_that_take_down"] == {"count": 1, "names": ["b"]}
    assert sorted(gone["gone_links_that_take_down"]["names"]) == ["a -> b", "c -> b"]

    grid.query("MATCH ({name: 'a'})-[r]->({name: 'b'}) SET r.closed = false")
    grid.query("MATCH (n {name: 'd'}) SET n:Planned")
    outcome = cli(*flags)
    assert (outcome.status, "2 new links that take nodes down" in outcome.err) == (4, True)
    assert 'changes{kind="new_links_that_take_down",prefix="vcc"} 2.0' in Path("vcc.prom").read_text()
    assert 'nodes_that_take_down{prefix="vcc"} 3.0' in Path("vcc.prom").read_text()
    assert on_relationships(grid, "vcc_bridge").keys() == {"afeeder", "ca", "cb"}
    assert value(grid, "MATCH (n {name: 'd'}) RETURN size(keys(n))") == 2
    assert cli("verify").status == 0

    cli("run", *MEANT)
    assert (set(by_name(grid, "vcc_works").values()), on_relationships(grid, "vcc_takes_down")) == (
        {None},
        {},
    )


def test_without_a_question_it_says_first_what_it_did_not_examine(database, cli):
    create(database, [("plant", "a"), ("a", "b"), ("a", "c")], type="`MY PIPE`")
    first, _, *advice = cli("run").out.splitlines()[:5]
    assert first.split(None, 2) == ["Not", "examined", "4 of 4 nodes and 3 relationships lie on no cycle."]
    assert [line[24:].partition("   ")[0] for line in advice] == [
        "--from plant",
        "--needs '[:`MY PIPE`]'",
        "--two-way '[:`MY PIPE`]'",
    ]
    assert cli("run").out.startswith("Not examined")
    assert rows(cli, "redundant-relationships") == []
    assert cli("run", "--from", "plant").out.startswith("Graph")


def test_what_does_not_work_and_partitions_without_an_origin_are_warned_of(database, cli):
    create(database, [("a", "b"), ("lost", "b")], tenant=1)
    create(database, [("x", "y")], tenant=2)
    for size in (1, 100):
        outcome = cli("run", "--from", "a", "--partition-by", "tenant", "--batch-size", size, "--json")
        assert "3 nodes do not work even with nothing failed: " in outcome.err
        assert "1 partition has no node that matches --from" in outcome.err
        assert {one["name"] for one in outcome.json()["outages"]["not_working"]} == {"lost", "x", "y"}
    assert [name for name, _ in rows(cli, "not-working")] == ["lost", "x", "y"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--from", "feedr"], "The nearest: feeder"),
        (["--from", "Feeder"], "write '(:Feeder)'"),
        (["--to", "(:Feder)"], "There is no label Feder. The nearest: Feeder"),
        (["--from", "planned", "--without", "(:Planned)"], "matches no node in the scope"),
        (["--from", "a", "--weight", "lod"], "The nearest: load"),
        (["--from", "a", "--weight", "name"], "The name of feeder is negative, NaN, infinite or no number"),
        (["--only", "({vcc_articulation: true})"], "The run itself writes vcc_articulation"),
        (["--from", "a", "--to", "b"], "not both"),
        (["--count", "(:Bus)"], "--from, --to or --needs"),
        (["--only", "Bus"], "(:Bus)"),
    ],
)
def test_a_bad_question_is_refused_and_leaves_nothing(grid, cli, flags, message):
    before = everything(grid)
    outcome = cli("run", *flags)
    assert (outcome.status, everything(grid), records(grid)) == (2, before, [])
    assert message in outcome.err


@pytest.mark.parametrize("weight", ["-1", "0.0 / 0.0", "1.0 / 0.0", "true", "[1]"])
def test_a_refused_run_leaves_the_last_one_in_force(grid, cli, weight):
    cli("run", *MEANT)
    grid.query(f"MATCH (n {{name: 'b'}}) SET n.load = {weight}")
    assert "The load of b is" in cli("run", *SUPPLY).err
    assert cli("verify").status == 0


def test_other_patterns_that_match_nothing_are_warned_of(grid, cli):
    outcome = cli("run", "--two-way", "LIEN", "--without", "({lod: 1})", "--from", "a", "--weight", "closed")
    assert (outcome.status, "has a closed above 0" in outcome.err) == (0, True)
    assert (
        "--two-way LIEN matches no relationship in the scope. There is no type LIEN. The nearest: LINE"
        in outcome.err
    )
    assert "There is no property lod. The nearest: load" in outcome.err


def test_a_users_own_impact_on_a_relationship_stays_and_the_run_goes_on_without_ours(database, cli):
    create(database, cycle("ab"), label="Elsewhere")
    run(prefix="other")
    create(database, [], nodes=["alone"])
    run(labels=["N"])  # It has no bridge, so it writes neither name.
    create(database, cycle("xyz"))
    database.query("MATCH (a)-[r]->() WHERE a.name IN ['a', 'x'] SET r.vcc_cut_off = 'mine'")
    for _ in range(2):
        outcome = cli("run", "--label", "N")
        assert (outcome.status, "goes on without the impact of bridges" in outcome.err) == (0, True)
        assert (cli("verify").status, on_relationships(database, "vcc_pieces")) == (0, {})
    assert rows(cli, "bridges")[0] == ("x", "R", "y", None, None)
    assert on_relationships(database, "vcc_cut_off") == {"ab": "mine", "xy": "mine"}

    database.query("MATCH ()-[r]->() REMOVE r.vcc_cut_off")
    run(labels=["N"])
    assert on_relationships(database, "vcc_cut_off") == {"xy": 2, "yz": 2, "zx": 2}


@pytest.mark.parametrize(
    "mine", ["(x:Planned) SET x.vcc_takes_down", "()-[x {closed: false}]->() SET x.vcc_takes_down"]
)
def test_a_users_own_property_stops_a_question_and_outlasts_a_cleaning(grid, cli, mine):
    grid.query(f"MATCH {mine} = 'mine'")
    before = everything(grid)
    assert cli("run", *MEANT).status == 0
    labelled = everything(grid)
    outcome = cli("run", *MEANT, *SUPPLY)
    assert (outcome.status, "already has vcc_takes_down" in outcome.err, everything(grid)) == (
        2,
        True,
        labelled,
    )
    assert (cli("clean", "--yes").status, everything(grid)) == (0, before)


@pytest.mark.both_servers
def test_a_query_never_passes_the_last_runs_values_off_for_those_of_other_flags(grid, cli):
    run()
    assert "did not examine what lies on no cycle: 6 nodes and 7 relationships" in cli("query", "bridges").err
    assert "did not have this --two-way" in cli("query", "bridges", "--two-way", "[]").err

    cli("run", *MEANT, *SUPPLY)
    for flags in (["--from", "b"], ["--to", "(:Feeder)"], ["--weight", "closed"], ["--reverse", "LINE"]):
        outcome = cli("query", "outages", *flags)
        assert (outcome.status, f"did not have this {flags[0]}" in outcome.err) == (2, True)
    same = cli("query", "outages", *MEANT[2:], *SUPPLY, "--two-way", "[:LINE]")
    assert (same.status, same.err, cli("query", "bridges", "--from", "b").status) == (0, "", 0)

    narrowed = cli("query", "redundant-relationships", "--without", "(:Planned)", "--json")
    assert (narrowed.json(), "only picks among the rows" in narrowed.err) == ([], True)
    assert (
        grid.query(
            cli("query", "redundant-relationships", "--show", "--without", "(:Planned)").out,
            {"kind": "strong", "between_sccs": True},
        )
        == []
    )


@pytest.mark.both_servers
def test_a_need_is_not_redundant_and_a_users_own_weight_is_not_ours(database, cli):
    create(database, cycle("abc"), vcc_takes_down_weight="mine")
    create(database, [("a", "c")], type="NEEDS")
    database.query("MATCH ()-[r]->() SET r.vcc_takes_down_weight = 'mine'")
    run()
    assert rows(cli, "redundant-relationships") == [("a", "NEEDS", "c", True)]
    run(needs="NEEDS", origins="a")
    assert rows(cli, "redundant-relationships") == []
    assert {row[2] for row in rows(cli, "outages")} == {row[4] for row in rows(cli, "link-outages")} == {None}


def test_a_new_point_is_news_though_it_was_cloned_with_its_labels(database, cli):
    create(database, cycle("ab") + cycle("bc"))
    run()
    database.query("MATCH (b {name: 'b'}) CREATE (clone:N) SET clone = properties(b), clone.name = 'y'")
    create(database, 2 * (cycle("xy") + cycle("yz")))
    outcome = cli("run", "--fail-on-new")
    assert (outcome.status, "1 new articulation point and 0 new bridges" in outcome.err) == (4, True)


def test_an_edited_record_is_never_run_as_cypher_and_a_note_on_it_does_no_harm(grid, cli):
    summary = run(origins="feeder", weight="load")
    both = summary.plus(summary)
    assert (both.nodes, both.outages.weight, both.model_extra) == (12, "load", {})
    before = everything(grid)
    grid.query("MATCH (run:VccRun) SET run.new_ticket = 'OPS-1'")
    assert cli("verify").status == 0
    grid.query("MATCH (run:VccRun) SET run.only = ['(n) DETACH DELETE n //']")
    for command in (["verify"], ["status"], ["query", "bridges"], ["explain", "a"]):
        assert f"{summary.run_id!r} holds a pattern that no run wrote" in cli(*command).err
    assert everything(grid) == before


def test_origins_that_have_gone_since_the_last_run_are_warned_of(grid, cli):
    run(origins="feeder", two_way="LINE")
    assert "matches no node" not in cli("what-if", "--fail", "a").err
    grid.query("MATCH (n:Feeder) SET n.name = 'feeder 2'")
    assert "The last run's --from feeder matches no node" in cli("what-if", "--fail", "a").err
    assert cli("verify").status == 1


@pytest.mark.both_servers
def test_advice_names_nothing_that_is_filtered_out_or_that_a_run_wrote(grid, cli):
    advice = run(without="(:Feeder)").off_cycles.to_try
    assert [one.flags for one in advice] == [
        "--from '(:Planned)'",
        "--needs LINE",
        "--two-way LINE",
        "--mirrored LINE",
    ]
    for typo in ("nope", "vcc_sc"):
        refusal = cli("run", "--from", "a", "--weight", typo).err
        assert f"no property {typo!r}" in refusal
        assert not {"'nodes'", "'vcc_scc'", "certificates"} & set(
            refusal.replace("?", "").replace(",", "").split()
        )


def test_the_estimate_of_memory_counts_the_threads_that_follow_needs(grid):
    plain, one, many = (
        run(dry_run=True, **asked).estimated_memory_bytes
        for asked in ({"origins": "a"}, {"needs": "[]", "threads": 1}, {"needs": "[]", "threads": 64})
    )
    assert (one - plain, many - plain) == (6 * 100, 6 * 800)
