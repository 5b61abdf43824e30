import pickle
import subprocess
import sys
from random import Random

import numpy as np
import pytest

from tests.patterns.samples import Rows, parse, random_pattern
from vcc_graphdb.errors import InputError
from vcc_graphdb.patterns.cypher import condition, parameters
from vcc_graphdb.patterns.grammar import parse_pattern
from vcc_graphdb.patterns.masks import matches

GRID = Rows(
    [
        (("Bus",), {"kv": 20, "zone": "north", "live": True}),
        (("Bus", "Planned"), {"kv": 110.0, "live": False}),
        (("Pump",), {"kv": "20", "zone": "it's\té"}),
        ((), {"where": -(2**63)}),
    ]
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (" ( ) ", [0, 1, 2, 3]),
        ("(:Bus:Planned)", [1]),
        ("(:Pump|Bus&!Planned)", [0, 2]),
        ("(:Bus|Pump {zone: 'north', kv: 2e1})", [0]),
        ("(n:Bus WHERE n.kv >= 20 AND NOT n:Planned)", [0]),
        ("(n where not n.kv < 100)", [1]),
        ("(n WHERE n.kv <> 20)", [1, 2]),
        ("(n WHERE 10 < n.kv <= 20)", [0]),
        ("(n WHERE n.live)", [0]),
        ("(n WHERE NOT n.live)", [1]),
        ("(n WHERE NOT n.zone IN [])", [0, 1, 2, 3]),
        ("(n WHERE n.live IN [1, FALSE])", [1]),
        (r"({zone: 'it\'s\t\u00e9'})", [2]),
        ("(in WHERE in.where = -9223372036854775808)", [3]),
        ("(`a b` WHERE `a b`.`zone` IS NOT NULL)", [0, 2]),
        ("(notes WHERE notes.zone STARTS\nWITH 'n')", [0]),
    ],
)
def test_patterns_mean_what_they_do_in_cypher(text, expected):
    assert np.flatnonzero(matches([parse(text)], GRID)).tolist() == expected
    assert len(matches([parse(text)], Rows([]))) == 0


@pytest.mark.parametrize(
    ("marked", "cure"),
    [
        ("(n WHERE n.a ^!= 1)", "<>"),
        ("(n WHERE n.a =^= 1)", "single ="),
        ("(n WHERE n.a =^~ 'x')", "regular"),
        ("(n WHERE n.a = 1 ^&& n.b = 2)", "AND"),
        ("(n WHERE n.a = null^)", "IS NULL"),
        ("({a: ^null})", "IS NULL"),
        ("(n WHERE n.a ^NOT IN [1])", "NOT first"),
        ("({a: ^$a})", "parameters"),
        ("({a: ^'north})", "never closed"),
        ("(:A)^, (:B)", "one node or one relationship"),
        ("(:A) ^DETACH DELETE n", "A pattern has"),
        ("(n WHERE size^(n.a) > 1)", "functions"),
        ("[:A|^:B]", "colon only once"),
        ("(:A:B^|C)", "Do not mix"),
        ("({a ^= 1})", "{key: value}"),
        ("(n WHERE n.a IN ^(1, 2))", "square brackets"),
        ("({a: ^[1]})", "only follow IN"),
        ("({zone: ^north})", "in quotes"),
        ("(n WHERE n.zone IN [^north])", "in quotes"),
        ("(n WHERE n.zone = north^)", "in quotes"),
        ("(:Bus WHERE kv ^> 20)", "variable before"),
        ("(:Bus WHERE ^n.kv > 20)", "Put n after"),
        ("(n WHERE ^m:Bus)", "Write n"),
        ("[:DEPENDS^-ON]", "backticks"),
        ("(:Bus^", "ends too early"),
        ("(n WHERE n.a = 1 ^XOR n.b = 1)", "A pattern has"),
        ("(^Pump)", "Write :Pump"),
        ("(:^``)", "empty"),
        ("({a: ^9223372036854775808})", "64 bits"),
        ("({a: ^1e999})", "too large"),
        ("({zip: ^01234})", "begin with 0"),
        ("({a: 'DOM^\\user'})", "backslash"),
        ("({a: '^\\ud83d'})", "surrogate"),
        ("({a: '^\udce9'})", "not text"),
        ("(n WHERE n.a CONTAINS ^1)", "compares text"),
    ],
)
def test_a_bad_pattern_shows_its_position_and_the_cure(marked, cure):
    position = marked.index("^")
    with pytest.raises(InputError) as raised:
        parse(marked.replace("^", ""))
    message, _, mark = str(raised.value).splitlines()
    assert f"--only cannot take this pattern, at position {position + 1}." in message
    assert cure in message
    assert mark == " " * (2 + position) + "^"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(n WHERE " + "NOT " * 3000 + "n.a)", "nested"),
        ("(:" + "!(" * 2000 + "A" + ")" * 2000 + ")", "nested"),
        ("(n WHERE " + "n.a = 1 OR " * 300 + "true)", "200 tests"),
        ("(n WHERE " + "1 < " * 300 + "2)", "200 tests"),
        ("({a: " + "9" * 5000 + "})", "64 bits"),
        ("({a: '" + "x" * 100_000 + "'})", "longer than"),
    ],
    ids=range(6),
)
def test_size_is_bounded(text, cause):
    with pytest.raises(InputError, match=cause) as raised:
        parse(text)
    assert len(str(raised.value)) < 400


def test_a_damaged_pattern_is_read_or_refused():
    random, refused = Random(1), 0
    for _ in range(500):
        text = random_pattern(random, "()")
        cut = random.randrange(len(text))
        try:
            matches([parse(text[:cut] + random.choice("()[]{}:|!'`\\.,-1e ") + text[cut + 1 :])], GRID)
        except InputError:
            refused += 1
    assert 250 < refused < 500


def test_what_a_value_without_brackets_is_depends_on_the_flag():
    assert (parse("A|B", "type").entity, parse("A|B", "type").labels) == ("relationship", ("A|B",))
    assert (parse("web", "key").entity, parse("web", "key").name, parse("(:web)").name) == (
        "node",
        "web",
        None,
    )
    with pytest.raises(InputError, match=r"'\(:Pump\)' or '\[:Pump\]'"):
        parse("Pump")
    with pytest.raises(InputError, match="empty"):
        parse("", "key")
    with pytest.raises(InputError, match=r"--two-way .* takes relationships, as in '\[:TYPE\]'"):
        parse_pattern("(:Pipe)", "--two-way", entities=["relationship"], bare="type")


@pytest.mark.parametrize(
    ("text", "required"),
    [
        ("(:A|B)", ("A", "B")),
        ("(n:A|B WHERE n:C AND n.x = 1)", ("C",)),
        ("(:A|!B)", ()),
        ("(n WHERE n:A OR n.x = 1)", ()),
        ("[]", ()),
    ],
)
def test_required_labels(text, required):
    assert parse(text).required_labels == required


def test_a_pattern_is_a_plain_value():
    pattern = parse("[r:A|B {x: 1} WHERE r.y = r.x OR NOT r:C]")
    assert (pattern.entity, pattern.labels, pattern.keys) == ("relationship", ("A", "B", "C"), ("x", "y"))
    assert len({pattern, parse(pattern.text), pickle.loads(pickle.dumps(pattern))}) == 1
    assert [parse(text).matches_all for text in ("()", "[r]", "({})", "(:A)")] == [True, True, True, False]


def test_values_travel_as_parameters_that_tell_types_apart():
    patterns = [parse(f"({{x: {value}}})") for value in ("1", "1.0", "true", "'1'", "1")]
    assert list(map(repr, parameters(patterns).values())) == ["1", "1.0", "True", "'1'"]
    assert all(f"${name}" in condition(patterns, "n", ["name"]) for name in parameters(patterns))
    assert condition([], "n", ["name"]) == "false"


def test_lark_and_numpy_load_only_when_needed():
    code = (
        "import sys, vcc_graphdb.patterns.grammar, vcc_graphdb.patterns.cypher;"
        "sys.exit(bool({'lark', 'numpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_an_arrow_may_point_either_way_and_go_without_brackets():
    forms = ["(:Pod)-->(:Host)", "(h:Host)<--(p:Pod)", "(:Pod) -[]-> (:Host)"]
    assert len({(parse(text).entity, parse(text).test) for text in forms}) == 1
    assert parse("()-[:A]->()").test == parse("[:A]").test


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("(:A)-[:T]-(:B)", "one arrow"),
        ("(:A)--(:B)", "one arrow"),
        ("(:A)<-[:T]->(:B)", "one arrow"),
        ("(:A)-->(:B)-->(:C)", "one node or one relationship"),
        ("(a)-[r WHERE a.up]->()", "own part alone"),
        ("(a)-->(a)", "variable of its own"),
        ("(Pod)-->()", "Write :Pod"),
    ],
)
def test_a_wrong_hop_is_told_the_cure(text, cure):
    with pytest.raises(InputError, match=cure):
        parse(text)
