"""The harness, run on sections that report given figures."""

import re
import sys
from types import ModuleType

import numpy as np
import pytest

from benchmarks import __main__ as harness
from benchmarks.rows import Row, agree, at_least, at_most
from tests import real_graphs
from vcc_graphdb import VccError

BLANK_PAGE = "Before.\n\n<!-- figures -->\nold\n<!-- /figures -->\n\nAfter.\n"


@pytest.fixture
def page(monkeypatch, tmp_path):
    monkeypatch.setattr(harness, "PAGE", tmp_path / "performance.md")
    monkeypatch.setattr(harness, "RESULTS", tmp_path / "results.json")
    monkeypatch.setattr(harness, "SECTIONS", {})
    harness.PAGE.write_text(BLANK_PAGE)
    return harness.PAGE


def tables():
    return harness.PAGE.with_name("performance-tables.md").read_text()


@pytest.fixture
def section(monkeypatch, page):
    def add(name, *rows, answers=(1, 1)):
        def measure(small):
            agree("the counts", *answers)
            yield from rows

        module = ModuleType(f"section_{name}", f"Title of {name}\n\nMethod of {name}.")
        module.measure = measure
        monkeypatch.setitem(sys.modules, module.__name__, module)
        harness.SECTIONS[name] = module.__name__

    return add


def test_figures_targets_and_machine_go_to_the_tables_and_misses_between_the_markers(page, section):
    section(
        "a",
        Row("Cost", "ring", 12.34, "passes", at_most(10), "1 s"),
        Row("Gain", "dust", 20, "times", at_least(15)),
    )
    assert harness.main([]) == 0
    text = page.read_text()
    assert text.startswith("Before.\n\n<!-- figures -->\n\n1 of 2 figures meet")
    assert text.endswith("\n\n<!-- /figures -->\n\nAfter.\n")
    assert "| [Cost: ring](performance-tables.md#title-of-a) | 1 s | 12.3 passes | at most 10 |" in text
    assert "Gain" not in text
    text = tables()
    assert text.endswith("Method of a.\n")
    assert "| Cost | ring | 12.3 passes | at most 10: **missed** | 1 s |" in text
    assert "| Gain | dust | 20 times | at least 15: met |" in text
    assert f"numpy {np.__version__}" in text
    assert "Gain (at least 15 times)" in page.with_suffix(".svg").read_text()


def test_the_page_opens_with_the_headlines(page, section):
    section(
        "a", Row("A first run", "Slashdot", 2.5, "GDS pipelines", at_most(3), "5 s against 2 s; read 1 s")
    )
    harness.main([])
    opening = page.read_text().partition("1 of 1 figures")[0]
    assert (
        "relationships](performance-tables.md#title-of-a) | 5 s against 2 s | 2.5 GDS pipelines |" in opening
    )


def test_rows_that_fill_a_grid_are_shown_as_one(page, section):
    section(
        "a",
        *(
            Row(what, graph, size, "passes", at_most(3))
            for graph, size in [("ring", 2), ("dust", 4)]
            for what in "xy"
        ),
    )
    harness.main([])
    assert "| ring | 2: met | 2: met |\n| dust | 4: **missed** | 4: **missed** |" in tables()


def test_other_sections_keep_their_figures(page, section):
    for figure, chosen in ((2, []), (3, ["a"])):
        section("a", Row("First", "ring", figure, "passes", at_most(9)))
        section("b", Row("Second", "ring", np.float32(figure), "passes"))
        assert harness.main(chosen) == 0
    assert "| First | ring | 3 passes |" in tables()
    assert "| Second | ring | 2 passes |" in tables()


def test_answers_that_differ_fail_their_section_alone(page, section, capsys):
    section("a", Row("First", "ring", 2, "passes"), answers=(np.array([1, 2]), [1, 3]))
    section("b", Row("Second", "ring", 2, "passes"))
    assert harness.main([]) == 1
    assert "The answers differ, the counts" in capsys.readouterr().err
    assert "First" not in tables()
    assert "Second" in tables()


def test_a_small_run_saves_nothing(page, section, capsys):
    section("a", Row("Cost", "ring", 2, "passes"))
    assert harness.main(["--small"]) == 0
    assert "Cost, ring: 2 passes" in capsys.readouterr().out
    assert list(page.parent.iterdir()) == [page]
    assert page.read_text() == BLANK_PAGE


def test_mistakes_are_named_before_anything_is_measured(page, section, capsys):
    section("a", Row("Cost", "ring", 2, "passes"))
    with pytest.raises(SystemExit, match="2"):
        harness.main(["a", "b"])
    page.write_text("No markers.")
    with pytest.raises(VccError, match="no place for the figures"):
        harness.main([])
    out, err = capsys.readouterr()
    assert "There is no section 'b'. Choose from a." in err
    assert not out


@pytest.mark.parametrize("name", ["speed", "growth", "outages", "cuts", "pairs", "certificates", "methods"])
def test_the_graph_sections_run(name, capsys):
    real_graphs.path_of("expected.json")
    assert harness.main(["--small", name]) == 0
    assert re.search(" times | SCC passes", capsys.readouterr().out)
