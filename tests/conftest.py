"""Keeps the developer's own settings away from every test, and runs the command line."""

import json
import os
import signal
import socket
from collections import Counter
from contextlib import chdir
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import pytest

from vcc_graphdb.cli import main

WITH_SERVERS_OF_THEIR_OWN = ("test_demo.py", "test_local_server.py", "test_own_server.py")


def pytest_configure():
    if graphs := os.environ.get("VCC_TEST_GRAPHS"):
        os.environ["VCC_TEST_GRAPHS"] = str(Path(graphs).resolve())
    for name in list(os.environ):
        is_setting = name.upper().startswith(("NEO4J_", "VCC_"))
        if is_setting and not name.startswith("VCC_TEST_") and name != "VCC_SERVER":
            del os.environ[name]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of two workers, one takes all tests with the shared servers, so that each of those starts only once."""
    for item in items:
        shares = "integration" in item.path.parts and item.path.name not in WITH_SERVERS_OF_THEIR_OWN
        item.add_marker(pytest.mark.xdist_group("neo4j" if shares else "alone"))
    if any(item.path.parent.name in ("kernels", "connectivity", "outage") for item in items):
        import_module("vcc_graphdb.kernels.jit").stop_interpreting()  # Small graphs must test compiled code.


def pytest_terminal_summary(terminalreporter):
    """Says what was skipped, in one line for each reason."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"Skipped {count} {'test' if count == 1 else 'tests'}: {reason}")


@pytest.fixture(scope="session", autouse=True)
def _no_signal_is_ignored():
    """`nohup` and `&` make a process ignore signals. Its children inherit that, but no handler."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT):
        if signal.getsignal(number) is signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler if number == signal.SIGINT else lambda *_: None)


@pytest.fixture(scope="session", autouse=True)
def dead_uri(tmp_path_factory):
    """An address that refuses connections. NEO4J_URI names it, so no test can reach the default one."""
    with socket.socket() as held, chdir(tmp_path_factory.mktemp("no-settings")):
        held.bind(("127.0.0.1", 0))
        os.environ["NEO4J_URI"] = f"bolt://127.0.0.1:{held.getsockname()[1]}"
        yield os.environ["NEO4J_URI"]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path):
    with chdir(tmp_path):
        yield


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    def json(self):
        assert self.out, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs `vcc-graphdb` with these arguments in this process. A traceback fails the test."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert "Traceback" not in err, err
        return Outcome(status, out, err)

    return run
