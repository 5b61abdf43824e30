"""NEO4J_URI names a dead port here, so a demo that touched that database would fail."""

import logging
from pathlib import Path

import psutil
import pytest

from tests.integration.servers import QUICK_START
from tests.manual import shows


@pytest.fixture(autouse=True)
def _nothing_is_left_running(monkeypatch):
    monkeypatch.setenv("JDK_JAVA_OPTIONS", " ".join(QUICK_START))
    before = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= before


def test_the_demo_tells_the_story_of_the_sample(cli, monkeypatch, caplog):
    monkeypatch.setenv("VCC_LABELS", "OfMyOwnDatabase")
    outcome = cli("demo")
    assert outcome.status == 0
    assert [
        record for record in caplog.records if record.levelno > logging.INFO and "vcc" in record.name
    ] == []
    expected = """... synthetic ... --from web ... 27 nodes, 64 relationships ...
        query outages ... notifier 1 false ... query shared-risks ... zone=depot ... returns ...
        query articulation-points ... orders 6 2 event-bus 4 2 ...
        query bridges ... ranking CALLS search ... Only direction reveals event-bus ..."""
    assert shows(expected, outcome.out)
    assert "sms hangs on" in outcome.out
    assert ": started" not in outcome.err


def test_the_demo_takes_a_file_and_its_options(cli):
    Path("my ring.csv").write_text("".join(f"x;n{number};n{(number + 1) % 12}\n" for number in range(12)))
    outcome = cli("demo", "my ring.csv", "--source", 2, "--target", 3, "--from", "n0")
    assert outcome.status == 0
    assert shows(
        "my ring.csv ... 12 nodes ... n0 11 true ... n0 10 11 ... and 2 more ... (no rows)", outcome.out
    )


def test_the_demo_asks_an_undirected_files_own_question(cli):
    Path("edge.dot").write_text("graph { a -- b }")
    assert shows("... run --mirrored '[]' ... 1 relationship ... Bridges 1 ...", cli("demo", "edge.dot").out)
