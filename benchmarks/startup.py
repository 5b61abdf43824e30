"""Starting up

Each time is that of a new process, and the best of five. An *import* is `import numba, igraph, numpy`. igraph
imports matplotlib where that is installed, which a user's installation need not have, so most rows hide it.
The tiny file has four edges, and finds the kernels in the cache. The small one is a street grid of 196 nodes,
analysed with an empty cache and with a full one; the first must leave its cache empty, and answer alike.
Compiling fills an empty cache with every kernel, and runs once.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.families import street_grid
from benchmarks.rows import Row, agree, at_most, ratio_row
from benchmarks.timing import side_by_side, timed

_IMPORTS = "-c", "import numba, igraph, numpy"
_COMPILING = "-c", "from vcc_graphdb.analysis.pipeline import compile_kernels; compile_kernels()"
_HIDDEN = "without matplotlib"


def measure(small: bool) -> Iterator[Row]:
    """With `small`, compiling finds the usual cache."""
    repeats = 1 if small else 5
    with TemporaryDirectory() as name:
        folder = Path(name)
        yield _tiny(folder, "as installed", repeats)
        (folder / "matplotlib.py").write_text("raise ImportError")
        yield _tiny(folder, _HIDDEN, repeats)
        yield from _without_cache(folder, repeats)
        (unit,) = side_by_side(partial(_python, folder, *_IMPORTS), repeats=repeats)
        compiling = timed(partial(_python, folder, *_COMPILING, cached=small))
        yield ratio_row("Compiling, once", _HIDDEN, compiling, unit, "imports", at_most(100))


def _tiny(folder: Path, installation: str, repeats: int) -> Row:
    (folder / "tiny.csv").write_text("source,target\na,b\nb,a\nb,c\nc,b\n")
    analyze, imports = partial(_analyze, folder, "tiny.csv"), partial(_python, folder, *_IMPORTS)
    ours, unit = side_by_side(analyze, imports, repeats=repeats)
    agree("the tiny graph's articulation points", ours.result["strong_articulation_points"], 1)
    return ratio_row("`analyze` on a tiny file", installation, ours, unit, "imports", at_most(4))


def _without_cache(folder: Path, repeats: int) -> Iterator[Row]:
    sources, targets, _ = street_grid(620)
    lines = ["source,target", *map("{},{}".format, sources, targets)]
    (folder / "small.csv").write_text("\n".join(lines))
    for name, question in {"196 nodes": (), "196 nodes, with `--from`": ("--from", str(sources[0]))}.items():
        analyze = partial(_analyze, folder, "small.csv", *question)
        cold, warm = side_by_side(partial(analyze, cached=False), analyze, repeats=repeats)
        agree("what is found without a cache", cold.result, warm.result)
        agree("the kernels that a small graph compiles", list(folder.rglob("*.nbi")), [])
        yield ratio_row("`analyze` with an empty cache", name, cold, warm, "times a full one", at_most(1.5))


def _analyze(folder: Path, *arguments: str, cached: bool = True) -> dict[str, Any]:
    printed = _python(folder, "-m", "vcc_graphdb", "analyze", *arguments, "--json", cached=cached)
    return {key: value for key, value in json.loads(printed).items() if key != "seconds"}


def _python(folder: Path, *arguments: str, cached: bool = True) -> bytes:
    """Python looks for modules in its working folder first."""
    variables = os.environ | ({} if cached else {"NUMBA_CACHE_DIR": str(folder / "kernels")})
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=variables, capture_output=True, check=True).stdout
