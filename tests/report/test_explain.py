"""What `explain` says, and how it finds the node."""

import numpy as np
import pytest

from tests.report.graphs import DEPOT, numbered
from tests.report.pages import named_graph
from tests.small_graphs import cycle, two_way
from vcc_graphdb.analysis.study import Study
from vcc_graphdb.errors import InputError
from vcc_graphdb.orders import Orders
from vcc_graphdb.report.replies.explain import ExplainReply
from vcc_graphdb.sources.lookup import find_vertex


def answer(edges, name, ks=(2,)):
    graph, names = numbered(edges)
    return ExplainReply(named_graph(Study(graph, Orders(ks=ks)), names), names.index(name))


def words(edges, name, ks=(2,)):
    return "\n".join(answer(edges, name, ks).lines())


def find(wanted, names):
    graph, _ = numbered(cycle(range(len(names))))
    return find_vertex(wanted, graph, names, np.arange(len(names)) + 100, "all nodes")


def test_a_point_in_words():
    said = words(DEPOT, "depot")
    assert said.startswith("depot is a single point of failure.")
    assert "one of 9 nodes" in said and "4 pieces, and 4 nodes are cut off" in said
    assert "2 nodes can neither reach the rest nor be reached from it:\n  a piece of 2: shed and loft" in said
    assert "can no longer be reached from it:\n  1 on its own: outlet" in said
    assert "can no longer reach it:\n  1 on its own: inlet" in said
    assert "(checked by recomputing):\n  shed → outlet\n  inlet → shed\n" in said
    assert "depot is in this 2-vcc" in said


def test_a_point_as_json():
    found = answer(DEPOT, "shed", ks=(2, 3)).as_json()
    rest = found["pieces"][0].pop("nodes")
    assert found.pop("off_cycles")["nodes"] == 1
    assert set(rest) == {"hub", "north", "south", "west", "depot", "inlet", "outlet"}
    assert found == {
        "node": "shed",
        "articulation": True,
        "scc_size": 9,
        "cut_off": 1,
        "pieces": [{"loss": None, "size": 7}, {"loss": "both", "size": 1, "nodes": ["loft"]}],
        "repairs": [["depot", "loft"], ["loft", "depot"]],
        "detours": [],
        "components": {"2": [], "3": []},
        "repairs_command": "vcc-graphdb what-if --add depot loft --add loft depot",
        "neighbours_outside_scc": [],
        "outages": None,
        "asked": [],
        "from_last_run": [],
        "caveats": [],
    }


@pytest.mark.parametrize(
    ("edges", "name", "reason"),
    [
        (DEPOT, "visitor", "No round trip passes through visitor"),
        (DEPOT, "loft", "It has just one neighbour"),
        (DEPOT, "outlet", "depot → hub → south, in place of depot → outlet → south"),
        (cycle("ab"), "a", "Only b both reaches a and is reached from it"),
        (two_way(cycle(list(map(str, range(50))))), "0", "49 → 48 → 47 → (43 more) → 3 → 2 → 1, in place"),
    ],
)
def test_why_a_node_is_safe(edges, name, reason):
    said = words(edges, name)
    assert said.startswith(f"{name} is not a single point of failure.")
    assert reason in said


def test_a_safe_node_lists_its_components():
    found = answer(DEPOT, "hub", ks=(2, 3, 4)).as_json()
    assert {k: [group["size"] for group in groups] for k, groups in found["components"].items()} == {
        "2": [5],
        "3": [4],
        "4": [],
    }
    assert found.keys() == answer(DEPOT, "depot").as_json().keys()
    assert "hub is in no 4-vcc (a group that can lose any 3 members" in words(DEPOT, "hub", ks=(4,))


def test_long_lists_are_cut_in_the_text_but_not_in_json():
    edges = two_way(cycle(["hub", "a", "b"]))
    edges += [edge for number in range(30) for edge in two_way(cycle(["hub", f"x{number}", f"y{number}"]))]
    said = words(edges, "hub")
    assert "10 more pieces of 20 nodes in all" in said and said.count("\n  and 11 more") == 2
    found = answer(edges, "hub").as_json()
    assert len(found["pieces"]) == len(found["repairs"]) == len(found["components"]["2"]) == 31


def test_a_name_cannot_steer_the_terminal():
    assert "\x1b" not in words(two_way([("\x1b[2J", "a\x1b"), ("\x1b[2J", "b")]), "\x1b[2J")


def test_names_match_exactly_and_before_ids():
    assert [find(name, ["007", "7", "#100"]) for name in ("007", "7", "#100", "#101")] == [0, 1, 2, 1]


def test_a_shared_name_lists_its_nodes():
    with pytest.raises(InputError) as raised:
        find("twin", ["twin", "a", "twin", "b"])
    assert str(raised.value).splitlines()[:3] == [
        "2 nodes are named twin:",
        "  #100  relationships from b; to a",
        "  #102  relationships from a; to b",
    ]


@pytest.mark.parametrize(
    ("wanted", "offer"),
    [
        ("anc", "The nearest: ANC."),
        ("paymnets-gateway", "The nearest: payments-gateway."),
        ("Anchorage", "The nearest: ANC."),
        ("pay", "The nearest: payments-gateway."),
        ("#" + "9" * 30, "Check --key"),
        ("zzz", "Choose from ANC, FRO and payments-gateway."),
    ],
)
def test_an_unknown_name_offers_the_nearest(wanted, offer):
    with pytest.raises(InputError, match=r"No node is named .* in the scope \(all nodes\)") as raised:
        find(wanted, ["ANC", "payments-gateway", "FRO"])
    assert offer in str(raised.value)


@pytest.mark.parametrize(("name", "neighbour"), [("hub", "visitor"), ("visitor", "hub")])
def test_safe_says_what_was_not_examined(name, neighbour):
    first, *rest = words(DEPOT, name).splitlines()
    assert first.endswith("one-way routes through it were not examined.")
    assert any(line.startswith("Not examined: 1 neighbour") and neighbour in line for line in rest)
    assert "  --from visitor   if supply, traffic or control starts at some nodes" in rest
    assert "examined" not in words(DEPOT, "north")


def test_a_good_part_on_no_cycle_comes_first():
    said = words([*DEPOT, ("loft", "roof"), ("roof", "sky")], "north")
    assert said.startswith("3 of 12 nodes and 3 relationships lie on no cycle. These were not examined")
    assert said.index("--from visitor") < said.index("north is not a single point of failure.")
