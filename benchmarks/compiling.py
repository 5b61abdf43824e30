"""Compiling

A new process that compiles every kernel into an empty cache, against one that imports numba, igraph and numpy
(best of five). matplotlib is hidden from both, since igraph would import it and so lengthen the unit.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.rows import Row, at_most
from benchmarks.timing import against, side_by_side, timed


def measure(small: bool) -> Iterator[Row]:
    """With `small`, the usual cache stays in use."""
    with TemporaryDirectory() as folder:
        Path(folder, "matplotlib.py").write_text("raise ImportError")
        variables = os.environ | ({} if small else {"NUMBA_CACHE_DIR": folder})
        run = partial(subprocess.check_call, cwd=folder, env=variables)
        (unit,) = side_by_side(partial(run, [sys.executable, "-c", "import numba, igraph, numpy"]), repeats=5)
        program = "from vcc_graphdb.analysis.pipeline import compile_kernels; compile_kernels()"
        ours = timed(partial(run, [sys.executable, "-c", program]))
    yield Row(
        "Compiling, once",
        "a triangle",
        ours.seconds / unit.seconds,
        "imports",
        at_most(100),
        against(ours, unit),
    )
