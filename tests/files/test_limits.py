"""Whatever a file holds, reading it soon ends in a graph or an `InputError`."""

import gzip
import json
import random
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
import pytest

from benchmarks.workbooks import xlsx
from tests.files.samples import edges, pairs, read, refusal
from tests.files.test_bills import BILLS
from tests.files.test_formats import DIMACS, GML, MATRIX
from tests.files.written import TEXTS
from vcc_graphdb.errors import InputError

ENTITIES = '<!DOCTYPE graphml [<!ENTITY a "web">{}]><graphml><graph><node id="&a;"/>{}</graph></graphml>'
GROUP = " ".join(map(str, range(2000)))
BEYOND = {
    "JSON": ('{"a":' * 300 + "1" + "}" * 300, "nested more than 200"),
    "DOT": ("digraph " + "{" * 300, "nested more than 200"),
    "GML": ("graph [ " + "a [ " * 300, "nested more than 200"),
    "XML": ("<graphml>" + "<a>" * 300, "nested more than 200"),
    "entities": (ENTITIES.format('<!ENTITY b "&a;&a;">', ""), "the entity 'b'"),
    "outside entity": (ENTITIES.format('<!ENTITY b SYSTEM "other.xml">', ""), "the entity 'b'"),
    "subgraphs": (f"digraph {{ {{{GROUP}}} -> {{{GROUP}}} }}", "far more edges"),
    "vertices": ("*Vertices 999999999\n", "far more nodes"),
    "line": ("a b\n" + "x" * 4_000_001, "a line of more than 4 MB"),
    "empty lines": ("\n" * 100_000 + "a b\n", "in its first 100,000 lines"),
    "columns": ("from to " * 50_000, "more than 5,000 values"),
    "padding": ("from,to," + "x," * 4000 + "\n" + "a,b\n" * 1000, "far shorter"),
    "far cell": (
        xlsx(A='<row><c r="A1"><v>1</v></c></row><row><c r="XFD999999"><v>1</v></c></row>'),
        "limit",
    ),
}


@pytest.mark.parametrize("case", BEYOND)
def test_a_file_beyond_a_limit_is_refused(case):
    content, expected = BEYOND[case]
    assert expected in refusal(content)


def test_a_file_may_not_unpack_without_bound():
    assert "unpacks to more than" in refusal(gzip.compress(bytes(10**7)) * 20)


def test_parquet_may_not_stand_for_rows_without_bound():
    nothing = pa.nulls(20_000_000)
    pyarrow.parquet.write_table(pa.table({"source": nothing, "target": nothing}), "empty")
    assert "unpacks to more than" in refusal(Path("empty").read_bytes())


def test_what_only_resembles_an_excess_is_read():
    assert edges(ENTITIES.format("", '<edge source="web" target="&a;"/>')) == pairs("web>web")
    assert edges('[{"from": "\\\\", "to": "\\"' + "[" * 300 + '"}]') == [("\\", '"' + "[" * 300)]


SEEDS = {**TEXTS, "DIMACS": DIMACS, "GML": GML, "Matrix Market": MATRIX, "METIS": "3 2\n2\n1 3\n2\n"}
SEEDS |= {name: json.dumps(bill) for name, bill in BILLS.items()}
ODD = [
    "",
    "null",
    "[]",
    "{}",
    "[[1]]",
    '""',
    "-1",
    "0",
    "9" * 30,
    "1e999",
    "true",
    "é",
    "²",
    *'"\n\r\t,;:#%<>*\\ ',
]


def damaged(text, chance):
    parts = re.findall(r'"[^"\n]*"|\w+|\W' if chance.random() < 0.5 else r"(?s)[^\n<]+|.", text)
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(parts))
        parts[place] = chance.choice([chance.choice(ODD), chance.choice(parts), parts[place] * 2])
    return "".join(parts)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_file_gives_a_whole_graph_or_a_refusal(seed):
    chance = random.Random(seed)
    for _ in range(40):
        try:
            graph = read(damaged(SEEDS[seed], chance))
            for entities in (graph.nodes, graph.relationships):
                columns = [entities.label_sets, *map(entities.values, entities.keys)]
                assert {len(column) for column in columns} == {len(entities)}
        except InputError:
            continue
        assert all(0 <= end < len(graph.names) for end in [*graph.sources, *graph.targets])
        assert all(isinstance(name, str) and name for name in graph.names)
