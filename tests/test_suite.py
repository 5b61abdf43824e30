"""The test suite itself, started in the background or on a machine that has nothing but Python."""

import os
import signal
import subprocess
import sys

import pytest

from tests.manual import ROOT

NEED_A_SERVER = (
    "tests/integration/test_footprint.py::test_an_unchanged_graph_is_not_searched_for_copies",
    "tests/integration/test_local_server.py::test_a_killed_keeper_does_not_orphan_the_server",
)


def run_tests(*tests, before=(), **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("VCC_TEST_")}
    command = [*before, sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests]
    return subprocess.run(command, cwd=ROOT, env=environment | variables, capture_output=True, text=True)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP])
def test_a_child_can_be_signalled(number):
    child = subprocess.run(["sh", "-c", f"kill -{int(number)} $$"])
    assert child.returncode == -number


@pytest.mark.slow
def test_so_it_can_where_the_suite_ignores_signals():
    ignoring = ("sh", "-c", 'trap "" INT HUP; exec "$@"', "sh")
    assert "2 passed" in run_tests(f"{__file__}::test_a_child_can_be_signalled", before=ignoring).stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ci", "status", "said"),
    [("", 0, "Skipped 2 tests: A local Neo4j needs Docker or Maven"), ("true", 1, "1 failed, 1 error")],
)
def test_a_missing_server_is_told_at_the_end_and_fails_ci(tmp_path, ci, status, said):
    bare = dict.fromkeys(("PATH", "HOME", "XDG_CACHE_HOME"), str(tmp_path))
    done = run_tests(*NEED_A_SERVER, **bare, VCC_SERVER="jars", CI=ci)
    assert done.returncode == status
    assert said in "".join(done.stdout.splitlines()[-2:])
