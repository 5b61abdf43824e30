"""The demo on a machine that has nothing but Python."""

from pathlib import Path

import pytest

from tests.manual import shows


@pytest.fixture(autouse=True)
def _no_maven_and_no_docker(monkeypatch, tmp_path):
    monkeypatch.delenv("VCC_SERVER", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/none")


def test_it_shows_the_answers_from_the_file_and_says_what_to_install(cli, monkeypatch):
    monkeypatch.setenv("VCC_ORIGINS", "of my own database")
    outcome = cli("demo")
    expected = """... synthetic ... from the file ... 27 nodes, 64 relationships ... notifier 1 ...
        zone=depot ... orders 6 event-bus 4 ... ranking search ... Only direction reveals event-bus ...
        on Neo4j: ... Maven ..."""
    assert outcome.status == 0 and shows(expected, outcome.out)


def test_an_undirected_edge_of_a_file_is_one_bridge(cli):
    Path("edge.dot").write_text("graph { a -- b }")
    assert shows("... 2 nodes, 1 relationship ... Bridges 1 ...", cli("demo", "edge.dot").out)
