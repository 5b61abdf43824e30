"""However a table was saved, it gives the clean file's graph."""

import bz2
import csv
import gzip
import lzma
import unicodedata

import pytest

from tests.files.samples import EDGES, edges, edges_of, read, refusal, table

TABLES = {
    "no header": EDGES,
    "source and target": [("source", "target"), *EDGES],
    "upper case": [("FROM", "TO"), *EDGES],
    "target first": [("Dst", "Src"), *((target, source) for source, target in EDGES)],
    "own words": [("service", "depends_on"), *EDGES],
    "more columns": [
        ("id", "weight", "to", "from", "note"),
        *((number, "1,5", target, source, "") for number, (source, target) in enumerate(EDGES)),
    ],
    "neo4j-admin": [
        (":START_ID(City)", "since:int", ":END_ID(City)", ":TYPE"),
        *((source, 2001, target, "ROAD") for source, target in EDGES),
    ],
}


def padded(rows):
    return "".join(" , ".join(f'"{cell}"' for cell in row) + " \n" for row in rows)


FORMS = {
    "plain": table,
    "semicolons": lambda rows: table(rows, delimiter=";"),
    "tabs": lambda rows: table(rows, delimiter="\t"),
    "pipes": lambda rows: table(rows, delimiter="|"),
    "all quoted": lambda rows: table(rows, quoting=csv.QUOTE_ALL),
    "padded": padded,
    "sep line": lambda rows: "sep=;\r\n" + table(rows, delimiter=";"),
    "sep line with a rare delimiter": lambda rows: '"sep=~"\n' + table(rows, delimiter="~"),
    "crlf": lambda rows: table(rows).replace("\n", "\r\n"),
    "cr": lambda rows: table(rows).replace("\n", "\r"),
    "mixed line ends": lambda rows: table(rows).replace("\n", "\r\n", 3),
    "no last line end": lambda rows: table(rows).rstrip(),
    "end-of-file mark": lambda rows: table(rows) + "\x1a",
    "empty rows": lambda rows: "\n" + table(rows).replace("\n", "\n\n,,\n  \n,\n"),
    "trailing delimiter": lambda rows: table(rows).replace("\n", ",\n"),
    "title": lambda rows: "Flights from A to B\n\n" + table(rows),
    "title in a sheet": lambda rows: table([("Flights, 2024", ""), ("", ""), *rows], delimiter=";"),
    "export details": lambda rows: "Exported:,2024-05-01\nBy:,night job\n" + table(rows),
    "comments": lambda rows: '# a "comment\n' + table(rows).replace("\n", "\n# more, and more\n", 2),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", table(rows)),
    "one decomposed accent": lambda rows: table(rows).replace("ü", "u\u0308", 1),
    "no-break space": lambda rows: table(rows).replace("o P", "o\xa0P", 1),
    "utf-8 mark": lambda rows: table(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: table(rows, delimiter="\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: table(rows).encode("utf-16-be"),
    "cp1252": lambda rows: table(rows).encode("cp1252"),
    "gzip": lambda rows: gzip.compress(table(rows).encode("utf-16")),
    "bzip2": lambda rows: bz2.compress(table(rows).encode()),
    "xz": lambda rows: lzma.compress(table(rows).encode()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_table_in_every_form(form):
    for name, rows in TABLES.items():
        assert edges(FORMS[form](rows)) == EDGES, name


@pytest.mark.parametrize("name", [name for name in TABLES if name != "no header"])
def test_files_joined_end_to_end(name):
    assert edges(table(TABLES[name]).encode("utf-8-sig") * 2) == EDGES * 2


def test_the_description_says_what_was_assumed():
    graph = read(("Flights\n" + table(TABLES["target first"], delimiter=";")).encode("cp1252"))
    assert graph.description == (
        "semicolon-separated, from column 2 (Src) to column 1 (Dst); line 1 left out as a title; "
        "read as cp1252 (--encoding chooses another); first relationship: Zürich -> São Paulo"
    )


def test_a_code_page_that_cannot_be_told_must_be_named():
    content = table([("source", "target"), ("Москва", "Тверь")]).encode("cp1251")
    message = refusal(content)
    assert "line 2" in message and "--encoding" in message
    assert edges(content, encoding="cp1251") == [("Москва", "Тверь")]


@pytest.mark.parametrize(("one", "other"), [("7", "7.0"), ("O'Hare", "O\u2019Hare")])
def test_names_that_are_merely_alike_stay_apart_and_are_pointed_out(one, other):
    graph = read(table([("source", "target"), (one, other)]))
    assert edges_of(graph) == [(one, other)]
    assert f"{one!r} and {other!r} are two nodes" in graph.description
