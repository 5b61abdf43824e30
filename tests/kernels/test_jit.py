"""When kernels are interpreted and when compiled, and their cache."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.manual import ROOT

PROGRAM = """if True:
    import logging, vcc_graphdb as vcc
    from vcc_graphdb.connectivity.sccs import successors_of
    from vcc_graphdb.kernels.jit import stop_interpreting
    logging.basicConfig(level=logging.INFO)
    stop_interpreting()
    print(vcc.__file__, successors_of(vcc.Digraph.from_edges([1, 0], [0, 1])).neighbours)"""
UNPRIVILEGED = ("setpriv", "--bounding-set=-dac_override")


def python(*arguments, cwd=ROOT, launcher=(), **variables):
    result = subprocess.run(
        [*launcher, sys.executable, *arguments],
        env=os.environ | variables,
        cwd=cwd,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result


def on_a_ring(statements):
    """Runs with the cache in the test's folder. `follow(n)` calls three kernels on a ring of n vertices."""
    program = f"""if True:
        import numpy as np, vcc_graphdb as vcc
        from vcc_graphdb.connectivity.sccs import successors_of
        from vcc_graphdb.kernels import jit
        from vcc_graphdb.support.background import side_by_side
        def follow(n):
            following = np.roll(np.arange(n), -1)
            assert (successors_of(vcc.Digraph(np.arange(n), following)).neighbours == following).all()
        {statements}"""
    return python("-c", program, NUMBA_CACHE_DIR=str(Path("cache").resolve())).stdout


def cached_kernels():
    return len(list(Path("cache").rglob("*.nbi")))


@pytest.mark.slow
def test_a_small_graph_compiles_nothing_and_gets_the_same_answers():
    program = """if True:
        import threading, vcc_graphdb as vcc
        from benchmarks.families import street_grid
        sources, targets, n = street_grid(600)
        for two_way in (None, sources % 3 == 0):
            graph = vcc.Digraph(sources, targets, n, two_way)
            print(vcc.failure_impact(graph), vcc.bridge_impact(graph), vcc.sparse_certificate(graph))
            print(list(vcc.vertex_connected_components(graph)))
            print(vcc.smallest_cut(graph, [0], [1], "relationships", 1 / (1.7 + sources)))
        print(vcc.outages(graph, [0], needs=sources % 3 == 1, weights=2.0**50 / (1 + graph.sources[:n])))
        assert threading.active_count() == 1"""
    cache = str(Path("cache").resolve())
    interpreted = python("-W", "error::RuntimeWarning", "-c", program, NUMBA_CACHE_DIR=cache)
    assert (cached_kernels(), interpreted.stderr) == (0, "")
    forced = f"from vcc_graphdb.kernels.jit import stop_interpreting; stop_interpreting()\n{program}"
    assert interpreted.stdout == python("-c", forced).stdout


@pytest.mark.slow
def test_a_large_graph_compiles_and_a_small_one_then_takes_the_cache():
    assert on_a_ring("follow(300_000); print(jit._allowance.seconds)") == "5.0\n"
    assert cached_kernels() == 3
    assert on_a_ring("follow(3); print(jit._allowance.seconds)") == "5.0\n"


@pytest.mark.slow
def test_many_small_calls_in_several_threads_use_up_the_allowance():
    on_a_ring("""jit._allowance.seconds = 0.1
        with side_by_side(follow, [1000] * 400, threads=4) as results: list(results)""")
    assert cached_kernels() == 3


def test_filling_the_cache_calls_every_kernel():
    program = """if True:
        import sys
        from vcc_graphdb.analysis.pipeline import compile_kernels
        called = set()
        sys.setprofile(lambda frame, *_: called.add(f"{frame.f_code.co_filename}:{frame.f_code.co_name}"))
        compile_kernels()
        sys.setprofile(None)
        print(*called, sep="\\n")"""
    kernels = {
        f"{path}:{name}"
        for path in (ROOT / "vcc_graphdb" / "kernels").glob("*.py")
        for name in re.findall(r"@kernel\ndef (\w+)", path.read_text(encoding="utf-8"))
    }
    assert len(kernels) > 20
    assert not kernels - set(python("-c", program, NUMBA_DISABLE_JIT="1").stdout.splitlines())


@pytest.mark.slow
def test_the_property_tests_pass_uncompiled_where_every_index_is_checked():
    tests = ["tests/kernels/test_kernels.py", "tests/connectivity/test_spanning.py"]
    tests += ["tests/outage/test_single_failures.py::test_a_few_outages_equal_brute_force"]
    tests += ["tests/outage/test_pairs.py::test_a_few_pairs_equal_brute_force"]
    tests += ["tests/outage/test_joint.py::test_a_few_joint_outages_equal_brute_force"]
    tests += [
        f"tests/connectivity/test_impact.py::test_{name}"
        for name in ("figure_1", "relabelling_and_reversing_change_nothing")
    ]
    result = python("-m", "pytest", "-q", "-p", "no:cacheprovider", *tests, NUMBA_DISABLE_JIT="1")
    assert " passed" in result.stdout


@pytest.mark.slow
def test_compiling_is_announced_once_and_needs_no_writable_package():
    """Even root cannot make a folder where a file is, so that stands for a read-only package."""
    shutil.copytree(ROOT / "vcc_graphdb", "vcc_graphdb", ignore=shutil.ignore_patterns("__pycache__"))
    Path("vcc_graphdb/kernels/__pycache__").touch()
    caches = {"XDG_CACHE_HOME": str(Path("cache").resolve()), "NUMBA_CACHE_DIR": ""}
    first, second = (python("-c", PROGRAM, cwd=".", **caches) for _ in range(2))
    assert first.stdout == second.stdout == f"{Path('vcc_graphdb/__init__.py').resolve()} [1 0]\n"
    assert first.stderr.count("This happens once") == 1
    assert second.stderr == ""

    Path("blocked").touch()
    homeless = python("-c", PROGRAM, cwd=".", **caches | {"XDG_CACHE_HOME": str(Path("blocked").resolve())})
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
