"""The kernels as plain Python, and their cache."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.manual import ROOT

PROGRAM = """if True:
    import logging, vcc_graphdb as vcc
    from vcc_graphdb.connectivity.sccs import successors_of
    logging.basicConfig(level=logging.INFO)
    print(vcc.__file__, successors_of(vcc.Digraph.from_edges([1, 0], [0, 1])).neighbours)"""
UNPRIVILEGED = ("setpriv", "--bounding-set=-dac_override")


def python(*arguments, cwd=".", launcher=(), **variables):
    result = subprocess.run(
        [*launcher, sys.executable, *arguments],
        env=os.environ | variables,
        cwd=cwd,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result


@pytest.mark.slow
def test_the_property_tests_pass_uncompiled_where_every_index_is_checked():
    tests = ["tests/kernels/test_kernels.py", "tests/connectivity/test_spanning.py"]
    tests += ["tests/connectivity/test_outages.py::test_a_few_outages_equal_brute_force"]
    tests += [
        f"tests/connectivity/test_failures.py::test_{name}"
        for name in ("figure_1", "relabelling_and_reversing_change_nothing")
    ]
    result = python("-m", "pytest", "-q", "-p", "no:cacheprovider", *tests, cwd=ROOT, NUMBA_DISABLE_JIT="1")
    assert " passed" in result.stdout


@pytest.mark.slow
def test_compiling_is_announced_once_and_needs_no_writable_package():
    """Even root cannot make a folder where a file is, so that stands for a read-only package."""
    shutil.copytree(ROOT / "vcc_graphdb", "vcc_graphdb", ignore=shutil.ignore_patterns("__pycache__"))
    Path("vcc_graphdb/kernels/__pycache__").touch()
    caches = {"XDG_CACHE_HOME": str(Path("cache").resolve()), "NUMBA_CACHE_DIR": ""}
    first, second = (python("-c", PROGRAM, **caches) for _ in range(2))
    assert first.stdout == second.stdout == f"{Path('vcc_graphdb/__init__.py').resolve()} [1 0]\n"
    assert first.stderr.count("This happens once") == 1
    assert second.stderr == ""

    Path("blocked").touch()
    homeless = python("-c", PROGRAM, **caches | {"XDG_CACHE_HOME": str(Path("blocked").resolve())})
    assert homeless.stdout == first.stdout
    assert "Set NUMBA_CACHE_DIR" in homeless.stderr


@pytest.mark.slow
def test_a_filled_cache_is_used_though_it_is_read_only():
    """Modes do not stop root, so the second process gives up that privilege where it has it."""
    caches = {"NUMBA_CACHE_DIR": str(Path("cache").resolve()), "TMPDIR": str(Path("scratch").resolve())}
    Path("scratch").mkdir()
    first = python("-c", PROGRAM, **caches)
    for path in Path("cache").rglob("*"):
        path.chmod(0o555)
    second = python("-c", PROGRAM, launcher=UNPRIVILEGED if os.geteuid() == 0 else (), **caches)
    assert (second.stdout, second.stderr) == (first.stdout, "")
    assert not list(Path("scratch").iterdir())
