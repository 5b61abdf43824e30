"""`explain`, `what-if` and `cut` on files, as a user types them."""

import json
import random
import shlex
import subprocess
import threading
from itertools import combinations, pairwise
from pathlib import Path

import pytest

from tests.real_graphs import path_of
from vcc_graphdb import sample
from vcc_graphdb.analysis import pipeline
from vcc_graphdb.report.replies import explain as node_reply

SHOP = ("--file", sample.FILE)


def write_graph(relationships, nodes=()):
    """Each relationship is (start, end), with a type and properties if it likes. Returns the flag."""
    nodes = {name: {} for row in relationships for name in row[:2]} | dict(nodes)
    records = [
        {"type": "node", "id": name, "labels": ["N"], "properties": {"name": name, **properties}}
        for name, properties in nodes.items()
    ]
    for number, row in enumerate(relationships):
        start, end, kind, properties = (*row, *("LINK", {})[len(row) - 2 :])
        ends = {"start": {"id": start}, "end": {"id": end}}
        records.append(
            {"type": "relationship", "id": str(number), "label": kind, "properties": properties, **ends}
        )
    Path("a graph.jsonl").write_text("\n".join(map(json.dumps, records)), encoding="utf-8")
    return "--file", "a graph.jsonl"


@pytest.fixture
def plant():
    """A well feeds a pump, and that two taps. A bakery needs one tap. A pond is fed by nothing."""
    graph = write_graph(
        [("well", "pump"), ("pump", "tap"), ("tap", "hose"), ("bakery", "tap", "NEEDS"), ("pond", "hose")],
        {"pump": {"load": 100}, "tap": {"load": 1.5}, "bakery": {"load": 20}, "pond": {"load": 7}},
    )
    return *graph, "--from", "well", "--needs", "NEEDS", "--weight", "load"


def pasted(text):
    """The arguments that a real shell makes of each command in the text."""
    commands = [one for one in text.replace("\\\n", "\\\0").splitlines() if one.startswith("  vcc-graphdb ")]
    scripts = [one.replace("\0", "\n").replace("vcc-graphdb", r"printf '%s\0'", 1) for one in commands]
    outputs = [subprocess.run(["sh", "-c", one], capture_output=True, check=True).stdout for one in scripts]
    return [output.decode().split("\0")[:-1] for output in outputs]


def test_explain_leads_with_both_directions(cli, plant):
    said = cli("explain", "pump", *plant).out
    assert said.startswith("pump takes down 3 nodes (load 21.5). It hangs on 1 other node.\n")
    assert "\n  bakery needs tap, which has no working route: one leads through pump\n" in said
    assert "A new link well → tap would keep all of that working" in said
    assert "not a single point of failure" not in said
    assert "nearest first:\n  tap, pump and well (an origin)\n" in cli("explain", "bakery", *plant).out
    found = cli("explain", "pump", *plant, "--json").json()["outages"]
    assert (found["takes_down"][0], found["takes_down_weight"], found["hangs_on"]) == ("tap", 21.5, ["well"])


def test_explain_says_why_a_node_is_down_even_now(cli, plant):
    said = cli("explain", "pond", *plant).out
    assert said.startswith("pond does not work even with nothing failed: it has no route from an origin.")
    [why] = cli("explain", "pond", *plant, "--json").json()["outages"]["why_not"]
    assert why == {"node": "pond", "reason": "no-route", "blames": None, "relationship": None}


def test_routes_to_a_destination_read_the_other_way(cli):
    said = cli("explain", "b", *write_graph(list(pairwise("abc"))), "--to", "c").out
    assert "a is cut off: every route from it leads through b" in said
    assert "A new link a → c" in said and "c (a destination)" in said


def test_a_long_chain_of_causes_is_shortened(cli):
    said = cli("explain", "h", *write_graph(list(pairwise("abcdefgh"))), "--needs", "[]").out
    assert "\n  a needs b, which needs c, and so on to g, which needs h\n" in said


def test_links_that_play_no_part_are_owned_up_to(cli, plant):
    flags = *plant[:2], "--needs", "NEEDS"
    assert "only needs count: 4 links are ignored" in cli("explain", "pump", *flags).out
    assert "is a link, not a need, and so is ignored" in cli("what-if", "--add", "well", "tap", *flags).out


@pytest.mark.parametrize("name", ["it's $HOME `x` !", "(odd", "-x", "--add", "a\nb", "Cafe\u0301", "twin"])
def test_the_suggested_commands_work_when_pasted(cli, name):
    graph = write_graph(
        [("well", "A"), ("A", "hub"), ("hub", "B")],
        {"A": {"code": name}, "hub": {"code": "the hub"}, "B": {"code": name if name == "twin" else None}},
    )
    flags = *graph, "--key", "code", "--two-way", "[:LINK]", "--from", "({name: 'well'})"
    bypass, second_route, repair = pasted(cli("explain", "the hub", *flags).out)
    for command in (bypass, second_route):
        found = cli(*command, "--json").json()
        assert len(found["failed_nodes"]) == 1 and found["stops_working"] == []
    assert "the hub" in cli(*repair, "--json").json()["gone_articulation_points"]
    assert shlex.split(cli("explain", "the hub", *flags, "--json").json()["repairs_command"])[1:] == repair


def test_a_command_carries_the_options_of_the_file_and_is_never_wrapped(cli, monkeypatch):
    Path("t.txt").write_text("x;a;b\nx;b;c\nx;c;a\n")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "40")
    flags = "--file", "t.txt", "--no-header", "--delimiter", ";", "--source", "2", "--target", "3"
    [command] = pasted(cli("explain", "b", *flags).out)
    assert "--no-header" in command and cli(*command, "--json").json()["gone_articulation_points"] == ["b"]


def test_two_way_relationships_read_right(cli):
    flags = *write_graph(list(pairwise("abc"))), "--two-way", "[]"
    said = cli("explain", "b", *flags).out
    assert "2 new one-way relationships" in said and "or one two-way relationship in place of both" in said
    assert "over a ↔ b, which has failed" in cli("what-if", "--sever", "b", "a", "--from", "a", *flags).out
    ring = *write_graph(list(pairwise("abcda"))), "--two-way", "[]"
    assert len(cli("explain", "a", *ring, "--json").json()["detours"]) == 1


def test_what_if_leads_with_one_sentence_and_leaves_the_failed_out_of_the_count(cli, plant):
    changes = "--fail", "pump", "--add", "well", "pond"
    first, *rest = cli("what-if", *changes, *plant).out.splitlines()
    assert first == (
        "With pump down and well → pond added, 2 other nodes (load 21.5) would stop working, "
        "1 node (load 7) would start working and 1 node would become a single point of failure."
    )
    assert "  tap has no working route: one leads through pump, which has failed" in rest
    found = cli("what-if", *changes, *plant, "--json").json()
    assert (found["stops_working"], found["starts_working"]) == (["bakery", "tap"], ["pond"])
    assert (found["weight_lost"], found["weight_gained"], found["weight_of_failed_nodes"]) == (21.5, 7, 100)
    assert (found["new_nodes_that_take_down"], found["gone_nodes_that_take_down"]) == (
        ["pond"],
        ["pump", "tap"],
    )
    assert found["causes"][1] == {
        "node": "bakery",
        "reason": "need-down",
        "blames": "tap",
        "relationship": None,
    }


def test_a_repair_is_told_as_good_news_and_a_loss_is_not(cli):
    assert cli("what-if", "--add", "payments", "orders", *SHOP).out.startswith(
        "With payments → orders added, 1 node would cease to be a single point of failure.\n"
    )
    assert "cease" not in cli("what-if", "--sever", "event-bus", "notifier", "--from", "web", *SHOP).out


def test_what_if_counts_only_what_count_picks(cli, plant):
    found = cli("what-if", "--fail", "[:LINK]", "--count", "bakery", *plant, "--json").json()
    assert (found["stops_working"], found["weight_lost"]) == (["bakery"], 20)
    assert found["stops_working_uncounted"] == ["hose", "pump", "tap"]


def test_what_if_without_a_question_gives_no_false_safe(cli):
    said = cli("what-if", "--fail", "notifier", *SHOP).out
    assert said.splitlines()[0].endswith("was not examined.") and "--from admin" in said
    found = cli("what-if", "--fail", "event-bus", *SHOP, "--json").json()
    assert not found["outages_asked"] and [piece["size"] for piece in found["splits"][0]] == [15, 4]


@pytest.mark.parametrize(
    ("arguments", "outcome"),
    [
        ("--fail pump", "the harm is not known; what hangs on one-way routes was not examined"),
        ("--fail pump --needs NEEDS", "no other node would stop working; but 4 links were not examined"),
        ("--fail hose --from pond", "no other node would stop working; but 4 nodes do not work even now"),
        (
            "--fail tap --from well --from pond --needs NEEDS --count well",
            "0 counted nodes and 1 that --count leaves out would stop working",
        ),
    ],
)
def test_the_first_sentence_alone_is_no_false_all_clear(cli, plant, arguments, outcome):
    first = cli("what-if", *arguments.split(), *plant[:2]).out.splitlines()[0]
    assert first.partition(" down, ")[2].startswith(outcome)


def test_a_count_says_that_it_leaves_out_what_is_down_already(cli, plant):
    for command in (["explain", "pump"], ["what-if", "--fail", "pump"]):
        said = cli(*command, *plant).out
        assert (
            "1 node does not work even with nothing failed: pond. If that is wrong, check --from well" in said
        )
        assert "not work" not in cli(*command, *plant, "--from", "pond").out


def test_a_weight_of_nothing_is_no_all_clear(cli, plant):
    assert "Check --weight" not in cli("what-if", "--fail", "pump", *plant).out
    graph = write_graph(list(pairwise("abc")), {"c": {"load": 0}})
    said = cli("what-if", "--fail", "b", "--from", "a", "--weight", "load", *graph).out
    assert "No node has a load above 0. Check --weight." in said


def test_a_point_that_vanishes_with_a_loss_is_no_good_news(cli):
    flags = *write_graph(list(pairwise("abcd"))), "--two-way", "[]"
    assert "lost already" in cli("what-if", "--fail", "d", *flags).out
    assert "lost already" not in cli("what-if", "--add", "a", "d", "--add", "d", "a", *flags).out


def test_a_node_that_was_not_examined_is_not_called_safe(cli):
    said = cli("explain", "notifier", *SHOP).out
    assert "whether anything hangs on it is not known" in said and "not a single point" not in said


def test_a_name_fails_all_that_have_it_and_an_id_just_one(cli):
    graph = write_graph(list(pairwise("abc")), {"a": {"name": "twin"}, "c": {"name": "twin"}})
    assert cli("what-if", "--fail", "twin", *graph, "--json").json()["failed_nodes"] == ["twin", "twin"]
    assert cli("what-if", "--fail", "#2", *graph, "--json").json()["failed_nodes"] == ["twin"]
    assert "#2  relationships from b" in cli("what-if", "--add", "twin", "b", *graph).err


@pytest.mark.parametrize("name", ["power", "bicycles", "services"])
def test_both_agree_with_the_known_outages(cli, name):
    folder = path_of("..") / "fields"
    known = json.loads((folder / "expected.json").read_text())[f"{name}.jsonl.gz"]
    flags = "--file", folder / f"{name}.jsonl.gz", *known["flags"], "--json"
    for node, count in known["worst"].items():
        explained, tried = cli("explain", node, *flags).json(), cli("what-if", "--fail", node, *flags).json()
        assert sorted(explained["outages"]["takes_down"]) == tried["stops_working"]
        assert len(tried["stops_working"]) == count
        assert explained["outages"]["takes_down_weight"] == tried["weight_lost"]


def cheapest(arcs, prices, ends):
    """Arcs are (tail, head, what cuts it). The cost of the cheapest set that parts the ends, or None."""

    def parts(removed):
        reached = {ends[0]}
        while more := {head for tail, head, by in arcs if tail in reached and by not in removed} - reached:
            reached |= more
        return ends[1] not in reached

    sets = (chosen for size in range(len(prices) + 1) for chosen in combinations(prices, size))
    return min((sum(map(prices.get, chosen)) for chosen in sets if parts(chosen)), default=None)


@pytest.mark.parametrize("remove", ["nodes", "relationships"])
def test_cut_against_brute_force(cli, remove):
    generator, costs = random.Random(2), set()
    for _ in range(25):
        traits = [
            {"price": generator.choice([0, 0.25, 1, 3]), "kept": generator.random() < 0.2} for _ in range(15)
        ]
        nodes = dict(zip("sabct", traits, strict=False))
        rows = [
            (*generator.sample("sabct", 2), generator.choice(["ONE", "TWO", "BACK"]), one)
            for one in traits[5:]
        ]
        arcs = [
            (tail, head, head if remove == "nodes" else place)
            for place, (start, end, kind, _) in enumerate(rows)
            for tail, head in [(start, end)] * (kind != "BACK") + [(end, start)] * (kind != "ONE")
        ]
        members = {name: nodes[name] for name in "abc"} if remove == "nodes" else dict(enumerate(traits[5:]))
        keep = "({kept: true})" if remove == "nodes" else "[{kept: true}]"
        flags = *write_graph(rows, nodes), "--two-way", "TWO", "--reverse", "BACK", "--keep", keep, "--json"
        for cost in ([], ["--cost", "price"]):
            found = cli("cut", "--from", "s", "--to", "t", "--remove", remove, *flags, *cost).json()
            prices = {by: one["price"] if cost else 1 for by, one in members.items() if not one["kept"]}
            assert found["cost"] == cheapest(arcs, prices, "st")
            assert all(pair in [list(row[:2]) for row in rows] for pair in found["relationships"])
            steps = {step for route in found["routes"] for step in pairwise(route)}
            assert steps <= {arc[:2] for arc in arcs}
            if not cost and found["cost"] is not None:
                assert len(found["routes"]) == len(found[remove]) == found["cost"]
            costs.add(found["cost"])
    assert {None, 0, 1} < costs


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--from web --to ledger", "Removing 2 nodes cuts every route from web to ledger, and no fewer"),
        ("--from web --to ledger", "These 2 routes share no node that can be removed"),
        ("--from web --to cart", "This one cannot be cut:\n  web → cart\nNo node lies between its ends"),
        ("--from web --to web", "That node matches both --from and --to."),
        ("--from web --to cart --remove relationships --keep []", "--keep protects every step"),
        ("--from sms --to web", "nothing to cut.\nRoutes follow the relationships' direction"),
        ("--from web --to sms --needs [] --count web", "Needs count as links here"),
    ],
)
def test_a_cut_in_words(cli, arguments, words):
    assert words in cli("cut", *arguments.split(), *SHOP).out


def test_a_large_cut_is_printed_whole(cli):
    graph = write_graph([row for n in range(30) for row in pairwise(["s", f"m{n}", "t"])])
    lines = cli("cut", "--from", "s", "--to", "t", *graph).out.splitlines()
    assert {line for n in range(30) for line in (f"  m{n}", f"  s → m{n} → t")} <= set(lines)


def test_both_ends_of_a_cut_may_stand_in_variables(cli, monkeypatch):
    monkeypatch.setenv("VCC_ORIGINS", "web")
    monkeypatch.setenv("VCC_DESTINATIONS", "ledger")
    assert cli("cut", *SHOP, "--json").json()["nodes"] == ["accounts", "cart"]
    assert cli("cut", "--from", "sms", *SHOP, "--json").json()["cost"] == 0


@pytest.mark.parametrize(
    "command",
    [("analyze", sample.FILE), ("explain", "web", *SHOP), ("what-if", "--fail", "web", *SHOP)],
    ids=lambda command: command[0],
)
def test_the_main_thread_stays_free_for_a_signal(cli, monkeypatch, command):
    module, name = (node_reply, "explain_vertex") if command[0] == "explain" else (pipeline, "analyze")
    threads, compute = [], getattr(module, name)

    def watched(*arguments, **options):
        threads.append(threading.current_thread())
        return compute(*arguments, **options)

    monkeypatch.setattr(module, name, watched)
    assert cli(*command).status == 0
    assert threads and threading.main_thread() not in threads


def test_only_what_can_be_removed_needs_a_cost(cli, plant):
    flags = "--to", "hose", "--cost", "load", *plant
    assert "at the lowest load, 1.5:\n  tap (1.5)\n" in cli("cut", *flags).out
    graph = write_graph(list(pairwise("sabt")), {"a": {"price": 2}, "b": {"price": "dear"}})
    flags = "--from", "s", "--to", "t", "--cost", "price", *graph
    assert "The price of b is negative, NaN, infinite or no number." in cli("cut", *flags).err
    assert cli("cut", *flags, "--keep", "b", "--json").json()["cost"] == 2


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("what-if", "Say what changes"),
        ("what-if --fail wbe", "The nearest: web."),
        ("what-if --fail #99", "No node is named #99"),
        ("what-if --fail [:CALLS]", "There is no type CALLS"),
        ("what-if --add web crat", "The nearest: cart"),
        ("what-if --add web", "--add takes two nodes"),
        ("what-if --sever web sms", "nothing to sever"),
        ("what-if --fail web --weight load", "with --from, --to or --needs"),
        ("cut --from web", "Give --to"),
        ("cut --from web --to legder", "The nearest: ledger"),
        ("cut --from web --to sms --remove edges", "Choose nodes or relationships"),
        ("cut --from web --to sms --keep []", "It takes nodes"),
        ("cut --from web --to sms --cost price", "There is no node property price"),
        ("explain web --key code", "Check --key"),
        ("explain web --prefix mine", "--prefix is for a database"),
    ],
)
def test_bad_input_is_refused_with_its_cure(cli, arguments, cure):
    refusal = cli(*arguments.split(), *SHOP)
    assert (refusal.status, refusal.out) == (2, "") and cure in refusal.err


def test_a_files_options_need_a_file(cli):
    refusal = cli("explain", "web", "--no-header")
    assert refusal.status == 2 and "--no-header says how to read a file" in refusal.err


def test_what_the_environment_says_of_a_database_leaves_a_file_alone(cli, monkeypatch):
    monkeypatch.setenv("VCC_KEY", "code")
    monkeypatch.setenv("VCC_PARTITION_BY", "tenant")
    assert cli("explain", "event-bus", *SHOP, "--json").json()["cut_off"] == 4
