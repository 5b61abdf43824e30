"""A pattern picks the same entities in the server, on arrays, and as the Cypher that it is."""

import re
from itertools import product
from random import Random

import numpy as np
import pytest

from tests.patterns import samples
from tests.patterns.samples import Rows, parse
from vcc_graphdb.patterns.cypher import condition, name_of, parameters
from vcc_graphdb.patterns.masks import Ends, matches
from vcc_graphdb.patterns.syntax import DEEPEST, MOST_TESTS

pytestmark = pytest.mark.both_servers

MATCHES = {"()": "{}", "[]": "()-{}->()"}


def store(database, rows, brackets="()"):
    for labels in {labels for labels, _ in rows}:
        entity = f"{brackets[0]}e{''.join(f':{samples.name(label)}' for label in labels)}{brackets[1]}"
        maps = [row[1] | {"row": index} for index, row in enumerate(rows) if row[0] == labels]
        create = MATCHES[brackets].format(entity)
        database.query(f"UNWIND $maps AS map CREATE {create} SET e = map", {"maps": maps})
    return Rows(rows)


def picked(database, patterns, brackets="()"):
    match = MATCHES[brackets].format(f"{brackets[0]}v{brackets[1]}")
    query = f"MATCH {match} WITH v ORDER BY v.row RETURN collect({condition(patterns, 'v', ['x'])})"
    return database.query(query, parameters(patterns))[0][0]


def test_every_pair_of_values_compares_alike(database):
    rows = store(database, [((), {"x": x, "y": y}) for x, y in product(samples.VALUES, repeat=2)])
    wrong = []
    for sign, negation in product(samples.SIGNS + samples.TEXT_SIGNS, ["", "NOT"]):
        patterns = [parse(f"(e WHERE {negation} e.x {sign} e.y)")]
        differing = np.flatnonzero(matches(patterns, rows) != picked(database, patterns))
        wrong += [(negation, sign, *rows.rows[index][1].values()) for index in differing]
    assert wrong == []


@pytest.mark.parametrize("brackets", MATCHES)
def test_random_patterns_pick_alike(database, brackets):
    random = Random(14)

    def row():
        labels = random.sample(samples.LABELS, random.randrange(3) if brackets == "()" else 1)
        keys = random.sample(samples.KEYS, random.randint(1, 3))
        return tuple(sorted(labels)), {key: random.choice(samples.VALUES) for key in keys}

    rows = store(database, [row() for _ in range(300)], brackets)
    telling = 0
    for _ in range(20):
        patterns = [parse(samples.random_pattern(random, brackets)) for _ in range(random.randint(1, 2))]
        found = matches(patterns, rows)
        assert picked(database, patterns, brackets) == found.tolist(), patterns
        as_typed = " UNION ".join(f"MATCH {MATCHES[brackets].format(one)} RETURN e.row" for one in patterns)
        assert sorted(row[0] for row in database.query(as_typed)) == np.flatnonzero(found).tolist(), as_typed
        telling += 0 < found.sum() < len(rows)
    assert telling > 10


def test_patterns_that_name_their_ends_pick_alike(database):
    random = Random(23)

    def row(labels):
        return tuple(sorted(random.sample(samples.LABELS, labels))), {
            key: random.choice(samples.VALUES) for key in samples.KEYS
        }

    nodes, rows = store(database, [row(random.randrange(3)) for _ in range(40)]), [row(1) for _ in range(150)]
    ends = np.array([[random.randrange(len(nodes)) for _ in rows] for _ in range(2)])
    for kind in samples.LABELS:
        maps = [
            [a, b, own | {"row": index}]
            for index, ((types, own), a, b) in enumerate(zip(rows, *ends.tolist(), strict=True))
            if kind in types
        ]
        create = f"CREATE (a)-[r:{samples.name(kind)}]->(b) SET r = one[2]"
        database.query(
            f"UNWIND $maps AS one MATCH (a {{row: one[0]}}), (b {{row: one[1]}}) {create}", {"maps": maps}
        )

    def part(brackets, variable, chance):
        text = samples.random_pattern(random, brackets) if random.random() < chance else "e".join(brackets)
        return re.sub(r"(?<![\w\\.\"])e(?=[.:)\]]| [W{])", variable, text)

    telling = 0
    for _ in range(40):
        text = random.choice(["{}-{}->{}", "{}<-{}-{}"]).format(
            part("()", "a", 0.6), part("[]", "e", 0.3), part("()", "b", 0.6)
        )
        found = matches([parse(text)], Rows(rows), ends=Ends(nodes, tuple(ends)))
        assert picked(database, [parse(text)], "[]") == found.tolist(), text
        assert (
            sorted(row[0] for row in database.query(f"MATCH {text} RETURN e.row"))
            == np.flatnonzero(found).tolist()
        )
        telling += 0 < found.sum() < len(rows)
    assert telling > 10


def test_an_escape_in_backticks_means_what_it_does_in_cypher(database):
    rows = store(database, [(("caf\u00e9",), {}), (("\U0001f600",), {})])
    for text, row in ((r"(e:`caf\u00e9`)", 0), (r"(e:`\uD83D\uDE00`)", 1)):
        assert database.query(f"MATCH {text} RETURN e.row")[0][0] == row
        assert (
            picked(database, [parse(text)]) == matches([parse(text)], rows).tolist() == [row == 0, row == 1]
        )


def test_a_bare_name_finds_a_key_of_any_type_however_its_accent_is_typed(database):
    keys = ["Caf\u00e9", "Cafe\u0301", "Cafe", 1, "1", 1.0, True, None, ["1"]]
    rows = store(database, [((), {"x": key}) for key in keys])
    names = database.query(f"MATCH (n) WITH n ORDER BY n.row RETURN collect({name_of('n', ['x'])})")[0][0]
    for wanted, expected in {"Cafe\u0301": [0, 1], "Caf\u00e9": [0, 1], "1": [3, 4], "true": [6]}.items():
        patterns = [parse(wanted, "key"), parse("nobody", "key"), parse("(:A)")]
        assert np.flatnonzero(picked(database, patterns)).tolist() == expected
        assert np.flatnonzero(matches(patterns, rows, names)).tolist() == expected


def test_names_and_values_stay_text(database):
    label, key, value = "A`) DETACH DELETE v //", "\\u0060 k", "' OR true //"
    database.query(
        "CREATE (n:`A``) DETACH DELETE v //` {row: 0}), ({row: 1}) SET n += $map", {"map": {key: value}}
    )
    pattern = parse(f"(:{samples.name(label)} {{{samples.name(key)}: {samples.literal(value)}}})")
    assert picked(database, [pattern]) == [True, False]


def test_the_largest_patterns_do_not_overflow_the_server(database):
    store(database, [((), {"x": 1}), ((), {"x": -1})])
    deep = "e.x = 1"
    for level in range(DEEPEST - 1):
        deep = f"e.x > 0 AND ({deep})" if level % 2 else f"e.y = {level} OR ({deep})"
    wide = " OR ".join(f"e.x = {value} AND e.x > 0" for value in range(MOST_TESTS // 2))
    for texts in ([f"(e WHERE {deep})"], [f"(e WHERE {wide})"], [f"({{x: {x}}})" for x in range(500)]):
        assert picked(database, list(map(parse, texts))) == [True, False]


def test_a_condition_tempts_the_planner_to_no_scan(database):
    database.query("CREATE INDEX FOR (n:A) ON (n.x)")
    database.query("CALL db.awaitIndexes()")
    patterns = [parse("(:A {x: 1})")]
    query = (
        f"UNWIND $ids AS id MATCH (n)-->(m) WHERE id(n) = id AND {condition(patterns, 'm', ['x'])} RETURN m"
    )
    with database.session() as session:
        plan = str(session.run(f"EXPLAIN {query}", parameters(patterns), ids=[1]).consume().plan)
    assert "NodeByIdSeek" in plan
    assert "Scan" not in plan
    assert "IndexSeek" not in plan
