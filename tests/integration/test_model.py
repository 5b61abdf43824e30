"""The model is the one that the user sees, in a file and in Neo4j alike."""

import gzip
import json
import random
from itertools import permutations
from pathlib import Path

import igraph
import pytest

import vcc_graphdb as vcc
from tests import real_graphs
from tests.integration.stored import by_name, everything, keywords_of, run, writes


def export(relationships, **nodes):
    """A file as APOC writes it. A relationship is start, type, end and perhaps properties."""
    names = dict.fromkeys([*nodes, *(one[end] for one in relationships for end in (0, 2))])
    rows = []
    for name in names:
        own = {"name": name} | nodes.get(name, {})
        rows.append({"type": "node", "id": name, "labels": own.pop("labels", ["N"]), "properties": own})
    for number, (start, kind, end, *own) in enumerate(relationships):
        ends = {"start": {"id": start}, "end": {"id": end}}
        rows.append(
            {"type": "relationship", "id": str(number), "label": kind, "properties": dict(*own)} | ends
        )
    Path("graph.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return "graph.jsonl"


@pytest.fixture(params=["file", "neo4j"])
def asking(request, database, cli):
    """Takes a file, and gives a function that runs a command on it. `run` is `analyze` for a file."""

    def of(path):
        if request.param == "neo4j":
            assert cli("load", path).status == 0
            return cli
        return lambda command, *words: (
            cli("analyze", path, *words) if command == "run" else cli(command, "--file", path, *words)
        )

    return of


WATER = [("well", "PIPE", "pump", {"open": False}), ("pump", "PIPE", "town"), ("pump", "NEEDS", "grid")]
OF_WATER = ("--from", "well", "--from", "grid", "--needs", "NEEDS")


@pytest.mark.parametrize(
    ("flags", "down"),
    [
        (["--from", "well", "--without", "[{open: false}]"], ["pump", "town"]),
        (["--from", "well", "--only", "[r WHERE r.open IS NULL]"], ["pump", "town"]),
        (["--without", "({name: 'well'})"], ["pump", "town"]),
        (["--from", "well", "--without", "[:PIPE]"], ["town"]),
        (["--from", "well", "--without", "[{open: false}]", "--reverse", "[{open: false}]"], []),
    ],
)
def test_no_filter_makes_an_assembly(asking, flags, down):
    summary = asking(export(WATER))("run", "--from", "grid", "--needs", "NEEDS", *flags, "--json").json()
    assert sorted(node["name"] for node in summary["outages"]["not_working"]) == down


def test_an_assembly_is_named_is_news_and_can_be_turned_off(database, cli):
    cli("load", export(WATER))
    assert "assembl" not in cli("run", *OF_WATER).out
    database.query("MATCH ()-[r {open: false}]->() DELETE r")
    outcome = cli("run", "--again", "--fail-on", "new")
    assert outcome.status == 4 and "1 new assembly, which requires no route: pump" in outcome.out
    assert "1 node is an assembly: pump" in cli("explain", "town").out
    assert cli("run", "--again", "--no-assemblies", "--json").json()["outages"]["works"] == 2
    assert cli("verify").status == 0
    assert cli("explain", "town", "--assemblies", "--json").json()["outages"]["works"]


def test_a_cut_leads_with_what_needs_make_fatal(asking):
    links = [
        ("net", "a"),
        ("net", "b"),
        ("a", "app"),
        ("b", "app"),
        ("net", "psu"),
        ("mine", "mill"),
        ("mill", "chain"),
    ]
    needs = [("a", "psu"), ("b", "psu"), ("bicycle", "chain")]
    ask = asking(export([(a, kind, b) for kind, some in (("R", links), ("NEEDS", needs)) for a, b in some]))
    bicycle = ask("cut", "--from", "mine", "--to", "bicycle", "--needs", "NEEDS").out
    assert bicycle.startswith("With needs counted, 2 nodes each alone stop bicycle: chain and mill.")
    assert "nothing to cut" not in bicycle and "a cut of routes only" in bicycle
    app = ("cut", "--from", "net", "--to", "app", "--needs", "NEEDS")
    assert "1 node alone stops app: psu" in ask(*app).out and "no fewer will do" not in ask(*app).out
    reply = ask(*app, "--keep", "psu", "--json").json()
    assert (reply["cost"], reply["fatal_nodes"], reply["fatal_pair"]) == (2, [], ["a", "b"])
    assert (
        "does not work even with nothing failed"
        in ask("cut", "--from", "mine", "--to", "app", "--needs", "NEEDS").out
    )


def test_what_is_needed_but_has_no_link_is_offered_as_an_origin(asking):
    ask = asking(export([("net", "R", "server"), ("server", "NEEDS", "rack")], rack={"labels": ["Rack"]}))
    flags = ("--from", "net", "--needs", "NEEDS")
    assert "add --from '(:Rack)'" in ask("run", *flags).err
    assert "add --from '(:Rack)'" in ask("explain", "server", *flags).out


def test_an_added_link_is_one_way_unless_it_is_two_way(asking):
    ask = asking(export([("hub", "R", "a"), ("a", "R", "b")]))
    flags = ("--two-way", "[]", "--from", "hub")
    one_way = ask("what-if", "--add", "b", "hub", *flags).out
    assert "--add-two-way b hub" in one_way
    assert ask("what-if", "--add-two-way", "b", "hub", *flags, "--json").json()[
        "gone_nodes_that_take_down"
    ] == ["a"]
    assert ask("what-if", "--add-two-way", "b", "hub", *flags).out.startswith("With b ↔ hub added")


def test_origins_and_uncounted_nodes_are_counted_apart(asking):
    ring = [("hub", "R", "a"), ("a", "R", "b"), ("b", "R", "hub")]
    ask = asking(export(ring, port={"labels": ["Port"]}, a={"load": 47}, b={"load": 53}))
    flags = ("--two-way", "R", "--from", "hub", "--count", "(:N)", "--weight", "load")
    summary = ask("run", *flags)
    assert (
        "0 nodes and 0 links, beside 1 origin" in summary.out and "not work" not in summary.out + summary.err
    )
    explained = ask("explain", "a", *flags).out
    assert "the whole loss is load 47 (47% of all)" in explained
    assert all(
        "Only single failures" in said and "`pairs`" in said and "--fails-together" in said
        for said in (summary.out, explained)
    )


def test_a_cable_that_is_stored_twice_is_one_thing(asking):
    twice = [(a, "CABLE", b) for one in [("hub", "a"), ("a", "b"), ("a", "b")] for a, b in (one, one[::-1])]
    ask = asking(export([*twice, ("b", "CABLE", "c"), ("c", "RADIO", "b"), ("c", "CABLE", "c")]))
    summary = ask("run", "--mirrored", "[]", "--from", "hub", "--json").json()
    assert (
        summary["relationships"],
        summary["strong_bridges"],
        summary["outages"]["links_that_take_down"],
    ) == (6, 3, 2)
    assert "--mirrored CABLE instead" in ask("run", "--two-way", "CABLE", "--without", "({name: 'c'})").err


def test_values_stay_on_one_of_a_mirrored_pair(database, cli):
    cli("load", export([("a", "R", "b"), ("c", "R", "b"), ("b", "R", "c")]))
    run()
    held = "MATCH ()-[r]->() WHERE r.vcc_bridge RETURN count(r)"
    assert cli("verify", "--mirrored", "R").status == 1
    run(mirrored="R")
    assert database.query(held)[0][0] == 1
    database.query(
        "MATCH (a)-[r]->(b) WHERE a.name <> 'a' AND r.vcc_bridge IS NULL DELETE r CREATE (a)-[:R]->(b)"
    )
    assert (writes(run(again=True)), cli("verify").status) == ((0, 0), 0)
    assert cli("query", "redundant-relationships", "--json").json() == []


@pytest.mark.parametrize("seed", range(3))
def test_an_undirected_file_has_the_points_and_bridges_of_igraph(database, cli, seed):
    chance = random.Random(seed)
    edges = [(chance.randrange(25), chance.randrange(25)) for _ in range(32)]
    Path("graph.dot").write_text("graph {" + "".join(f"n{a} -- n{b};" for a, b in edges) + "}")
    peer = igraph.Graph(edges)
    assert "run with --mirrored '[]'" in cli("load", "graph.dot").out
    for summary in (
        cli("analyze", "graph.dot", "--json").json(),
        cli("run", "--mirrored", "[]", "--json").json(),
    ):
        found = summary["relationships"], summary["strong_articulation_points"], summary["strong_bridges"]
        assert found == (len(edges), len(peer.articulation_points()), len(peer.bridges()))


def test_load_names_only_a_mirror_that_asks_the_files_question(database, cli):
    rows = "source,target,kind,type\na,b,CABLE,Undirected\nb,c,{0},Directed\nc,b,{0},Directed\n"
    for kind, patterns in (("RADIO", ["CABLE"]), ("CABLE", [])):
        Path("mixed.csv").write_text(rows.format(kind))
        assert cli("load", "mixed.csv", "--type-column", "kind", "--json").json()["mirrored"] == patterns


CLUSTER = [("app", "USES", name) for name in ("db-1", "db-2", "cache", "dns")] + [
    ("db-1", "VOTES", f"v{n}") for n in (1, 2, 3)
]
ROLES = {
    "db-1": {"role": "db", "zone": "a"},
    "db-2": {"role": "db", "zone": ["b", "c"]},
    "cache": {"role": "cache"},
}
VOTERS = {"v1": {"zone": "b"}, "v2": {"zone": "b"}}
POOLS = ("--needs-any", "[]", "--needs-most", "VOTES", "--pool-by", "role")


def test_pools_by_role_and_rule(asking):
    ask = asking(export([(*one, {"role": "voter"} if one[1] == "VOTES" else {}) for one in CLUSTER], **ROLES))
    assert sorted(ask("explain", "app", *POOLS, "--json").json()["outages"]["hangs_on"]) == ["cache", "dns"]
    assert "Without --pool-by, all ends" in ask("explain", "app", *POOLS[:4]).out
    said = ask("explain", "db-1", *POOLS).out
    assert (
        "needs 2 of v1, v2 and v3, and can lose 1 more" in said
        and "app, with just the 1 that it needs: db-2" in said
    )
    lost = ask("what-if", "--fail", "v1", "--sever", "db-1", "v2", *POOLS).out
    assert "db-1 has 1 of the 2 that it needs: v1 is down, and it has lost its relationship to v2" in lost


@pytest.mark.parametrize(
    ("own", "of_start", "outcome"),
    [(None, None, []), (None, 2, ["a", "b"]), (1, 2, []), (2.0, 0, ["a", "b"]), (3, None, "has 2 of the 3"),
     (-1, None, "of top → a is -1"), (None, 1.5, "of top is 1.5"), ("2", None, "whole numbers")],
)  # fmt: skip
def test_at_least(asking, own, of_start, outcome):
    least = [{} if value is None else {"least": value} for value in (own, of_start)]
    ask = asking(
        export(
            [("top", "R", "a", least[0]), ("top", "R", "b"), ("top", "R", "b")], top=least[1], b={"least": 1}
        )
    )
    command = ("explain", "top", "--needs-any", "R", "--at-least", "least")
    if isinstance(outcome, list):
        assert sorted(ask(*command, "--json").json()["outages"]["hangs_on"]) == outcome
    else:
        assert outcome in (said := ask(*command)).out + said.err


@pytest.mark.both_servers
def test_shared_risks_are_stored_noticed_verified_and_removed(database, cli):
    cli("load", export(CLUSTER, **ROLES, **VOTERS))
    flags = ("--needs-any", "(:N)-[:USES]->(n WHERE n.role = 'db')", "--needs-most", "VOTES")
    assert "zone=b: takes down 2 nodes; 2 only together" in cli("run", *flags, "--fails-together", "zone").out
    held = {name: risks for name, risks in by_name(database, "vcc_hangs_on_risks").items() if risks}
    assert held == {"app": ["zone=b"], "db-1": ["zone=b"]}
    assert cli("query", "shared-risks", "--json").json() == [
        {"risk": "zone=b", "nodes": 2, "some": ["app", "db-1"]}
    ]
    assert cli("explain", "app", "--json").json()["outages"]["hangs_on_risks"] == ["zone=b"]
    assert cli("what-if", "--fail-risk", "zone=b", "--json").json()["stops_working"] == ["app", "db-1"]
    assert "The nearest: zone=" in cli("what-if", "--fail-risk", "zone=d").err
    assert (writes(run(again=True)), cli("verify").status) == ((0, 0), 0)

    database.query("MATCH ()-[r:USES]->({role: 'db'}) SET r.zone = date('2020-01-02')")
    assert "vcc_hangs_on_risks" in cli("verify").out
    outcome = cli("run", "--again", "--fail-on-new", "--metrics-file", "metrics")
    assert outcome.status == 4 and "1 node newly hangs on a shared risk: app" in outcome.out
    assert 'risks_that_take_down{prefix="vcc"} 2.0' in Path("metrics").read_text()
    right = everything(database)
    for damage in (["zone=b", "zone=2020-01-02"], [], 7):
        database.query("MATCH (n {name: 'app'}) SET n.vcc_hangs_on_risks = $damage", {"damage": damage})
        assert (cli("verify").status, writes(run(again=True)), everything(database)) == (1, (1, 0), right)
    assert "erases shared risks" in cli("run", *flags).err
    assert not any(by_name(database, "vcc_hangs_on_risks").values())


def test_a_changed_number_is_noticed(database, cli):
    cli("load", export([("top", "R", "a"), ("top", "R", "b")], top={"least": 1}))
    run(needs_any="R", at_least="least")
    database.query("MATCH (n {name: 'top'}) SET n.least = 2")
    assert cli("verify").status == 1
    assert run(again=True).changes.new_nodes_that_take_down.names == ("a", "b")


def test_the_name_of_the_risks_is_not_ours_until_we_write_it(database, cli):
    cli("load", export([("app", "R", "db")], db={"zone": "a"}))
    database.query("MATCH (n {name: 'db'}) SET n.vcc_hangs_on_risks = 'theirs'")
    run(needs="R")
    assert "already has vcc_hangs_on_risks" in cli("run", "--again", "--fails-together", "zone").err
    assert cli("clean", "--yes").status == 0 and by_name(database, "vcc_hangs_on_risks")["db"] == "theirs"


def test_risks_add_up_over_partitions_and_too_many_are_refused_before_a_write(database, cli):
    database.query("UNWIND range(1, 30) AS team CREATE (:N {team: team})-[:R]->(:N {team: team, zone: 'a'})")
    [risk] = run(needs="R", partition_by="team", fails_together="zone", batch_size=1).risks.worst
    assert (risk.name, risk.nodes, risk.takes_down) == ("zone=a", 30, 30)
    database.query("""UNWIND range(1, 600) AS zone CREATE (n:N {team: 0, zone: zone}) WITH collect(n) AS all
        UNWIND range(1, 599) AS i WITH all[i - 1] AS a, all[i] AS b CREATE (a)-[:R]->(b)""")
    before = everything(database)
    refusal = cli("run", "--again", "--prefix", "vcc", "--batch-size", 1, "--k", 3)
    assert (refusal.status, everything(database)) == (
        2,
        before,
    ) and "Choose a property that many share" in refusal.err


@pytest.mark.parametrize("name", ["germany", "cogent", "cloud", "baobab2", "chinese", "edf9202", "isp9601"])
def test_networks_that_were_built_to_survive_a_failure(asking, name):
    path = real_graphs.path_of(f"../redundant/{name}.jsonl.gz")
    expected = json.loads(path.with_name("expected.json").read_text())[path.name]
    ask, flags = asking(path), expected["flags"]
    summary = ask("run", *flags, "--json").json()
    network = vcc.Network(*([] if summary["prefix"] else [path]), **keywords_of(flags))
    nodes = network.nodes().to_pydict()
    found = summary["outages"] | {
        "nodes": summary["nodes"],
        "takes_down_sum": sum(nodes["takes_down"]),
        "hangs_on_sum": sum(nodes["hangs_on"]),
    }
    events = {
        row["properties"]["name"]
        for row in map(json.loads, gzip.decompress(path.read_bytes()).splitlines())
        if "Event" in row.get("labels", ())
    }
    found["events_that_take_down"] = sum(
        bool(count) for node, count in zip(nodes["name"], nodes["takes_down"], strict=True) if node in events
    )
    if summary["risks"]:
        found["risks"] = {
            row["name"]: [row["takes_down"], row["only_together"]]
            for row in network.risks().to_pylist()
            if row["takes_down"]
        }
    found["risks"], found["flags"], found["pairs"] = found.get("risks", {}), flags, {}
    for among, wanted in expected["pairs"].items():
        reply = ask("pairs", *flags, "--among", among, "--top", 0, "--json").json()
        together = [pair["only_together"] for pair in reply["pairs"]]
        figures = {"count": reply["count"], "only_together_sum": sum(together), "most": max(together)}
        if worst := wanted.pop("one_of_the_worst", None):
            assert any(
                pair["members"] in map(list, permutations(worst))
                for pair in reply["pairs"]
                if pair["only_together"] == max(together)
            )
        found["pairs"][among] = {key: figures[key] for key in wanted}
    assert {key: found[key] for key in expected} == expected
